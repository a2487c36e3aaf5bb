//! Sliding tiles: heuristics by name, their tables, and a solver for any algorithm.

mod goal;
mod heuristic;
mod solver;
mod tables;

pub use goal::GoalName;
pub use heuristic::{HeuristicName, TileHeuristic};
pub use solver::{TileSolver, learn_duplicates};
