//! Building tables for a person who is waiting, and keeping them.

use std::path::Path;

use anyhow::{Result, ensure};
use search_io::FileError;

use crate::{Cache, Machine, progress_bar};

/// Builds tables within the machine's means.
#[derive(Clone, Copy, Debug)]
pub struct TableMaker {
    /// The threads to build on.
    pub threads: usize,
    /// The most bytes to use, if that is less than the machine has free.
    pub memory_limit: Option<u64>,
}

/// One set of tables: how to build it, and how to keep it in a file.
pub trait Recipe: Sync {
    /// The tables in memory.
    type Tables: Send;

    /// A name for people and for files, and all else that decides the contents.
    fn identity(&self) -> (String, String);

    /// The entries that a build fills, and the most memory that it takes.
    fn size(&self) -> (u64, u64);

    /// Builds the tables. `progress` hears of entries as they are filled.
    fn build(&self, progress: &(impl Fn(u64) + Sync)) -> Result<Self::Tables>;

    /// Opens a file, and refuses it if it has other tables.
    fn open(&self, file: &Path) -> Result<Self::Tables, FileError>;

    /// Writes the tables to a file.
    fn save(&self, tables: &Self::Tables, file: &Path) -> Result<(), FileError>;

    /// The tables' file in the cache.
    fn file(&self, cache: &Cache) -> std::path::PathBuf {
        let (name, identity) = self.identity();
        cache.file(&name, &identity)
    }
}

impl TableMaker {
    /// Says what the tables will take, and builds them unless that is too much.
    pub fn build<R: Recipe>(&self, recipe: &R) -> Result<R::Tables> {
        let ((name, _), (entries, peak)) = (recipe.identity(), recipe.size());
        let limit = [self.memory_limit, Machine::available_memory()].into_iter().flatten().min();
        let (needed, limit) = (mebibytes(peak), limit.unwrap_or(u64::MAX));
        ensure!(
            peak <= limit,
            "the tables {name} are too big: building them takes {needed} of memory, and the limit is {}",
            mebibytes(limit)
        );
        tracing::info!("building the tables {name}: {entries} entries, in {needed} of memory");
        let bar = progress_bar(entries, "{percent}%");
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads).build()?;
        let tables = pool.install(|| recipe.build(&|entries| bar.inc(entries)));
        bar.finish_and_clear();
        tables
    }

    /// The tables from the cache, which gets them first if need be, and whether it could keep them.
    pub fn fetch<R: Recipe>(
        &self,
        cache: &Cache,
        recipe: &R,
    ) -> Result<(R::Tables, Result<(), FileError>)> {
        let save = |tables: &R::Tables, file: &Path| recipe.save(tables, file);
        cache.fetch(&recipe.file(cache), |file| recipe.open(file), || self.build(recipe), save)
    }

    /// The tables, by way of the cache if there is one that works.
    pub fn obtain<R: Recipe>(&self, recipe: &R) -> Result<R::Tables> {
        let (tables, kept) = match Cache::locate() {
            Ok(cache) => self
                .fetch(&cache, recipe)
                .map(|(tables, kept)| (tables, kept.map_err(Into::into)))?,
            Err(error) => (self.build(recipe)?, Err(error)),
        };
        if let Err(error) = kept {
            tracing::warn!("{error}; the tables will be built again next time");
        }
        Ok(tables)
    }

    /// The tables in `file` if one is named, and otherwise [`obtain`](Self::obtain)'s.
    pub fn open_or_obtain<R: Recipe>(&self, file: Option<&Path>, recipe: &R) -> Result<R::Tables> {
        file.map_or_else(|| self.obtain(recipe), |file| Ok(recipe.open(file)?))
    }
}

/// A size for people.
pub fn mebibytes(bytes: u64) -> String {
    let size = bytes as f64 / f64::from(1 << 20);
    format!("{size:.*} MiB", (1.0 - size.max(0.01).log10()).clamp(0.0, 3.0).ceil() as usize)
}
