//! One result of a game command, and how it is printed.

use std::time::Duration;

use anyhow::Result;
use search_core::Limit;
use search_games::{Decision, Ending, Notation, Score, Value};
use search_io::cell_text;
use serde::Serialize;

use crate::options::Format;
use crate::output::{csv_line, print};

const COLUMNS: [&str; 12] = [
    "id",
    "status",
    "score",
    "best",
    "nodes",
    "seconds",
    "depth",
    "proven",
    "algorithm",
    "line",
    "limit",
    "error",
];

/// Scripts rely on the names of these fields.
#[derive(Default, Serialize)]
pub(super) struct Record {
    id: usize,
    status: &'static str,
    pub(super) score: Option<Score>,
    best: Option<String>,
    nodes: u64,
    seconds: f64,
    pub(super) depth: u8,
    /// Whether the score is a result of the game, and no estimate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) proven: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    algorithm: Option<&'static str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    line: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    limit: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

impl Record {
    pub(super) fn invalid(error: &str) -> Self {
        Self { status: "invalid", error: Some(error.to_owned()), ..Self::default() }
    }

    fn ended(limit: Option<String>) -> Self {
        Self {
            status: if limit.is_some() { "budget-exhausted" } else { "solved" },
            limit,
            ..Self::default()
        }
    }

    pub(super) fn count(count: Result<u64, Limit>, depth: u8, time: Duration) -> Self {
        let ended = Self::ended(count.err().map(|limit| limit.to_string()));
        Self { nodes: count.unwrap_or(0), seconds: time.as_secs_f64(), depth, ..ended }
    }

    pub(super) fn search<G: Notation, V>(
        game: &G,
        state: &G::State,
        decision: &Decision<G::Move, V>,
        value: Value,
        must_solve: bool,
    ) -> Self {
        let limit = match decision.ending {
            Ending::Exact => None,
            _ if !must_solve && decision.depth > 0 => None,
            Ending::BudgetExhausted(limit) => Some(limit.to_string()),
            _ => Some("depth limit".to_owned()),
        };
        let name = |state: &mut G::State, &chosen| {
            let name = game.move_name(state, chosen);
            *state = game.play(state, chosen);
            Some(name)
        };
        let line: Vec<String> = decision.line.iter().scan(state.clone(), name).collect();
        // An unfinished solution has no score, and its move must not pass for the best.
        let line = if must_solve && limit.is_some() { Vec::new() } else { line };
        Self {
            score: limit.is_none().then_some(value.score()),
            best: line.first().cloned(),
            nodes: decision.nodes,
            depth: decision.depth,
            proven: Some(limit.is_none() && matches!(value, Value::Finished { .. })),
            line,
            ..Self::ended(limit)
        }
    }

    pub(super) fn made_by(self, algorithm: &'static str, time: Duration) -> Self {
        Self { algorithm: Some(algorithm), seconds: time.as_secs_f64(), ..self }
    }

    /// Prints it as the record `id`, after a header if that is 1. Returns whether it is a success.
    pub(super) fn print(mut self, id: usize, format: Format) -> Result<bool> {
        self.id = id;
        let cells = [
            id.to_string(),
            self.status.to_owned(),
            self.score.map(|score| score.to_string()).unwrap_or_default(),
            self.best.clone().unwrap_or_default(),
            self.nodes.to_string(),
            format!("{:.*}", if format == Format::Table { 6 } else { 9 }, self.seconds),
            self.depth.to_string(),
            self.proven.map(|proven| proven.to_string()).unwrap_or_default(),
            self.algorithm.unwrap_or_default().to_owned(),
            self.line.join(" "),
            self.limit.clone().unwrap_or_default(),
            self.error.as_deref().map(cell_text).unwrap_or_default(),
        ];
        let rows = (id == 1).then(|| COLUMNS.map(str::to_owned)).into_iter().chain([cells]);
        print(&match format {
            Format::Json => serde_json::to_string(&self)? + "\n",
            Format::Csv => rows.map(csv_line).collect::<Result<String>>()?,
            Format::Table => rows.map(line_up).collect(),
        })?;
        if let Some(error) = &self.error {
            tracing::error!("{error}");
        }
        if let Some(limit) = &self.limit {
            tracing::warn!("position {id} stopped at the {limit}");
        }
        Ok(self.error.is_none() && self.limit.is_none())
    }
}

fn line_up(
    [id, status, score, best, nodes, seconds, depth, proven, algorithm, line, ..]: [String; 12],
) -> String {
    let row = format!(
        "{id:>5}  {status:<16} {score:>5}  {best:<7} {nodes:>12} {seconds:>10} {depth:>5}  {proven:<6} {algorithm:<10}  {line}"
    );
    format!("{}\n", row.trim_end())
}
