//! The folder where tables are kept between runs.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use search_io::FileError;
use xxhash_rust::xxh3::xxh3_64;

/// The folder that `HSEARCH_CACHE` names, or else `hsearch` in the user's cache folder.
#[derive(Clone, Debug)]
pub struct Cache {
    folder: PathBuf,
}

/// What every file that the cache makes has in its name, so that it never deletes anyone else's.
const MARK: &str = ".hsearch-v1.pdb";

impl Cache {
    /// The cache that the environment names. The folder need not exist yet.
    pub fn locate() -> Result<Self> {
        let named = std::env::var_os("HSEARCH_CACHE")
            .filter(|folder| !folder.is_empty())
            .map(PathBuf::from);
        let folder = named.or_else(|| Some(dirs::cache_dir()?.join("hsearch")));
        Ok(Self { folder: folder.context("there is no cache folder; set HSEARCH_CACHE")? })
    }

    /// The cache in this folder.
    pub fn at(folder: impl Into<PathBuf>) -> Self {
        Self { folder: folder.into() }
    }

    /// The folder.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The file for an entry: `name` is for people, and `identity` is all that decides its contents.
    pub fn file(&self, name: &str, identity: &str) -> PathBuf {
        self.folder.join(format!("{name}-{:016x}{MARK}", xxh3_64(identity.as_bytes())))
    }

    /// The entry in `file`, which is built and saved if it is missing or `open` refuses it.
    ///
    /// Of two processes that want the same entry, one builds it and the other waits. The second
    /// part of the result says whether the entry is now in the file.
    pub(crate) fn fetch<T>(
        &self,
        file: &Path,
        open: impl Fn(&Path) -> Result<T, FileError>,
        build: impl FnOnce() -> Result<T>,
        save: impl FnOnce(&T, &Path) -> Result<(), FileError>,
    ) -> Result<(T, Result<(), FileError>)> {
        if let Ok(entry) = open(file) {
            return Ok((entry, Ok(())));
        }
        // Without a lock the work may be done twice, and still nothing is damaged.
        let lock = fs::create_dir_all(&self.folder)
            .and_then(|()| File::create(file.with_added_extension("lock")));
        if let Ok(lock) = &lock
            && let Err(TryLockError::WouldBlock) = lock.try_lock()
        {
            tracing::info!("waiting for another process to build {}", file.display());
            let _ = lock.lock();
        }
        match open(file) {
            Ok(entry) => return Ok((entry, Ok(()))),
            Err(error) if file.exists() => tracing::warn!("{error}; building it again"),
            Err(_) => {}
        }
        let entry = build()?;
        let saved = save(&entry, file);
        Ok((entry, saved))
    }

    /// The finished entries, in order.
    pub fn entries(&self) -> Result<Vec<PathBuf>> {
        Ok(self
            .own_files()?
            .into_iter()
            .filter(|file| file.to_string_lossy().ends_with(MARK))
            .collect())
    }

    /// Deletes the entries, their locks, and what interrupted builds left. Returns the bytes freed.
    pub fn clean(&self) -> Result<u64> {
        let remove = |file: PathBuf| {
            let removed =
                file.metadata().and_then(|found| fs::remove_file(&file).map(|()| found.len()));
            removed.map_err(|error| FileError::new(&file, error))
        };
        Ok(self.own_files()?.into_iter().map(remove).sum::<Result<_, _>>()?)
    }

    fn own_files(&self) -> Result<Vec<PathBuf>, FileError> {
        if !self.folder.exists() {
            return Ok(Vec::new());
        }
        let mut files = search_io::list_folder(&self.folder)?;
        files.retain(|file| {
            file.file_name().is_some_and(|name| name.to_string_lossy().contains(MARK))
        });
        Ok(files)
    }
}
