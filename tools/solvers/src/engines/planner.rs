//! The agents that are built around a learning planner.

use search_core::{Cost, Weight};
use search_realtime::{
    Candidate, DaLssLrta, Episode, Learner, Lookahead, LssLrta, Palma, Planner, Rtaa,
};

use super::{Searcher, Setup, walk};
use crate::Prune;
use crate::domain::Searchable;

/// The planner's own agent, with the pruning that the parameters ask for.
pub(crate) fn learner<D: Searchable>(setup: &Setup<'_, D>, planner: AnyPlanner) -> Searcher<D> {
    let learner = || Learner::new(setup.domain, planner, D::Registry::default());
    match setup.parameters.prune {
        None => walk::searcher(learner(), setup),
        Some(Prune::Expendable) => walk::searcher(learner().pruning_expendable(), setup),
        Some(Prune::Bridged) => walk::searcher(palma(setup, planner), setup),
    }
}

pub(crate) fn palma<D: Searchable>(
    setup: &Setup<'_, D>,
    planner: AnyPlanner,
) -> Palma<D, AnyPlanner, D::Registry> {
    Palma::new(setup.domain, planner, D::Registry::default())
        .with_representative(setup.parameters.representative.unwrap_or_default())
}

/// A planner that is chosen at run time, so that an agent is compiled once for all of them.
#[derive(Clone, Copy, Debug)]
pub(crate) enum AnyPlanner {
    LssLrta(LssLrta),
    Rtaa(Rtaa),
    DaLssLrta(DaLssLrta),
}

macro_rules! each_planner {
    ($any:expr, $planner:ident => $call:expr) => {
        match $any {
            AnyPlanner::LssLrta($planner) => $call,
            AnyPlanner::Rtaa($planner) => $call,
            AnyPlanner::DaLssLrta($planner) => $call,
        }
    };
}

impl Planner for AnyPlanner {
    #[inline(always)]
    fn lookahead(&self) -> Lookahead {
        each_planner!(self, planner => planner.lookahead())
    }
    #[inline(always)]
    fn choose<C: Cost>(
        &mut self,
        first: Candidate<C>,
        frontier: impl Iterator<Item = Candidate<C>>,
    ) -> Candidate<C> {
        each_planner!(self, planner => planner.choose(first, frontier))
    }
    #[inline(always)]
    fn learn<C: Cost>(&mut self, episode: &mut impl Episode<C>) {
        each_planner!(self, planner => planner.learn(episode));
    }
    #[inline(always)]
    fn as_one_step(&self) -> Option<Weight> {
        each_planner!(self, planner => planner.as_one_step())
    }
}
