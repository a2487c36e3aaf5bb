//! The experiments of the `hsearch` command: seeded, resumable, and reported as one HTML page.
//!
//! ```
//! use hsearch_experiments::{Experiment, Options};
//!
//! let folder = tempfile::tempdir()?;
//! let mut options = Options::default();
//! options.problems = Some(1);
//! options.out = Some(folder.path().into());
//!
//! let finished = Experiment::named("palma").unwrap().run(&options)?;
//! assert!(finished.folder.join("report.html").exists());
//! # Ok::<(), anyhow::Error>(())
//! ```

mod folder;
mod page;
mod palma;
mod plot;
mod runner;
mod statistics;
mod table;

use std::path::PathBuf;

use hsearch_solvers::Machine;

pub use palma::{PaperSet, paper_sets};
pub use table::{Table, figure};

/// What may be set for an experiment. Each uses those that apply to it, and refuses inputs that do not.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// A folder of real maps, instead of generated ones.
    pub maps: Option<PathBuf>,
    /// Problems for each input, instead of the experiment's default.
    pub problems: Option<u32>,
    /// Whether to run at the size of the paper.
    pub full: bool,
    /// The seed of all that is random.
    pub seed: u64,
    /// Where to write. The default is a folder under `results` that is named for the experiment.
    pub out: Option<PathBuf>,
    /// The threads to use.
    pub threads: usize,
    /// Whether to draw a progress bar, if standard error is a terminal.
    pub shows_progress: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            maps: None,
            problems: None,
            full: false,
            seed: 1,
            out: None,
            threads: Machine::cores(),
            shows_progress: false,
        }
    }
}

/// What a finished experiment has to show.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finished {
    /// The folder that has its files.
    pub folder: PathBuf,
    /// Its main results, for a terminal.
    pub text: String,
    /// The contents of its `summary.csv`.
    pub summary: String,
}

/// A built-in experiment.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Experiment {
    /// The name on the command line.
    pub name: &'static str,
    /// One line on what it does.
    pub about: &'static str,
    run: fn(&Options) -> anyhow::Result<Finished>,
}

impl Experiment {
    /// Every built-in experiment.
    pub const ALL: &[Self] = &[Self {
        name: "palma",
        about: "Four real-time agents on five sets of maps, as in the PALMA paper",
        run: palma::run,
    }];

    /// The experiment that has this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|experiment| experiment.name.eq_ignore_ascii_case(name)).copied()
    }

    /// Does the runs that its folder does not have yet, and writes the summary and the report.
    pub fn run(&self, options: &Options) -> anyhow::Result<Finished> {
        (self.run)(options)
    }
}

/// A seed for one purpose, which does not change when other inputs are added or removed.
fn derive_seed(seed: u64, purpose: &str) -> u64 {
    xxhash_rust::xxh3::xxh3_64_with_seed(purpose.as_bytes(), seed)
}
