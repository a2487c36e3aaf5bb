//! An input that has been read.

use std::path::Path;

use anyhow::{Result, ensure};
use hsearch_solvers::{Loading, Space};
use search_io::{FileError, cell_text, list_files};

use super::source::Source;
use crate::folder;

/// A space, with its problems for every seed.
pub(super) struct Input {
    pub(super) name: String,
    pub(super) space: Space,
    /// For each seed.
    pub(super) problems: usize,
    /// Where it stands in the file, as an error that lacks only its cause.
    pub(super) place: FileError,
}

impl Input {
    /// The input of a source, or one for each map if it names a folder of them. `folder` is where its
    /// paths start from.
    pub(super) fn read(
        source: &Source,
        folder: &Path,
        seeds: &[u64],
        problems: Option<u32>,
    ) -> Result<Vec<Self>> {
        let loading = Loading {
            seeds: seeds.to_vec(),
            problems: problems.or(source.problems),
            experiment: Some(folder.into()),
            tables: None,
        };
        let named = |name: &str, space: Space| Self {
            name: cell_text(name),
            problems: space.entries().len() / seeds.len(),
            space,
            place: source.place.clone(),
        };
        let maps = source
            .positionals
            .first()
            .filter(|map| source.kind.name == "grid" && folder.join(map).is_dir());
        let Some(maps) = maps else {
            let space = source.kind.load(&source.matches(&source.positionals)?, &loading)?;
            return Ok(vec![named(source.name.as_deref().unwrap_or(space.name()), space.clone())]);
        };
        let place = folder.join(maps);
        let files = list_files(&place, "map")?;
        ensure!(!files.is_empty(), "{}: there are no .map files", place.display());
        let usual =
            place.canonicalize()?.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let read = |file: &std::path::PathBuf| {
            let matches =
                source.matches(&[Path::new(maps).join(file.file_name().unwrap_or_default())])?;
            ensure!(!matches.contains_id("scen"), "a folder of maps takes no scenario");
            let space = source.kind.load(&matches, &loading)?;
            Ok(named(
                &format!("{}/{}", source.name.as_ref().unwrap_or(&usual), space.name()),
                space,
            ))
        };
        files.iter().map(read).collect()
    }

    /// What the manifest holds it to: the space, and every problem.
    pub(super) fn identity(&self) -> folder::Input {
        folder::Input::with_checksum(self.name.clone(), self.space.checksum())
    }
}
