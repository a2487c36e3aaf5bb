//! `hsearch psvn`

use std::path::PathBuf;

use anyhow::{Context, Result};
use hsearch_solvers::Algorithm;
use search_psvn::Psvn;
use serde_json::Value;

use crate::Verdict;
use crate::method::Method;
use crate::options::Globals;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  hsearch psvn data/river.psvn --start \"west west west west\"")]
pub(crate) struct Arguments {
    /// A state space in the PSVN format
    file: PathBuf,
    /// The start's values
    #[arg(long, value_name = "VALUES")]
    start: String,
    #[command(flatten)]
    method: Method,
}

impl Arguments {
    pub(crate) fn run(&self, globals: &Globals) -> Result<Verdict> {
        let space = read(&self.file)?;
        let start = space.state(&self.start).context("--start")?;
        let value = |name: &str| {
            name.parse::<u8>()
                .ok()
                .filter(|n| n.to_string() == name)
                .map_or_else(|| name.into(), Value::from)
        };
        let run = self.method.prepare(Algorithm::AStar, globals, 1);
        run.solve_rules(
            space.rules(),
            start,
            |state| space.names(state).into_iter().map(value).collect(),
            |path| ("rules", space.labels(path).join(" ")),
        )
    }
}

/// Reads a file, and passes its warnings on.
pub(super) fn read(file: &std::path::Path) -> Result<Psvn> {
    let space = Psvn::read(file)?;
    space.warnings().iter().for_each(|warning| tracing::warn!("{warning}"));
    Ok(space)
}
