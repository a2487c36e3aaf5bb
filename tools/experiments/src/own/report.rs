//! The summary and the page.

use std::collections::BTreeMap;

use anyhow::Result;
use hsearch_solvers::{Amount, Parameter};
use search_io::cell_text;
use serde::{Serialize, Serializer};
use serde_json::json;

use super::rows::{Run, serialize_row};
use super::variant::Variant;
use crate::page::Page;
use crate::plot::{Axis, Plot};
use crate::statistics::{Interval, mean};
use crate::table::interval;
use crate::{Table, figure};

/// Beyond so many inputs, the page has only their tables.
const MOST_PLOTTED: usize = 20;
const MOST_POINTS: usize = 100;

/// One variant on one input. The means are over the solved runs.
pub(super) struct Summary<'a> {
    input: &'a str,
    variant: String,
    runs: usize,
    solved: usize,
    unreachable: usize,
    budget_exhausted: usize,
    invalid: usize,
    cost: Option<f64>,
    cost_low: Option<f64>,
    cost_high: Option<f64>,
    expanded: Option<f64>,
    seconds: Option<f64>,
    of: (&'a Variant<'a>, &'a [Run]),
}

impl<'a> Summary<'a> {
    pub(super) fn new(variant: &'a Variant<'a>, runs: &'a [Run], seed: u64) -> Self {
        let with = |status: &'static str| runs.iter().filter(move |run| run.status == status);
        let costs: Vec<f64> =
            with("solved").filter_map(|run| run.cost.map(Amount::to_f64)).collect();
        let (interval, of) = (Interval::of_mean(&costs, seed), |value: fn(&Run) -> f64| {
            Some(mean(with("solved").map(value))).filter(|mean| mean.is_finite())
        });
        Self {
            input: &variant.input.name,
            variant: cell_text(&variant.label()),
            runs: runs.len(),
            solved: costs.len(),
            unreachable: with("unreachable").count(),
            budget_exhausted: with("budget-exhausted").count(),
            invalid: with("invalid").count(),
            cost: of(|run| run.cost.map_or(f64::NAN, Amount::to_f64)),
            cost_low: interval.map(|interval| interval.low),
            cost_high: interval.map(|interval| interval.high),
            expanded: of(|run| run.expanded as f64),
            seconds: of(|run| run.seconds),
            of: (variant, runs),
        }
    }
}

impl Serialize for Summary<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (variant, _) = self.of;
        let names = [
            ("input", json!(self.input)),
            ("variant", json!(self.variant)),
            ("algorithm", json!(variant.algorithm.name())),
            ("heuristic", json!(variant.heuristic.label.map(cell_text))),
        ];
        let figures = [
            ("runs", json!(self.runs)),
            ("solved", json!(self.solved)),
            ("unreachable", json!(self.unreachable)),
            ("budget_exhausted", json!(self.budget_exhausted)),
            ("invalid", json!(self.invalid)),
            ("cost", json!(self.cost)),
            ("cost_low", json!(self.cost_low)),
            ("cost_high", json!(self.cost_high)),
            ("expanded", json!(self.expanded)),
            ("seconds", json!(self.seconds)),
        ];
        serialize_row(serializer, &names, &variant.parameters, &figures, &[])
    }
}

/// The page, and the same tables for a terminal.
pub(super) fn write(title: &str, summaries: &[Summary<'_>]) -> Result<(String, String)> {
    let (mut page, mut text) = (Page::new(title), format!("{}\n", cell_text(title)));
    page.text("Costs, expansions and times are means over the solved runs, with a 95% interval for the cost.");
    let mut notices = Vec::new();
    if summaries.iter().any(|summary| summary.budget_exhausted > 0) {
        notices.push(
            "Some runs hit a limit. Means over different problems cannot be compared.".to_owned(),
        );
    }
    for Summary { input, variant, of: (_, runs), .. } in summaries {
        notices.extend(
            runs.iter()
                .find_map(|run| run.error.as_ref())
                .map(|error| format!("{variant} on {input} was refused: {error}")),
        );
    }
    for notice in &notices {
        page.notice(notice);
        text += &format!("{notice}\n");
    }
    for (at, rows) in summaries.chunk_by(|a, b| a.input == b.input).enumerate() {
        let table = table(rows);
        text += &format!("\n{}\n{table}", rows[0].input);
        page.section(rows[0].input).table(&table);
        if at < MOST_PLOTTED {
            let costs =
                Parameter::ALL.iter().filter_map(|&parameter| cost_against(parameter, rows));
            page.plots([solved_by_time(rows)].into_iter().chain(costs).flat_map(Plot::split))?;
        }
    }
    Ok((page.finish(), text))
}

fn table(rows: &[Summary<'_>]) -> Table {
    let mut table = Table::new(
        &["Algorithm"],
        &["Runs", "Solved", "Unreachable", "At a limit", "Cost", "95% interval", "Expanded", "ms"],
    );
    for row in rows {
        let [cost, expanded, ms] =
            [row.cost, row.expanded, row.seconds.map(|seconds| seconds * 1e3)]
                .map(|mean| figure(mean.unwrap_or(f64::NAN)));
        let counts = [row.runs, row.solved, row.unreachable, row.budget_exhausted]
            .map(|count| count.to_string());
        table.row([row.variant.clone()].into_iter().chain(counts).chain([
            cost,
            interval(row.cost_low, row.cost_high),
            expanded,
            ms,
        ]));
    }
    table
}

/// The one comparison that a limit does not distort.
fn solved_by_time(rows: &[Summary<'_>]) -> Plot {
    let mut plot =
        Plot::new("Runs solved within a time", Axis::logarithmic("ms"), Axis::linear("runs"));
    for row in rows {
        let mut times: Vec<f64> = row
            .of
            .1
            .iter()
            .filter(|run| run.status == "solved")
            .map(|run| run.seconds * 1e3)
            .collect();
        times.sort_unstable_by(f64::total_cmp);
        let points =
            times.iter().enumerate().rev().step_by(times.len().div_ceil(MOST_POINTS).max(1));
        plot.line(&row.variant, points.map(|(at, &time)| (time, at as f64 + 1.0)));
    }
    plot
}

/// The mean cost against a parameter, if that is a number and takes more than one value.
fn cost_against(parameter: Parameter, rows: &[Summary<'_>]) -> Option<Plot> {
    let name = parameter.name();
    let mut lines: BTreeMap<String, Vec<(f64, f64)>> = BTreeMap::new();
    for row in rows {
        let point =
            row.of.0.parameters.get(parameter).and_then(|value| value.as_f64()).zip(row.cost);
        let points = lines.entry(row.of.0.label_without(Some(parameter))).or_default();
        if let Some(point) = point {
            points.insert(points.partition_point(|earlier| earlier.0 < point.0), point);
        }
    }
    lines.retain(|_, points| points.len() > 1);
    let mut plot = Plot::new(
        &format!("Cost against {name}"),
        Axis::logarithmic(name),
        Axis::logarithmic("mean cost"),
    );
    for (label, points) in &lines {
        plot.line(label, points.iter().copied());
    }
    (!lines.is_empty()).then_some(plot)
}
