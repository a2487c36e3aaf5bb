//! Searches from both ends, on any domain that has [`Predecessors`](search_core::Predecessors).
//!
//! [`bidirectional`] is a search in one call, from closures. For more, one [`Bidirectional`] holds the memory, and runs any of:
//!
//! - [`best_first`](Bidirectional::best_first): bidirectional Dijkstra, MM, NBS or BAE\*, for any costs.
//! - [`by_levels`](Bidirectional::by_levels): the approaches of Shah's report, for unit costs, which
//!   differ only in their [`Guide`].
//!
//! ```
//! use search_bidirectional::{Bidirectional, FrontToEnd, Strategy};
//! use search_core::Budget;
//! use search_tiles::{Board, PackedPuzzle, Puzzle, Shape};
//!
//! let puzzle = PackedPuzzle::new(&Puzzle::new(Board::blank_last(Shape::EIGHT))).unwrap();
//! let start = puzzle.pack(&"867254301".parse()?).unwrap();
//! let estimates = FrontToEnd { to_goal: puzzle.manhattan(puzzle.goal()), from_start: puzzle.manhattan(start) };
//!
//! let mut search = Bidirectional::hashed(&puzzle);
//! let outcome = search.best_first(&puzzle.problem(start), Strategy::Bae, &estimates, &Budget::UNLIMITED, &mut ());
//! assert_eq!((outcome.cost(), outcome.path.states.len()), (Some(31), 32));
//! # Ok::<(), search_tiles::BoardError>(())
//! ```

mod best_first;
mod closures;
mod levels;
mod nbs;
mod searches;
mod sides;
mod trees;

pub use best_first::Strategy;
pub use closures::{LimitedBidirectional, bidirectional};
pub use levels::{
    AbstractFrontToEnd, AbstractFrontToFront, DifferentialFrontToFront, FastFrontToFront,
    FrontToFront, Guide, UnevenCosts,
};
pub use searches::{BidirectionalBestFirst, BidirectionalLevels};
pub use sides::{FrontToEnd, Goals, Side};
pub use trees::Bidirectional;
// So that this crate is the only one that a program must name.
pub use search_core;

/// The names that most programs use: `use search_bidirectional::prelude::*`.
pub mod prelude {
    pub use search_core::prelude::*;

    pub use crate::{Bidirectional, FrontToEnd, LimitedBidirectional, Strategy, bidirectional};
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
