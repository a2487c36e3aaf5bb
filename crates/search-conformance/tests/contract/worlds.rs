//! A search, an agent or a route is given another world, or another problem, in mid-course.

use std::cell::Cell as Shared;

use rand::Rng;
use search_classic::{AStar, Dense, Hashed, Landmarks};
use search_conformance::{check_path, for_each_seed, random_rows, successors};
use search_graph::{Graph, Node};
use search_grid::prelude::*;
use search_realtime::{
    Agent, Eda, EdaOptions, Horizon, Learner, Lookahead, LssLrta, Minimin, Palma, Rta, RtaOptions,
    Scout, Step,
};

use crate::{ALL, expansions};

fn grid(rows: &[impl AsRef<str>]) -> Grid {
    Grid::new(&Map::from_rows(rows).unwrap(), &Rules::default())
}

/// Pairs of a world and the one that replaces it, in which 2,0 is a wall.
fn replacements() -> Vec<(Grid, Grid)> {
    let open = grid(&["....."; 2]);
    let mut edited = open.clone();
    edited.set_open(Cell::new(4, 1), false);
    let mut restored = open.clone();
    restored.set_open(Cell::new(2, 0), false);
    vec![
        (open.clone(), grid(&["..@..", "....."])),
        (edited, restored),
        (grid(&["........"; 9]), grid(&["..@..", "....."])),
        (open, grid(&["..@......", ".........", "........."])),
    ]
}

#[test]
fn a_route_is_blocked_by_a_wall_in_a_new_grid() {
    for (before, after) in replacements() {
        let mut route = Route::new(
            AStar::dense(&before).solve(&before.query((0, 0), (4, 0)).unwrap()).path.states,
        );
        assert_eq!(
            [route.advance(&before), route.advance(&after)],
            [Advance::To(Cell::new(1, 0)), Advance::Blocked]
        );
    }
}

#[test]
fn a_resumed_search_goes_round_a_wall_in_a_new_grid() {
    for (before, after) in replacements() {
        let [old, new] = [&before, &after].map(|grid| grid.query((0, 0), (4, 0)).unwrap());
        let (mut astar, mut jumps) = (AStar::dense(&before), JumpPoints::new(&before));
        assert!(astar.search(&old, &expansions(3)).status.is_paused());
        assert!(jumps.resume(&old, &expansions(1)).status.is_paused());
        for outcome in [astar.resume(&new, ALL), jumps.resume(&new, ALL)] {
            check_path(&after, new.start(), &outcome.path);
            assert_eq!(outcome.cost(), AStar::dense(&after).solve(&new).cost());
        }
    }
}

/// Makes up to `moves` moves in `before`, and then walks in `after` to the goal, if there is a way.
fn cross(mut agent: impl Agent<Grid>, [before, after]: [&Grid; 2], goal: Cell, moves: usize) {
    let problem = |grid| {
        Problem::new(grid, Cell::new(0, 0), Target(goal))
            .guided_by(search_core::Toward::new(grid, goal))
    };
    let mut here = Cell::new(0, 0);
    agent.start(&problem(before)).unwrap();
    for _ in 0..moves {
        if let Step::Moved(cell) = agent.step(&problem(before)) {
            here = cell;
        }
    }
    if agent.progress().status.is_none() {
        let expected =
            if after.may_reach(&here, &goal) { Status::Solved } else { Status::Unreachable };
        let status = agent.walk(&problem(after), &expansions(1_000_000), |cell| {
            assert!(
                successors(after, &here).iter().any(|&(next, _)| next == cell),
                "{here} to {cell}"
            );
            here = cell;
        });
        assert_eq!(status, expected);
    }
}

fn cross_with_each_agent(grids: [&Grid; 2], goal: Cell, moves: usize, lookahead: u32) {
    let (grid, lookahead) = (grids[0], Lookahead::new(lookahead).unwrap());
    let lss = LssLrta::new(lookahead);
    cross(Learner::dense(grid, lss), grids, goal, moves);
    cross(Learner::hashed(grid, lss), grids, goal, moves);
    cross(Palma::dense(grid, lss), grids, goal, moves);
    cross(Eda::dense(grid, EdaOptions::new(lookahead)), grids, goal, moves);
    cross(Scout::new(grid, Palma::dense(grid, lss), lookahead, Dense), grids, goal, moves);
    cross(
        Scout::new(grid, Palma::hashed(grid, lss), lookahead, Hashed::default()),
        grids,
        goal,
        moves,
    );
    cross(
        Rta::new(grid, RtaOptions::rta(Horizon::ONE), Minimin::default(), Dense),
        grids,
        goal,
        moves,
    );
}

