//! Sliding tiles: heuristics by name, their tables, and a solver for any algorithm.

mod both_ways;
mod goal;
mod heuristic;
mod solver;
mod tables;

pub use both_ways::solve_both_ways;
pub use goal::GoalName;
pub use heuristic::{HeuristicName, TileHeuristic};
pub use solver::{TileSolver, learn_duplicates};
