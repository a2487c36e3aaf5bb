//! Listing a folder.

use std::path::{Path, PathBuf};

use crate::FileError;

/// What is in a folder, in order of name, so that results do not depend on the file system.
pub fn list_folder(folder: &Path) -> Result<Vec<PathBuf>, FileError> {
    let listed =
        folder.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = listed.map_err(|error| FileError::new(folder, error))?;
    paths.sort();
    Ok(paths)
}
