//! Walking an agent to its goal: once or until it converges, and on a map that it knows or must explore.

use std::num::NonZeroU32;
use std::time::Instant;

use anyhow::Result;
use search_core::{
    Budget, Cost, Domain, Goal, Heuristic, Meter, Outcome, Path, Problem, Stats, Status, Target,
    Toward,
};
use search_grid::{Belief, Cell, Grid};
use search_realtime::{AgentError, Progress, Step, Trials};

use crate::{Answer, Settings, ToJson};

/// One walk, and whether it changed what the agent knows.
struct Trial<S, C> {
    status: Status,
    states: Vec<S>,
    progress: Progress<C>,
    has_changed: bool,
}

/// Runs trials until one changes nothing, one fails, or there have been as many as `settings` allow.
/// `trial` is told whether it is the first, and what is left of the budget.
fn repeat<S: ToJson, C: Cost>(
    settings: &Settings,
    mut trial: impl FnMut(bool, &Budget) -> Result<Trial<S, C>, AgentError>,
) -> Result<Answer, AgentError> {
    let (began, mut budget) = (Instant::now(), settings.budget);
    let (mut stats, mut count, mut total) = (Stats::default(), 0, C::ZERO);
    let mut last_whole = None;
    loop {
        let Trial { status, states, progress, has_changed } = trial(count == 0, &budget)?;
        let path = Path { states, cost: progress.cost };
        (count, total) = (count + 1, total.plus(progress.cost));
        stats += progress.stats;
        if status != Status::Solved || !has_changed || count >= settings.trials.get() {
            // A trial that a limit cut short says less than the one before it.
            let is_cut_short = matches!(status, Status::BudgetExhausted(_));
            let outcome =
                Outcome::new(status, last_whole.filter(|_| is_cut_short).unwrap_or(path), stats);
            let mut answer = Answer::new(&outcome, began.elapsed(), settings.wants_path);
            answer.cost = Some(outcome.path.cost.to_f64());
            let has_converged = status == Status::Solved && !has_changed;
            answer.trials = (settings.trials.get() > 1).then_some(Learning {
                trials: count,
                has_converged,
                total_cost: total.to_f64(),
            });
            return Ok(answer);
        }
        last_whole = Some(path);
        budget.expansions =
            settings.budget.expansions.map(|limit| limit.saturating_sub(stats.expanded));
        budget.time = settings.budget.time.map(|limit| limit.saturating_sub(began.elapsed()));
    }
}

/// What repeated trials came to.
#[derive(Clone, Copy, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Learning {
    /// How many there were.
    pub trials: u32,
    /// Whether the last one changed nothing.
    #[serde(rename = "converged")]
    pub has_converged: bool,
    /// The cost of them all.
    pub total_cost: f64,
}

fn begin<D: Domain>(
    agent: &mut impl Trials<D>,
    problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
    is_first: bool,
) -> Result<(), AgentError> {
    if is_first { agent.start(problem) } else { agent.start_again(problem) }
}

pub(crate) fn walk<D: Domain<State: ToJson>>(
    agent: &mut impl Trials<D>,
    problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
    settings: &Settings,
) -> Result<Answer, AgentError> {
    repeat(settings, |is_first, budget| {
        begin(agent, problem, is_first)?;
        let (status, states) = if settings.wants_path {
            let outcome = agent.finish(problem, budget);
            (outcome.status, outcome.path.states)
        } else {
            (agent.walk(problem, budget, drop), Vec::new())
        };
        Ok(Trial {
            status,
            states,
            progress: *agent.progress(),
            has_changed: agent.progress().has_learned,
        })
    })
}

/// Walks an agent that knows only what it has seen within `radius`. Later trials keep that too.
pub(crate) fn explore(
    agent: &mut impl Trials<Grid>,
    truth: &Grid,
    (start, goal): (Cell, Cell),
    radius: NonZeroU32,
    settings: &Settings,
) -> Result<Answer> {
    truth.problem(start, goal)?;
    let mut belief = Belief::new(truth, radius);
    fn believed(belief: &Belief, start: Cell, goal: Cell) -> search_grid::GridProblem<'_> {
        Problem::new(belief.grid(), start, Target(goal)).guided_by(Toward::new(belief.grid(), goal))
    }
    Ok(repeat(settings, |is_first, budget| {
        let mut has_seen_more = belief.sense(truth, start);
        begin(agent, &believed(&belief, start, goal), is_first)?;
        let (mut meter, mut states) = (Meter::start(budget, 0), vec![start]);
        let status = loop {
            let bytes = || agent.bytes() + size_of_val(&states[..]);
            let allowed = agent
                .progress()
                .status
                .map_or_else(|| meter.check(agent.progress().stats.expanded, bytes), |_| Ok(()));
            match allowed.and_then(|()| {
                agent.step_within(&believed(&belief, start, goal), &mut meter, &mut ())
            }) {
                Ok(Step::Moved(cell)) => {
                    states.extend(settings.wants_path.then_some(cell));
                    has_seen_more |= belief.sense(truth, cell);
                }
                Ok(Step::Stopped(status)) => break status,
                Err(limit) => break Status::BudgetExhausted(limit),
            }
        };
        Ok(Trial {
            status,
            states,
            progress: *agent.progress(),
            has_changed: has_seen_more || agent.progress().has_learned,
        })
    })?)
}
