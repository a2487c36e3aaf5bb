//! A\*, weighted A\*, Dijkstra's algorithm and IDA\*, for any state space.
//!
//! A first search is a start and three closures:
//!
//! ```
//! // A knight's way across the board. A move covers at most three squares.
//! const JUMPS: [(i32, i32); 8] = [(1, 2), (2, 1), (2, -1), (1, -2), (-1, -2), (-2, -1), (-2, 1), (-1, 2)];
//! let outcome = search_classic::astar(
//!     (0i32, 0i32),
//!     |&(x, y)| JUMPS.map(|(dx, dy)| ((x + dx, y + dy), 1u32)),
//!     |&(x, y)| (x.abs_diff(7) + y.abs_diff(7)) / 3,
//!     |&square| square == (7, 7),
//! );
//! assert_eq!(outcome.cost(), Some(6));
//! ```
//!
//! [`AStar`] is the same search as a value: it takes a budget, pauses and resumes, and keeps its
//! memory from one query to the next. [`IdaStar`] is for spaces too large to remember.

mod best_first;
mod closures;
mod frontier;
mod ida;
mod landmarks;
mod open;

pub use best_first::AStar;
pub use closures::{astar, dijkstra};
pub use frontier::frontier_search;
pub use ida::IdaStar;
pub use landmarks::{Differential, Landmarks, OutdatedLandmarks};
pub use search_core::{Budget, Cost, Outcome, Problem, Real, Status, Weight};
pub use search_store::{Automaton, CycleCheck, Dense, Hashed, Pruning, Registry};
// So that this crate is the only one that a program must name.
pub use search_core;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
