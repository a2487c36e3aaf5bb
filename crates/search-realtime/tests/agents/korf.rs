//! Minimin, RTA* and LRTA*.

use std::time::Duration;

use rand::Rng;
use search_conformance::{check_path, distances, for_each_seed, random_arcs, successors};
use search_core::{Estimate, Event, Goal, Heuristic, Limit, Problem, Reversed, Target};
use search_graph::{Graph, Node};
use search_realtime::{
    Agent, Automaton, Budget, Cost, Dense, Hashed, Horizon, Lookahead, Minimin, Rta, RtaOptions,
    Status, Step,
};
use search_tiles::{Board, Manhattan, Puzzle, Shape, Shuffler};

/// Minimin by its definition, over paths that repeat no state.
fn plain_minimin(
    problem: &Problem<'_, Graph, impl Goal<Graph>, impl Heuristic<Graph>>,
    path: &[Node],
    depth: u32,
) -> u64 {
    let node = path[path.len() - 1];
    if depth == 0 || problem.is_goal(&node) {
        return problem.estimate(&node);
    }
    let children =
        successors(problem.domain(), &node).into_iter().filter(|(child, _)| !path.contains(child));
    let values = children.map(|(child, cost)| {
        cost.plus(plain_minimin(problem, &[path, &[child]].concat(), depth - 1))
    });
    values.min().unwrap_or(u64::MAX)
}

#[test]
fn alpha_pruning_gives_minimins_values_with_fewer_nodes() {
    let mut nodes = [0, 0];
    for_each_seed(400, |random| {
        let count = random.random_range(2..30);
        let arcs = random_arcs(random, count, 0).into_iter().map(|(a, b, w)| (Node(a), Node(b), w));
        let (graph, goal, horizon) =
            (Graph::directed(count, arcs).unwrap(), Node(count), random.random_range(1..7));
        // Half the true distance is consistent.
        let to_goal = distances(&Reversed(&graph), &goal);
        let half = Estimate(|node: &Node| to_goal.get(node).map_or(1 << 40, |cost| cost / 2));
        let problem = Problem::new(&graph, Node(1), Target(goal)).guided_by(half);
        let [pruned, whole] =
            [Minimin::default(), Minimin::default().without_alpha()].map(|minimin| {
                let (value, stats) = minimin.evaluate(&problem, Horizon::new(horizon).unwrap());
                assert_eq!(value, plain_minimin(&problem, &[Node(1)], horizon));
                stats.generated
            });
        assert!(pruned <= whole);
        nodes = [nodes[0] + pruned, nodes[1] + whole];
    });
    assert!(nodes[0] * 2 < nodes[1], "{nodes:?}");
}

#[test]
fn brute_force_branching_factors_are_korfs() {
    let shapes = [Shape::EIGHT, Shape::FIFTEEN, Shape::TWENTY_FOUR, Shape::NINETY_NINE];
    let puzzles = shapes.map(|shape| Puzzle::new(Board::blank_first(shape)));
    assert_eq!(
        puzzles.each_ref().map(|puzzle| format!("{:.3}", puzzle.branching_factor())),
        ["1.732", "2.130", "2.368", "2.790"]
    );
    let puzzle = &puzzles[1];
    let problem = puzzle.problem(Shuffler::new(puzzle, 1).uniform()).unwrap();
    let minimin = Minimin::with(Automaton::learn(puzzle, 2)).without_alpha();
    let [near, far] = [14, 16].map(|horizon| {
        minimin.evaluate(&problem, Horizon::new(horizon).unwrap()).1.generated as f64
    });
    assert!(((far / near).sqrt() - 2.130).abs() < 0.01);
}

#[test]
fn rta_stores_the_second_best_value_and_lrta_the_best() {
    // The start of the example in the paper: from a, the neighbours have f = 2, 3 and 4.
    let graph =
        Graph::undirected(5, [(1, 2), (1, 3), (1, 4), (4, 5)].map(|(a, b)| (Node(a), Node(b), 1)))
            .unwrap();
    let estimates = Estimate(|node: &Node| [0, 1, 2, 3, 0][node.0 as usize - 1]);
    let problem = graph.problem(Node(1), Node(5)).unwrap().guided_by(estimates);
    for (options, expected) in
        [(RtaOptions::rta(Horizon::ONE), 3), (RtaOptions::lrta(Horizon::ONE), 2)]
    {
        let (mut agent, mut stored) = (Rta::new(&graph, options, Minimin::default(), Dense), None);
        agent.start(&problem).unwrap();
        let step = agent.step_observed(&problem, &mut |event: Event<'_, Node, u64>| {
            if let Event::Learned(&node, h) = event {
                stored = Some((node, h));
            }
        });
        assert_eq!((step, stored), (Step::Moved(Node(2)), Some((Node(1), expected))));
    }
}

