//! An experiment's folder: its manifest, and runs that survive being interrupted.

use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use hsearch_solvers::Machine;
use search_io::{FileError, Text, write_atomically};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use xxhash_rust::xxh3::xxh3_64;

use crate::{Finished, Options};

/// The version of the folder's format.
const FORMAT: u32 = 1;

const MANIFEST: &str = "manifest.json";
const RUNS: &str = "runs.csv";
const SUMMARY: &str = "summary.csv";
const REPORT: &str = "report.html";

const MAX_MANIFEST_BYTES: u64 = 1 << 26;
const MAX_RUNS_BYTES: u64 = 1 << 32;

/// All that decides an experiment's rows. Two commands with the same identity may share a folder.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Identity {
    pub(crate) experiment: String,
    pub(crate) arguments: Value,
    pub(crate) seed: u64,
    pub(crate) inputs: Vec<Input>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Input {
    name: String,
    /// XXH3-64 of the input as our writer would save it, so that line endings do not count.
    checksum: String,
}

impl Input {
    pub(crate) fn new(name: String, contents: &str) -> Self {
        Self { name, checksum: format!("{:016x}", xxh3_64(contents.as_bytes())) }
    }
}

#[derive(Serialize, Deserialize)]
struct Manifest {
    format: u32,
    version: String,
    machine: Machine,
    #[serde(flatten)]
    identity: Identity,
}

/// A folder that belongs to one experiment, and that no other process is writing to.
pub(crate) struct Folder {
    path: PathBuf,
    _lock: Option<File>,
}

impl Folder {
    /// Opens the folder that `options` name, making it if need be.
    pub(crate) fn open(options: &Options, identity: Identity) -> Result<Self> {
        let path = match &options.out {
            Some(path) => path.clone(),
            None => {
                let fingerprint = xxh3_64(&serde_json::to_vec(&identity)?) as u32;
                Path::new("results").join(format!("{}-{fingerprint:08x}", identity.experiment))
            }
        };
        fs::create_dir_all(&path)
            .with_context(|| format!("{}: cannot be a folder", path.display()))?;
        // Where a folder cannot be locked, as on some network disks, go on without.
        let lock = File::open(&path).ok();
        if let Some(Err(TryLockError::WouldBlock)) = lock.as_ref().map(File::try_lock) {
            bail!("{}: another process is running an experiment here", path.display());
        }
        let folder = Self { path, _lock: lock };
        if folder.path.join(MANIFEST).exists() {
            folder.check_manifest(&identity)?;
        } else {
            folder.write_manifest(identity)?;
        }
        Ok(folder)
    }

    fn check_manifest(&self, wanted: &Identity) -> Result<()> {
        let file = self.path.join(MANIFEST);
        let text = Text::read(&file, MAX_MANIFEST_BYTES)?;
        let unreadable = |error| FileError::new(&file, format!("not a manifest: {error}"));
        let json: Value = serde_json::from_str(text.contents()).map_err(unreadable)?;
        if let Some(format) = json["format"].as_u64().filter(|&format| format > FORMAT.into()) {
            bail!("{}: format {format} needs a newer hsearch", file.display());
        }
        let held = serde_json::from_value::<Manifest>(json).map_err(unreadable)?.identity;
        let difference = if held.experiment != wanted.experiment {
            format!("it is `{}`", held.experiment)
        } else if held.seed != wanted.seed {
            format!("its seed is {}", held.seed)
        } else if held.arguments != wanted.arguments {
            format!("its arguments are {}", held.arguments)
        } else if held.inputs != wanted.inputs {
            "its inputs differ".to_owned()
        } else {
            return Ok(());
        };
        bail!(
            "{} holds a different experiment ({difference}); choose another --out",
            self.path.display()
        )
    }

    fn write_manifest(&self, identity: Identity) -> Result<()> {
        for name in [RUNS, SUMMARY, REPORT] {
            let file = self.path.join(name);
            ensure!(
                !file.exists(),
                "{} exists without a {MANIFEST}; choose another --out",
                file.display()
            );
        }
        let version = env!("CARGO_PKG_VERSION").to_owned();
        let manifest = Manifest { format: FORMAT, version, machine: Machine::current(), identity };
        self.write(MANIFEST, &(serde_json::to_string_pretty(&manifest)? + "\n"))
    }

    /// The finished runs, each with its line. A last row that was cut short is left out.
    pub(crate) fn read_runs<R: DeserializeOwned>(&self) -> Result<Vec<(usize, R)>> {
        let file = self.runs_file();
        if !file.exists() {
            return Ok(Vec::new());
        }
        let text = Text::read(&file, MAX_RUNS_BYTES)?;
        let whole = text.contents().rfind('\n').map_or("", |end| &text.contents()[..=end]);
        let mut reader = csv::Reader::from_reader(whole.as_bytes());
        let rows = (2..).zip(reader.deserialize()).map(|(line, row)| {
            let unreadable =
                |error| FileError::new(&file, format!("not a run: {error}")).at_line(line);
            Ok((line, row.map_err(unreadable)?))
        });
        rows.collect()
    }

    /// Replaces `runs.csv` with these rows.
    pub(crate) fn write_runs<R: Serialize>(&self, rows: impl IntoIterator<Item = R>) -> Result<()> {
        self.write(RUNS, &to_csv(rows, true)?)
    }

    /// Opens `runs.csv`, which must exist, for adding rows.
    pub(crate) fn append_runs(&self) -> Result<RunLog> {
        let path = self.runs_file();
        let file =
            File::options().append(true).open(&path).map_err(|e| FileError::new(&path, e))?;
        Ok(RunLog { needs_header: file.metadata()?.len() == 0, file, path })
    }

    pub(crate) fn runs_file(&self) -> PathBuf {
        self.path.join(RUNS)
    }

    /// Writes the summary and the report.
    pub(crate) fn finish(
        self,
        summary: &[impl Serialize],
        report: &str,
        text: String,
    ) -> Result<Finished> {
        let summary = to_csv(summary, true)?;
        self.write(SUMMARY, &summary)?;
        self.write(REPORT, report)?;
        Ok(Finished { folder: self.path, text, summary })
    }

    fn write(&self, name: &str, contents: &str) -> Result<()> {
        Ok(write_atomically(self.path.join(name), |out| out.write_all(contents.as_bytes()))?)
    }
}

/// `runs.csv`, open for adding rows.
pub(crate) struct RunLog {
    file: File,
    path: PathBuf,
    needs_header: bool,
}

impl RunLog {
    /// Hands the row to the system at once, so that killing the process cannot lose it.
    pub(crate) fn add(&mut self, row: &impl Serialize) -> Result<()> {
        let line = to_csv([row], std::mem::take(&mut self.needs_header))?;
        let failed = |error| FileError::new(&self.path, format!("cannot be written: {error}"));
        Ok(self.file.write_all(line.as_bytes()).map_err(failed)?)
    }
}

fn to_csv(rows: impl IntoIterator<Item = impl Serialize>, has_header: bool) -> Result<String> {
    let mut writer = csv::WriterBuilder::new().has_headers(has_header).from_writer(Vec::new());
    rows.into_iter().try_for_each(|row| writer.serialize(row))?;
    Ok(String::from_utf8(writer.into_inner()?)?)
}
