//! Every variant with every seed and problem.

use std::time::Duration;

use anyhow::Result;
use hsearch_solvers::{Answer, Family, Parameter, Refusal, Solver, TableStore, derive_seed};
use search_core::Budget;
use search_io::cell_text;

use super::rows::Run;
use super::variant::Variant;
use crate::runner::{Design, reuse};

#[derive(Clone, Copy)]
pub(super) struct Task {
    variant: usize,
    seed: usize,
    problem: usize,
}

pub(super) struct Plan<'a> {
    pub(super) variants: &'a [Variant<'a>],
    pub(super) seeds: &'a [u64],
    pub(super) budget: Budget,
    pub(super) tables: &'a TableStore,
}

impl Plan<'_> {
    /// A variant's solver, with its tables ready. Tables that cannot be built are the machine's failure,
    /// and must not become rows as a refusal does.
    pub(super) fn solver(
        &self,
        variant: &Variant<'_>,
        seed: u64,
        seed_of_ties: u64,
    ) -> Result<Result<Solver, Refusal>> {
        let mut request = variant.request(self.tables);
        request.budget = self.budget;
        request.limits_tables = false;
        request.tables.seed = seed;
        request.seed = seed_of_ties;
        let job = variant.input.space.job(&request);
        if let Ok(job) = &job {
            job.prepare().map_err(|error| {
                error.context(format!("{} on {}", variant.label(), variant.input.name))
            })?;
        }
        Ok(job.map(|job| job.solver()))
    }
}

impl Design for Plan<'_> {
    type Task = Task;
    type Row = Run;
    type Key = (String, String, u64, usize);
    /// The last solver, with the variant and the seeds that it is for.
    type Worker = Option<((usize, u64, u64), Result<Solver, Refusal>)>;

    fn tasks(&self) -> Vec<Task> {
        let of_variant = |(variant, of): (usize, &Variant<'_>)| {
            let problems = of.input.problems;
            (0..self.seeds.len() * problems).map(move |at| Task {
                variant,
                seed: at / problems,
                problem: at % problems,
            })
        };
        self.variants.iter().enumerate().flat_map(of_variant).collect()
    }

    fn task_key(&self, task: &Task) -> Self::Key {
        let variant = &self.variants[task.variant];
        (
            variant.input.name.clone(),
            cell_text(&variant.label()),
            self.seeds[task.seed],
            task.problem + 1,
        )
    }

    fn row_key(run: &Run) -> Self::Key {
        (run.input.clone(), run.variant.clone(), run.seed, run.problem)
    }

    fn changed_count(&self) -> Option<&'static str> {
        let is_ordered = |variant: &Variant<'_>| variant.may_take(Parameter::CanonicalOrdering);
        self.variants.iter().any(is_ordered).then_some("`generated` of best-first search on grids")
    }

    fn run(&self, worker: &mut Self::Worker, task: &Task) -> Result<Run> {
        let of = &self.variants[task.variant];
        let (input, variant, seed, problem) = self.task_key(task);
        let _span = tracing::debug_span!("job", input, variant, seed).entered();
        // An agent that breaks ties at random gets a seed for each problem, and so is made anew for each.
        let is_random = of.algorithm.profile().family == Family::MiniminAgent;
        let ties = if is_random { derive_seed(seed, &format!("ties {problem}")) } else { seed };
        let solver = reuse(worker, (task.variant, seed, ties), || self.solver(of, seed, ties))?;
        let began = thread_time();
        let result = match solver {
            Ok(solver) => solver
                .solve(task.seed * of.input.problems + task.problem)
                .map(Ok)
                .or_else(|error| error.downcast().map(Err))?,
            Err(refusal) => Err::<Answer, Refusal>(refusal.clone()),
        };
        let cpu_time = thread_time().zip(began).map(|(now, began)| now.saturating_sub(began));
        let answer = result.as_ref().ok();
        let stats = answer.map(|answer| answer.stats).unwrap_or_default();
        let learning = answer.and_then(|answer| answer.learning);
        let nearest = answer.and_then(|answer| answer.nearest);
        Ok(Run {
            input,
            variant,
            seed,
            problem,
            algorithm: of.algorithm.to_string(),
            heuristic: of.heuristic.label.map(cell_text),
            parameters: of.parameters,
            status: answer.map_or("invalid", Answer::status_name).to_owned(),
            limit: answer.and_then(Answer::limit).map(|limit| limit.to_string()),
            cost: answer.and_then(|answer| answer.cost),
            expanded: stats.expanded,
            generated: stats.generated,
            episodes: of.algorithm.is_agent().then_some(stats.episodes),
            seconds: answer.map_or(0.0, |answer| answer.time.as_secs_f64()),
            error: result.as_ref().err().map(|refusal| cell_text(&refusal.to_string())),
            lower_bound: answer.and_then(|answer| answer.lower_bound),
            trials_done: learning.map(|learning| learning.trials),
            converged: learning.map(|learning| learning.has_converged),
            total_cost: learning.map(|learning| learning.total_cost),
            abstract_expanded: Some(stats.abstract_expanded)
                .filter(|&count| count > 0 || of.algorithm.is_bidirectional()),
            nearest: nearest.map(|cell| format!("[{},{}]", cell.x, cell.y)),
            cpu_seconds: cpu_time.map(|time| time.as_secs_f64()),
        })
    }
}

/// The processor time that this thread has taken. A run uses no other thread.
#[cfg(target_os = "linux")]
fn thread_time() -> Option<Duration> {
    rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime).try_into().ok()
}

#[cfg(not(target_os = "linux"))]
fn thread_time() -> Option<Duration> {
    None
}
