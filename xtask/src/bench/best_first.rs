//! A* and BAE* on the 15-puzzle, with Manhattan distance.

use anyhow::Result;
use hsearch_experiments::{Table, figure};
use hsearch_solvers::tiles::{
    HeuristicName, TileHeuristic, TileSolver, learn_duplicates, solve_both_ways,
};
use hsearch_solvers::{Algorithm, Settings, TableMaker};
use search_tiles::{Board, Puzzle, Shape};

use super::tiles::Boards;
use super::{Arguments, Contender, allocations, counting};

/// The time of eaburns/search's A* on the yardstick's boards, in yardsticks.
const PEER_YARDSTICKS: f64 = 10.4 / 0.81;

pub(super) fn speed(arguments: &Arguments) -> Result<()> {
    let (boards, puzzle, name) = (
        Boards::new(arguments)?,
        Puzzle::new(Board::blank_first(Shape::FIFTEEN)),
        &HeuristicName::Manhattan,
    );
    let (heuristic, automaton) =
        (TileHeuristic::new(name, None, &puzzle)?, learn_duplicates(&puzzle, false));
    let solve = |algorithm, board| match Settings::new(algorithm) {
        settings if algorithm == Algorithm::AStar => {
            TileSolver::new(&puzzle, &heuristic, &automaton, &settings).solve(board)
        }
        settings => solve_both_ways(
            &puzzle,
            board,
            name,
            &settings,
            &TableMaker { threads: 1, memory_limit: None },
        ),
    };
    let (algorithms, peaks) =
        ([Algorithm::AStar, Algorithm::Bae], &std::cell::RefCell::new([0; 2]));
    let (solve, six) = (&solve, &boards.six);
    let contender = |at: usize| {
        counting(move || {
            let (expanded, usage) = allocations::measure(|| {
                six.iter().map(|&board| Ok(solve(algorithms[at], board)?.stats.expanded)).sum()
            });
            peaks.borrow_mut()[at] = usage.peak_bytes;
            expanded
        })
    };
    let mut contenders: Vec<Contender<'_>> =
        (0..2).map(contender).chain(boards.yardstick(arguments)).collect();
    let timings = arguments.race(&mut contenders)?;
    let peer = timings.get(2).map_or(f64::NAN, |yardstick| PEER_YARDSTICKS * yardstick.seconds);
    let mut table = Table::new(
        &["Search"],
        &["M expanded", "Seconds", "MiB allocated", "Speed over eaburns' A*"],
    );
    for ((algorithm, timing), peak) in algorithms.iter().zip(&timings).zip(*peaks.borrow()) {
        let figures = [
            timing.cost / 1e6,
            timing.seconds,
            peak as f64 / f64::from(1 << 20),
            peer / timing.seconds,
        ];
        table.row([algorithm.to_string()].into_iter().chain(figures.map(figure)));
    }
    print!("Six 15-puzzles\n{table}");
    Ok(())
}
