//! The speed of solving Rubik's cube, optimally and in two phases.

use std::collections::BTreeMap;
use std::time::Instant;

use anyhow::{Result, ensure};
use hsearch_experiments::{Table, figure};
use hsearch_solvers::units::mebibytes;
use hsearch_solvers::{Algorithm, Amount, Cache, Request, Space, TableStore, scramble};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use search_puzzles::cube::Cube;

use super::{Arguments, percentiles};
use crate::verify::cubes::read;

/// A longer cube takes minutes to solve optimally.
const MOST_OPTIMAL: usize = 17;

pub(super) fn speed(arguments: &Arguments) -> Result<()> {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut scrambled = |turns: usize| (turns, Cube::SOLVED.after(&scramble(turns, &mut random)));
    let cubes = match &arguments.benchmarks {
        Some(root) => read(root)?,
        None => [16, 17, 20].into_iter().flat_map(|turns| [turns; 5]).map(&mut scrambled).collect(),
    };
    let mut by_length: BTreeMap<usize, Vec<Cube>> = BTreeMap::new();
    cubes.into_iter().for_each(|(length, cube)| by_length.entry(length).or_default().push(cube));

    let (folder, began) = (tempfile::tempdir()?, Instant::now());
    let mut optimal = Request::new(Algorithm::Ida).guided_by("symmetric:large");
    optimal.tables = TableStore::new(2);
    optimal.tables.cache = Some(Cache::at(folder.path()));
    let bytes = Space::cubes([Cube::SOLVED]).job(&optimal)?.prepare()? as u64;
    println!(
        "The large table takes {}, and {} s on two threads",
        mebibytes(bytes),
        figure(began.elapsed().as_secs_f64())
    );

    let mut table =
        Table::new(&["Turns", "Search"], &["Median seconds", "Worst", "Mean turns", "Most"]);
    for (&length, cubes) in &by_length {
        let subgoals = Request::new(Algorithm::Subgoals);
        for request in [&optimal, &subgoals].into_iter().skip(usize::from(length > MOST_OPTIMAL)) {
            let (job, mut seconds, mut turns) =
                (Space::cubes(cubes.clone()).job(request)?, Vec::new(), Vec::new());
            for place in 0..cubes.len() {
                // By the clock and with a new solver, so that the tables of `subgoals` count.
                let began = Instant::now();
                turns.push(job.solver().solve(place)?.cost.map_or(f64::NAN, Amount::to_f64));
                seconds.push(began.elapsed().as_secs_f64());
            }
            let is_listed = arguments.benchmarks.is_some() && job.algorithm() == Algorithm::Ida;
            ensure!(
                !is_listed || turns.iter().all(|&found| found == length as f64),
                "{length} turns: {turns:?}"
            );
            let (mean, most) =
                (turns.iter().sum::<f64>() / turns.len() as f64, percentiles(turns)[2]);
            // The mean of the two in the middle.
            seconds.sort_by(f64::total_cmp);
            let median = (seconds[(seconds.len() - 1) / 2] + seconds[seconds.len() / 2]) / 2.0;
            let figures = [median, seconds[seconds.len() - 1], mean].map(figure);
            table.row(
                [length.to_string(), job.algorithm().to_string()]
                    .into_iter()
                    .chain(figures)
                    .chain([most.to_string()]),
            );
        }
    }
    print!("{table}");
    Ok(())
}