#[test]
fn an_agent_goes_round_a_wall_in_a_new_grid() {
    for (before, after) in replacements() {
        cross_with_each_agent([&before, &after], Cell::new(4, 0), 1, 10);
    }
    for_each_seed(2000, |random| {
        let [before, after] = [(); 2].map(|()| grid(&random_rows(random, 8)));
        let goal = Cell::new(random.random_range(0..5), random.random_range(0..5));
        cross_with_each_agent(
            [&before, &after],
            goal,
            random.random_range(0..6),
            random.random_range(1..6),
        );
    });
}

#[test]
fn worlds_that_differ_have_different_revisions() {
    let walled = grid(&[".@", ".."]);
    let mut weighted = [(); 2].map(|()| WeightedGrid::new(walled.clone()));
    weighted[0].set_cost(Cell::new(0, 0), TerrainCost::new(2.0).unwrap());
    weighted[1].set_cost(Cell::new(0, 1), TerrainCost::new(2.0).unwrap());
    let four = Grid::from_rows(&[[true, false], [true, true]], Movement::Four).unwrap();
    let mut revisions =
        Vec::from([&walled, &four, &grid(&[".@.."]), &grid(&["..", "@."])].map(Grid::revision));
    revisions.extend(weighted.iter().map(Domain::revision));
    assert_eq!(std::collections::BTreeSet::from_iter(&revisions).len(), 6);

    let mut edited = grid(&["@.", ".."]);
    edited.set_open(Cell::new(0, 0), true);
    edited.set_open(Cell::new(1, 0), false);
    assert_eq!((edited.revision(), edited.open_bits()), (walled.revision(), walled.open_bits()));
}

#[test]
fn landmarks_refuse_another_graph_of_the_same_size() {
    let road =
        |length| Graph::undirected(3, [(Node(1), Node(2), length), (Node(2), Node(3), 1)]).unwrap();
    let landmarks = Landmarks::choose(&road(9), &Node(1), 1);
    assert!(landmarks.sharpen(&road(9).problem(Node(1), Node(3)).unwrap()).is_ok());
    assert!(landmarks.sharpen(&road(1).problem(Node(1), Node(3)).unwrap()).is_err());
}

#[test]
fn a_closure_domain_can_report_a_change() {
    let is_cut = Shared::new(false);
    let moves = |&n: &u32| {
        [(n + 1, 1u32), (n + 2, 5)].into_iter().filter(|&(to, _)| !is_cut.get() || to != 1)
    };
    let line = Successors::new(moves);
    let (problem, mut search) = (Problem::new(&line, 0, Target(6)), AStar::hashed(&line));
    assert!(search.search(&problem, &expansions(3)).status.is_paused());
    is_cut.set(true);
    line.report_change();
    assert_eq!(search.resume(&problem, ALL).path.states, [0, 2, 3, 4, 5, 6]);
}

#[test]
fn resume_needs_no_start_and_takes_another_goal() {
    let grid = grid(&["......", ".@@@@.", "......"]);
    let (mut astar, mut jumps) = (AStar::dense(&grid), JumpPoints::new(&grid));
    for (goal, moves) in [((5, 2), 7), ((1, 0), 1), ((3, 2), 5)] {
        let problem = grid.query((0, 0), goal).unwrap();
        let closure = problem.by_ref().with_goal(When(|&cell: &Cell| cell == goal.into()));
        for outcome in
            [astar.resume(&problem, ALL), jumps.resume(&problem, ALL), astar.resume(&closure, ALL)]
        {
            check_path(&grid, problem.start(), &outcome.path);
            assert_eq!(outcome.cost(), Some(Length::of_steps(moves, 0)));
        }
    }
}

#[test]
fn resume_finds_a_new_closure_goal_that_it_has_already_passed() {
    let line = Successors::new(|&n: &u32| [(n + 1, 1u32)]);
    let to = |goal: u32| Problem::new(&line, 0, When(move |&n: &u32| n == goal));
    let mut search = AStar::hashed(&line);
    for _ in 0..5 {
        assert!(search.resume(&to(100), &expansions(10)).status.is_paused());
    }
    assert_eq!(search.resume(&to(3), &expansions(100)).cost(), Some(3));
}
