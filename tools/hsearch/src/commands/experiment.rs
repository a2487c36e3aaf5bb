//! `hsearch experiment`

use std::path::PathBuf;

use anyhow::{Context, Result};
use hsearch_experiments::{Experiment, Options};
use hsearch_solvers::tiles::GoalName;
use serde_json::{Map, Value, json};

use crate::Verdict;
use crate::options::{Format, Globals};
use crate::output::{print, print_rows};

#[derive(clap::Args)]
#[command(after_help = "\
The same command again resumes an experiment that was interrupted.

Examples:
  hsearch experiment list
  hsearch experiment palma --maps benchmarks --full")]
pub(crate) struct Arguments {
    /// The experiment, or `list` to see them all
    #[arg(default_value = "palma")]
    name: String,
    /// A folder of real maps [default: generated ones]
    #[arg(long, value_name = "DIR")]
    maps: Option<PathBuf>,
    /// A file of tile boards [default: seeded ones]
    #[arg(long, value_name = "FILE")]
    instances: Option<PathBuf>,
    /// The boards' goal [default: the usual one that they can reach]
    #[arg(long)]
    goal: Option<GoalName>,
    /// Problems for each map or setting
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    problems: Option<u32>,
    /// Run at the paper's size
    #[arg(long, conflicts_with = "problems")]
    full: bool,
    /// The folder for the results [default: results/NAME-FINGERPRINT]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Arguments {
    pub(crate) fn run(&self, globals: &Globals) -> Result<Verdict> {
        if self.name == "list" {
            return list(globals.format);
        }
        let experiment = Experiment::named(&self.name).with_context(|| {
            let names: Vec<&str> = Experiment::ALL.iter().map(|known| known.name).collect();
            format!("there is no experiment `{}`; there are: {}", self.name, names.join(", "))
        })?;
        if globals.has_limits() {
            tracing::warn!("limits have no effect on a built-in experiment");
        }
        let mut options = Options::default();
        options.maps.clone_from(&self.maps);
        options.out.clone_from(&self.out);
        (options.problems, options.full) = (self.problems, self.full);
        (options.seed, options.threads) = (globals.seed, globals.threads());
        options.instances.clone_from(&self.instances);
        options.goal.clone_from(&self.goal);

        let finished = experiment.run(&options)?;
        match globals.format {
            Format::Table => print(&finished.text)?,
            Format::Csv => print(&finished.summary)?,
            Format::Json => print(&json_lines(&finished.summary)?)?,
        }
        tracing::info!("the report is {}", finished.folder.join("report.html").display());
        Ok(Verdict::Success)
    }
}

fn list(format: Format) -> Result<Verdict> {
    let row = |Experiment { name, about, .. }: &Experiment| json!({ "name": name, "about": about });
    print_rows(format, &Experiment::ALL.iter().map(row).collect::<Vec<_>>())?;
    Ok(Verdict::Success)
}

/// A CSV table as one JSON object a line. Cells that look like numbers become numbers.
fn json_lines(csv: &str) -> Result<String> {
    let mut reader = csv::Reader::from_reader(csv.as_bytes());
    let names = reader.headers()?.clone();
    let mut lines = String::new();
    for record in reader.records() {
        let value = |cell: &str| match cell.parse() {
            Ok(number) => Value::Number(number),
            Err(_) if cell.is_empty() => Value::Null,
            Err(_) => cell.into(),
        };
        let object: Map<_, _> =
            names.iter().map(str::to_owned).zip(record?.iter().map(value)).collect();
        lines += &format!("{}\n", Value::Object(object));
    }
    Ok(lines)
}
