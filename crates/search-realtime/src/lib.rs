//! Agents that move before they have a whole plan, doing a bounded amount of work for each move.
//!
//! | Agent | Algorithm |
//! | --- | --- |
//! | [`Learner`] with [`LssLrta`] | LSS-LRTA\*, and wLSS-LRTA\* when weighted |
//! | [`Palma`] with any [`Planner`] | PALMA: prunes what it has searched, and bridges the gap |
//! | [`Eda`] | EDA\*: depth-first search under an exponentially growing bound |
//!
//! All are [`Agent`]s, and need a domain whose moves can be taken back at the same cost.
//!
//! ```
//! use search_grid::{Cell, Grid, Map, Rules};
//! use search_realtime::{Agent, Lookahead, LssLrta, Palma, Status, Step};
//!
//! let map = Map::from_rows(&[
//!     "..@..",
//!     "..@..",
//!     ".....",
//! ])?;
//! let grid = Grid::new(&map, &Rules::default());
//! let problem = grid.problem(Cell::new(0, 0), Cell::new(4, 0))?;
//!
//! let mut agent = Palma::dense(&grid, LssLrta::new(Lookahead::new(10)?));
//! agent.start(&problem)?;
//! // One move a frame.
//! while let Step::Moved(cell) = agent.step(&problem) {
//!     println!("now at {cell}");
//! }
//! assert_eq!(agent.progress().status, Some(Status::Solved));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod agent;
mod eda;
mod learner;
mod local;
mod palma;
mod planner;
mod walker;

pub use agent::{Agent, AgentError, Lookahead, Progress, Step};
pub use eda::{Eda, EdaOptions};
pub use learner::Learner;
pub use palma::{Palma, PalmaStats, Representative};
pub use planner::{Candidate, Episode, LssLrta, NoLearning, Planner};
pub use search_core::{Budget, Cost, Outcome, Problem, Status, Weight};
pub use search_store::{Dense, Hashed, Registry};
