//! The one model of every space that is nothing but rules.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use anyhow::Result;
use rand::Rng;
use rand::seq::IndexedRandom;
use search_abstraction::{Rules, Vector};
use search_auto::Task;
use search_classic::{BreadthFirst, CycleCheck, Hashed};
use search_core::{Goal, Heuristic, Predecessors, Problem, Search, Status};
use search_pdb::RuleTables;

use crate::domain::Searchable;
use crate::engines::Searcher;
use crate::engines::bidirectional::{self, Method};
use crate::heuristics::rules::{self, LARGE, RuleRecipe, Ruled, SMALL};
use crate::heuristics::{
    Borrower, Choice, Guide, HeuristicEntry, Tuned, automatic, instance, usages,
};
use crate::job::JobSpec;
use crate::model::{Model, Part, Stage};
use crate::plan::{self, Plan};
use crate::tables::AnyRecipe;
use crate::{Algorithm, Drawing, Family, Need, Refusal, TableOptions};

/// The moves back from a goal that make a random start, unless told otherwise.
pub(super) const WALK: u32 = 1000;

/// How the states and the moves of some rules are written.
pub(super) trait Notation: Send + Sync + 'static {
    fn write_state(&self, state: &Vector, json: &mut String);

    fn moves(&self, path: &[Vector]) -> Vec<String>;

    /// See [`Model::plan_text`].
    fn plan_text(&self, _path: &[Vector]) -> Option<String> {
        None
    }

    /// A quick test that the rules lack: `false` only if `start` cannot be solved.
    fn may_be_solved(&self, _start: &Vector) -> bool {
        true
    }

    fn drawing(&self) -> Option<Drawing<'static>> {
        None
    }
}

pub(crate) struct RuleModel {
    pub(crate) rules: Arc<Rules>,
    pub(crate) starts: Vec<Vector>,
    first_task: OnceLock<Option<Task>>,
    notation: Box<dyn Notation>,
}

impl RuleModel {
    pub(super) fn new(rules: Rules, starts: Vec<Vector>, notation: impl Notation) -> Self {
        Self {
            rules: rules.into(),
            starts,
            first_task: OnceLock::new(),
            notation: Box::new(notation),
        }
    }

    /// The rules compiled for the first start, unless they are too many.
    pub(crate) fn first_task(&self) -> Option<&Task> {
        self.first_task.get_or_init(|| Task::new(&self.rules, self.starts.first()?).ok()).as_ref()
    }
}

/// The value of `Kind::heuristics`.
pub(super) fn heuristics() -> Vec<&'static str> {
    usages::<RuleModel, Rules>()
}

/// What `hsearch pdb build` makes for some rules.
pub(super) fn recipe(rules: Rules, options: &TableOptions, seed: u64) -> Box<dyn AnyRecipe> {
    let plain = RuleRecipe::new(rules.into(), options.entries, seed);
    Box::new(RuleRecipe { builder: options.builder(), dovetails: options.dovetail, ..plain })
}

/// A state from which a goal can be reached: the end of a random walk back from one. The walk has
/// `moves` or one fewer, so that it does not always end on the same side of a space with two.
pub(super) fn random_start(rules: &Rules, moves: u32, random: &mut impl Rng) -> Option<Vector> {
    // A rule can stand for a million moves, and a goal for more states than that.
    const MOST_CHOICES: usize = 256;
    let mut state = Vec::from_iter(rules.goal_states().take(MOST_CHOICES)).choose(random)?.clone();
    for _ in random.random_range(0..=u32::from(moves > 1))..moves {
        let parents = Vec::from_iter(rules.predecessors(&state).take(MOST_CHOICES));
        let Some((parent, _)) = parents.choose(random) else { break };
        state = parent.clone();
    }
    Some(state)
}

impl Searchable for Rules {
    type Registry = Hashed<Self>;
    type Pruning = CycleCheck<Vector>;
    const BIDIRECTIONAL: Option<fn(&Self, Method) -> Searcher<Self>> =
        Some(bidirectional::searcher);

    fn pruning(&self, _: bool) -> Self::Pruning {
        CycleCheck::default()
    }
}

