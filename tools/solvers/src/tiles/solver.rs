//! Running any named algorithm on a board.

use std::time::Instant;

use anyhow::Result;
use search_classic::{Automaton, Hashed, IdaStar};
use search_core::Estimate;
use search_tiles::{Board, Puzzle};

use super::heuristic::{TileHeuristic, each_kind};
use crate::{Algorithm, Answer, Settings, Solver};

/// IDA\* with as much duplicate pruning as is worth learning for a puzzle of this size.
pub fn learn_duplicates(puzzle: &Puzzle) -> IdaStar<Automaton> {
    let depth = match puzzle.shape().cells() {
        ..=12 | 37.. => 7,
        _ => 10,
    };
    IdaStar::with(Automaton::learn(puzzle, depth))
}

/// An algorithm and its memory, to be used for one board after another.
pub struct TileSolver<'a> {
    puzzle: &'a Puzzle,
    heuristic: &'a TileHeuristic<'a>,
    ida: &'a IdaStar<Automaton>,
    settings: Settings,
    general: Solver<Puzzle, Hashed<Puzzle>>,
}

impl<'a> TileSolver<'a> {
    /// A solver that uses `ida` if that is the algorithm.
    pub fn new(
        puzzle: &'a Puzzle,
        heuristic: &'a TileHeuristic<'a>,
        ida: &'a IdaStar<Automaton>,
        settings: &Settings,
    ) -> Self {
        Self {
            puzzle,
            heuristic,
            ida,
            settings: *settings,
            general: Solver::new(puzzle, settings, Hashed::default),
        }
    }

    /// Solves one board.
    pub fn solve(&mut self, board: Board) -> Result<Answer> {
        let problem = self.puzzle.problem(board)?;
        let Settings { algorithm, budget, threads, wants_path, .. } = self.settings;
        if algorithm != Algorithm::Ida {
            let estimate = |board: &Board| self.heuristic.estimate(board);
            return Ok(self.general.solve(&problem.guided_by(Estimate(estimate)))?);
        }
        let began = Instant::now();
        let outcome = each_kind!(self.heuristic, heuristic => {
            self.ida.search_in_parallel(&problem.guided_by(heuristic), &budget, threads)
        });
        Ok(Answer::new(&outcome, began.elapsed(), wants_path))
    }
}
