//! A result in a form that does not depend on the domain.

use std::fmt::Write;
use std::time::Duration;

use search_abstraction::Vector;
use search_core::{Cost, Outcome, Stats, Status};
use search_graph::Node;
use search_grid::Cell;
use search_tiles::Board;

use crate::Learning;

/// A state that can stand in a JSON path.
pub trait ToJson: Sized {
    /// Appends the state's JSON.
    fn write_json(&self, json: &mut String);

    /// The moves along a path, for people, if the states alone would be hard to follow.
    fn describe_moves(_path: &[Self]) -> Option<String> {
        None
    }
}

impl ToJson for Cell {
    fn write_json(&self, json: &mut String) {
        let _ = write!(json, "[{},{}]", self.x, self.y);
    }
}

impl ToJson for Node {
    fn write_json(&self, json: &mut String) {
        let _ = write!(json, "{self}");
    }
}

fn write_values(values: &[u8], json: &mut String) {
    json.push('[');
    for (at, value) in values.iter().enumerate() {
        let _ = write!(json, "{}{value}", if at == 0 { "" } else { "," });
    }
    json.push(']');
}

impl ToJson for Vector {
    fn write_json(&self, json: &mut String) {
        write_values(self, json);
    }
}

impl ToJson for Board {
    fn write_json(&self, json: &mut String) {
        write_values(self.tiles(), json);
    }

    fn describe_moves(path: &[Self]) -> Option<String> {
        let moved = path.windows(2).map(|pair| format!(" {}", pair[0].tiles()[pair[1].blank()]));
        let tiles: String = moved.collect();
        Some(format!(
            "moves (the tiles to slide):{}",
            if tiles.is_empty() { " none" } else { &tiles }
        ))
    }
}

/// What one run found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// How the run ended.
    pub status: Status,
    /// The solution's cost. For an agent it is all that was walked, whether or not it arrived.
    pub cost: Option<f64>,
    /// The work done.
    pub stats: Stats,
    /// The time for the search and for building its path.
    pub time: Duration,
    /// The path as a JSON array, if it was wanted.
    pub path: Option<String>,
    /// The same for people, in domains that have a way to say it.
    pub moves: Option<String>,
    /// If the goal could not be reached and a near cell would do, that cell.
    pub nearest: Option<Cell>,
    /// If there were repeated trials, what they came to. The cost and the path are then the last one's.
    pub trials: Option<Learning>,
}

impl Answer {
    /// The answer for a search that took `time`.
    pub fn new<S: ToJson, C: Cost>(
        outcome: &Outcome<S, C>,
        time: Duration,
        wants_path: bool,
    ) -> Self {
        let path = wants_path.then(|| {
            let mut json = String::from("[");
            for (at, state) in outcome.path.states.iter().enumerate() {
                json.push_str(if at == 0 { "" } else { "," });
                state.write_json(&mut json);
            }
            json + "]"
        });
        let moves = wants_path.then(|| S::describe_moves(&outcome.path.states)).flatten();
        Self { path, moves, ..Self::without_path(outcome, time) }
    }

    /// The same, for a caller that spells out the path itself.
    pub fn without_path<S, C: Cost>(outcome: &Outcome<S, C>, time: Duration) -> Self {
        let (status, cost) = (outcome.status, outcome.cost().map(Cost::to_f64));
        Self {
            status,
            cost,
            stats: outcome.stats,
            time,
            path: None,
            moves: None,
            nearest: None,
            trials: None,
        }
    }

    /// The limit that ended the run, if one did, as results spell it.
    pub fn limit_name(&self) -> Option<String> {
        match self.status {
            Status::BudgetExhausted(limit) => Some(limit.to_string()),
            _ => None,
        }
    }

    /// The status as results spell it.
    pub fn status_name(&self) -> &'static str {
        match self.status {
            Status::Solved => "solved",
            Status::Unreachable => "unreachable",
            Status::BudgetExhausted(_) => "budget-exhausted",
        }
    }
}
