//! Running any named algorithm on a board.

use std::time::Instant;

use anyhow::Result;
use search_abstraction::Chain;
use search_classic::{Automaton, Hashed, IdaStar};
use search_core::{Estimate, Outcome, Path};
use search_realtime::{Horizon, Minimin, Rta};
use search_tiles::{Board, PackedBoard, PackedPuzzle, Puzzle, TileHierarchy, solve_by_subgoals};

use super::heuristic::{TileHeuristic, each_kind};
use crate::puzzles::{search_hierarchically, search_optimally};
use crate::{Algorithm, Answer, Settings, Solver, trials};

/// How far RTA\* looks if nothing else limits it. With much less it wanders on large boards.
const DEFAULT_HORIZON: u32 = 20;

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
        let mut settings = *settings;
        if settings.lookahead.is_none() && settings.deadline.is_none() {
            settings.horizon = settings.horizon.or(Horizon::new(DEFAULT_HORIZON).ok());
        }
        Self {
            puzzle,
            heuristic,
            automaton,
            settings,
            general: Solver::new(puzzle, &settings, Hashed::default),
        }
    }

    /// Solves one board.
    pub fn solve(&mut self, board: Board) -> Result<Answer> {
        let (problem, began) = (self.puzzle.problem(board)?, Instant::now());
        let Settings { algorithm, budget, threads, wants_path, .. } = self.settings;
        if let Some(outcome) = self.solve_packed(&board) {
            return Ok(Answer::new(&outcome, began.elapsed(), wants_path));
        }
        let outcome = match algorithm {
            Algorithm::Subgoals => solve_by_subgoals(self.puzzle, board, &budget),
            _ if algorithm.is_hierarchical() => {
                let chain = Chain::for_start(&self.puzzle.rules(), &board.into());
                search_hierarchically(&problem, &chain, |&board| board.into(), &self.settings)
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

    /// The searches that store many states, if the board fits in a word.
    fn solve_packed(&self, board: &Board) -> Option<Outcome<Board, u32>> {
        let (puzzle, settings) = (PackedPuzzle::new(self.puzzle)?, &self.settings);
        let (start, goal) = (puzzle.pack(board)?, puzzle.goal());
        let problem = puzzle.problem(start);
        let outcome = match (settings.algorithm, self.heuristic) {
            (Algorithm::AStar | Algorithm::Dijkstra, TileHeuristic::Manhattan(_)) => {
                search_optimally(&problem.guided_by(puzzle.manhattan(goal)), settings)
            }
            (Algorithm::AStar | Algorithm::Dijkstra, heuristic) => {
                let estimate = |&board: &PackedBoard| heuristic.estimate(&puzzle.unpack(board));
                search_optimally(&problem.guided_by(Estimate(estimate)), settings)
            }
            (algorithm, _) if algorithm.is_hierarchical() => search_hierarchically(
                &problem,
                &TileHierarchy::for_start(&puzzle, start, goal),
                Clone::clone,
                settings,
            ),
            _ => return None,
        };
        Some(unpack(&puzzle, outcome))
    }
}

/// The outcome with its path as plain boards.
pub(super) fn unpack(
    puzzle: &PackedPuzzle,
    outcome: Outcome<PackedBoard, u32>,
) -> Outcome<Board, u32> {
    let states = outcome.path.states.into_iter().map(|board| puzzle.unpack(board)).collect();
    Outcome::new(outcome.status, Path { states, cost: outcome.path.cost }, outcome.stats)
}
