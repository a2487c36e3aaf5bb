//! Depth-first search, which visits each state once.

use search_classic::DepthFirst;

use crate::domain::Searchable;
use crate::engines::{Searcher, Setup, observing};
use crate::profile::{Family, Guarantee, Guidance, Profile};

pub(super) const PROFILE: Profile = Profile {
    name: "dfs",
    aliases: &["depth-first"],
    about: "Depth-first search: any path, often a very long one",
    family: Family::OneWay,
    needs: &[],
    guarantee: Guarantee::AnyPath,
    guidance: Guidance::Blind,
    parameters: &[],
};

pub(super) fn searcher<D: Searchable>(setup: &Setup<'_, D>) -> Searcher<D> {
    let mut search = DepthFirst::new(setup.domain, D::Registry::default());
    Box::new(move |mut query| {
        let outcome = observing!(query: D, observer => {
            search.search_observed(query.problem, query.meter, observer)
        });
        Ok(outcome.into())
    })
}
