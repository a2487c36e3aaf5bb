//! A result in a form that does not depend on the domain.

use std::fmt::Write;
use std::time::Duration;

use search_core::{Cost, Outcome, Stats, Status};
use search_graph::Node;
use search_grid::Cell;

/// A state that can stand in a JSON path.
pub trait ToJson {
    /// Appends the state's JSON.
    fn write_json(&self, json: &mut String);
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
        let cost = outcome.cost().map(Cost::to_f64);
        Self { status: outcome.status, cost, stats: outcome.stats, time, path }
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
