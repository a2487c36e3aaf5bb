//! The workspace's algorithms by name, behind one interface, for the command and the experiments.
//!
//! It is a part of the `hsearch` command, and its own interface may change in any release.
//!
//! ```
//! use hsearch_solvers::{Algorithm, Settings, Solver};
//! use search_grid::{Cell, Grid, Map, Rules};
//!
//! let grid = Grid::new(&Map::from_rows(&["....", "...."])?, &Rules::default());
//! let settings = Settings::new("palma".parse::<Algorithm>()?);
//! let problem = grid.problem(Cell::new(0, 0), Cell::new(3, 0))?;
//! assert_eq!(Solver::dense(&grid, &settings).solve(&problem)?.cost, Some(3.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![allow(
    missing_debug_implementations,
    clippy::missing_errors_doc,
    reason = "the crate is internal"
)]

mod agent;
mod algorithm;
mod answer;
mod batch;
mod both_ways;
mod cache;
mod graphs;
pub mod grids;
mod machine;
mod maker;
mod progress;
pub mod puzzles;
mod settings;
mod solver;
pub mod tiles;
mod trials;
pub mod units;

pub use agent::{AnyAgent, AnyPlanner};
pub use algorithm::{Algorithm, UnknownAlgorithm};
pub use answer::{Answer, ToJson};
pub use batch::{for_each_in_order, for_each_in_parallel};
pub use both_ways::{Between, search_between};
pub use cache::Cache;
pub use graphs::GraphSolver;
pub use machine::Machine;
pub use maker::{Recipe, TableMaker, mebibytes};
pub use progress::progress_bar;
pub use settings::{Prune, Settings};
pub use solver::Solver;
pub use trials::Learning;
