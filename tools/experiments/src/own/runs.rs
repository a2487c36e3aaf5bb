//! Every input with every algorithm, parameter, seed and problem.

use std::collections::BTreeMap;

use anyhow::Result;
use hsearch_solvers::{Algorithm, Answer, Settings, TableMaker};
use search_core::Budget;
use search_io::cell_text;
use search_tiles::tables::Tables;
use serde::{Deserialize, Serialize};

use super::definition::Definition;
use super::subject::{Solve, Subject};
use crate::runner::{Design, check_size};
use crate::{derive_seed, error_message};

/// One algorithm with one value of each parameter that it takes, on one input.
pub(super) struct Variant<'a> {
    pub(super) subject: &'a Subject,
    pub(super) settings: Settings,
    pub(super) heuristic: Option<&'a str>,
}

/// A parameter's values, or only the default if there are none or it does not apply.
fn values<T: Copy>(given: &[T], applies: bool) -> Vec<Option<T>> {
    if applies && !given.is_empty() {
        given.iter().copied().map(Some).collect()
    } else {
        vec![None]
    }
}

impl<'a> Variant<'a> {
    pub(super) fn all(
        definition: &'a Definition,
        subjects: &'a [Subject],
        seeds: usize,
    ) -> Result<Vec<Self>> {
        let (parameters, mut variants, mut runs) = (&definition.parameters, Vec::new(), 0u64);
        for subject in subjects {
            for &(algorithm, _) in
                definition.algorithms.iter().filter(|(algorithm, _)| subject.takes(*algorithm))
            {
                let heuristics = subject.heuristics(
                    algorithm,
                    parameters.heuristic.iter().map(|(name, _)| name.as_str()),
                );
                let lookaheads = values(&parameters.lookahead, algorithm.is_agent());
                let (weights, horizons) = (
                    values(&parameters.weight, algorithm.takes_weight()),
                    values(&parameters.horizon, algorithm.has_horizon()),
                );
                let factors = [
                    heuristics.len(),
                    lookaheads.len(),
                    weights.len(),
                    horizons.len(),
                    seeds,
                    subject.problems,
                ];
                runs = runs.saturating_add(
                    factors
                        .iter()
                        .fold(1, |product: u64, &factor| product.saturating_mul(factor as u64)),
                );
                check_size(runs)?;
                for &heuristic in &heuristics {
                    for (&weight, &horizon) in weights
                        .iter()
                        .flat_map(|weight| horizons.iter().map(move |horizon| (weight, horizon)))
                    {
                        variants.extend(lookaheads.iter().map(|&lookahead| {
                            let mut settings = Settings::new(algorithm);
                            (settings.lookahead, settings.weight, settings.horizon) =
                                (lookahead, weight, horizon);
                            Self { subject, settings, heuristic }
                        }));
                    }
                }
            }
        }
        Ok(variants)
    }

    pub(super) fn runs(&self, seeds: &[u64]) -> usize {
        self.subject.problems * seeds.len()
    }

    pub(super) fn algorithm(&self) -> Algorithm {
        self.settings.algorithm
    }

    /// The lookahead, the weight and the horizon, where they are set.
    pub(super) fn numbers(&self) -> [(&'static str, Option<f64>); 3] {
        let Settings { lookahead, weight, horizon, .. } = self.settings;
        [
            ("lookahead", lookahead.map(|lookahead| lookahead.get().into())),
            // A weight is held in binary, a hair below what was written.
            ("weight", weight.map(|weight| (weight.to_f64() * 1e9).round() / 1e9)),
            ("horizon", horizon.map(|horizon| horizon.get().into())),
        ]
    }

    /// The algorithm with its parameters, but for the one that is `left_out`.
    pub(super) fn label_without(&self, left_out: &str) -> String {
        let numbers = self.numbers().into_iter().filter(|(name, _)| *name != left_out);
        let numbers = numbers.filter_map(|(name, value)| Some(format!(" {name}={}", value?)));
        let heuristic = self.heuristic.map(|name| format!(" {name}"));
        [self.algorithm().to_string()].into_iter().chain(heuristic).chain(numbers).collect()
    }

    pub(super) fn label(&self) -> String {
        self.label_without("")
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct Run {
    input: String,
    /// The algorithm and its parameters in one cell, for grouping.
    variant: String,
    seed: u64,
    problem: usize,
    algorithm: String,
    heuristic: Option<String>,
    lookahead: Option<u32>,
    weight: Option<f64>,
    horizon: Option<u32>,
    pub(super) status: String,
    limit: Option<String>,
    pub(super) cost: Option<f64>,
    pub(super) expanded: u64,
    generated: u64,
    episodes: Option<u64>,
    pub(super) seconds: f64,
    pub(super) error: Option<String>,
}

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
    pub(super) maker: TableMaker,
    /// By input and heuristic.
    pub(super) tables: &'a BTreeMap<(&'a str, &'a str), Option<Tables>>,
}

impl<'a> Design for Plan<'a> {
    type Task = Task;
    type Row = Run;
    type Key = (String, String, u64, usize);
    /// The last solver, with the variant and the seed that it is for.
    type Worker = Option<((usize, usize), Solve<'a>)>;

    fn tasks(&self) -> Vec<Task> {
        let of_variant = |(variant, of): (usize, &Variant<'_>)| {
            let problems = of.subject.problems;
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
            variant.subject.name.clone(),
            cell_text(&variant.label()),
            self.seeds[task.seed],
            task.problem + 1,
        )
    }

    fn row_key(run: &Run) -> Self::Key {
        (run.input.clone(), run.variant.clone(), run.seed, run.problem)
    }

    fn run(&self, worker: &mut Self::Worker, task: &Task) -> Result<Run> {
        let (of, (input, variant, seed, problem)) =
            (&self.variants[task.variant], self.task_key(task));
        let &Variant { subject, mut settings, heuristic } = of;
        // An agent that breaks ties at random gets a seed for each problem, and so is made anew for each.
        let is_random = of.algorithm().has_horizon();
        (settings.budget, settings.seed) = (
            self.budget,
            if is_random { derive_seed(seed, &format!("ties {problem}")) } else { seed },
        );
        let made_for = (task.variant, task.seed);
        let (_, solve) = match worker.take().filter(|(held, _)| *held == made_for && !is_random) {
            Some(kept) => worker.insert(kept),
            None => {
                let tables = heuristic
                    .and_then(|name| self.tables.get(&(subject.name.as_str(), name))?.as_ref());
                worker.insert((made_for, subject.solver(settings, heuristic, tables, self.maker)?))
            }
        };
        let result = solve(task.seed * subject.problems + task.problem);
        let answer = result.as_ref().ok();
        let stats = answer.map(|answer| answer.stats).unwrap_or_default();
        Ok(Run {
            input,
            variant,
            seed,
            problem,
            algorithm: of.algorithm().to_string(),
            heuristic: heuristic.map(cell_text),
            lookahead: settings.lookahead.map(|lookahead| lookahead.get()),
            weight: of.numbers()[1].1,
            horizon: settings.horizon.map(|horizon| horizon.get()),
            status: answer.map_or("invalid", |answer| answer.status_name()).to_owned(),
            limit: answer.and_then(Answer::limit_name),
            cost: answer.and_then(|answer| answer.cost),
            expanded: stats.expanded,
            generated: stats.generated,
            episodes: of.algorithm().is_agent().then_some(stats.episodes),
            seconds: answer.map_or(0.0, |answer| answer.time.as_secs_f64()),
            error: result.as_ref().err().map(|error| cell_text(&error_message(error))),
        })
    }
}
