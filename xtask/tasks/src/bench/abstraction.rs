//! The generic builder, the cube, hierarchical search, and rules against native code.

use std::time::Instant;

use anyhow::Result;
use hsearch_experiments::figure;
use hsearch_solvers::{Algorithm, Request, Space, scramble};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use search_abstraction::Abstraction;
use search_classic::AStar;
use search_core::{Blind, Budget, Status};
use search_pdb::{RuleTable, Table};
use search_psvn::{Psvn, Text};
use search_puzzles::cube::{CornerSpace, Cube};
use search_tiles::{Board, Puzzle, Shape, Shuffler};

use super::{Arguments, allocations, counting, percentiles};
use crate::verify;

/// The result of a job on one thread, and its seconds.
fn alone<T: Send>(job: impl FnOnce() -> T + Send) -> Result<(T, f64)> {
    let (pool, began) = (rayon::ThreadPoolBuilder::new().num_threads(1).build()?, Instant::now());
    Ok((pool.install(job), began.elapsed().as_secs_f64()))
}

pub(super) fn tables(arguments: &Arguments) -> Result<()> {
    rules_against_native(arguments)?;
    let (corners, seconds) = alone(|| Table::build(&CornerSpace::default(), |_| {}))?;
    println!("The cube's corners: {} entries in {} s", corners.bytes().len(), figure(seconds));

    let rules = Puzzle::new(Board::blank_first(Shape::FIFTEEN)).rules();
    let six_tiles = Abstraction::identity(&rules).merging(0, &Vec::from_iter(7..16));
    let (table, seconds) = alone(|| RuleTable::build(&rules, six_tiles, None, u64::MAX))?;
    let entries = table.map_or(0, |table| table.table().bytes().len());
    println!(
        "Six of the 15-puzzle's tiles, from rules: {entries} entries in {} s",
        figure(seconds)
    );

    let mut random = ChaCha8Rng::seed_from_u64(1);
    let cubes = Space::cubes((0..7).map(|_| Cube::SOLVED.after(&scramble(14, &mut random))));
    let mut solver = cubes.job(&Request::new(Algorithm::Ida).guided_by("pdb"))?.solver();
    let answers = (0..7).map(|place| solver.solve(place)).collect::<Result<Vec<_>>>()?;
    let generated: u64 = answers.iter().map(|answer| answer.stats.generated).sum();
    let seconds: Vec<f64> = answers.iter().map(|answer| answer.time.as_secs_f64()).collect();
    let speed = figure(generated as f64 / seconds.iter().sum::<f64>() / 1e6);
    let [median, _, worst] = percentiles(seconds).map(figure);
    println!("Seven 14-turn scrambles: median {median} s, worst {worst} s, {speed} M nodes/s");
    Ok(())
}

/// Blind A* through all of the 8-puzzle, so that both do the same work.
fn rules_against_native(arguments: &Arguments) -> Result<()> {
    let (puzzle, board) =
        (Puzzle::new(Board::blank_last(Shape::EIGHT)), "867254301".parse::<Board>()?);
    let side = |blank: usize, tile: usize| {
        (0..9)
            .map(move |at| {
                if at == blank {
                    "0 "
                } else if at == tile {
                    "X "
                } else {
                    "- "
                }
            })
            .collect::<String>()
    };
    let slides = (0..9usize)
        .flat_map(|blank| (0..9usize).map(move |tile| (blank, tile)))
        .filter(|(a, b)| (a % 3).abs_diff(b % 3) + (a / 3).abs_diff(b / 3) == 1);
    let rules: String = slides
        .map(|(blank, tile)| format!("{}=> {}\n", side(blank, tile), side(tile, blank)))
        .collect();
    let space = Psvn::parse(&Text::new(
        "8-puzzle",
        format!("9\n{}\n{rules}GOAL 1 2 3 4 5 6 7 8 0", "9 ".repeat(9)),
    ))?;
    let (native, text) =
        (puzzle.problem(board)?.guided_by(Blind), space.rules().problem(board.into())?);
    let timings = arguments.race(&mut [
        counting(|| Ok(AStar::hashed(&puzzle).solve(&native).stats.generated)),
        counting(|| Ok(AStar::hashed(space.rules()).solve(&text).stats.generated)),
    ])?;
    let [native, text] = [0, 1].map(|at| timings[at].seconds / timings[at].cost * 1e9);
    println!(
        "ns a node in A* on the 8-puzzle: native {}, PSVN {} ({:.2} times)",
        figure(native),
        figure(text),
        text / native
    );
    Ok(())
}

/// Each search stops after a few seconds, which leaves the median exact if it is less.
pub(super) fn hierarchies(arguments: &Arguments) -> Result<()> {
    const SECONDS: u64 = 6;
    let puzzle = Puzzle::new(Board::blank_first(Shape::FIFTEEN));
    let published = arguments
        .benchmarks
        .as_deref()
        .map(|root| verify::tiles::read(root, "korf100"))
        .transpose()?;
    let mut boards: Vec<Board> =
        published.iter().flatten().step_by(7).map(|line| line.board).collect();
    let mut shuffler = Shuffler::new(&puzzle, 1);
    boards.resize_with(15, || shuffler.uniform());
    let space = Space::tiles(puzzle.clone(), boards);
    for algorithm in [Algorithm::Hida, Algorithm::Switchback] {
        let (mut request, mut seconds, mut sizes) =
            (Request::new(algorithm), Vec::new(), Vec::new());
        request.budget = Budget::UNLIMITED.with_time(std::time::Duration::from_secs(SECONDS));
        let mut solved = 0;
        let job = space.job(&request)?;
        for place in 0..space.entries().len() {
            let began = Instant::now();
            let (answer, usage) = allocations::measure(|| job.solver().solve(place));
            seconds.push(began.elapsed().as_secs_f64());
            sizes.push(usage.peak_bytes as f64 / f64::from(1 << 20));
            solved += u32::from(answer?.status == Status::Solved);
        }
        let [seconds, size] = [seconds, sizes].map(|values| figure(percentiles(values)[0]));
        println!(
            "{algorithm}, 15-puzzles from nothing: median {seconds} s and {size} MiB; {solved} of 15 within {SECONDS} s"
        );
    }
    Ok(())
}
