//! An experiment's folder: whose it is, and who may write to it.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::sync::Once;

use anyhow::{Context, Result, bail, ensure};
use hsearch_solvers::Machine;
use search_io::{FileError, Text, list_folder, quoted, write_atomically};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use xxhash_rust::xxh3::xxh3_64;

use crate::runs_file::{Rows, RunsFile, to_csv};
use crate::table::wrap;
use crate::{Finished, Options, Scope, Shard};

/// The version of the folder's format.
const FORMAT: u32 = 1;

/// The version of what the counts in rows mean. A manifest without one has 1.
const COUNTING: u64 = 2;

const MANIFEST: &str = "manifest.json";
const RUNS: &str = "runs.csv";
const SUMMARY: &str = "summary.csv";
const REPORT: &str = "report.html";
const SHARDS: &str = "shards";

const MAX_MANIFEST_BYTES: u64 = 1 << 26;

/// All that decides an experiment's rows. Two commands with the same identity may share a folder.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Identity {
    pub(crate) experiment: String,
    pub(crate) arguments: Value,
    pub(crate) seed: u64,
    pub(crate) inputs: Vec<Input>,
}

impl Identity {
    /// The first way in which it differs from `wanted`.
    fn contrast(&self, wanted: &Self) -> String {
        // A TOML file's variants and pairing follow from its inputs, so those are blamed first.
        let is_cause = |&(key, value): &(&String, &Value)| {
            key != "variants" && key != "pairing" && wanted.arguments[key] != *value
        };
        if self.experiment != wanted.experiment && self.experiment == "own" {
            "it is from a TOML file".to_owned()
        } else if self.experiment != wanted.experiment {
            format!("it is `{}`", self.experiment)
        } else if self.seed != wanted.seed {
            format!("its seed is {}", self.seed)
        } else if let Some((key, value)) =
            self.arguments.as_object().into_iter().flatten().find(is_cause)
        {
            format!("it has {key} {value}")
        } else if self.inputs != wanted.inputs {
            "its inputs differ".to_owned()
        } else if let Some(variant) = self.variant_beyond(wanted) {
            format!("it has the variant {variant}")
        } else if let Some(variant) = wanted.variant_beyond(self) {
            format!("it lacks the variant {variant}")
        } else {
            "its arguments differ".to_owned()
        }
    }

