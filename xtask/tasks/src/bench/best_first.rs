//! A*, BAE* and front-to-front search on sliding tiles, with Manhattan distance.

use anyhow::Result;
use hsearch_experiments::{Table, figure};
use hsearch_solvers::{Algorithm, Answer, Request, Space};
use search_tiles::{Board, Puzzle, Shape, Shuffler};

use super::tiles::Boards;
use super::{Arguments, Contender, allocations, counting};

/// The time of eaburns/search's A* on the yardstick's boards, in yardsticks.
const PEER_YARDSTICKS: f64 = 10.4 / 0.81;

/// Solves one board from nothing, with Manhattan distance.
fn solve(puzzle: &Puzzle, board: Board, algorithm: Algorithm) -> Result<Answer> {
    let request = Request::new(algorithm).guided_by("manhattan");
    Space::tiles(puzzle.clone(), [board]).job(&request)?.solver().solve(0)
}

pub(super) fn speed(arguments: &Arguments) -> Result<()> {
    let (boards, puzzle) =
        (Boards::new(arguments)?, &Puzzle::new(Board::blank_first(Shape::FIFTEEN)));
    let (algorithms, peaks) =
        ([Algorithm::AStar, Algorithm::Bae], &std::cell::RefCell::new([0; 2]));
    let six = &boards.six;
    let contender = |at: usize| {
        counting(move || {
            let (expanded, usage) = allocations::measure(|| {
                six.iter()
                    .map(|&board| Ok(solve(puzzle, board, algorithms[at])?.stats.expanded))
                    .sum()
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
    let mut table = Table::new(
        &["Puzzle", "Moves"],
        &["Plain expanded", "Fast expanded", "Plain ms", "Fast ms", "Ratio"],
    );
    for (shape, lengths, count) in
        [(Shape::EIGHT, 18.0..=21.0, 400), (Shape::FIFTEEN, 30.0..=34.0, 10)]
    {
        let puzzle = Puzzle::new(Board::blank_last(shape));
        let mut shuffler = Shuffler::new(&puzzle, 1);
        let has_length = |&board: &Board| {
            let cost = solve(&puzzle, board, Algorithm::Bae).ok().and_then(|answer| answer.cost);
            cost.is_some_and(|cost| lengths.contains(&cost.to_f64()))
        };
        let boards: Vec<Board> = (0..)
            .map(|at| shuffler.walk_onwards(40 + at % 2))
            .filter(has_length)
            .take(count)
            .collect();
        let space = Space::tiles(puzzle.clone(), boards);
        let contender = |is_packed| {
            let mut request = Request::new(Algorithm::BiFrontToFront).guided_by("manhattan");
            request.parameters.packed = Some(is_packed);
            let job = space.job(&request);
            counting(move || {
                let job = job.clone()?;
                (0..count).map(|place| Ok(job.solver().solve(place)?.stats.expanded)).sum()
            })
        };
        let timings = arguments.race(&mut [contender(false), contender(true)])?;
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