impl Part for RuleModel {
    fn usual_algorithm(&self) -> Algorithm {
        Algorithm::AStar
    }

    fn plan(self: Arc<Self>, spec: &JobSpec) -> Result<Box<dyn Plan>, Refusal> {
        plan::new(self, spec)
    }

    fn takes_own_parameters(&self) -> bool {
        false
    }

    fn drawing(&self, _: usize) -> Option<Drawing<'_>> {
        self.notation.drawing()
    }
}

impl Model<Rules> for RuleModel {
    const HEURISTICS: &[HeuristicEntry<Self, Rules>] = &[
        automatic::GROWING,
        automatic::PATTERNS,
        rules::tables(),
        instance::table(),
        rules::hierarchy("hastar"),
        rules::hierarchy("hida"),
        rules::hierarchy("switchback"),
    ];

    fn domain(&self) -> &Rules {
        &self.rules
    }

    fn problem_count(&self) -> usize {
        self.starts.len()
    }

    fn problem(
        &self,
        at: usize,
    ) -> Result<Problem<'_, Rules, impl Goal<Rules> + Sync, impl Heuristic<Rules>>> {
        Ok(self.rules.problem(self.starts[at].clone())?)
    }

    fn stages(&self, spec: &JobSpec) -> Vec<Stage> {
        // Agents and searches from both ends count on an estimate that stays as it is.
        let may_grow =
            matches!(spec.algorithm.profile().family, Family::OneWay | Family::Deepening);
        if may_grow && !spec.needs_consistency() && self.first_task().is_some() {
            return vec![Stage::last("auto")];
        }
        vec![
            Stage::until(30_000, "none"),
            Stage::until(1_500_000, format!("pdb:{SMALL}")),
            Stage::last(format!("pdb:{LARGE}")),
        ]
    }

    fn write_state(&self, state: &Vector, json: &mut String) {
        self.notation.write_state(state, json);
    }

    fn moves(&self, path: &[Vector]) -> Vec<String> {
        self.notation.moves(path)
    }

    fn plan_text(&self, path: &[Vector]) -> Option<String> {
        self.notation.plan_text(path)
    }

    fn open_tables(model: &Arc<Self>, file: &Path, spec: &JobSpec) -> Result<Choice<Self, Rules>> {
        rules::open(&**model, file, spec)
    }

    fn explain(&self, need: Need) -> Option<String> {
        let is_about_direction = matches!(need, Need::Undirected | Need::NoDeadEnds);
        is_about_direction.then(|| "some rule here has no opposite of the same cost".to_owned())
    }

    fn may_be_solved(&self, at: usize) -> bool {
        self.notation.may_be_solved(&self.starts[at])
    }

    /// It finds out only for a start that can reach few states.
    fn is_proved_unreachable(&self, at: usize, spec: &JobSpec) -> bool {
        const MOST_EXPANSIONS: u64 = 20_000;
        const MOST_BYTES: usize = 16 << 20;
        // IDA* ends by itself there, and a budget that is set ends an agent's walk.
        if !spec.algorithm.is_agent()
            || spec.budget.expansions.is_some()
            || spec.budget.time.is_some()
        {
            return false;
        }
        let budget = spec.budget.with_expansions(MOST_EXPANSIONS).with_memory(MOST_BYTES);
        let search =
            |problem| BreadthFirst::hashed(&*self.rules).try_search(&problem, &budget).ok();
        self.problem(at)
            .ok()
            .and_then(search)
            .is_some_and(|outcome| outcome.status == Status::Unreachable)
    }

    fn goal_states(&self) -> Option<Vec<Vector>> {
        Some(Vec::from_iter(self.rules.goal_states().take(Need::MOST_GOALS + 1)))
            .filter(|goals| goals.len() <= Need::MOST_GOALS)
    }
}

impl Ruled<Rules> for RuleModel {
    fn rules(&self) -> Result<Arc<Rules>> {
        Ok(self.rules.clone())
    }

    fn as_vector(&self, state: &Vector) -> Vector {
        state.clone()
    }

    fn lend(&self, tables: &RuleTables, borrower: Borrower<'_, Rules>) -> Result<()> {
        borrower(Guide::Erased(&Tuned::new(tables)))
    }
}
