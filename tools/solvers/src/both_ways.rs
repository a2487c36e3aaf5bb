//! The bidirectional algorithms by name.

use anyhow::{Result, anyhow};
use search_bidirectional::{Bidirectional, FrontToEnd, FrontToFront, Goals, Guide, Strategy};
use search_classic::Registry;
use search_core::{Cost, Domain, Estimate, Heuristic, Observer, Outcome, Predecessors, Problem};

use crate::{Algorithm, Settings};

/// At most the cost from one state to another.
pub type Between<'a, D> =
    &'a dyn Fn(&<D as Domain>::State, &<D as Domain>::State) -> <D as Domain>::Cost;

/// Runs the bidirectional algorithm that `settings` name. Front-to-front search asks `between`, and
/// the other guided ones `estimates`.
pub(crate) fn search_both_ways<D: Predecessors, R: Registry<D>>(
    search: &mut Bidirectional<D, R>,
    problem: &Problem<'_, D, impl Goals<D>, impl Heuristic<D>>,
    mut estimates: FrontToEnd<impl Heuristic<D>, impl Heuristic<D>>,
    between: Between<'_, D>,
    settings: &Settings,
    observer: &mut impl Observer<D::State, D::Cost>,
) -> Result<Outcome<D::State, D::Cost>> {
    let strategy = match settings.algorithm {
        Algorithm::BiBlind => {
            return by_levels(search, problem, &mut { FrontToEnd::BLIND }, settings, observer);
        }
        Algorithm::BiFrontToEnd => {
            return by_levels(search, problem, &mut estimates, settings, observer);
        }
        Algorithm::BiFrontToFront => {
            return by_levels(search, problem, &mut FrontToFront::new(between), settings, observer);
        }
        Algorithm::Mm => Strategy::Mm,
        Algorithm::Nbs => Strategy::Nbs,
        Algorithm::Bae => Strategy::Bae,
        _ => Strategy::Dijkstra,
    };
    Ok(search.best_first(problem, strategy, &estimates, &settings.budget, observer))
}

/// Runs the bidirectional algorithm that `settings` name, with all its estimates from one distance.
pub fn search_between<D: Predecessors, R: Registry<D>>(
    search: &mut Bidirectional<D, R>,
    problem: &Problem<'_, D, impl Goals<D>, impl Heuristic<D>>,
    between: impl Fn(&D::State, &D::State) -> D::Cost,
    settings: &Settings,
) -> Result<Outcome<D::State, D::Cost>> {
    watch_between(search, problem, between, settings, &mut ())
}

pub(crate) fn watch_between<D: Predecessors, R: Registry<D>>(
    search: &mut Bidirectional<D, R>,
    problem: &Problem<'_, D, impl Goals<D>, impl Heuristic<D>>,
    between: impl Fn(&D::State, &D::State) -> D::Cost,
    settings: &Settings,
    observer: &mut impl Observer<D::State, D::Cost>,
) -> Result<Outcome<D::State, D::Cost>> {
    let goals = problem.goal().states();
    let to_goal =
        |state: &D::State| goals.iter().map(|goal| between(state, goal)).fold(Cost::MAX, Ord::min);
    let from_start = |state: &D::State| {
        problem.starts().map(|start| between(start, state)).fold(Cost::MAX, Ord::min)
    };
    let estimates = FrontToEnd { to_goal: Estimate(to_goal), from_start: Estimate(from_start) };
    search_both_ways(search, problem, estimates, &between, settings, observer)
}

pub(crate) fn by_levels<D: Predecessors, R: Registry<D>>(
    search: &mut Bidirectional<D, R>,
    problem: &Problem<'_, D, impl Goals<D>, impl Heuristic<D>>,
    guide: &mut impl Guide<D>,
    settings: &Settings,
    observer: &mut impl Observer<D::State, D::Cost>,
) -> Result<Outcome<D::State, D::Cost>> {
    let outcome = search.by_levels(problem, guide, &settings.budget, observer);
    outcome.map_err(|error| {
        anyhow!("{}: {error}; bi-dijkstra, mm, nbs and bae take any costs", settings.algorithm)
    })
}
