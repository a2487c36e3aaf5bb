//! `hsearch algorithms`

use anyhow::Result;
use hsearch_solvers::{Algorithm, Kind, Refusal, Request};
use serde::Serialize;

use crate::Verdict;
use crate::options::{Format, Globals};
use crate::output::{print, print_rows, wrap};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  hsearch algorithms --format csv")]
pub(crate) struct Arguments {}

const CELL_WIDTH: usize = 4;

/// One algorithm on one kind of space.
#[derive(Serialize)]
struct Pair {
    space: &'static str,
    algorithm: &'static str,
    runs: bool,
    /// Why it does not run, or else what it needs that only some spaces of the kind have.
    reason: String,
}

fn pairs(kind: &Kind) -> Result<Vec<Pair>> {
    let sample = (kind.sample)()?;
    let pair = |&algorithm: &Algorithm| {
        let refusal = sample.job(&Request::new(algorithm)).err();
        let conditions = algorithm.profile().needs.iter().filter(|need| kind.varies.contains(need));
        let conditions = Vec::from_iter(conditions.map(ToString::to_string)).join(", and ");
        let reason = match &refusal {
            Some(Refusal::Unmet { need, .. }) => format!("needs {need}"),
            Some(other) => other.to_string(),
            None if conditions.is_empty() => conditions,
            None => format!("needs {conditions}"),
        };
        Pair { space: kind.name, algorithm: algorithm.name(), runs: refusal.is_none(), reason }
    };
    Ok(Algorithm::ALL.iter().map(pair).collect())
}

impl Arguments {
    pub(crate) fn run(&self, globals: &Globals) -> Result<Verdict> {
        let columns = Kind::ALL.iter().map(|kind| pairs(kind)).collect::<Result<Vec<_>>>()?;
        if globals.format == Format::Table {
            print(&matrix(&columns))?;
        } else {
            print_rows(globals.format, &Vec::from_iter(columns.iter().flatten()))?;
        }
        Ok(Verdict::Success)
    }
}

/// A row for each algorithm, with the reasons as notes.
fn matrix(columns: &[Vec<Pair>]) -> String {
    let first_width =
        Algorithm::ALL.iter().map(|algorithm| algorithm.name().len()).max().unwrap_or(0);
    let line = |first: &str, cells: Vec<String>| {
        let cells = String::from_iter(cells.iter().map(|cell| format!(" {cell:<CELL_WIDTH$}")));
        format!("{first:<first_width$}{cells}").trim_end().to_owned() + "\n"
    };
    // A name is wider than its column, so the names take turns on two lines.
    let heading = |turn: usize| {
        let names = Kind::ALL
            .iter()
            .skip(turn)
            .step_by(2)
            .map(|kind| format!("{:<1$}", kind.name, 2 * CELL_WIDTH + 1));
        line("", (0..turn).map(|_| String::new()).chain(names).collect())
    };
    let mut text = heading(0) + &heading(1);
    let mut notes: Vec<&str> = Vec::new();
    let letter = |at: usize| char::from(b'a' + (at % 26) as u8);
    for (row, algorithm) in Algorithm::ALL.iter().enumerate() {
        let mut cells = Vec::new();
        for Pair { runs, reason, .. } in columns.iter().map(|column| &column[row]) {
            if !reason.is_empty() && !notes.contains(&&**reason) {
                notes.push(reason);
            }
            cells.push(match notes.iter().position(|note| note == reason) {
                Some(at) => format!("{} {}", if *runs { "if" } else { "no" }, letter(at)),
                None => "yes".to_owned(),
            });
        }
        text += &line(algorithm.name(), cells);
    }
    text.push('\n');
    text.extend(
        notes.iter().enumerate().map(|(at, note)| wrap(&format!("{}: {note}", letter(at)))),
    );
    text
}
