//! Costs that are uneven, too large for their type, or of moves that are never made.

use search_bidirectional::{Bidirectional, FrontToEnd, FrontToFront};
use search_classic::{AStar, Dense, FrontierSearch, IdaStar, frontier_search};
use search_core::{Estimate, Limit, Need, Problem, Search, Status, Successors, Target};
use search_hierarchical::ReverseResumable;
use search_pdb::{InstanceTable, Sum};

use crate::{ALL, Arcs, Kind, ended, searchers};

#[test]
fn a_cost_beyond_its_type_is_reported() {
    let arcs = [(0, 1, 3), (1, 3, 4), (0, 2, 4), (2, 3, 1)]
        .map(|(from, to, cost)| (from, to, cost * 1_000_000_000));
    let undirected: Vec<_> =
        arcs.iter().flat_map(|&(from, to, cost)| [(from, to, cost), (to, from, cost)]).collect();
    for graph in [Arcs::new(4, &arcs), Arcs::new(4, &undirected)] {
        for mut entry in searchers(&graph, || Dense, 1) {
            match entry.search.try_search(&Problem::new(&graph, 0, Target(3)), ALL) {
                Ok(outcome) => {
                    assert_eq!(outcome.status, ended(Limit::CostRange), "{}", entry.name)
                }
                Err(need) => assert!(entry.kind != Kind::Optimal || need == Need::UniformCosts),
            }
        }
    }
}

#[test]
fn a_sum_of_estimates_beyond_its_type_is_no_dead_end() {
    let graph = Arcs::new(3, &[(0, 1, 3_000_000_000), (1, 2, 3_000_000_000)]);
    let half = Estimate(|&node: &u32| if node == 0 { 3_000_000_000 } else { 0 });
    let problem = Problem::new(&graph, 0, Target(2)).guided_by(Sum([half, half]));
    assert_eq!(AStar::dense(&graph).solve(&problem).status, ended(Limit::CostRange));
}

#[test]
fn a_search_by_levels_refuses_a_cheap_move_that_it_has_not_met() {
    let graph = Arcs::new(6, &[(0, 1, 5), (0, 2, 5), (1, 3, 5), (2, 4, 1), (3, 5, 5), (4, 5, 5)]);
    let problem = Problem::new(&graph, 0, Target(5));
    assert!(
        Bidirectional::dense(&graph)
            .by_levels(&problem, &mut { FrontToEnd::BLIND }, ALL, &mut ())
            .is_err()
    );
    let checked =
        Bidirectional::dense(&graph).with_guide(FrontToEnd::BLIND).try_search(&problem, ALL);
    assert_eq!(checked, Err(Need::UniformCosts));
}

#[test]
fn ida_finds_a_goal_whose_estimate_is_not_zero() {
    let line = Successors::new(|&n: &i32| {
        [n - 1, n + 1].into_iter().filter(|n| (0..=4).contains(n)).map(|n| (n, 1u32))
    });
    let problem = Problem::new(&line, 0, Target(4)).guided_by(Estimate(|n: &i32| n.abs_diff(5)));
    assert_eq!(IdaStar::new().solve(&problem).path.states, [0, 1, 2, 3, 4]);
    assert_eq!(AStar::hashed(&line).solve(&problem).cost(), Some(4));
}

#[test]
fn no_search_makes_a_move_of_the_largest_cost() {
    let graph = Arcs::new(2, &[(0, 1, u32::MAX), (1, 0, u32::MAX)]);
    let problem = Problem::new(&graph, 0, Target(1));
    assert_eq!(frontier_search(&problem, ALL).unwrap().status, Status::Unreachable);
    for mut entry in searchers(&graph, || Dense, 2) {
        assert_eq!(
            entry.search.try_search(&problem, ALL).unwrap().status,
            Status::Unreachable,
            "{}",
            entry.name
        );
    }
}

#[test]
fn a_ceiling_ends_a_frontier_search_of_an_endless_line() {
    let line =
        Successors::new(|&n: &i32| [(n - 1, 1u32), (n + 1, 1)]).undirected().with_uniform_costs();
    let outcome =
        FrontierSearch.try_search(&Problem::new(&line, 0, Target(99)).up_to(5), ALL).unwrap();
    assert_eq!((outcome.status, outcome.stats.expanded), (ended(Limit::Ceiling), 11));
}

#[test]
fn distances_are_exact_up_to_the_largest_cost() {
    let ring = (0..12).flat_map(|at| [(at, (at + 1) % 12, 1 << 30), ((at + 1) % 12, at, 1 << 30)]);
    let ring = Arcs::new(12, &Vec::from_iter(ring));
    let table = InstanceTable::build(&ring, [0], |_| 0, 3 << 30);
    assert_eq!((table.distance(&3), table.distance(&4), table.entries()), (3 << 30, u32::MAX, 7));
    let search = ReverseResumable::new(&ring, [0], |_: &u32| 0);
    assert_eq!([3, 6, 9].map(|node| search.distance(&node)), [3 << 30, u32::MAX - 1, 3 << 30]);
}

#[test]
fn a_search_by_levels_is_confirmed_under_its_own_guide_and_at_a_ceiling() {
    let arcs = (0..400).flat_map(|at| [(at, at + 1, 1), (at + 1, at, 1)]);
    let line = Arcs::new(403, &Vec::from_iter(arcs.chain([(401, 402, 2)])));
    let mut guide = FrontToFront::new(|a: &u32, b: &u32| a.abs_diff(*b));
    let problem = Problem::new(&line, 150, Target(250));
    let outcome =
        Bidirectional::dense(&line).by_levels(&problem, &mut guide, ALL, &mut ()).unwrap();
    assert_eq!((outcome.cost(), outcome.stats.expanded), (Some(100), 100));

    let uneven = Arcs::new(3, &[(0, 1, 8), (1, 2, 7)]);
    let (problem, mut blind) = (Problem::new(&uneven, 0, Target(2)).up_to(15), FrontToEnd::BLIND);
    assert!(Bidirectional::dense(&uneven).by_levels(&problem, &mut blind, ALL, &mut ()).is_err());
}
