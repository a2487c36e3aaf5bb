//! The speed of minimin lookahead, RTA*'s memory, and how well a deadline is kept.

use std::time::{Duration, Instant};

use anyhow::Result;
use hsearch_experiments::{Table, figure};
use search_classic::IdaStar;
use search_realtime::{Agent, Automaton, Budget, Hashed, Horizon, Minimin, Rta, RtaOptions, Step};
use search_tiles::{Board, Manhattan, Puzzle, Shape, Shuffler, solve_by_subgoals};

use super::{Arguments, allocations, counting, percentiles};

pub(super) fn run(arguments: &Arguments) -> Result<()> {
    speed(arguments)?;
    deadline()?;
    large_boards()
}

fn speed(arguments: &Arguments) -> Result<()> {
    let puzzle = Puzzle::new(Board::blank_first(Shape::FIFTEEN));
    let (manhattan, automaton) = (Manhattan::new(&puzzle), Automaton::learn(&puzzle, 2));
    let mut shuffler = Shuffler::new(&puzzle, 1);
    let problems = (0..40).map(|_| Ok(puzzle.problem(shuffler.uniform())?.guided_by(&manhattan)));
    let problems = problems.collect::<Result<Vec<_>>>()?;
    let (ida, minimin, horizon) =
        (IdaStar::with(&automaton), Minimin::with(&automaton), Horizon::new(40)?);
    let budget = Budget::UNLIMITED.with_expansions(1_000_000);
    let timings = arguments.race(&mut [
        counting(|| {
            Ok(problems.iter().map(|problem| ida.search(problem, &budget).stats.generated).sum())
        }),
        counting(|| {
            Ok(problems.iter().map(|problem| minimin.evaluate(problem, horizon).1.generated).sum())
        }),
    ])?;
    let [ida, minimin] = [0, 1].map(|at| timings[at].cost / timings[at].seconds / 1e6);
    println!(
        "M nodes/s on the 15-puzzle: IDA* {}, minimin {} ({:.2} of it)",
        figure(ida),
        figure(minimin),
        minimin / ida
    );
    Ok(())
}

fn deadline() -> Result<()> {
    const DEADLINE: Duration = Duration::from_millis(1);
    let mut table =
        Table::new(&["Puzzle"], &["Median %", "99th percentile %", "Worst %", "Median horizon"]);
    for shape in [Shape::TWENTY_FOUR, Shape::NINETY_NINE] {
        let puzzle = Puzzle::new(Board::blank_first(shape));
        let (manhattan, mut shuffler) = (Manhattan::new(&puzzle), Shuffler::new(&puzzle, 1));
        let options = RtaOptions::rta(Horizon::MAX).with_deadline(DEADLINE);
        let mut agent = Rta::new(
            &puzzle,
            options,
            Minimin::with(Automaton::learn(&puzzle, 2)),
            Hashed::default(),
        );
        let (mut overshoots, mut horizons) = (Vec::new(), Vec::new());
        while overshoots.len() < 2000 {
            let problem = puzzle.problem(shuffler.uniform())?.guided_by(&manhattan);
            agent.start(&problem)?;
            while let (began, Step::Moved(_)) = (Instant::now(), agent.step(&problem))
                && overshoots.len() < 2000
            {
                overshoots.push(
                    100.0 * began.elapsed().saturating_sub(DEADLINE).div_duration_f64(DEADLINE),
                );
                horizons.push(f64::from(agent.horizon_reached()));
            }
        }
        let figures = percentiles(overshoots).into_iter().chain([percentiles(horizons)[0]]);
        table.row([shape.to_string()].into_iter().chain(figures.map(figure)));
    }
    print!("\nRTA*: how far 2,000 moves overshoot a 1 ms deadline\n{table}");
    Ok(())
}

fn large_boards() -> Result<()> {
    let puzzle = Puzzle::new(Board::blank_last(Shape::NINETY_NINE));
    let (manhattan, mut shuffler) = (Manhattan::new(&puzzle), Shuffler::new(&puzzle, 1));
    let problem = puzzle.problem(shuffler.uniform())?.guided_by(&manhattan);
    let minimin = Minimin::with(Automaton::learn(&puzzle, 2));
    let mut table = Table::new(&["Search"], &["Moves", "Seconds", "Peak bytes a move"]);
    for (horizon, most_moves) in [(1, 1 << 10), (1, 1 << 15), (1, 1 << 20), (20, u64::MAX)] {
        let (options, began) = (RtaOptions::rta(Horizon::new(horizon)?), Instant::now());
        let (moves, usage) = allocations::measure(|| {
            let mut agent = Rta::new(&puzzle, options, minimin.clone(), Hashed::default());
            agent.start(&problem)?;
            while agent.progress().moves < most_moves
                && matches!(agent.step(&problem), Step::Moved(_))
            {}
            anyhow::Ok(agent.progress().moves as f64)
        });
        let (moves, ending) =
            (moves?, if most_moves == u64::MAX { "to the goal" } else { "stopped" });
        let figures = [moves, began.elapsed().as_secs_f64(), usage.peak_bytes as f64 / moves];
        table.row(
            [format!("RTA*, horizon {horizon}, {ending}")].into_iter().chain(figures.map(figure)),
        );
    }
    let (mut moves, mut seconds) = (Vec::new(), Vec::new());
    for _ in 0..20 {
        let (board, began) = (shuffler.uniform(), Instant::now());
        moves.push(f64::from(solve_by_subgoals(&puzzle, board, &Budget::UNLIMITED).path.cost));
        seconds.push(began.elapsed().as_secs_f64());
    }
    table.row([
        "subgoals, worst of 20".to_owned(),
        figure(percentiles(moves)[2]),
        figure(percentiles(seconds)[2]),
    ]);
    print!("\nRandom 99-puzzles\n{table}");
    Ok(())
}
