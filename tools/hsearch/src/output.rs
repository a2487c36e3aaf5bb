//! Results on standard output: one record for each problem, in input order.

use std::collections::BTreeMap;
use std::io::{ErrorKind, Write};

use anyhow::{Context, Result};
use hsearch_solvers::{Answer, Settings, for_each_in_parallel};
use search_core::Status;
use serde::Serialize;
use serde_json::Number;
use serde_json::value::RawValue;

use crate::Verdict;
use crate::options::{Format, Globals};

/// Writes to standard output. If nobody is reading any more, the program ends there.
pub(crate) fn print(text: &str) -> Result<()> {
    let mut out = std::io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => std::process::exit(0),
        written => written.context("standard output cannot be written"),
    }
}

/// One CSV record, with its line ending.
pub(crate) fn csv_line(cells: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Result<String> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(cells)?;
    Ok(String::from_utf8(writer.into_inner()?)?)
}

/// A problem of a batch, or why its line could not be read as one.
pub(crate) struct Entry<P> {
    pub(crate) id: u64,
    pub(crate) problem: Result<P, String>,
}

/// Solves a batch on the threads that were asked for, and prints each record as its turn comes.
/// Each thread makes its solver with `init`, when it first has a problem.
pub(crate) fn solve_all<P: Sync, S>(
    entries: &[Entry<P>],
    settings: &Settings,
    globals: &Globals,
    init: impl Fn() -> S + Sync,
    solve: impl Fn(&mut S, &P) -> Result<Answer> + Sync,
) -> Result<Verdict> {
    let printer = Printer { format: globals.format, settings };
    let work = |solver: &mut Option<S>, entry: &Entry<P>| match &entry.problem {
        Ok(problem) => solve(solver.get_or_insert_with(&init), problem).map(Ok),
        Err(error) => Ok(Err(error.clone())),
    };
    let (mut waiting, mut printed, mut verdict) = (BTreeMap::new(), 0, Verdict::Success);
    for_each_in_parallel(
        entries,
        globals.threads(),
        || None,
        work,
        |at, result| {
            waiting.insert(at, result?);
            while let Some(result) = waiting.remove(&printed) {
                if printed == 0 {
                    printer.header()?;
                }
                printer.record(&Record::new(entries[printed].id, settings, &result)?)?;
                if !result.is_ok_and(|answer| answer.status == Status::Solved) {
                    verdict = Verdict::SomeUnsolved;
                }
                printed += 1;
            }
            anyhow::Ok(())
        },
    )?;
    if entries.is_empty() {
        tracing::warn!("there are no problems to solve");
    }
    Ok(verdict)
}

/// The fields of one result. Scripts rely on their names.
#[derive(Serialize)]
struct Record<'a> {
    id: u64,
    status: &'static str,
    cost: Option<Number>,
    expanded: u64,
    generated: u64,
    seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    episodes: Option<u64>,
    algorithm: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    limit: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<&'a RawValue>,
}

impl<'a> Record<'a> {
    fn new(id: u64, settings: &Settings, result: &'a Result<Answer, String>) -> Result<Self> {
        let answer = result.as_ref().ok();
        let stats = answer.map(|answer| answer.stats).unwrap_or_default();
        let number = |cost: f64| {
            if cost.fract() == 0.0 { Some((cost as u64).into()) } else { Number::from_f64(cost) }
        };
        Ok(Self {
            id,
            status: answer.map_or("invalid", Answer::status_name),
            cost: answer.and_then(|answer| number(answer.cost?)),
            expanded: stats.expanded,
            generated: stats.generated,
            seconds: answer.map_or(0.0, |answer| answer.time.as_secs_f64()),
            episodes: settings.algorithm.is_agent().then_some(stats.episodes),
            algorithm: settings.algorithm.name(),
            limit: match answer.map(|answer| answer.status) {
                Some(Status::BudgetExhausted(limit)) => Some(limit.to_string()),
                _ => None,
            },
            error: result.as_ref().err().map(String::as_str),
            path: answer
                .and_then(|answer| answer.path.as_deref())
                .map(serde_json::from_str)
                .transpose()?,
        })
    }
}

struct Printer<'a> {
    format: Format,
    settings: &'a Settings,
}

impl Printer<'_> {
    fn header(&self) -> Result<()> {
        let names =
            ["id", "status", "cost", "expanded", "generated", "seconds", "episodes", "algorithm"];
        match self.format {
            Format::Json => Ok(()),
            Format::Csv => print(&csv_line(names.iter().chain(&["limit", "error", "path"]))?),
            Format::Table => print(&self.columns(&names.map(str::to_owned))),
        }
    }

    fn record(&self, record: &Record<'_>) -> Result<()> {
        let Record { id, limit, error, path, .. } = record;
        let cost = record.cost.as_ref().map(|cost| match cost.as_f64() {
            Some(length) if cost.is_f64() && self.format == Format::Table => format!("{length:.5}"),
            _ => cost.to_string(),
        });
        let cells = [
            id.to_string(),
            record.status.to_owned(),
            cost.unwrap_or_default(),
            record.expanded.to_string(),
            record.generated.to_string(),
            format!("{:.*}", if self.format == Format::Table { 6 } else { 9 }, record.seconds),
            record.episodes.map(|episodes| episodes.to_string()).unwrap_or_default(),
            record.algorithm.to_owned(),
        ];
        let path = path.map(RawValue::get);
        match self.format {
            Format::Json => print(&(serde_json::to_string(record)? + "\n"))?,
            Format::Csv => {
                let error = error.map(search_io::cell_text);
                let extras =
                    [limit.as_deref(), error.as_deref(), path].map(Option::unwrap_or_default);
                print(&csv_line(cells.iter().map(String::as_str).chain(extras))?)?;
            }
            Format::Table => {
                print(&self.columns(&cells))?;
                path.map_or(Ok(()), |path| print(&format!("path: {path}\n")))?;
            }
        }
        if let Some(error) = error {
            tracing::error!("{error}");
        }
        if let Some(limit) = limit {
            tracing::warn!("problem {id} stopped at the {limit}");
        }
        Ok(())
    }

    /// Fixed widths, because rows are printed before the later ones are known.
    fn columns(
        &self,
        [id, status, cost, expanded, generated, seconds, episodes, algorithm]: &[String; 8],
    ) -> String {
        let episodes = if self.settings.algorithm.is_agent() {
            format!(" {episodes:>9}")
        } else {
            String::new()
        };
        format!(
            "{id:>5}  {status:<16} {cost:>13} {expanded:>11} {generated:>12} {seconds:>10}{episodes}  {algorithm}\n"
        )
    }
}