#[test]
fn they_arrive_on_directed_graphs_that_have_no_trap() {
    for_each_seed(600, |random| {
        let count = random.random_range(2..25);
        let arcs = random_arcs(random, count, 1)
            .into_iter()
            .map(|(a, b, w)| (Node(a), Node(b), w % 9 + 1));
        let ring = (1..=count).map(|node| (Node(node), Node(node % count + 1), 3));
        let graph =
            Graph::directed(count, arcs.take(random.random_range(0..30)).chain(ring)).unwrap();
        let horizon = Horizon::new(random.random_range(1..5)).unwrap();
        for options in [RtaOptions::rta(horizon), RtaOptions::lrta(horizon)] {
            let mut agent =
                Rta::new(&graph, options.with_seed(random.random()), Minimin::default(), Dense);
            let outcome = agent
                .run(&graph.problem(Node(1), Node(count)).unwrap(), &Budget::UNLIMITED)
                .unwrap();
            assert_eq!(outcome.status, Status::Solved);
            check_path(&graph, &Node(1), &outcome.path);
        }
    });
}

fn run(shape: Shape, options: RtaOptions, budget: Budget) -> (Status, u64, u64, u32) {
    let puzzle = Puzzle::new(Board::blank_first(shape));
    let board = Shuffler::new(&puzzle, 1).uniform();
    let mut agent =
        Rta::new(&puzzle, options, Minimin::with(Automaton::learn(&puzzle, 2)), Hashed::default());
    let outcome = agent
        .run(&puzzle.problem(board).unwrap().guided_by(Manhattan::new(&puzzle)), &budget)
        .unwrap();
    check_path(&puzzle, &board, &outcome.path);
    (outcome.status, outcome.path.cost.into(), outcome.stats.expanded, agent.horizon_reached())
}

#[test]
fn a_move_is_ready_under_any_deadline_or_lookahead() {
    let options = RtaOptions::rta(Horizon::MAX);
    let at_one = run(Shape::EIGHT, RtaOptions::rta(Horizon::ONE), Budget::UNLIMITED);
    assert_eq!(run(Shape::EIGHT, options.with_deadline(Duration::ZERO), Budget::UNLIMITED), at_one);
    assert_eq!(
        run(Shape::EIGHT, options.with_lookahead(Lookahead::ONE), Budget::UNLIMITED),
        at_one
    );
    let (status, moves, expanded, _) = run(
        Shape::FIFTEEN,
        options.with_lookahead(Lookahead::new(500).unwrap()),
        Budget::UNLIMITED,
    );
    assert!(status == Status::Solved && expanded <= 500 * moves);
}

#[test]
fn a_deadline_that_is_not_reached_gives_the_fixed_horizons_moves() {
    let options = RtaOptions::rta(Horizon::new(8).unwrap());
    let deepening =
        run(Shape::FIFTEEN, options.with_deadline(Duration::from_secs(3600)), Budget::UNLIMITED);
    assert_eq!(deepening.1, run(Shape::FIFTEEN, options, Budget::UNLIMITED).1);
}

#[test]
fn limits_end_a_shallow_walk_and_a_deep_lookahead() {
    let shallow = run(
        Shape::NINETY_NINE,
        RtaOptions::rta(Horizon::ONE),
        Budget::UNLIMITED.with_memory(1 << 20),
    );
    assert_eq!(shallow.0, Status::BudgetExhausted(Limit::Memory));
    let deep = run(
        Shape::NINETY_NINE,
        RtaOptions::rta(Horizon::MAX),
        Budget::UNLIMITED.with_expansions(10_000),
    );
    assert_eq!((deep.0, deep.1), (Status::BudgetExhausted(Limit::Expansions), 0));
}
