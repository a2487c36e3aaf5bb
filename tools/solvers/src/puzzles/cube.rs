//! Scrambling and solving Rubik's cube.

use rand::Rng;
use search_classic::{Automaton, IdaStar};
use search_core::{Heuristic, Outcome};
use search_puzzles::cube::{Cube, RubiksCube, Turn};

use super::search_optimally;
use crate::{Algorithm, Settings};

/// Random turns, no two in a row of one face.
pub fn scramble(length: usize, random: &mut impl Rng) -> Vec<Turn> {
    let (all, mut face): (Vec<Turn>, _) = (Turn::all().collect(), random.random_range(0..6));
    let turn = |_| {
        face = (face + random.random_range(1..6)) % 6;
        all[3 * face + random.random_range(0..3)]
    };
    (0..length).map(turn).collect()
}

/// Solves a cube. IDA\* skips the turns that undo, merge or commute, and uses `settings.threads`.
pub fn solve_cube(
    cube: Cube,
    heuristic: impl Heuristic<RubiksCube, Memo: Send + Sync> + Sync,
    settings: &Settings,
) -> Outcome<Cube, u32> {
    let problem = RubiksCube.problem(cube).guided_by(heuristic);
    if settings.algorithm != Algorithm::Ida {
        return search_optimally(&problem, settings);
    }
    IdaStar::with(&Automaton::learn(&RubiksCube, 2)).search_in_parallel(
        &problem,
        &settings.budget,
        settings.threads,
    )
}
