//! A*, BAE* and front-to-front search on sliding tiles, with Manhattan distance.

use anyhow::Result;
use hsearch_experiments::{Table, figure};
use hsearch_solvers::tiles::{
    HeuristicName, TileHeuristic, TileSolver, learn_duplicates, solve_both_ways,
};
use hsearch_solvers::{Algorithm, Settings, TableMaker, search_between};
use search_bidirectional::Bidirectional;
use search_core::Distance;
use search_tiles::{Board, Puzzle, Shape, Shuffler};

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

/// Plain and fast front-to-front search, on seeded boards of some optimal lengths.
pub(super) fn front_to_front(arguments: &Arguments) -> Result<()> {
    let (settings, maker) =
        (Settings::new(Algorithm::BiFrontToFront), TableMaker { threads: 1, memory_limit: None });
    let mut table = Table::new(
        &["Puzzle", "Moves"],
        &["Plain expanded", "Fast expanded", "Plain ms", "Fast ms", "Ratio"],
    );
    for (shape, lengths, count) in
        [(Shape::EIGHT, 18.0..=21.0, 400), (Shape::FIFTEEN, 30.0..=34.0, 10)]
    {
        let puzzle = Puzzle::new(Board::blank_last(shape));
        let fast = |board, settings| {
            solve_both_ways(&puzzle, board, &HeuristicName::Manhattan, settings, &maker)
        };
        let plain = |board| {
            search_between(
                &mut Bidirectional::hashed(&puzzle),
                &puzzle.problem(board)?,
                |a, b| puzzle.distance(a, b),
                &settings,
            )
        };
        let (mut shuffler, quick) = (Shuffler::new(&puzzle, 1), Settings::new(Algorithm::Bae));
        let has_length = |board: &Board| {
            fast(*board, &quick)
                .is_ok_and(|answer| answer.cost.is_some_and(|cost| lengths.contains(&cost)))
        };
        let boards: Vec<Board> = (0..)
            .map(|at| shuffler.walk_onwards(40 + at % 2))
            .filter(has_length)
            .take(count)
            .collect();
        let timings = arguments.race(&mut [
            counting(|| boards.iter().map(|&board| Ok(plain(board)?.stats.expanded)).sum()),
            counting(|| {
                boards.iter().map(|&board| Ok(fast(board, &settings)?.stats.expanded)).sum()
            }),
        ])?;
        let (plain, fast) = (timings[0], timings[1]);
        let figures = [
            plain.cost,
            fast.cost,
            plain.seconds * 1e3,
            fast.seconds * 1e3,
            plain.seconds / fast.seconds,
        ];
        table.row(
            [shape.to_string(), format!("{} to {}", lengths.start(), lengths.end())]
                .into_iter()
                .chain(figures.map(figure)),
        );
    }
    print!("Front-to-front search\n{table}");
    Ok(())
}
