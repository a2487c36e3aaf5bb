//! Records on standard output, as JSON, CSV or a table of at most 80 columns.

use anyhow::Result;
use search_io::cell_text;

use super::records::Record;
use crate::Verdict;
use crate::options::Format;
use crate::output::{csv_line, print};

const WIDTH: usize = 80;

type Column = (&'static str, fn(&Record) -> String);

/// Scripts rely on the names and the order of these.
const CSV_COLUMNS: [Column; 13] = [
    ("id", |record| record.id.to_string()),
    ("status", |record| record.status.to_owned()),
    ("score", |record| or_blank(record.score)),
    ("best", |record| or_blank(record.best.as_ref())),
    ("nodes", |record| record.nodes.to_string()),
    ("seconds", |record| format!("{:.9}", record.seconds)),
    ("depth", |record| record.depth.to_string()),
    ("proven", |record| or_blank(record.proven)),
    ("algorithm", |record| or_blank(record.algorithm)),
    ("line", |record| record.line.join(" ")),
    ("limit", |record| or_blank(record.limit.as_ref())),
    ("error", |record| or_blank(record.error.as_deref().map(cell_text))),
    ("mate", |record| or_blank(record.mate.map(|mate| mate.0))),
];

/// Prints each record of a batch as it comes, and keeps the totals.
pub(super) struct Printer {
    format: Format,
    records: usize,
    solved: usize,
    nodes: u64,
    seconds: f64,
    algorithm: Option<&'static str>,
}

impl Printer {
    pub(super) fn new(format: Format) -> Self {
        Self { format, records: 0, solved: 0, nodes: 0, seconds: 0.0, algorithm: None }
    }

    /// Numbers `record` and prints it, after a header if it is the first.
    pub(super) fn add(&mut self, record: Record) -> Result<()> {
        if self.records == 0 {
            print(&self.header()?)?;
        }
        self.records += 1;
        let record = Record { id: self.records, ..record };
        print(&match self.format {
            Format::Json => serde_json::to_string(&record)? + "\n",
            Format::Csv => csv_line(CSV_COLUMNS.map(|(_, cell)| cell(&record)))?,
            Format::Table => table_row(&record) + &expected_moves(&record.line),
        })?;
        if let Some(error) = &record.error {
            tracing::error!("{error}");
        }
        if let Some(limit) = &record.limit {
            tracing::warn!("position {} stopped at the {limit}", record.id);
        }
        self.solved += usize::from(record.error.is_none() && record.limit.is_none());
        self.nodes += record.nodes;
        self.seconds += record.seconds;
        self.algorithm = self.algorithm.or(record.algorithm);
        Ok(())
    }

    /// Ends a table with the algorithm's name, and with totals if it has several rows.
    pub(super) fn finish(self) -> Result<Verdict> {
        let Self { format, records, solved, nodes, seconds, algorithm } = self;
        if let (Format::Table, Some(algorithm)) = (format, algorithm) {
            print(&format!("algorithm: {algorithm}\n"))?;
        }
        if format == Format::Table && records > 1 {
            let share = format!("{solved} of {records} solved");
            print(&format!("total  {share:<30} {nodes:>11} {seconds:>10.6}\n"))?;
        }
        Ok(if solved == records { Verdict::Success } else { Verdict::SomeUnsolved })
    }

    fn header(&self) -> Result<String> {
        Ok(match self.format {
            Format::Json => String::new(),
            Format::Csv => csv_line(CSV_COLUMNS.map(|(name, _)| name))?,
            Format::Table => {
                line_up(["id", "status", "score", "best", "nodes", "seconds", "depth", "proven"])
            }
        })
    }
}

fn or_blank(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

fn table_row(record: &Record) -> String {
    line_up([
        &record.id.to_string(),
        record.status,
        &or_blank(record.score),
        &or_blank(record.best.as_ref()),
        &record.nodes.to_string(),
        &format!("{:.6}", record.seconds),
        &record.depth.to_string(),
        &record.mate.map_or_else(|| or_blank(record.proven), |mate| mate.to_string()),
    ])
}

/// Fixed widths, because rows are printed before the later ones are known.
fn line_up([id, status, score, best, nodes, seconds, depth, proven]: [&str; 8]) -> String {
    let row = format!(
        "{id:>5}  {status:<16} {score:>5} {best:<7} {nodes:>11} {seconds:>10} {depth:>5}  {proven}"
    );
    format!("{}\n", row.trim_end())
}

/// The rows that show a `line` under its record, unless the best move is all of it.
fn expected_moves(line: &[String]) -> String {
    const LABEL: &str = "       line:";
    if line.len() < 2 {
        return String::new();
    }
    let (mut text, mut column) = (LABEL.to_owned(), LABEL.len());
    for name in line {
        if column + 1 + name.len() > WIDTH {
            column = LABEL.len();
            text += &format!("\n{:column$}", "");
        }
        text += &format!(" {name}");
        column += 1 + name.len();
    }
    text + "\n"
}