    /// One of its variants that `other` lacks.
    fn variant_beyond(&self, other: &Self) -> Option<&Value> {
        let others = other.arguments["variants"].as_array()?;
        self.arguments["variants"].as_array()?.iter().find(|variant| !others.contains(variant))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Input {
    name: String,
    /// XXH3-64 of the input as our writer would save it, so that line endings do not count.
    checksum: String,
}

impl Input {
    pub(crate) fn new(name: String, contents: &str) -> Self {
        Self::with_checksum(name, xxh3_64(contents.as_bytes()))
    }

    pub(crate) fn with_checksum(name: String, checksum: u64) -> Self {
        Self { name, checksum: format!("{checksum:016x}") }
    }
}

#[derive(Serialize, Deserialize)]
struct Manifest {
    format: u32,
    version: String,
    machine: Machine,
    counting: Option<u64>,
    #[serde(flatten)]
    identity: Identity,
}

/// A folder that belongs to one experiment. Shards may share it; nothing else does.
pub(crate) struct Folder {
    pub(crate) path: PathBuf,
    identity: Identity,
    /// The identity that the same TOML file has under the other pairing of algorithms and heuristics.
    twin: Option<Identity>,
    _lock: Option<File>,
}

impl Folder {
    /// Opens the folder that `options` name, making it if need be.
    pub(crate) fn open(options: &Options, identity: Identity) -> Result<Self> {
        Self::open_with_twin(options, identity, None)
    }

    /// [`open`](Self::open), for a TOML file that has another identity under the other pairing.
    pub(crate) fn open_with_twin(
        options: &Options,
        identity: Identity,
        twin: Option<Identity>,
    ) -> Result<Self> {
        let path = Self::path_for(options, &identity)?;
        let is_shared = matches!(options.scope, Scope::Shard(_) | Scope::Survey(_));
        // A job cannot be asked to try again, so it waits its turn.
        Self { path, identity, twin, _lock: None }.claim(is_shared, options.scope != Scope::Whole)
    }

    fn path_for(options: &Options, identity: &Identity) -> Result<PathBuf> {
        let fingerprint = xxh3_64(&serde_json::to_vec(identity)?) as u32;
        let usual =
            || Path::new("results").join(format!("{}-{fingerprint:08x}", identity.experiment));
        Ok(options.out.clone().unwrap_or_else(usual))
    }

    /// Whether a folder that `options` name, or one that they merge, already holds this experiment.
    pub(crate) fn exists(options: &Options, identity: &Identity) -> Result<bool> {
        let folder = Self {
            path: Self::path_for(options, identity)?,
            identity: identity.clone(),
            twin: None,
            _lock: None,
        };
        let others = if let Scope::Merge(others) = &options.scope { &others[..] } else { &[] };
        let holds = |place: &PathBuf| folder.difference(place).is_ok_and(|how| how.is_none());
        Ok(holds(&folder.path) || others.iter().any(holds))
    }

    /// Opens the folder of one shard.
    pub(crate) fn open_shard(&self, shard: Shard) -> Result<Self> {
        let path = self.path.join(SHARDS).join(shard.folder_name());
        Self { path, identity: self.identity.clone(), twin: self.twin.clone(), _lock: None }
            .claim(false, true)
    }

    fn claim(self, is_shared: bool, waits: bool) -> Result<Self> {
        let path = &self.path;
        fs::create_dir_all(path)
            .with_context(|| format!("{}: cannot be a folder", path.display()))?;
        // Where a folder cannot be locked, as on some network disks, go on without.
        let lock = File::open(path).ok();
        if let Some(lock) = &lock
            && let Err(TryLockError::WouldBlock) =
                if is_shared { lock.try_lock_shared() } else { lock.try_lock() }
        {
            ensure!(waits, "{}: another process is running an experiment here", path.display());
            tracing::info!("waiting for another process to finish with {}", path.display());
            let _ = if is_shared { lock.lock_shared() } else { lock.lock() };
        }
        let folder = Self { _lock: lock, ..self };
        if !folder.path.join(MANIFEST).exists() {
            folder.write_manifest()?;
        }
        match folder.difference(&folder.path)? {
            Some(how) => bail!(
                "{} holds a different experiment ({how}); choose another --out",
                folder.path.display()
            ),
            None => Ok(folder),
        }
    }

    /// How the experiment in `other` differs from this one, if it does.
    fn difference(&self, other: &Path) -> Result<Option<String>> {
        let (file, wanted) = (other.join(MANIFEST), &self.identity);
        let text = Text::read(&file, MAX_MANIFEST_BYTES)?;
        let unreadable = |error| FileError::new(&file, format!("not a manifest: {error}"));
        let json: Value = serde_json::from_str(text.contents()).map_err(unreadable)?;
        if let Some(format) = json["format"].as_u64().filter(|&format| format > FORMAT.into()) {
            bail!("{}: format {format} needs a newer hsearch", file.display());
        }
        let Manifest { identity: held, version, .. } =
            serde_json::from_value(json).map_err(unreadable)?;
        if version != env!("CARGO_PKG_VERSION") {
            static SAID: Once = Once::new();
            SAID.call_once(|| {
                tracing::warn!(
                    "{} was begun by another hsearch, {}; its rows are kept",
                    other.display(),
                    quoted(&version)
                )
            });
        }
        if self.twin.as_ref() == Some(&held) {
            let how = "the file is the same, but two versions of hsearch paired its algorithms and heuristics differently";
            return Ok(Some(how.to_owned()));
        }
        Ok((held != *wanted).then(|| held.contrast(wanted)))
    }

    fn write_manifest(&self) -> Result<()> {
        for file in [RUNS, SUMMARY, REPORT].map(|name| self.path.join(name)) {
            ensure!(
                !file.exists(),
                "{} exists without a {MANIFEST}; choose another --out",
                file.display()
            );
        }
        let (version, identity) = (env!("CARGO_PKG_VERSION").to_owned(), self.identity.clone());
        let manifest = Manifest {
            format: FORMAT,
            version,
            machine: Machine::current(),
            counting: Some(COUNTING),
            identity,
        };
        self.write(MANIFEST, &(serde_json::to_string_pretty(&manifest)? + "\n"))
    }

    /// Whether the folder of these runs was begun with the counts that this program gives.
    pub(crate) fn has_current_counts(runs: &RunsFile) -> Result<bool> {
        let text = Text::read(runs.0.with_file_name(MANIFEST), MAX_MANIFEST_BYTES)?;
        Ok(serde_json::from_str::<Value>(text.contents())?["counting"] == COUNTING)
    }

    pub(crate) fn runs(&self) -> RunsFile {
        RunsFile(self.path.join(RUNS))
    }

    /// The runs in `place` and in the shards under it, each with its shard if it is one. All must be of
    /// this experiment.
    pub(crate) fn runs_in(&self, place: &Path) -> Result<Vec<(Option<Shard>, RunsFile)>> {
        let shards = if place.join(SHARDS).is_dir() {
            list_folder(&place.join(SHARDS))?
        } else {
            Vec::new()
        };
        // A shard that was killed as it began has a folder and nothing more.
        let begun = shards
            .into_iter()
            .filter(|shard| shard.join(MANIFEST).exists() || shard.join(RUNS).exists());
        let check = |folder: PathBuf| match self.difference(&folder)? {
            Some(how) => bail!(
                "{} is of a different experiment ({how}), and cannot be merged",
                folder.display()
            ),
            None => Ok((Shard::of_folder(&folder), RunsFile(folder.join(RUNS)))),
        };
        begun.chain([place.to_owned()]).map(check).collect()
    }

    /// Writes the summary and the report.
    pub(crate) fn finish(
        self,
        summary: &[impl Serialize],
        report: &str,
        text: String,
    ) -> Result<Finished> {
        self.write_results(
            &|csv| summary.iter().try_for_each(|row| csv.serialize(row)),
            report,
            text,
        )
    }

    fn write_results(self, summary: Rows<'_>, report: &str, text: String) -> Result<Finished> {
        let summary = to_csv(summary, true)?;
        self.write(SUMMARY, &summary)?;
        self.write(REPORT, report)?;
        Ok(Finished { folder: self.path, text: wrap(&text), summary })
    }

    fn write(&self, name: &str, contents: &str) -> Result<()> {
        Ok(write_atomically(self.path.join(name), |out| out.write_all(contents.as_bytes()))?)
    }
}
