//! IDA\* under several heuristics, on the same boards.

use anyhow::Result;
use hsearch_solvers::units::mebibytes;
use hsearch_solvers::{Algorithm, Amount, Job, Pruning, Request, Solver, Space, TableStore};
use search_tiles::{Board, Puzzle};
use serde::{Deserialize, Serialize};

use crate::folder::{Folder, Input};
use crate::runner::{Design, complete, reuse};
use crate::statistics::{Interval, mean};
use crate::table::interval;
use crate::{Options, Table, figure};

/// One way of searching.
pub(super) struct Variant {
    pub(super) heuristic: String,
    pub(super) reflects: bool,
    pub(super) has_automaton: bool,
    /// The mean nodes that the literature gives.
    pub(super) published: Option<f64>,
}

impl Variant {
    pub(super) fn plain(heuristic: impl Into<String>) -> Self {
        Self { heuristic: heuristic.into(), reflects: false, has_automaton: false, published: None }
    }

    fn name(&self) -> String {
        let reflection = if self.reflects { " + reflection" } else { "" };
        format!(
            "{}{reflection}{}",
            self.heuristic,
            if self.has_automaton { " + automaton" } else { "" }
        )
    }
}

/// A puzzle, its boards with their ids, and the ways to solve them.
pub(super) struct Study {
    pub(super) puzzle: Puzzle,
    pub(super) boards: Vec<(u64, Board)>,
    pub(super) variants: Vec<Variant>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Run {
    puzzle: String,
    heuristic: String,
    problem: usize,
    id: u64,
    cost: f64,
    expanded: u64,
    pub(super) generated: u64,
    pub(super) seconds: f64,
}

#[derive(Serialize)]
pub(super) struct Summary {
    pub(super) puzzle: String,
    pub(super) heuristic: String,
    problems: usize,
    pub(super) cost: f64,
    pub(super) generated: f64,
    generated_low: Option<f64>,
    generated_high: Option<f64>,
    published_generated: Option<f64>,
    pub(super) seconds: f64,
    table_bytes: usize,
    #[serde(skip)]
    pub(super) runs: Vec<Run>,
}

impl Study {
    pub(super) fn input(&self) -> Input {
        let listing: String =
            self.boards.iter().map(|(id, board)| format!("{id} {board}\n")).collect();
        Input::new(format!("boards for {}", self.puzzle.goal()), &listing)
    }
}

/// A variant that is ready to run.
struct Prepared<'a> {
    study: &'a Study,
    name: String,
    job: Job,
}

impl Design for Vec<Prepared<'_>> {
    /// A variant's place, and a board's.
    type Task = (usize, usize);
    type Row = Run;
    type Key = (String, String, usize);
    /// The last solver, with its variant's place.
    type Worker = Option<(usize, Solver)>;

    fn tasks(&self) -> Vec<Self::Task> {
        let boards = |(at, variant): (usize, &Prepared<'_>)| {
            (0..variant.study.boards.len()).map(move |board| (at, board))
        };
        self.iter().enumerate().flat_map(boards).collect()
    }

    fn task_key(&self, &(variant, board): &Self::Task) -> Self::Key {
        (self[variant].study.puzzle.shape().to_string(), self[variant].name.clone(), board + 1)
    }

    fn row_key(run: &Run) -> Self::Key {
        (run.puzzle.clone(), run.heuristic.clone(), run.problem)
    }

    fn run(&self, worker: &mut Self::Worker, task: &Self::Task) -> Result<Run> {
        let Prepared { study, job, .. } = &self[task.0];
        let (id, _) = study.boards[task.1];
        let answer = reuse(worker, task.0, || Ok(job.solver()))?.solve(task.1)?;
        let (puzzle, heuristic, problem) = self.task_key(task);
        let (cost, stats) = (answer.cost.map_or(0.0, Amount::to_f64), answer.stats);
        Ok(Run {
            puzzle,
            heuristic,
            problem,
            id,
            cost,
            expanded: stats.expanded,
            generated: stats.generated,
            seconds: answer.time.as_secs_f64(),
        })
    }
}

/// Does the studies' runs, and returns a summary for each variant of each.
pub(super) fn carry_out(
    studies: &[Study],
    folder: &Folder,
    options: &Options,
) -> Result<Vec<Summary>> {
    let all = || {
        studies.iter().flat_map(|study| study.variants.iter().map(move |variant| (study, variant)))
    };
    let (store, mut prepared) = (TableStore::new(options.threads), Vec::new());
    for (study, variant) in all() {
        let mut request = Request::new(Algorithm::Ida).guided_by(&variant.heuristic);
        request.tables = store.clone();
        request.parameters.reflection = Some(variant.reflects);
        request.parameters.pruning =
            Some(if variant.has_automaton { Pruning::Automaton } else { Pruning::Parent });
        let space =
            Space::tiles(study.puzzle.clone(), study.boards.iter().map(|&(_, board)| board));
        prepared.push(Prepared { study, name: variant.name(), job: space.job(&request)? });
    }
    let sizes = prepared.iter().map(|variant| variant.job.prepare()).collect::<Result<Vec<_>>>()?;
    let mut rows = complete(&prepared, folder, options)?.into_iter();
    let summaries = all().zip(sizes).map(|((study, variant), table_bytes)| {
        let runs: Vec<Run> = rows.by_ref().take(study.boards.len()).collect();
        let generated: Vec<f64> = runs.iter().map(|run| run.generated as f64).collect();
        let interval = Interval::of_mean(&generated, options.seed);
        Summary {
            puzzle: study.puzzle.shape().to_string(),
            heuristic: variant.name(),
            problems: runs.len(),
            cost: mean(runs.iter().map(|run| run.cost)),
            generated: mean(generated),
            generated_low: interval.map(|interval| interval.low),
            generated_high: interval.map(|interval| interval.high),
            published_generated: variant.published,
            seconds: mean(runs.iter().map(|run| run.seconds)),
            table_bytes,
            runs,
        }
    });
    Ok(summaries.collect())
}

/// Means for each board. Columns that would be empty are left out.
pub(super) fn table(summaries: &[Summary]) -> Table {
    let has_published = summaries.iter().any(|summary| summary.published_generated.is_some());
    let has_tables = summaries.iter().any(|summary| summary.table_bytes > 0);
    let mut figures = vec!["Nodes generated", "95% interval", "Of the first", "ms", "M nodes/s"];
    figures.extend(
        has_tables
            .then_some("Tables")
            .into_iter()
            .chain(has_published.then_some("Published nodes")),
    );
    let mut table = Table::new(&["Heuristic"], &figures);
    for summary in summaries {
        let mut cells = vec![
            summary.heuristic.clone(),
            figure(summary.generated),
            interval(summary.generated_low, summary.generated_high),
            figure(summary.generated / summaries[0].generated),
            figure(summary.seconds * 1e3),
            figure(summary.generated / summary.seconds / 1e6),
        ];
        let size = if summary.table_bytes == 0 {
            "-".to_owned()
        } else {
            mebibytes(summary.table_bytes as u64)
        };
        cells.extend(has_tables.then_some(size));
        cells
            .extend(has_published.then(|| figure(summary.published_generated.unwrap_or(f64::NAN))));
        table.row(cells);
    }
    table
}
