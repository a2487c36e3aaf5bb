//! A\* and its relatives.

use search_classic::AStar;

use super::{Searcher, Setup, observing};
use crate::domain::Searchable;

/// Plain A\*, to be weighted or made greedy.
pub(crate) fn engine<D: Searchable>(setup: &Setup<'_, D>) -> AStar<D, D::Registry> {
    let search = AStar::new(setup.domain, D::Registry::default());
    let is_ordered = setup.parameters.canonical_ordering.unwrap_or(true);
    if is_ordered { search } else { search.without_canonical_ordering() }
}

pub(crate) fn searcher<D: Searchable>(mut search: AStar<D, D::Registry>) -> Searcher<D> {
    Box::new(move |mut query| {
        search.start(query.problem);
        let outcome = observing!(query: D, observer => {
            search.resume_metered(query.problem, query.meter, observer)
        });
        Ok(outcome.into())
    })
}
