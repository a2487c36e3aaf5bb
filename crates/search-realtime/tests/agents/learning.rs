//! What LSS-LRTA* learns, against its defining equations.

use std::collections::BTreeMap;

use search_conformance::{Random, successors};
use search_core::{Event, Goal, Heuristic, Problem, Target};
use search_graph::{Graph, Node};
use search_realtime::{Agent, Cost, Learner, Lookahead, LssLrta, Step, Weight};

use crate::{Property, World, holds_on_grids_and_graphs, random_lookahead, random_weight};

/// Checks that each episode leaves every closed state with the least w·cost + h of its successors.
fn check_learning<D: World>(
    problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
    lookahead: Lookahead,
    weight: Weight,
) {
    let mut agent = Learner::dense(problem.domain(), LssLrta::new(lookahead).weighted(weight));
    agent.start(problem).unwrap();
    let mut learned = BTreeMap::new();
    for _ in 0..200 {
        let mut closed = Vec::new();
        let step =
            agent.step_observed(problem, &mut |event: Event<'_, D::State, D::Cost>| match event {
                Event::Expanded(&state) => closed.push(state),
                Event::Learned(&state, h) => drop(learned.insert(state, h)),
                _ => {}
            });
        if let Step::Stopped(_) = step {
            return;
        }
        assert!(closed.len() <= lookahead.get() as usize);
        let h = |state| learned.get(&state).copied().unwrap_or_else(|| problem.estimate(&state));
        for state in closed {
            let moves = successors(problem.domain(), &state).into_iter();
            let backed_up = moves.map(|(child, cost)| cost.times(weight).plus(h(child))).min();
            assert_eq!(Some(h(state)), backed_up);
        }
    }
}

#[test]
fn learned_estimates_solve_the_backup_equations() {
    struct BacksUp;
    impl Property for BacksUp {
        fn check<D: World>(
            problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
            random: &mut Random,
        ) {
            check_learning(problem, random_lookahead(random), random_weight(random));
        }
    }
    holds_on_grids_and_graphs::<BacksUp>(300);
}

#[test]
fn learning_is_exact_when_sweeps_converge_slowly() {
    // A hub expands a cheap chain's nodes in an order that zigzags along it, by an estimate that
    // makes the hub's own edges useless for learning.
    let (hub, exit, goal) = (Node(61), Node(62), Node(63));
    let chain = (1..60).map(|n| (Node(n), Node(n + 1), 1));
    let spokes = (1..=60).map(|n| (hub, Node(n), 1000));
    let way_out = [(Node(60), exit, 1), (exit, goal, 1)];
    let graph = Graph::undirected(63, chain.chain(spokes).chain(way_out)).unwrap();
    let zigzag =
        search_core::Estimate(|node: &Node| if *node == exit { 9 } else { u64::from(node.0 % 2) });
    let problem = Problem::new(&graph, hub, Target(goal)).guided_by(zigzag);
    check_learning(&problem, Lookahead::new(61).unwrap(), Weight::ONE);
}
