//! A table from a search on disk.

use std::io;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::Xxh3;

use super::journal::Journal;
use super::{DiskSearch, layers};
use crate::{AbstractSpace, BuildError, Encoding, FileError, Table};

/// What tells one table's progress from another's.
fn hash(name: &str, space: &impl AbstractSpace) -> u64 {
    let mut hasher = Xxh3::new();
    hasher.update(name.as_bytes());
    space.goals().for_each(|goal| hasher.update(&(goal as u64).to_le_bytes()));
    hasher.digest()
}

impl DiskSearch {
    /// The file that keeps the progress of the table of this `name`.
    pub(crate) fn progress_file(&self, name: &str) -> PathBuf {
        let hash = xxhash_rust::xxh3::xxh3_64(name.as_bytes());
        self.folder.join(format!("{hash:016x}.hsearch-progress"))
    }

    /// The table of `space`, or if there is a `group` only the least of each so many entries.
    pub(crate) fn tabulate(
        &self,
        name: &str,
        space: &impl AbstractSpace,
        group: Option<NonZeroU32>,
        progress: impl Fn(u64),
    ) -> Result<Table, BuildError> {
        let (file, entries) = (self.progress_file(name), space.entries());
        let search = || {
            if entries as u64 > layers::MOST_ENTRIES {
                return Err(io::Error::other("the table has over 2^47 entries"));
            }
            std::fs::create_dir_all(&self.folder)?;
            let mut journal =
                Journal::open(&file, entries as u64, hash(name, space), self.file_limit)?;
            progress(journal.layers.iter().map(|layer| layer.states).sum());
            if !journal.is_complete {
                layers::complete(self, space, &mut journal, &progress)?;
            }
            Ok(journal)
        };
        let journal = search().map_err(|error| failure(&file, error))?;
        let histogram = histogram(&journal);
        let encoding = match (histogram.len() <= u8::MAX.into(), group) {
            (true, None) => Encoding::Bytes,
            (true, Some(group)) => Encoding::Least { group: group.get() },
            (false, None) => Encoding::Words,
            (false, Some(_)) => return Err(BuildError::DistancesTooLarge),
        };
        let width = if encoding == Encoding::Words { 2 } else { 1 };
        let group = group.map_or(1, |group| group.get() as usize);
        let bytes = fill(&journal, entries, group, width).map_err(|error| failure(&file, error))?;
        Ok(Table::new(encoding, bytes, histogram))
    }
}

fn failure(file: &Path, error: io::Error) -> BuildError {
    let cause = format!("the build on disk failed: {error}");
    BuildError::File(FileError::new(file, cause).with_source(error))
}

fn histogram(journal: &Journal) -> Vec<u64> {
    let mut counts = Vec::new();
    for layer in &journal.layers {
        let distance = usize::from(layer.distance);
        counts.resize(counts.len().max(distance + 1), 0);
        counts[distance] += layer.states;
    }
    counts
}

/// The least distance of each `group` entries, in `width` bytes.
fn fill(journal: &Journal, entries: usize, group: usize, width: usize) -> io::Result<Vec<u8>> {
    let (mut bytes, length) = (Vec::new(), entries.div_ceil(group).saturating_mul(width));
    bytes.try_reserve_exact(length).map_err(|_| {
        io::Error::other(format!("there is no memory for the table's {length} bytes"))
    })?;
    bytes.resize(length, u8::MAX);
    // The farthest first, so that the least is written last.
    for layer in journal.layers.iter().rev() {
        let distance = &layer.distance.to_le_bytes()[..width];
        journal.read(layer, |index| {
            bytes[index / group * width..][..width].copy_from_slice(distance);
            Ok(())
        })?;
    }
    Ok(bytes)
}
