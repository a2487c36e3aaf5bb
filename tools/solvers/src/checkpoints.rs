//! The files from which a long IDA\* search resumes.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use search_classic::Checkpoint;
use search_io::{FileError, Text, write_atomically};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::answer::Measure;

const FORMAT: u32 = 1;
const MOST_BYTES: u64 = 64 << 10;
/// The least time between two writes, while a search runs.
const INTERVAL: Duration = Duration::from_secs(1);

#[derive(Serialize, Deserialize)]
struct Stored {
    format: u32,
    /// The problem and the heuristic.
    search: String,
    checkpoint: serde_json::Value,
    /// Of the other two. A wrong bound would make a longer path pass for the shortest.
    checksum: String,
}

impl Stored {
    fn expected_checksum(&self) -> String {
        format!("{:016x}", xxh3_64(format!("{}{}", self.search, self.checkpoint).as_bytes()))
    }
}

/// One search's file.
pub(crate) struct CheckpointFile<C> {
    file: PathBuf,
    search: String,
    latest: Option<Checkpoint<C>>,
    /// When it was last written, or else opened.
    written: Instant,
    /// Whether a write has failed, and the user has been told.
    has_failed: bool,
}

impl<C: Measure> CheckpointFile<C> {
    /// The file in `folder` for the `search` that is so described. It need not exist yet.
    pub(crate) fn open(folder: &Path, search: String) -> Result<Self, FileError> {
        std::fs::create_dir_all(folder).map_err(|error| FileError::from_source(folder, error))?;
        let file = folder.join(format!("{:016x}.checkpoint.json", xxh3_64(search.as_bytes())));
        let latest = file.exists().then(|| read(&file, &search)).transpose()?;
        if let Some(bound) = latest.as_ref().map(Checkpoint::<C>::lower_bound) {
            tracing::info!("resuming from {}, at the bound {}", file.display(), bound.amount());
        }
        Ok(Self { file, search, latest, written: Instant::now(), has_failed: false })
    }

    /// Where the search has come to.
    pub(crate) fn latest(&self) -> Option<Checkpoint<C>> {
        self.latest.clone()
    }

    /// Notes a checkpoint, and writes it if it is time to.
    pub(crate) fn note(&mut self, checkpoint: &Checkpoint<C>) {
        self.latest = Some(checkpoint.clone());
        if self.written.elapsed() >= INTERVAL {
            self.write();
        }
    }

    /// Writes the last checkpoint of a search that `is_paused`, or that was long enough to have a file.
    pub(crate) fn close(&mut self, is_paused: bool) {
        if is_paused || self.file.exists() {
            self.write();
        }
    }

    /// A failure does not end the search, which may have run for days.
    fn write(&mut self) {
        let Some(Ok(checkpoint)) = self.latest.as_ref().map(serde_json::to_value) else { return };
        let mut stored = Stored {
            format: FORMAT,
            search: self.search.clone(),
            checkpoint,
            checksum: String::new(),
        };
        stored.checksum = stored.expected_checksum();
        let written = write_atomically(&self.file, |out| {
            serde_json::to_writer(&mut *out, &stored)?;
            writeln!(out)
        });
        if let Err(error) = written
            && !std::mem::replace(&mut self.has_failed, true)
        {
            tracing::warn!("{error}; the search goes on, but its progress is not saved");
        }
        self.written = Instant::now();
    }
}

fn read<C: Measure>(file: &Path, search: &str) -> Result<Checkpoint<C>, FileError> {
    let damaged = |cause: &dyn std::fmt::Display| {
        FileError::new(file, format!("damaged: {cause}; delete it to begin that search again"))
    };
    let json: serde_json::Value = serde_json::from_str(Text::read(file, MOST_BYTES)?.contents())
        .map_err(|error| damaged(&error))?;
    if let Some(format) = json["format"].as_u64().filter(|&format| format != u64::from(FORMAT)) {
        return Err(FileError::new(
            file,
            format!("format version {format}, but this hsearch reads version {FORMAT}"),
        ));
    }
    let stored: Stored = serde_json::from_value(json).map_err(|error| damaged(&error))?;
    if stored.checksum != stored.expected_checksum() {
        return Err(damaged(&"it fails its checksum"));
    }
    if stored.search != search {
        return Err(damaged(&"it is another search's"));
    }
    serde_json::from_value(stored.checkpoint).map_err(|error| damaged(&error))
}
