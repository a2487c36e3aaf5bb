//! How one set of tables is built, and kept in a file.

use std::path::{Path, PathBuf};

use anyhow::Result;
use search_io::FileError;

use super::Cache;

/// Hears of entries as they are filled.
pub type Progress<'p> = &'p (dyn Fn(u64) + Sync);

/// One set of tables: how to build it, and how to keep it in a file.
pub trait Recipe: Clone + Send + Sync + 'static {
    /// The tables in memory.
    type Tables: Send + Sync + 'static;

    /// A name for people and for files, and all else that decides the contents.
    fn identity(&self) -> (String, String);

    /// The entries that a build fills, and the most memory that it takes.
    fn size(&self) -> (u64, u64);

    /// Whether a build is so quick that it is neither announced nor cached.
    fn is_quick(&self) -> bool {
        false
    }

    /// Builds the tables.
    fn build(&self, progress: Progress<'_>) -> Result<Self::Tables>;

    /// Opens a file, and refuses it if it has other tables.
    fn open(&self, file: &Path) -> Result<Self::Tables, FileError>;

    /// Writes the tables to a file.
    fn save(&self, tables: &Self::Tables, file: &Path) -> Result<(), FileError>;

    /// The bytes of the tables' entries.
    fn bytes(tables: &Self::Tables) -> usize;

    /// The tables' file in the cache.
    fn file(&self, cache: &Cache) -> PathBuf {
        let (name, identity) = self.identity();
        cache.file(&name, &identity)
    }
}
