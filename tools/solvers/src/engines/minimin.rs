//! RTA\* and LRTA\*.

use search_realtime::{Horizon, Minimin, Rta, RtaOptions};

use super::walk::Walk;
use super::{Searcher, Setup};
use crate::domain::Searchable;
use crate::heuristics::Guide;

/// Either agent, on the domain `D`.
pub(crate) type MiniminAgent<D> = Rta<D, <D as Searchable>::Pruning, <D as Searchable>::Registry>;

/// The agent whose options `options_for` makes from a horizon.
pub(crate) fn searcher<D: Searchable>(
    setup: &Setup<'_, D>,
    options_for: fn(Horizon) -> RtaOptions,
) -> Searcher<D> {
    let parameters = setup.parameters;
    let is_limited = parameters.lookahead.is_some() || parameters.deadline.is_some();
    let usual = Horizon::new(D::HORIZON).ok().filter(|_| !is_limited).unwrap_or(Horizon::MAX);
    let mut options = options_for(parameters.horizon.unwrap_or(usual)).with_seed(setup.seed);
    options = parameters.lookahead.map_or(options, |lookahead| options.with_lookahead(lookahead));
    options = parameters.deadline.map_or(options, |deadline| options.with_deadline(deadline));
    let minimin = Minimin::with(setup.domain.pruning(false));
    let mut agent: MiniminAgent<D> = Rta::new(setup.domain, options, minimin, Default::default());
    let walk = Walk::new(parameters);
    Box::new(move |query| {
        let heuristic = query.problem.heuristic();
        if let Guide::Erased(estimator) = heuristic
            && let Some(tuned) = estimator.tuned()
        {
            return tuned.walk(&walk, &mut agent, query);
        }
        walk.run(&mut agent, query, heuristic.clone())
    })
}
