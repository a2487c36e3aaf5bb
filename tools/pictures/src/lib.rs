//! Pictures of searches: an SVG of how they ended, and a page that replays them. Neither needs any
//! other file, or the network.
//!
//! It is a part of the `hsearch` command, and its own interface may change in any release.
//!
//! ```
//! use hsearch_pictures::Scene;
//! use hsearch_solvers::grids::{Arena, Trip};
//! use hsearch_solvers::{Algorithm, Settings};
//! use search_grid::{Cell, Grid, Map, Rules, WeightedGrid};
//!
//! let arena = Arena::new(WeightedGrid::new(Grid::new(&Map::from_rows(&["....", ".@@."])?, &Rules::default())));
//! let trip = Trip::between(Cell::new(0, 1), Cell::new(3, 1));
//! let scene = Scene::record("a hall", &arena, &trip, &[Algorithm::AStar, Algorithm::Palma].map(Settings::new))?;
//! assert!(scene.to_svg().contains("palma"));
//! # Ok::<(), anyhow::Error>(())
//! ```

#![allow(
    missing_debug_implementations,
    clippy::missing_errors_doc,
    reason = "the crate is internal"
)]

mod frames;
mod recording;
mod replay;
mod svg;

use anyhow::{Result, ensure};
use hsearch_solvers::Settings;
use hsearch_solvers::grids::{Arena, Trip};
use search_core::Domain;
use search_grid::{Cell, TerrainCost, WeightedGrid};

use recording::Recording;
pub use replay::tile_replay;

/// The most searches side by side.
const MAX_PANES: usize = 4;
/// The most cells of a map that is drawn: 4,096 × 4,096.
const MAX_CELLS: u64 = 1 << 24;
/// What all the panes' frames may take. In base 64, with a 512 × 512 map, that is under 10 MB.
const FRAME_BYTES: usize = 6_500_000;

/// Some searches of one problem on a grid, recorded.
pub struct Scene<'a> {
    title: String,
    grid: &'a WeightedGrid,
    trip: &'a Trip,
    panes: Vec<Recording>,
}

/// How a cell is drawn before any search.
#[derive(Clone, Copy, PartialEq)]
enum Ground {
    Wall,
    Plain,
    Cheap,
    Dear,
}

impl<'a> Scene<'a> {
    /// Runs each of `searches` on the trip.
    pub fn record(
        title: &str,
        arena: &'a Arena,
        trip: &'a Trip,
        searches: &[Settings],
    ) -> Result<Self> {
        let cells = u64::from(arena.grid.grid().width()) * u64::from(arena.grid.grid().height());
        ensure!(cells <= MAX_CELLS, "the map has {cells} cells, and a picture at most {MAX_CELLS}");
        ensure!(
            (1..=MAX_PANES).contains(&searches.len()),
            "a picture shows 1 to {MAX_PANES} algorithms"
        );
        arena.check(trip)?;
        let record = |settings| Recording::of(arena, trip, settings, FRAME_BYTES / searches.len());
        Ok(Self {
            title: title.to_owned(),
            grid: &arena.grid,
            trip,
            panes: searches.iter().map(record).collect::<Result<_>>()?,
        })
    }

    /// A sentence for each run that the replay shortens.
    pub fn notices(&self) -> impl Iterator<Item = String> {
        self.panes.iter().filter_map(Recording::notice)
    }

    fn ground(&self, cell: Cell) -> Ground {
        match self.grid.cost(cell) {
            _ if !self.grid.contains(&cell) => Ground::Wall,
            Some(cost) if cost < TerrainCost::ONE => Ground::Cheap,
            Some(cost) if cost > TerrainCost::ONE => Ground::Dear,
            _ => Ground::Plain,
        }
    }
}
