//! What every real-time agent offers.

use std::num::NonZeroU32;

use search_core::{
    Budget, Cost, Domain, Goal, Heuristic, Meter, Observer, Outcome, Path, Problem, Stats, Status,
};

/// The most work in one episode: states expanded, or for EDA\* steps simulated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Lookahead(NonZeroU32);

impl Lookahead {
    /// The least lookahead: the agent sees only its neighbours.
    pub const ONE: Self = Self(NonZeroU32::MIN);

    /// Accepts any number but zero.
    pub fn new(states: u32) -> Result<Self, AgentError> {
        NonZeroU32::new(states).map(Self).ok_or(AgentError::ZeroLookahead)
    }

    /// The number.
    #[inline]
    pub fn get(self) -> u32 {
        self.0.get()
    }
}

/// Why an agent cannot be made, or cannot take on a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AgentError {
    /// A lookahead of zero.
    #[error("the lookahead must be at least 1")]
    ZeroLookahead,
    /// The domain is not [undirected](Domain::is_undirected), so the agent could strand itself.
    #[error("this agent needs an undirected graph, where every move has an opposite of equal cost")]
    Directed,
    /// The domain [has free moves](Domain::has_free_moves), along which nothing would be learned.
    #[error("this agent needs every move to cost more than zero, or it could circle for ever")]
    FreeMoves,
    /// The problem has more than one start.
    #[error("an agent stands in one place, but the problem has several starts")]
    SeveralStarts,
}

/// What came of one call to [`Agent::step`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step<S> {
    /// The agent made one move of the domain, to this state.
    Moved(S),
    /// The agent stayed where it was, because it has arrived or knows that it cannot.
    Stopped(Status),
}

/// How far an agent has come on its current problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress<C> {
    /// How the problem ended, or `None` while the agent is under way.
    pub status: Option<Status>,
    /// The cost of all its moves.
    pub cost: C,
    /// The number of its moves.
    pub moves: u64,
    /// The work that it has done.
    pub stats: Stats,
}

impl<C: Cost> Progress<C> {
    pub(crate) fn new(status: Option<Status>) -> Self {
        Self { status, cost: C::ZERO, moves: 0, stats: Stats::default() }
    }
}

/// A real-time agent, which can be used for one problem after another.
///
/// Every call after [`start`](Self::start) must be given the problem that `start` was. An agent
/// that has not been started stays put, as if its goal were unreachable.
pub trait Agent<D: Domain> {
    /// Puts the agent at the problem's start, knowing nothing. A dense agent clears no memory.
    fn start(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
    ) -> Result<(), AgentError>;

    /// [`step`](Self::step), telling `observer` what the agent expands, learns, prunes and bridges.
    fn step_observed(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
        observer: &mut impl Observer<D::State, D::Cost>,
    ) -> Step<D::State>;

    /// How far the agent has come.
    fn progress(&self) -> &Progress<D::Cost>;

    /// The bytes that the agent's tables have in use.
    fn bytes(&self) -> usize;

    /// Makes one move, first planning an episode if the last plan is used up.
    #[inline]
    fn step(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
    ) -> Step<D::State> {
        self.step_observed(problem, &mut ())
    }

    /// Steps until the agent stops or the budget runs out, passing each new state to `visit`.
    ///
    /// The budget is checked between moves, so it can be overrun by one episode.
    fn walk(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
        budget: &Budget,
        visit: impl FnMut(D::State),
    ) -> Status {
        walk(self, problem, budget, 0, visit)
    }

    /// Starts, walks, and returns all that was walked. The path counts against a memory limit.
    fn run(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
        budget: &Budget,
    ) -> Result<Outcome<D::State, D::Cost>, AgentError> {
        self.start(problem)?;
        let mut states = vec![problem.start().clone()];
        let status = walk(self, problem, budget, size_of::<D::State>(), |state| states.push(state));
        let Progress { cost, stats, .. } = *self.progress();
        Ok(Outcome::new(status, Path { states, cost }, stats))
    }
}

fn walk<D: Domain, A: Agent<D> + ?Sized>(
    agent: &mut A,
    problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
    budget: &Budget,
    bytes_per_move: usize,
    mut visit: impl FnMut(D::State),
) -> Status {
    let mut meter = Meter::start(budget, agent.progress().stats.expanded);
    loop {
        let progress = agent.progress();
        if let Some(status) = progress.status {
            return status;
        }
        let bytes = || agent.bytes() + progress.moves as usize * bytes_per_move;
        if let Err(limit) = meter.check(progress.stats.expanded, bytes) {
            return Status::BudgetExhausted(limit);
        }
        if let Step::Moved(state) = agent.step(problem) {
            visit(state);
        }
    }
}
