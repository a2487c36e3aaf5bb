//! Running any named algorithm on a board.

use std::time::Instant;

use anyhow::Result;
use search_classic::{Automaton, Hashed, IdaStar};
use search_core::Estimate;
use search_realtime::{Minimin, Rta};
use search_tiles::{Board, Puzzle, solve_by_subgoals};

use super::heuristic::{TileHeuristic, each_kind};
use crate::puzzles::search_hierarchically;
use crate::{Algorithm, Answer, Settings, Solver, trials};

/// An automaton that forbids taking back a move and, if `goes_deeper`, as many longer duplicates as
/// are worth learning for a puzzle of this size.
pub fn learn_duplicates(puzzle: &Puzzle, goes_deeper: bool) -> Automaton {
    let depth = match puzzle.shape().cells() {
        _ if !goes_deeper => 2,
        ..=12 | 37.. => 7,
        _ => 10,
    };
    Automaton::learn(puzzle, depth)
}

/// An algorithm and its memory, to be used for one board after another.
pub struct TileSolver<'a> {
    puzzle: &'a Puzzle,
    heuristic: &'a TileHeuristic<'a>,
    automaton: &'a Automaton,
    settings: Settings,
    general: Solver<Puzzle, Hashed<Puzzle>>,
}

impl<'a> TileSolver<'a> {
    /// A solver whose depth-first searches skip what `automaton` forbids.
    pub fn new(
        puzzle: &'a Puzzle,
        heuristic: &'a TileHeuristic<'a>,
        automaton: &'a Automaton,
        settings: &Settings,
    ) -> Self {
        Self {
            puzzle,
            heuristic,
            automaton,
            settings: *settings,
            general: Solver::new(puzzle, settings, Hashed::default),
        }
    }

    /// Solves one board.
    pub fn solve(&mut self, board: Board) -> Result<Answer> {
        let (problem, began) = (self.puzzle.problem(board)?, Instant::now());
        let Settings { algorithm, budget, threads, wants_path, .. } = self.settings;
        let outcome = match algorithm {
            Algorithm::Subgoals => solve_by_subgoals(self.puzzle, board, &budget),
            _ if algorithm.is_hierarchical() => {
                search_hierarchically(
                    &problem,
                    &self.puzzle.rules(),
                    |&board| board.into(),
                    &self.settings,
                )
                .0
            }
            Algorithm::Ida => each_kind!(self.heuristic, heuristic => {
                IdaStar::with(self.automaton).search_in_parallel(&problem.guided_by(heuristic), &budget, threads)
            }),
            Algorithm::Rta | Algorithm::Lrta => {
                let minimin = Minimin::with(self.automaton);
                let mut agent =
                    Rta::new(self.puzzle, self.settings.rta_options(), minimin, Hashed::default());
                return Ok(each_kind!(self.heuristic, heuristic => {
                    trials::walk(&mut agent, &problem.guided_by(heuristic), &self.settings)?
                }));
            }
            _ => {
                let estimate = |board: &Board| self.heuristic.estimate(board);
                return Ok(self.general.solve(&problem.guided_by(Estimate(estimate)))?);
            }
        };
        Ok(Answer::new(&outcome, began.elapsed(), wants_path))
    }
}
