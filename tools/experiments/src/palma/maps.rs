//! The experiment's map sets: real ones from a folder, or generated stand-ins.

use std::path::Path;

use anyhow::{Result, ensure};
use search_grid::{Map, MapError, generate};
use search_io::{FileError, cell_text, list_folder};

use super::paper::{self, Published};
use crate::derive_seed;

const THINNED: &str = "thinned-mazes";

pub(super) struct MapSet {
    pub(super) name: String,
    /// The paper's set that this one is, or stands in for.
    pub(super) published: Option<&'static Published>,
    pub(super) maps: Vec<NamedMap>,
}

pub(super) struct NamedMap {
    pub(super) name: String,
    pub(super) map: Map,
}

/// One of the four MovingAI sets that the paper draws on.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct PaperSet {
    /// The name of its folder under `--maps`.
    pub folder: &'static str,
    /// Its name at MovingAI, which is accepted for the folder too.
    pub archive: &'static str,
    /// Whether the paper used this map of the set, given its file name.
    pub includes: fn(&str, &Map) -> bool,
    published: &'static Published,
}

/// The four sets, in the order of the paper's tables.
pub fn paper_sets() -> [PaperSet; 4] {
    let is_large = |_: &str, map: &Map| (map.width(), map.height()) == (1024, 1024);
    let has_middling_corridors =
        |name: &str, _: &Map| ["-4-", "-8-", "-16-"].iter().any(|width| name.contains(width));
    let set =
        |folder, archive, includes, published| PaperSet { folder, archive, includes, published };
    [
        set("rooms", "room", (|_, _| true) as fn(&str, &Map) -> bool, &paper::ROOMS),
        set("wc3", "wc3maps512", |_, _| true, &paper::WC3),
        set("sc1", "sc1", is_large, &paper::SC1),
        set("mazes", "maze", has_middling_corridors, &paper::MAZES),
    ]
}

/// Reads the paper's sets from their folders under `root`. If it has none of those, each folder
/// with maps in it is a set, `root` included.
pub(super) fn read(root: &Path, seed: u64) -> Result<Vec<MapSet>> {
    let mut folders = vec![root.canonicalize().map_err(|error| FileError::new(root, error))?];
    folders.extend(list_folder(root)?.into_iter().filter(|entry| entry.is_dir()));
    let mut sets = Vec::new();
    for known in paper_sets() {
        let names = [known.folder, known.archive];
        for folder in
            folders.iter().filter(|folder| names.contains(&&*name_of(folder).to_lowercase()))
        {
            if sets.iter().all(|set: &MapSet| set.name != known.folder) {
                sets.extend(read_set(folder, known.folder.to_owned(), Some(known.published))?);
            }
        }
    }
    if let Some(mazes) = sets.iter().find(|set| set.name == "mazes") {
        sets.push(thinned(mazes, seed));
    }
    if sets.is_empty() {
        for (at, folder) in folders.iter().enumerate() {
            let clashes = at > 0 && name_of(folder) == name_of(&folders[0]);
            let name = name_of(folder) + if clashes { "/" } else { "" };
            sets.extend(read_set(folder, name, None)?);
        }
    } else {
        for known in paper_sets() {
            if sets.iter().all(|set| set.name != known.folder) {
                tracing::warn!(
                    "{} has no maps in `{}`, so that set is left out",
                    root.display(),
                    known.folder
                );
            }
        }
    }
    ensure!(
        !sets.is_empty(),
        "{}: there are no .map files here or one folder down",
        root.display()
    );
    Ok(sets)
}

/// Small maps of the same five kinds.
pub(super) fn generated(seed: u64) -> Result<Vec<MapSet>> {
    type Generator = fn(u32, u32, u32, u64) -> Result<Map, MapError>;
    let set =
        |name: &str, published, make: Generator, side: u32, sizes: &[u32]| -> Result<MapSet> {
            let one = |&size: &u32| {
                let name = format!("{name}-{side}-{size}");
                Ok(NamedMap { map: make(side, side, size, derive_seed(seed, &name))?, name })
            };
            let maps = sizes.iter().map(one).collect::<Result<_>>()?;
            Ok(MapSet { name: name.to_owned(), published: Some(published), maps })
        };
    let mut sets = vec![
        set("rooms", &paper::ROOMS, generate::rooms, 256, &[7, 15, 31, 63])?,
        set("small-terrain", &paper::WC3, generate::terrain, 256, &[32, 48, 64])?,
        set("large-terrain", &paper::SC1, generate::terrain, 384, &[64, 96])?,
        set("mazes", &paper::MAZES, generate::maze, 160, &[4, 8, 16])?,
    ];
    sets.push(thinned(&sets[3], seed));
    Ok(sets)
}

/// The paper's fifth set: its mazes, with each blocked cell freed with probability 0.01.
fn thinned(mazes: &MapSet, seed: u64) -> MapSet {
    let thin = |NamedMap { name, map }: &NamedMap| NamedMap {
        map: generate::thinned(map, 0.01, derive_seed(seed, &format!("thinning {name}"))),
        name: name.clone(),
    };
    let maps = mazes.maps.iter().map(thin).collect();
    MapSet { name: THINNED.to_owned(), published: Some(&paper::THINNED_MAZES), maps }
}

fn read_set(
    folder: &Path,
    name: String,
    published: Option<&'static Published>,
) -> Result<Option<MapSet>> {
    let mut maps: Vec<NamedMap> = Vec::new();
    for file in search_io::list_files(folder, "map")? {
        let name = name_of(&file);
        ensure!(
            maps.iter().all(|map| map.name != name),
            "{}: two maps are called {name}",
            folder.display()
        );
        maps.push(NamedMap { name, map: Map::read(&file)? });
    }
    Ok((!maps.is_empty()).then_some(MapSet { name, published, maps }))
}

fn name_of(path: &Path) -> String {
    cell_text(&path.file_name().unwrap_or(path.as_os_str()).to_string_lossy())
}
