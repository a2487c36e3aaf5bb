//! Solving a batch, and printing one record for each problem, in input order.

use anyhow::Result;
use hsearch_solvers::{Algorithm, Answer, Learning, Settings, for_each_in_order};
use search_core::{Limit, Status};
use serde::Serialize;
use serde_json::Number;
use serde_json::value::RawValue;

use super::{csv_line, print};
use crate::Verdict;
use crate::options::{Format, Globals};

const COLUMNS: [&str; 9] = [
    "id",
    "status",
    "cost",
    "expanded",
    "generated",
    "seconds",
    "episodes",
    "algorithm",
    "heuristic",
];

/// A problem of a batch, or why its line could not be read as one.
pub(crate) struct Entry<P> {
    pub(crate) id: u64,
    pub(crate) problem: Result<P, String>,
}

type Listener = Box<dyn Fn(&Answer) -> Result<()> + Sync>;

/// How a batch is to be run and shown.
pub(crate) struct Batch {
    format: Format,
    algorithm: Algorithm,
    shows_path: bool,
    pub(crate) shows_moves: bool,
    heuristic: Option<String>,
    /// Hears of each answer, after it is printed.
    pub(crate) also: Option<Listener>,
    /// How many problems are solved at once.
    pub(crate) threads: usize,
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
    #[serde(skip_serializing_if = "Option::is_none")]
    abstract_expanded: Option<u64>,
    algorithm: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    heuristic: Option<&'a str>,
    #[serde(flatten)]
    trials: Option<Learning>,
    #[serde(skip_serializing_if = "Option::is_none")]
    nearest: Option<[u32; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    limit: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<&'a RawValue>,
}

impl Batch {
    pub(crate) fn new(globals: &Globals, settings: &Settings) -> Self {
        Self {
            format: globals.format,
            algorithm: settings.algorithm,
            shows_path: globals.path,
            shows_moves: false,
            heuristic: None,
            also: None,
            threads: globals.threads(),
        }
    }

    /// Has the records name a heuristic: this one, unless the algorithm has no use for it.
    pub(crate) fn guided_by(self, name: impl ToString) -> Self {
        let heuristic = match self.algorithm {
            Algorithm::Subgoals => None,
            algorithm if algorithm.is_blind() => Some("none".to_owned()),
            algorithm if algorithm.is_hierarchical() => Some("hierarchy".to_owned()),
            _ => Some(name.to_string()),
        };
        Self { heuristic, ..self }
    }

    /// Solves the entries, and prints each record as its turn comes. Each thread makes its solver
    /// with `init`, when it first has a problem.
    pub(crate) fn solve<P: Sync, S>(
        &self,
        entries: &[Entry<P>],
        init: impl Fn() -> S + Sync,
        solve: impl Fn(&mut S, &P) -> Result<Answer> + Sync,
    ) -> Result<Verdict> {
        let work = |solver: &mut Option<S>, entry: &Entry<P>| match &entry.problem {
            Ok(problem) => solve(solver.get_or_insert_with(&init), problem).map(Ok),
            Err(error) => Ok(Err(error.clone())),
        };
        let mut verdict = Verdict::Success;
        for_each_in_order(
            entries,
            self.threads,
            || None,
            work,
            |at, result: Result<_>| {
                let result = result?;
                if at == 0 {
                    self.print_header()?;
                }
                self.print_record(&self.record(entries[at].id, &result)?)?;
                self.also
                    .as_ref()
                    .zip(result.as_ref().ok())
                    .map_or(Ok(()), |(also, answer)| also(answer))?;
                let solved = result.ok().filter(|answer| answer.status == Status::Solved);
                match solved.map(|answer| answer.moves) {
                    None => verdict = Verdict::SomeUnsolved,
                    Some(Some(moves)) if self.shows_moves => print(&format!("{moves}\n"))?,
                    Some(_) => {}
                }
                anyhow::Ok(())
            },
        )?;
        if entries.is_empty() {
            tracing::warn!("there are no problems to solve");
        }
        Ok(verdict)
    }

