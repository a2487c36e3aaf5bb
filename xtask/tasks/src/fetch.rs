//! `cargo xtask fetch-benchmarks`: the PALMA paper's maps, from Sturtevant's MovingAI collection.

use std::fs;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use hsearch_experiments::{PaperSet, paper_sets};
use search_grid::{Map, Text};
use zip::ZipArchive;

const MAX_ARCHIVE_BYTES: u64 = 256 << 20;
/// For one map as unpacked. The largest in the sets takes 1 MiB.
const MAX_MAP_BYTES: u64 = 16 << 20;
const MAX_ENTRIES: usize = 1000;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The folder to fill. Sets that it already has are left alone
    #[arg(long, value_name = "DIR", default_value = "benchmarks")]
    out: PathBuf,
    /// The address under which each set is SET/SET-map.zip
    #[arg(long, value_name = "URL", default_value = "https://movingai.com/benchmarks")]
    base_url: String,
}

impl Arguments {
    pub(crate) fn run(&self) -> Result<()> {
        fs::create_dir_all(&self.out)
            .with_context(|| format!("{}: cannot be a folder", self.out.display()))?;
        for set in paper_sets() {
            let folder = self.out.join(set.folder);
            if folder.exists() {
                eprintln!("{} is already there", folder.display());
                continue;
            }
            let url =
                format!("{}/{1}/{1}-map.zip", self.base_url.trim_end_matches('/'), set.archive);
            let count = download(&url)
                .and_then(|archive| self.unpack(&archive, &set, &folder))
                .context(url)?;
            eprintln!("{}: {count} maps", folder.display());
        }
        eprintln!(
            "The maps are from Nathan Sturtevant, Benchmarks for Grid-Based Pathfinding (2012)."
        );
        eprintln!("Next: cargo xtask experiment palma --maps {}", self.out.display());
        Ok(())
    }

    /// Unpacks the paper's maps beside `folder` and then renames, so a set is there whole or not at all.
    fn unpack(&self, archive: &[u8], set: &PaperSet, folder: &Path) -> Result<usize> {
        let mut archive =
            ZipArchive::new(Cursor::new(archive)).context("not a whole zip archive")?;
        ensure!(archive.len() <= MAX_ENTRIES, "the archive has more than {MAX_ENTRIES} entries");
        let scratch = tempfile::Builder::new().prefix(".partial-").tempdir_in(&self.out)?;
        let partial = scratch.path().join(set.folder);
        fs::create_dir(&partial)?;
        let mut count = 0;
        for at in 0..archive.len() {
            let entry = archive.by_index(at)?;
            let leaves = || {
                format!("the archive path {} leaves the folder", search_io::quoted(entry.name()))
            };
            let is_rooted = entry.name().starts_with(['/', '\\']);
            let path = entry.enclosed_name().filter(|_| !is_rooted).with_context(leaves)?;
            let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            if !entry.is_file() || !name.ends_with(".map") || name.starts_with('.') {
                continue;
            }
            let map = Map::parse(&Text::from_reader(&name, entry, MAX_MAP_BYTES)?)?;
            if (set.includes)(&name, &map) {
                ensure!(!partial.join(&name).exists(), "the archive has two maps called {name}");
                map.write(partial.join(&name))?;
                count += 1;
            }
        }
        ensure!(count > 0, "the archive has none of the paper's maps");
        fs::rename(partial, folder)?;
        Ok(count)
    }
}

fn download(url: &str) -> Result<Vec<u8>> {
    // This provider builds far faster than the usual one. Installing fails only if it has been done.
    #[allow(deprecated, reason = "it has no post-quantum ciphers, which public maps do not need")]
    let _ = rustls::crypto::ring::default_provider().install_default();
    let config = ureq::Agent::config_builder()
        .timeout_connect(Some(Duration::from_secs(30)))
        .timeout_recv_response(Some(Duration::from_secs(60)))
        .timeout_global(Some(Duration::from_secs(900)));
    let response = config.build().new_agent().get(url).call()?;
    let mut body = response.into_body().into_with_config().limit(MAX_ARCHIVE_BYTES).reader();
    let mut archive = Vec::new();
    body.read_to_end(&mut archive).context("the download did not finish")?;
    Ok(archive)
}
