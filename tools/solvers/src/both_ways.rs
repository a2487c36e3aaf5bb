//! The bidirectional algorithms by name.

use anyhow::{Result, anyhow};
use search_bidirectional::{Bidirectional, FrontToEnd, FrontToFront, Goals, Guide, Strategy};
use search_classic::Registry;
use search_core::{Domain, Estimate, Heuristic, Outcome, Predecessors, Problem};

use crate::{Algorithm, Settings};

/// At most the cost from one state to another.
pub type Between<'a, D> =
    &'a dyn Fn(&<D as Domain>::State, &<D as Domain>::State) -> <D as Domain>::Cost;

/// Runs the bidirectional algorithm that `settings` name. Front-to-front search asks `between`, and
/// the other guided ones `estimates`.
pub fn search_both_ways<D: Predecessors, R: Registry<D>>(
    search: &mut Bidirectional<D, R>,
    problem: &Problem<'_, D, impl Goals<D>, impl Heuristic<D>>,
    mut estimates: FrontToEnd<impl Heuristic<D>, impl Heuristic<D>>,
    between: Between<'_, D>,
    settings: &Settings,
) -> Result<Outcome<D::State, D::Cost>> {
    let strategy = match settings.algorithm {
        Algorithm::BiBlind => {
            return by_levels(search, problem, &mut { FrontToEnd::BLIND }, settings);
        }
        Algorithm::BiFrontToEnd => return by_levels(search, problem, &mut estimates, settings),
        Algorithm::BiFrontToFront => {
            return by_levels(search, problem, &mut FrontToFront::new(between), settings);
        }
        Algorithm::Mm => Strategy::Mm,
        Algorithm::Nbs => Strategy::Nbs,
        Algorithm::Bae => Strategy::Bae,
        _ => Strategy::Dijkstra,
    };
    Ok(search.best_first(problem, strategy, &estimates, &settings.budget, &mut ()))
}

/// [`search_both_ways`], for a problem whose estimates all come from one distance.
pub fn search_between<D: Predecessors, R: Registry<D>>(
    search: &mut Bidirectional<D, R>,
    problem: &Problem<'_, D, impl Goals<D>, impl Heuristic<D>>,
    between: impl Fn(&D::State, &D::State) -> D::Cost,
    settings: &Settings,
) -> Result<Outcome<D::State, D::Cost>> {
    let to_goal = |state: &D::State| {
        problem
            .goal()
            .states()
            .iter()
            .map(|goal| between(state, goal))
            .fold(search_core::Cost::MAX, Ord::min)
    };
    let estimates = FrontToEnd {
        to_goal: Estimate(to_goal),
        from_start: Estimate(|state: &D::State| between(problem.start(), state)),
    };
    search_both_ways(search, problem, estimates, &between, settings)
}

pub(crate) fn by_levels<D: Predecessors, R: Registry<D>>(
    search: &mut Bidirectional<D, R>,
    problem: &Problem<'_, D, impl Goals<D>, impl Heuristic<D>>,
    guide: &mut impl Guide<D>,
    settings: &Settings,
) -> Result<Outcome<D::State, D::Cost>> {
    let outcome = search.by_levels(problem, guide, &settings.budget, &mut ());
    outcome.map_err(|error| {
        anyhow!("{}: {error}; bi-dijkstra, mm, nbs and bae take any costs", settings.algorithm)
    })
}
