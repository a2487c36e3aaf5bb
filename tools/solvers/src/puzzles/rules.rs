//! Solving a space that is given by rules, with a heuristic that nobody designed.

use std::path::PathBuf;
use std::str::FromStr;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use search_abstraction::{Chain, Rules, Vector};
use search_bidirectional::{Bidirectional, FrontToEnd};
use search_core::{AnyOf, Limit, Outcome, Problem, Status};
use search_pdb::RuleTables;

use super::{RuleRecipe, search_hierarchically, search_optimally};
use crate::both_ways::search_both_ways;
use crate::{Algorithm, Recipe, Settings, TableMaker};

/// Where the heuristic for some rules comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Guide {
    /// None at first, then small tables, then large ones, as the problem proves to need them.
    Growing,
    /// `none`
    Blind,
    /// `pdb:ENTRIES`, or `pdb` alone for [`RuleRecipe::LARGE`].
    Tables(u64),
    /// The tables in a file.
    File(PathBuf),
}

impl Guide {
    /// Has the cache hold the tables, if they are large enough to be kept there.
    pub fn prepare(&self, rules: &Rules, seed: u64, maker: &TableMaker) -> Result<()> {
        match *self {
            Self::Tables(entries) if entries > RuleRecipe::SMALL => {
                maker.obtain(&RuleRecipe { rules, entries, seed }).map(drop)
            }
            _ => Ok(()),
        }
    }
}

impl FromStr for Guide {
    type Err = anyhow::Error;

    fn from_str(name: &str) -> Result<Self> {
        let name = name.trim().to_ascii_lowercase();
        Ok(match name.split_once(':') {
            Some(("pdb", entries)) => {
                Self::Tables(entries.parse().context("the number of entries")?)
            }
            None if name == "pdb" => Self::Tables(RuleRecipe::LARGE),
            None if name == "none" => Self::Blind,
            _ => bail!("the heuristics are none, pdb, and pdb:ENTRIES such as pdb:1000000"),
        })
    }
}

/// What [`solve_rules`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RuleSolution {
    /// The last search's outcome, with the counts of all the searches.
    pub outcome: Outcome<Vector, u32>,
    /// The time of all the searches, without that of building tables.
    pub time: Duration,
    /// The name of the last search's heuristic.
    pub heuristic: String,
}

/// Solves one problem with any optimal algorithm. The bidirectional ones run blind.
pub fn solve_rules(
    rules: &Rules,
    start: Vector,
    guide: &Guide,
    settings: &Settings,
    maker: &TableMaker,
) -> Result<RuleSolution> {
    let problem = rules.problem(start)?;
    if settings.algorithm.is_hierarchical() {
        let began = Instant::now();
        let outcome = search_hierarchically(
            &problem,
            &Chain::for_start(rules, problem.start()),
            Vector::clone,
            settings,
        );
        return Ok(RuleSolution {
            outcome,
            time: began.elapsed(),
            heuristic: "hierarchy".to_owned(),
        });
    }
    if settings.algorithm.is_bidirectional() {
        const MOST_GOALS: usize = 1_000_000;
        let (began, start) = (Instant::now(), problem.start());
        let is_viable = problem.may_be_solved_from(start);
        let goals: Vec<Vector> =
            rules.goal_states().take(if is_viable { MOST_GOALS + 1 } else { 0 }).collect();
        ensure!(
            goals.len() <= MOST_GOALS,
            "{} takes at most {MOST_GOALS} goal states",
            settings.algorithm
        );
        let problem = Problem::new(rules, start.clone(), AnyOf(goals));
        let outcome = search_both_ways(
            &mut Bidirectional::hashed(rules),
            &problem,
            FrontToEnd::BLIND,
            &|_, _| 0,
            settings,
            &mut (),
        )?;
        return Ok(RuleSolution { outcome, time: began.elapsed(), heuristic: "none".to_owned() });
    }
    // Each search but the last gets about as long as the next one's tables would take to build.
    let stages = match guide {
        _ if settings.algorithm == Algorithm::Dijkstra => vec![(Guide::Blind, None)],
        Guide::Growing => vec![
            (Guide::Blind, Some(30_000)),
            (Guide::Tables(RuleRecipe::SMALL), Some(1_500_000)),
            (Guide::Tables(RuleRecipe::LARGE), None),
        ],
        fixed => vec![(fixed.clone(), None)],
    };
    let nothing = Outcome::new(Status::Unreachable, Default::default(), Default::default());
    let mut solution =
        RuleSolution { outcome: nothing, time: Duration::ZERO, heuristic: String::new() };
    for (guide, patience) in stages {
        let seed = settings.seed;
        let (heuristic, tables) = match guide {
            Guide::Tables(entries @ ..=RuleRecipe::SMALL) => {
                (format!("pdb:{entries}"), RuleRecipe { rules, entries, seed }.build(&|_| {})?)
            }
            Guide::Tables(entries) => {
                (format!("pdb:{entries}"), maker.obtain(&RuleRecipe { rules, entries, seed })?)
            }
            Guide::File(file) => ("pdb".to_owned(), RuleTables::open(rules, file)?),
            Guide::Blind | Guide::Growing => ("none".to_owned(), RuleTables::default()),
        };
        let (spent, mut stage) = (solution.outcome.stats, *settings);
        let allowed = settings.budget.expansions.map(|most| most.saturating_sub(spent.expanded));
        stage.budget.expansions = [allowed, patience].into_iter().flatten().min();
        stage.budget.time = settings.budget.time.map(|most| most.saturating_sub(solution.time));
        let began = Instant::now();
        let mut outcome = search_optimally(&problem.by_ref().guided_by(&tables), &stage);
        outcome.stats.expanded += spent.expanded;
        outcome.stats.generated += spent.generated;
        solution = RuleSolution { outcome, time: solution.time + began.elapsed(), heuristic };
        match solution.outcome.status {
            Status::BudgetExhausted(Limit::Memory) => {}
            Status::BudgetExhausted(Limit::Expansions) if stage.budget.expansions != allowed => {}
            _ => break,
        }
    }
    Ok(solution)
}
