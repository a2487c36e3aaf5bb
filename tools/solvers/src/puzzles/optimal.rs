//! The optimal algorithms by name, on any domain whose states can be hashed.

use std::hash::Hash;

use search_abstraction::Hierarchy;
use search_classic::{AStar, IdaStar};
use search_core::{Blind, Domain, Goal, Heuristic, Outcome, Problem, Weight};
use search_hierarchical::{Asking, HierarchicalAStar, HierarchicalIdaStar, OnDemand, Switchback};

use crate::{Algorithm, Settings};

/// Runs IDA\*, Dijkstra's algorithm, or for any other name A\*.
pub fn search_optimally<D: Domain<State: Eq + Hash, Action: Clone>>(
    problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
    settings: &Settings,
) -> Outcome<D::State, D::Cost> {
    let mut best_first =
        AStar::hashed(problem.domain()).weighted(settings.weight.unwrap_or(Weight::ONE));
    match settings.algorithm {
        Algorithm::Ida | Algorithm::Hida => IdaStar::new().search(problem, &settings.budget),
        Algorithm::Dijkstra => {
            best_first.search(&problem.by_ref().guided_by(Blind), &settings.budget)
        }
        _ => best_first.search(problem, &settings.budget),
    }
}

/// Runs Hierarchical A\*, Hierarchical IDA\*, or for any other name Switchback. `as_base` gives a
/// state as the hierarchy takes it.
///
/// The outcome's counts are summed over all levels.
pub fn search_hierarchically<D, H>(
    problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
    hierarchy: &H,
    as_base: impl Fn(&D::State) -> <H::Space as Domain>::State,
    settings: &Settings,
) -> Outcome<D::State, u32>
where
    D: Domain<State: Eq + Hash, Action: Clone, Cost = u32>,
    H: Hierarchy<Space: Domain<Cost = u32>>,
{
    let search = |oracle: &dyn OnDemand, distance: &dyn Fn(&<H::Space as Domain>::State) -> u32| {
        let heuristic = Asking::new(oracle, |state: &D::State| distance(&as_base(state)));
        let mut outcome = search_optimally(&problem.by_ref().guided_by(heuristic), settings);
        outcome.stats.expanded += std::mem::take(&mut outcome.stats.abstract_expanded);
        outcome.stats.generated += oracle.effort().stats.generated;
        outcome
    };
    match settings.algorithm {
        Algorithm::HaStar => {
            let oracle = HierarchicalAStar::new(hierarchy);
            search(&oracle, &|state| oracle.distance(state))
        }
        Algorithm::Hida => {
            let oracle = HierarchicalIdaStar::new(hierarchy);
            search(&oracle, &|state| oracle.distance(state))
        }
        _ => {
            let oracle = Switchback::new(hierarchy, &as_base(problem.start()));
            search(&oracle, &|state| oracle.distance(state))
        }
    }
}
