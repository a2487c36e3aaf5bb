//! The options that `psvn` and `puzzle` share, and running and printing what they ask for.

use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use hsearch_solvers::puzzles::{Guide, solve_rules};
use hsearch_solvers::{Algorithm, Answer, Between, Settings, search_between};
use search_abstraction::{Rules, Vector};
use search_bidirectional::{Bidirectional, Goals};
use search_core::{Heuristic, Outcome, Predecessors, Problem};
use serde_json::Value;

use crate::Verdict;
use crate::options::{Format, Globals};
use crate::output::{Batch, Entry};
use crate::parameters::algorithm_parser;

/// What a path's moves are called, and the moves, for people.
pub(crate) type Moves = (&'static str, String);

#[derive(clap::Args)]
pub(crate) struct Method {
    /// The algorithm [default: the fastest optimal one]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = algorithm_parser(Algorithm::is_optimal))]
    algorithm: Option<Algorithm>,
    /// none, or tables that are derived from the rules: pdb, or pdb:ENTRIES [default: the puzzle's
    /// own, or else tables as large as the problem needs]
    #[arg(long, value_name = "NAME")]
    heuristic: Option<String>,
    /// A file of tables from `hsearch pdb build --out`
    #[arg(long, value_name = "FILE")]
    pdb: Option<PathBuf>,
}

/// A [`Method`] with its defaults filled in.
pub(crate) struct Run<'a> {
    method: &'a Method,
    globals: &'a Globals,
    pub(crate) settings: Settings,
}

impl Method {
    pub(crate) fn prepare<'a>(
        &'a self,
        default: Algorithm,
        globals: &'a Globals,
        problems: usize,
    ) -> Run<'a> {
        let mut settings = Settings::new(self.algorithm.unwrap_or(default));
        (settings.budget, settings.seed) = (globals.budget(problems), globals.seed);
        settings.wants_path = globals.path || (globals.format == Format::Table && problems == 1);
        Run { method: self, globals, settings }
    }
}

impl Run<'_> {
    /// The file of tables, if one was named.
    pub(crate) fn file(&self) -> Option<&Path> {
        self.method.pdb.as_deref()
    }

    /// Whether the options ask for nothing but the puzzle's own heuristic, which is called `own`.
    pub(crate) fn takes_own(&self, own: &str) -> bool {
        !self.settings.algorithm.is_hierarchical()
            && self.method.heuristic.as_ref().is_none_or(|name| name.eq_ignore_ascii_case(own))
            && (self.file().is_none() || own == "pdb")
    }

    /// Refuses all else, for a puzzle that has no rules to abstract.
    pub(crate) fn require_own(&self, own: &str) -> Result<()> {
        ensure!(
            self.takes_own(own),
            "this puzzle takes only the heuristic {own}, and no hierarchical algorithm"
        );
        Ok(())
    }

    /// Solves a problem that is given by rules, and prints the result.
    pub(crate) fn solve_rules(
        &self,
        rules: &Rules,
        start: Vector,
        to_json: impl Fn(&Vector) -> Value,
        moves: impl Fn(&[Vector]) -> Moves,
    ) -> Result<Verdict> {
        let named = self.method.heuristic.as_deref().map(str::parse::<Guide>).transpose()?;
        let guide = self.method.pdb.clone().map(Guide::File).or(named);
        let algorithm = self.settings.algorithm;
        if guide.is_some() && !matches!(algorithm, Algorithm::AStar | Algorithm::Ida) {
            tracing::warn!("--heuristic and --pdb have no effect on {algorithm}");
        }
        let guide = guide.unwrap_or(Guide::Growing);
        let solution =
            solve_rules(rules, start, &guide, &self.settings, &self.globals.table_maker())?;
        self.print(
            &solution.heuristic,
            self.answer(&solution.outcome, solution.time, to_json, moves),
        )
    }

    /// Times `search`, and makes its outcome an answer.
    pub(crate) fn time<S>(
        &self,
        search: impl FnOnce(&Settings) -> Outcome<S, u32>,
        to_json: impl Fn(&S) -> Value,
        moves: impl Fn(&[S]) -> Moves,
    ) -> Answer {
        let began = Instant::now();
        let outcome = search(&self.settings);
        self.answer(&outcome, began.elapsed(), to_json, moves)
    }

    /// Solves a problem from both ends, with estimates from `between`, and prints the result.
    pub(crate) fn solve_both_ways<D: Predecessors<State: Eq + Hash, Cost = u32>>(
        &self,
        problem: &Problem<'_, D, impl Goals<D>, impl Heuristic<D>>,
        (heuristic, between): (&str, Between<'_, D>),
        to_json: impl Fn(&D::State) -> Value,
        moves: impl Fn(&[D::State]) -> Moves,
    ) -> Result<Verdict> {
        let began = Instant::now();
        let outcome = search_between(
            &mut Bidirectional::hashed(problem.domain()),
            problem,
            between,
            &self.settings,
        )?;
        self.print(heuristic, self.answer(&outcome, began.elapsed(), to_json, moves))
    }

    fn answer<S>(
        &self,
        outcome: &Outcome<S, u32>,
        time: Duration,
        to_json: impl Fn(&S) -> Value,
        moves: impl Fn(&[S]) -> Moves,
    ) -> Answer {
        let (mut answer, path) = (Answer::without_path(outcome, time), &outcome.path.states);
        if self.settings.wants_path {
            let (name, moves) = moves(path);
            answer.path = Some(path.iter().map(to_json).collect::<Value>().to_string());
            answer.moves =
                Some(format!("{name}: {}", if path.len() < 2 { "none" } else { &moves }));
        }
        answer
    }

    /// A batch that shows the moves if it has one problem.
    pub(crate) fn batch(&self, heuristic: &str, problems: usize) -> Batch {
        let mut batch = Batch::new(self.globals, &self.settings).guided_by(heuristic);
        batch.shows_moves = self.globals.format == Format::Table && problems == 1;
        batch
    }

    /// Prints the answer to a lone problem.
    pub(crate) fn print(&self, heuristic: &str, answer: Answer) -> Result<Verdict> {
        let entry = Entry { id: 1, problem: Ok(answer) };
        self.batch(heuristic, 1).solve(&[entry], || (), |(), answer| Ok(answer.clone()))
    }
}
