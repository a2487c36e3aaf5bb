//! Grid maps for pathfinding.
//!
//! A [`Map`] is terrain, as a MovingAI `.map` file holds it; [`generate`] makes seeded ones. A
//! [`Grid`] is a map under movement [`Rules`], and is the domain that searches take. A
//! [`Scenario`] is a list of queries, as a `.scen` file holds it.
//!
//! ```
//! use search_classic::{AStar, Cost};
//! use search_grid::{Cell, Grid, Map, Rules};
//!
//! let map = Map::from_rows(&[
//!     ".....",
//!     ".@@@.",
//!     ".....",
//! ])?;
//! let grid = Grid::new(&map, &Rules::default());
//! let outcome = AStar::dense(&grid).solve(&grid.problem(Cell::new(0, 0), Cell::new(4, 2))?);
//! assert_eq!(outcome.cost().map(Cost::to_f64), Some(6.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod belief;
mod cell;
mod components;
pub mod generate;
mod grid;
mod length;
mod map;
mod map_file;
mod rules;
mod scenario;

pub use belief::Belief;
pub use cell::{Cell, Direction, ParseCellError};
pub use grid::{EndpointError, Grid, GridProblem};
pub use length::Length;
pub use map::{Map, MapError, Terrain};
pub use rules::{Movement, Passable, Rules};
pub use scenario::{Query, Scenario};
pub use search_io::{FileError, Text};
