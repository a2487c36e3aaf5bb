//! The tables of some patterns, with their indexes.

use std::path::Path;
use std::sync::Arc;

use search_pdb::{Database, Description, Encoding, FileError, Table};

use super::layout::Layout;
use super::partition::Pattern;
use super::{Estimate, TableError, build};
use crate::Shape;

/// A table for each of some patterns.
#[derive(Clone)]
pub(super) struct Shelf {
    pub(super) database: Database,
    /// For each table, the pattern that it was built for, and its index.
    sources: Vec<(Pattern, Arc<Layout>)>,
}

impl Shelf {
    pub(super) fn estimate(shape: Shape, patterns: &[Pattern]) -> Estimate {
        let mut sum = Estimate { entries: 0, table_bytes: 0, peak_bytes: 0 };
        for alike in patterns.chunk_by(|one, other| one.tiles() == other.tiles()) {
            let (one, count) = (build::estimate(shape, alike[0].tiles()), alike.len() as u64);
            let before_last = sum.table_bytes + (count - 1) * one.table_bytes;
            sum.peak_bytes = sum.peak_bytes.max(before_last + one.peak_bytes);
            sum.entries += count * one.entries;
            sum.table_bytes += count * one.table_bytes;
        }
        sum
    }

    /// Builds the tables, unless that would take more than `memory_limit` bytes.
    pub(super) fn build(
        shape: Shape,
        patterns: &[Pattern],
        description: Description,
        memory_limit: Option<u64>,
        progress: &dyn Fn(u64),
    ) -> Result<Self, TableError> {
        let needed = Self::estimate(shape, patterns).peak_bytes;
        if let Some(limit) = memory_limit.filter(|&limit| needed > limit) {
            return Err(TableError::Memory { needed, limit });
        }
        let sources = sources(shape, patterns);
        let tables =
            sources.iter().map(|(pattern, layout)| build::build(layout, *pattern, &progress));
        Ok(Self { database: Database::new(description, tables.collect()), sources })
    }

    /// The tables of `file`, if they have the sizes that `patterns` call for.
    pub(super) fn open(
        shape: Shape,
        patterns: &[Pattern],
        database: Database,
        file: &Path,
    ) -> Result<Self, FileError> {
        // The index is checked roughly before it is built, so a small file cannot claim a huge one.
        let is_plausible =
            database.bytes() as u64 >= Self::estimate(shape, patterns).table_bytes / 2;
        let fits = |sources: &Vec<(Pattern, Arc<Layout>)>| {
            let expected =
                sources.iter().map(|(_, layout)| (Encoding::Differences, layout.bytes()));
            expected
                .eq(database.tables().iter().map(|table| (table.encoding(), table.bytes().len())))
        };
        let sources =
            is_plausible.then(|| sources(shape, patterns)).filter(fits).ok_or_else(|| {
                FileError::new(
                    file,
                    "damaged: the tables are not the size that the header calls for",
                )
            })?;
        Ok(Self { database, sources })
    }

    /// Each table's pattern.
    pub(super) fn patterns(&self) -> impl Iterator<Item = Pattern> {
        self.sources.iter().map(|&(pattern, _)| pattern)
    }

    pub(super) fn table(&self, place: usize) -> (Pattern, &Layout, &Table) {
        let (pattern, layout) = &self.sources[place];
        (*pattern, layout, &self.database.tables()[place])
    }
}

/// Patterns of one size share an index.
fn sources(shape: Shape, patterns: &[Pattern]) -> Vec<(Pattern, Arc<Layout>)> {
    let mut sources: Vec<(Pattern, Arc<Layout>)> = Vec::new();
    for &pattern in patterns {
        let shared = sources.iter().find(|(other, _)| other.tiles() == pattern.tiles());
        let layout = shared.map_or_else(
            || Layout::new(shape, pattern.tiles()).into(),
            |(_, layout)| layout.clone(),
        );
        sources.push((pattern, layout));
    }
    sources
}
