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

mod abstraction;
mod bidirectional;
mod folder;
mod games;
mod page;
mod palma;
mod plot;
mod runner;
mod statistics;
mod table;
mod tiles;

use std::path::PathBuf;

use anyhow::ensure;
use hsearch_solvers::Machine;
use hsearch_solvers::tiles::GoalName;

pub use palma::{PaperSet, paper_sets};
pub use table::{Table, figure};

/// What may be set for an experiment. Each uses those that apply to it, and refuses inputs that do not.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// A folder of real maps, instead of generated ones.
    pub maps: Option<PathBuf>,
    /// A file of tile boards, instead of seeded ones.
    pub instances: Option<PathBuf>,
    /// The goal of those boards. The default is the usual one that they can reach.
    pub goal: Option<GoalName>,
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
}

impl Default for Options {
    fn default() -> Self {
        Self {
            maps: None,
            instances: None,
            goal: None,
            problems: None,
            full: false,
            seed: 1,
            out: None,
            threads: Machine::cores(),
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
    input: Input,
    run: fn(&Options) -> anyhow::Result<Finished>,
}

/// The files that an experiment can be given.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Input {
    None,
    Maps,
    Boards,
}

impl Experiment {
    /// Every built-in experiment.
    pub const ALL: &[Self] = &[
        Self {
            name: "palma",
            about: "Four real-time agents on five sets of maps, as in the PALMA paper",
            input: Input::Maps,
            run: palma::run,
        },
        Self {
            name: "tiles",
            about: "Nodes, time and table size for each sliding-tile heuristic",
            input: Input::Boards,
            run: tiles::heuristics::run,
        },
        Self {
            name: "scout",
            about: "The scout agent against PALMA, on the same maps",
            input: Input::Maps,
            run: palma::scout::run,
        },
        Self {
            name: "korf",
            about: "Minimin's nodes and RTA*'s solution length against the horizon",
            input: Input::None,
            run: tiles::korf::run,
        },
        Self {
            name: "conflicts",
            about: "IDA*'s nodes and time as conflict heuristics are regressed further",
            input: Input::None,
            run: tiles::conflicts::run,
        },
        Self {
            name: "abstraction",
            about: "Table sizes, many small tables, compression, adding, and hierarchical search",
            input: Input::None,
            run: abstraction::run,
        },
        Self {
            name: "bidirectional",
            about: "Shah's five searches from both ends, and MM, NBS and BAE*",
            input: Input::None,
            run: bidirectional::run,
        },
        Self {
            name: "games",
            about: "Effective branching factors in game trees, and depth against win rate",
            input: Input::None,
            run: games::run,
        },
    ];

    /// The experiment that has this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|experiment| experiment.name.eq_ignore_ascii_case(name)).copied()
    }

    /// Does the runs that its folder does not have yet, and writes the summary and the report.
    pub fn run(&self, options: &Options) -> anyhow::Result<Finished> {
        for (flag, is_given, input) in [
            ("--maps", options.maps.is_some(), Input::Maps),
            ("--instances", options.instances.is_some(), Input::Boards),
            ("--goal", options.goal.is_some(), Input::Boards),
        ] {
            ensure!(
                !is_given || input == self.input,
                "the experiment {} takes no {flag}",
                self.name
            );
        }
        (self.run)(options)
    }
}

/// A seed for one purpose, which does not change when other inputs are added or removed.
fn derive_seed(seed: u64, purpose: &str) -> u64 {
    xxhash_rust::xxh3::xxh3_64_with_seed(purpose.as_bytes(), seed)
}
