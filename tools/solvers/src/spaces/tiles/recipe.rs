//! The recipe for a partition's tables.

use std::path::Path;

use anyhow::Result;
use search_io::FileError;
use search_tiles::Tile;
use search_tiles::tables::{Partition, Tables};

use crate::Recipe;
use crate::tables::Progress;

impl Recipe for Partition {
    type Tables = Tables;

    fn identity(&self) -> (String, String) {
        let numbers =
            |tiles: &Vec<Tile>| tiles.iter().map(|tile| format!("{tile},")).collect::<String>();
        let patterns: Vec<String> = self.patterns().iter().map(numbers).collect();
        (
            format!("tiles-{}-{self}", self.shape()),
            format!("{} {}", self.goal(), patterns.join("/")),
        )
    }
    fn size(&self) -> (u64, u64) {
        let estimate = Tables::estimate(self);
        (estimate.entries, estimate.peak_bytes)
    }
    fn build(&self, progress: Progress<'_>) -> Result<Tables> {
        Ok(Tables::build(self, None, progress)?)
    }
    fn open(&self, file: &Path) -> Result<Tables, FileError> {
        match Tables::open(file)? {
            tables if tables.partition() == self => Ok(tables),
            _ => Err(FileError::new(file, "the tables are for another partition")),
        }
    }
    fn save(&self, tables: &Tables, file: &Path) -> Result<(), FileError> {
        tables.save(file)
    }
    fn bytes(tables: &Tables) -> usize {
        tables.database().bytes()
    }
}
