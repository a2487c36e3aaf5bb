//! IDA* against a textbook Dijkstra, and its variants against one another.

use rand::Rng;
use search_classic::{Automaton, IdaStar};
use search_conformance::{check_path, distances, for_each_seed, random_arcs};
use search_core::{
    Budget, Cost, Estimate, Event, Limit, Problem, Real, Reversed, Status, Successors, Target,
};
use search_graph::{Graph, Node};
use search_tiles::{Board, Manhattan, Puzzle, Shape, Shuffler};

#[test]
fn it_is_optimal_on_graphs_with_free_moves_and_inconsistent_estimates() {
    for_each_seed(400, |random| {
        let nodes = random.random_range(1..12);
        let arcs = random_arcs(random, nodes, 0).into_iter().map(|(a, b, w)| (Node(a), Node(b), w));
        let (graph, goal) = (Graph::directed(nodes, arcs).unwrap(), Node(nodes));
        let mut h = distances(&Reversed(&graph), &goal);
        let optimal = h.get(&Node(1)).copied();
        h.values_mut().for_each(|h| *h = random.random_range(0..=*h));
        let estimate = Estimate(|node: &Node| {
            h.get(node).copied().unwrap_or(u64::from(node.0 % 2) * u64::MAX)
        });
        let outcome =
            IdaStar::new().solve(&graph.problem(Node(1), goal).unwrap().guided_by(estimate));
        assert_eq!(outcome.cost(), optimal);
        outcome.solution().inspect(|path| check_path(&graph, &Node(1), path));
    });
}

#[test]
fn a_very_long_path_does_not_overflow_the_stack() {
    const LENGTH: u32 = 40_000;
    let line = Successors::new(|&n: &u32| [(n + 1, 1u32)]);
    let problem = Problem::new(&line, 0, Target(LENGTH)).guided_by(Estimate(|n: &u32| LENGTH - n));
    assert_eq!(IdaStar::new().solve(&problem).cost(), Some(LENGTH));
}

#[test]
fn float_costs_that_round_do_not_stall_the_bound() {
    let real = |value| Real::new(value).unwrap();
    let line = Successors::new(|&n: &u32| [(n + 1, real(if n == 0 { 1e9 } else { 1e-7 }))]);
    let cost = IdaStar::new().solve(&Problem::new(&line, 0, Target(30))).cost().unwrap();
    assert!((cost.to_f64() - 1e9).abs() < 1e-4);
}

#[test]
fn automata_of_any_depth_keep_an_optimal_path_and_prune_more() {
    for (width, height) in [(3, 3), (2, 4), (4, 2), (2, 2), (1, 5)] {
        let puzzle = Puzzle::new(Board::blank_last(Shape::new(width, height).unwrap()));
        let (optimal, manhattan) = (distances(&puzzle, puzzle.goal()), Manhattan::new(&puzzle));
        let generated = [2, 7, 14].map(|depth| {
            let ida = IdaStar::with(Automaton::learn(&puzzle, depth));
            let solve = |(&board, &optimal)| {
                let outcome = ida.solve(&puzzle.problem(board).unwrap().guided_by(&manhattan));
                assert_eq!(outcome.cost(), Some(optimal));
                outcome.stats.generated
            };
            optimal.iter().step_by(optimal.len() / 300 + 1).map(solve).sum::<u64>()
        });
        assert!(optimal.len() < 100 || generated.is_sorted_by(|a, b| a > b), "{generated:?}");
    }
}

#[test]
fn any_number_of_threads_finds_the_same_path() {
    let puzzle = Puzzle::new(Board::blank_last(Shape::FIFTEEN));
    let (ida, manhattan, mut shuffler) =
        (IdaStar::labelled(&puzzle), Manhattan::new(&puzzle), Shuffler::new(&puzzle, 1));
    let mut shared = 0;
    for _ in 0..25 {
        let problem = puzzle.problem(shuffler.walk_onwards(56)).unwrap().guided_by(&manhattan);
        let alone = ida.solve(&problem);
        for threads in [2, 5] {
            let together = ida.search_in_parallel(&problem, &Budget::UNLIMITED, threads);
            assert_eq!(together.path, alone.path);
            shared += u32::from(together.stats != alone.stats);
        }
    }
    assert!(shared >= 10, "too few of the searches were large enough to share");
}

#[test]
fn a_budget_gives_a_legal_partial_path() {
    let puzzle = Puzzle::new(Board::blank_last(Shape::TWENTY_FOUR));
    let board = Shuffler::new(&puzzle, 1).uniform();
    let problem = puzzle.problem(board).unwrap().guided_by(Manhattan::new(&puzzle));
    let (ida, budget) = (IdaStar::labelled(&puzzle), Budget::UNLIMITED.with_expansions(300_001));
    let mut seen = [0, 1];
    let mut count =
        |event: Event<'_, _, _>| seen[usize::from(matches!(event, Event::Generated(_)))] += 1;
    let alone = ida.search_observed(&problem, &budget, &mut count);
    assert_eq!(seen, [300_001, alone.stats.generated]);
    assert_eq!(alone.stats.expanded, 300_001);
    for outcome in [alone, ida.search_in_parallel(&problem, &budget, 3)] {
        assert_eq!(outcome.status, Status::BudgetExhausted(Limit::Expansions));
        check_path(&puzzle, &board, &outcome.path);
        assert!(problem.estimate(outcome.path.states.last().unwrap()) < problem.estimate(&board));
    }
}
