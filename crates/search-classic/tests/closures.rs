//! The one-call searches, against plain code.

use std::collections::{BTreeMap, BTreeSet};

use rand::Rng;
use search_classic::prelude::*;
use search_conformance::{check_path, for_each_seed, random_arcs};

/// Every simple path from the end of `path` to `goal` that costs `left`.
fn paths_of_cost(
    moves: &impl Fn(&u32) -> Vec<(u32, u64)>,
    path: Vec<u32>,
    goal: u32,
    left: u64,
) -> BTreeSet<Vec<u32>> {
    let here = path[path.len() - 1];
    if here == goal {
        return BTreeSet::from_iter((left == 0).then_some(path));
    }
    let onward = moves(&here).into_iter().filter(|(to, cost)| *cost <= left && !path.contains(to));
    onward
        .flat_map(|(to, cost)| paths_of_cost(moves, [&path[..], &[to]].concat(), goal, left - cost))
        .collect()
}

#[test]
fn each_call_agrees_with_plain_code() {
    for_each_seed(1500, |random| {
        let nodes = random.random_range(1..9);
        let (arcs, goal) = (random_arcs(random, nodes, 0), random.random_range(1..=nodes));
        let moves = |&n: &u32| {
            Vec::from_iter(
                arcs.iter().filter(|arc| arc.0 == n).map(|arc| (arc.1, u64::from(arc.2))),
            )
        };
        let (graph, is_goal) = (Successors::new(moves), |&n: &u32| n == goal);
        let truth = search_conformance::distances(&graph, &1);
        let least = truth.get(&goal).copied();
        // It is admissible but not consistent.
        let h = |n: &u32| {
            search_conformance::distances(&graph, n)
                .get(&goal)
                .map_or(0, |far| far * u64::from(n % 2))
        };

        for outcome in [
            astar(1, moves, h, is_goal),
            dijkstra(1, moves, is_goal),
            idastar(1, moves, h, is_goal),
        ] {
            assert_eq!(outcome.cost(), least);
            outcome.solution().inspect(|path| check_path(&graph, &1, path));
        }
        let some = greedy(1, moves, h, is_goal)
            .into_solution()
            .inspect(|path| check_path(&graph, &1, path));
        assert_eq!(some.is_some(), least.is_some());

        let steps = |n: &u32| moves(n).into_iter().map(|(to, _)| to);
        let unweighted = Successors::new(|n: &u32| Vec::from_iter(steps(n).map(|to| (to, 1usize))));
        let (wide, deep) = (bfs(1, steps, is_goal), dfs(1, steps, is_goal));
        assert_eq!(wide.cost(), search_conformance::distances(&unweighted, &1).get(&goal).copied());
        assert_eq!(deep.status, wide.status);
        wide.solution()
            .into_iter()
            .chain(deep.solution())
            .for_each(|path| check_path(&unweighted, &1, path));

        let tree = distances(1, moves);
        assert_eq!(BTreeMap::from_iter(tree.iter().map(|(&n, cost)| (n, cost))), truth);
        truth.keys().for_each(|n| check_path(&graph, &1, &tree.path(n).unwrap()));

        let mut all =
            Vec::from_iter(all_shortest_paths(1, moves, h, is_goal).iter().map(|path| path.states));
        all.sort();
        assert_eq!(
            all,
            Vec::from_iter(least.into_iter().flat_map(|cost| paths_of_cost(
                &moves,
                vec![1],
                goal,
                cost
            )))
        );
    });
}

#[test]
fn each_closure_is_called_at_most_once_for_a_state() {
    let [mut listed, mut estimated, mut tested] = [(); 3].map(|()| BTreeSet::new());
    let outcome = astar(
        (0, 0),
        |&(x, y): &(i32, i32)| {
            assert!(listed.insert((x, y)));
            [
                ((x + 1, y), 3 + y.rem_euclid(5)),
                ((x, y + 1), 3 + x.rem_euclid(7)),
                ((x - 1, y), 3),
                ((x + 1, y + 1), 11),
            ]
        },
        |&(x, y)| {
            assert!(estimated.insert((x, y)));
            (30 - x).abs() + (30 - y).abs()
        },
        |&cell| {
            assert!(tested.insert(cell));
            cell == (30, 30)
        },
    );
    assert_eq!((outcome.status, outcome.stats.expanded), (Status::Solved, listed.len() as u64));
    assert!(listed.len() > 1000 && tested.len() == listed.len() + 1);
}

#[test]
fn any_primitive_is_a_cost() {
    macro_rules! check {
        ($($number:ty),*) => {$(
            let outcome = dijkstra(0, |&n| [(n + 1, 2 as $number), (n + 3, 7 as $number)], |&n| n == 3);
            assert_eq!(outcome.cost(), Some(6 as $number));
        )*};
    }
    check!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize, f32, f64);
}

#[test]
fn negative_and_nan_costs_are_refused() {
    let invalid = Status::BudgetExhausted(Limit::InvalidCost);
    for cost in [-1.0, f64::NAN, f64::NEG_INFINITY] {
        let moves = |&n: &u32| [(n + 1, 1.0), (n + 2, cost)];
        assert_eq!(dijkstra(0, moves, |&n| n == 1).status, invalid);
        assert_eq!(idastar(0, moves, |_| 0.0, |&n| n == 9).status, invalid);
        assert_eq!(distances(0, moves).limit, Some(Limit::InvalidCost));
        assert_eq!(all_shortest_paths(0, moves, |_| 0.0, |&n| n == 9).status, invalid);
    }
    assert_eq!(dijkstra(0, |&n| [(n + 1, -1)], |&n| n == 9).status, invalid);
    assert_eq!(astar(0, |&n| [(n + 1, 1.0)], |_| f32::NAN, |&n| n == 9).status, invalid);
}

#[test]
fn a_zero_cost_clique_beside_the_only_path_is_not_tried_in_every_order() {
    let moves = |&n: &u32| match n {
        0 => vec![(1, 1)],
        1..=30 => (1..=30).map(|to| (to, 0)).chain((n == 1).then_some((99, 1))).collect(),
        _ => vec![],
    };
    let paths = all_shortest_paths(0, moves, |_| 0, |&n| n == 99);
    assert_eq!(Vec::from_iter(paths.iter().map(|path| path.states)), [[0, 1, 99]]);
}

#[test]
fn a_ceiling_lets_through_a_path_of_exactly_its_cost() {
    for goal in 1..50 {
        let (narrow, wide) = (|&n: &i32| [(n + 1, 0.1f32)], |&n: &i32| [(n + 1, 0.1f64)]);
        let cost = dijkstra(0, narrow, |&n| n == goal).cost();
        assert_eq!(up_to(cost.unwrap()).dijkstra(0, narrow, |&n| n == goal).cost(), cost);
        assert_eq!(
            up_to(cost.unwrap().next_down()).dijkstra(0, narrow, |&n| n == goal).cost(),
            None
        );
        let cost = dijkstra(0, wide, |&n| n == goal).cost();
        assert_eq!(up_to(cost.unwrap()).idastar(0, wide, |_| 0.0, |&n| n == goal).cost(), cost);
    }
    let overestimate = |&n: &i32| (10 - n) * (10 - n);
    assert_eq!(up_to(10).greedy(0, |&n| [(n + 1, 1)], overestimate, |&n| n == 10).cost(), Some(10));
}
