//! Building tile tables for a person who is waiting, and keeping them.

use std::path::{Path, PathBuf};

use anyhow::Result;
use search_io::FileError;
use search_tiles::tables::{Partition, Tables};

use crate::{Cache, Machine, progress_bar};

/// Builds tables within the machine's means.
#[derive(Clone, Copy, Debug)]
pub struct TableMaker {
    /// The threads to build on.
    pub threads: usize,
    /// The most bytes to use, if that is less than the machine has free.
    pub memory_limit: Option<u64>,
}

impl TableMaker {
    /// Says what the tables will take, and builds them unless that is too much.
    pub fn build(&self, partition: &Partition) -> Result<Tables> {
        let estimate = Tables::estimate(partition);
        let limit = [self.memory_limit, Machine::available_memory()].into_iter().flatten().min();
        if limit.is_none_or(|limit| estimate.peak_bytes <= limit) {
            let (size, peak) = (mebibytes(estimate.table_bytes), mebibytes(estimate.peak_bytes));
            let shape = partition.shape();
            tracing::info!(
                "building the {partition} tables for {shape}: about {size}, and {peak} of memory meanwhile"
            );
        }
        let bar = progress_bar(estimate.entries, "{percent}%");
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads).build()?;
        let tables = pool.install(|| Tables::build(partition, limit, |entries| bar.inc(entries)));
        bar.finish_and_clear();
        Ok(tables?)
    }

    /// The partition's file in the cache.
    pub fn file(cache: &Cache, partition: &Partition) -> PathBuf {
        let numbers = |tiles: &Vec<search_tiles::Tile>| {
            tiles.iter().map(|tile| format!("{tile},")).collect::<String>()
        };
        let patterns: Vec<String> = partition.patterns().iter().map(numbers).collect();
        let identity = format!("{} {}", partition.goal(), patterns.join("/"));
        cache.file(&format!("tiles-{}-{partition}", partition.shape()), &identity)
    }

    /// The tables from the cache, which gets them first if need be, and whether it could keep them.
    pub fn fetch(
        &self,
        cache: &Cache,
        partition: &Partition,
    ) -> Result<(Tables, Result<(), FileError>)> {
        let open = |file: &Path| match Tables::open(file)? {
            tables if tables.partition() == partition => Ok(tables),
            _ => Err(FileError::new(file, "the tables are for another partition")),
        };
        cache.fetch(
            &Self::file(cache, partition),
            open,
            || self.build(partition),
            |tables, file| tables.save(file),
        )
    }

    /// The tables, by way of the cache if there is one that works.
    pub fn obtain(&self, partition: &Partition) -> Result<Tables> {
        let (tables, kept) = match Cache::locate() {
            Ok(cache) => self
                .fetch(&cache, partition)
                .map(|(tables, kept)| (tables, kept.map_err(Into::into)))?,
            Err(error) => (self.build(partition)?, Err(error)),
        };
        if let Err(error) = kept {
            tracing::warn!("{error}; the tables will be built again next time");
        }
        Ok(tables)
    }
}

/// A size for people.
pub fn mebibytes(bytes: u64) -> String {
    let size = bytes as f64 / f64::from(1 << 20);
    format!("{size:.*} MiB", (1.0 - size.max(0.01).log10()).clamp(0.0, 3.0).ceil() as usize)
}