    fn record<'a>(&'a self, id: u64, result: &'a Result<Answer, String>) -> Result<Record<'a>> {
        let answer = result.as_ref().ok();
        let stats = answer.map(|answer| answer.stats).unwrap_or_default();
        let number = |cost: f64| {
            if cost.fract() == 0.0 { Some((cost as u64).into()) } else { Number::from_f64(cost) }
        };
        let path = answer.filter(|_| self.shows_path).and_then(|answer| answer.path.as_deref());
        Ok(Record {
            id,
            status: answer.map_or("invalid", Answer::status_name),
            cost: answer.and_then(|answer| number(answer.cost?)),
            expanded: stats.expanded,
            generated: stats.generated,
            seconds: answer.map_or(0.0, |answer| answer.time.as_secs_f64()),
            episodes: self.algorithm.is_agent().then_some(stats.episodes),
            abstract_expanded: self.algorithm.is_bidirectional().then_some(stats.abstract_expanded),
            algorithm: self.algorithm.name(),
            heuristic: self.heuristic.as_deref(),
            trials: answer.and_then(|answer| answer.trials),
            nearest: answer.and_then(|answer| answer.nearest).map(|cell| [cell.x, cell.y]),
            limit: answer.and_then(Answer::limit_name),
            error: result.as_ref().err().map(String::as_str),
            path: path.map(serde_json::from_str).transpose()?,
        })
    }

    fn print_header(&self) -> Result<()> {
        match self.format {
            Format::Json => Ok(()),
            Format::Csv => print(&csv_line(COLUMNS.iter().chain(&[
                "trials",
                "converged",
                "total_cost",
                "limit",
                "error",
                "path",
                "abstract_expanded",
                "nearest",
            ]))?),
            Format::Table => print(&self.line_up(&COLUMNS.map(str::to_owned))),
        }
    }

    fn print_record(&self, record: &Record<'_>) -> Result<()> {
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
            record.heuristic.unwrap_or_default().to_owned(),
        ];
        let path = path.map(RawValue::get);
        match self.format {
            Format::Json => print(&(serde_json::to_string(record)? + "\n"))?,
            Format::Csv => {
                let error = error.map(search_io::cell_text);
                let abstracts = record.abstract_expanded.map(|count| count.to_string());
                let nearest = record.nearest.map(|[x, y]| format!("[{x},{y}]"));
                let extras = [
                    limit.as_deref(),
                    error.as_deref(),
                    path,
                    abstracts.as_deref(),
                    nearest.as_deref(),
                ]
                .map(Option::unwrap_or_default);
                let trials = record.trials.map(|of| {
                    [of.trials.to_string(), of.has_converged.to_string(), of.total_cost.to_string()]
                });
                print(&csv_line(
                    cells
                        .iter()
                        .chain(&trials.unwrap_or_default())
                        .map(String::as_str)
                        .chain(extras),
                )?)?;
            }
            Format::Table => {
                print(&self.line_up(&cells))?;
                if let Some(Learning { trials, has_converged, total_cost, .. }) = record.trials {
                    let verdict = if has_converged { "converged" } else { "not converged" };
                    print(&format!(
                        "trials: {trials}, {verdict}; together they cost {total_cost:.2}\n"
                    ))?;
                }
                if let Some([x, y]) = record.nearest {
                    print(&format!("the goal cannot be reached; the path ends at {x},{y}\n"))?;
                }
                if let Some(count @ 1..) = record.abstract_expanded {
                    print(&format!("abstract states expanded: {count}\n"))?;
                }
                path.map_or(Ok(()), |path| print(&format!("path: {path}\n")))?;
            }
        }
        if let Some(error) = error {
            tracing::error!("{error}");
        }
        match limit {
            Some(limit) if *limit == Limit::CostRange.to_string() => {
                tracing::warn!("problem {id} has no path whose cost is small enough to hold");
            }
            Some(limit) => tracing::warn!("problem {id} stopped at the {limit}"),
            None => {}
        }
        Ok(())
    }

    /// Fixed widths, because rows are printed before the later ones are known.
    fn line_up(&self, cells: &[String; COLUMNS.len()]) -> String {
        let [id, status, cost, expanded, generated, seconds, episodes, algorithm, heuristic] =
            cells;
        let episodes =
            if self.algorithm.is_agent() { format!(" {episodes:>9}") } else { String::new() };
        let names = if self.heuristic.is_some() {
            format!("{algorithm:<11} {heuristic}")
        } else {
            algorithm.clone()
        };
        format!(
            "{id:>5}  {status:<16} {cost:>13} {expanded:>11} {generated:>12} {seconds:>10}{episodes}  {names}\n"
        )
    }
}
