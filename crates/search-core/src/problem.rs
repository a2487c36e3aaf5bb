//! One question to put to a search.

use std::{fmt, iter};

use crate::{Blind, Cost, Domain, Goal, Heuristic, Limit, Meter, Outcome, Status};

/// A domain, one or more starts, a goal and a heuristic.
///
/// Searches and agents do not keep the problem: each call takes it, so they borrow nothing between
/// calls and can live beside the map in a game's state. With one start, it allocates nothing.
pub struct Problem<'d, D: Domain, G, H = Blind> {
    domain: &'d D,
    start: D::State,
    other_starts: Vec<D::State>,
    goal: G,
    heuristic: H,
    ceiling: D::Cost,
}

impl<D: Domain, G: Clone, H: Clone> Clone for Problem<'_, D, G, H> {
    fn clone(&self) -> Self {
        Self {
            start: self.start.clone(),
            other_starts: self.other_starts.clone(),
            goal: self.goal.clone(),
            heuristic: self.heuristic.clone(),
            ..*self
        }
    }
}

impl<D: Domain<State: fmt::Debug>, G, H> fmt::Debug for Problem<'_, D, G, H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Problem")
            .field("starts", &Vec::from_iter(self.starts()))
            .field("ceiling", &self.ceiling)
            .finish_non_exhaustive()
    }
}

impl<'d, D: Domain, G, H> Problem<'d, D, G, H> {
    /// The state space.
    #[inline]
    pub fn domain(&self) -> &'d D {
        self.domain
    }

    /// The first start.
    pub fn start(&self) -> &D::State {
        &self.start
    }

    /// Every start.
    pub fn starts(&self) -> impl Iterator<Item = &D::State> {
        iter::once(&self.start).chain(&self.other_starts)
    }

    /// The most that a path may cost; [`Cost::MAX`] if there is no ceiling.
    #[inline]
    pub fn ceiling(&self) -> D::Cost {
        self.ceiling
    }

    /// The least cost that is too much for a path: just over the ceiling, or [`Cost::MAX`].
    #[inline]
    pub fn cutoff(&self) -> D::Cost {
        if self.ceiling == Cost::MAX { self.ceiling } else { self.ceiling.next_up() }
    }

    /// How a search ends that has found no path, but has left some untried at the [`cutoff`](Self::cutoff).
    pub fn cutoff_limit(&self) -> Limit {
        if self.ceiling == Cost::MAX { Limit::CostRange } else { Limit::Ceiling }
    }
}

impl<'d, D: Domain, G: Goal<D>> Problem<'d, D, G> {
    /// A problem with no heuristic.
    pub fn new(domain: &'d D, start: D::State, goal: G) -> Self {
        Self { domain, start, other_starts: Vec::new(), goal, heuristic: Blind, ceiling: Cost::MAX }
    }
}

impl<'d, D: Domain, G: Goal<D>, H: Heuristic<D>> Problem<'d, D, G, H> {
    /// The same problem with another heuristic.
    pub fn guided_by<N: Heuristic<D>>(self, heuristic: N) -> Problem<'d, D, G, N> {
        let Self { domain, start, other_starts, goal, ceiling, .. } = self;
        Problem { domain, start, other_starts, goal, heuristic, ceiling }
    }

    /// The same problem with another goal. The heuristic must suit that one too.
    pub fn with_goal<N: Goal<D>>(self, goal: N) -> Problem<'d, D, N, H> {
        let Self { domain, start, other_starts, heuristic, ceiling, .. } = self;
        Problem { domain, start, other_starts, goal, heuristic, ceiling }
    }

    /// The same problem, borrowing this one's goal and heuristic.
    pub fn by_ref(&self) -> Problem<'d, D, &G, &H> {
        let Self { domain, start, other_starts, goal, heuristic, ceiling } = self;
        Problem {
            domain,
            start: start.clone(),
            other_starts: other_starts.clone(),
            goal,
            heuristic,
            ceiling: *ceiling,
        }
    }

    /// The same problem from another start, and no other.
    #[must_use]
    pub fn starting_at(self, start: D::State) -> Self {
        Self { start, other_starts: Vec::new(), ..self }
    }

    /// The same problem with one more state that a path may start from.
    #[must_use]
    pub fn or_from(mut self, start: D::State) -> Self {
        self.other_starts.push(start);
        self
    }

    /// The same problem, but no path may cost more than `ceiling`. A search that finds none within
    /// it, and has left dearer ones untried, ends with [`Limit::Ceiling`].
    #[must_use]
    pub fn up_to(self, ceiling: D::Cost) -> Self {
        Self { ceiling, ..self }
    }

    /// The starts that the domain's quick tests do not rule out. If none is left, there is no path.
    pub fn viable_starts(&self) -> impl Iterator<Item = &D::State> {
        self.starts().filter(|start| self.may_be_solved_from(start))
    }

    /// The domain's quick tests: `false` only if no goal can be reached from `state`.
    pub fn may_be_solved_from(&self, state: &D::State) -> bool {
        self.domain.contains(state) && self.goal.may_be_reached(self.domain, state)
    }

    /// The goal.
    pub fn goal(&self) -> &G {
        &self.goal
    }

    /// The heuristic.
    #[inline]
    pub fn heuristic(&self) -> &H {
        &self.heuristic
    }

    /// Whether `state` is a goal.
    #[inline]
    pub fn is_goal(&self, state: &D::State) -> bool {
        self.goal.is_met(state)
    }

    /// The heuristic's estimate for `state`.
    #[inline]
    pub fn estimate(&self, state: &D::State) -> D::Cost {
        self.heuristic.estimate(state)
    }

    /// For those who write algorithms: runs `search`, whose count of expansions stands at `expanded`, as
    /// a part of `meter`'s query. The heuristic draws on the meter meanwhile, and a solution whose cost
    /// has reached the [`cutoff`](Self::cutoff) is not let through as solved.
    #[inline]
    pub fn metered(
        &self,
        meter: &mut Meter,
        expanded: u64,
        search: impl FnOnce(&mut Meter) -> Outcome<D::State, D::Cost>,
    ) -> Outcome<D::State, D::Cost> {
        meter.begin(expanded);
        self.heuristic.begin_query(meter);
        let mut outcome = search(meter);
        outcome.stats.abstract_expanded += self.heuristic.end_query();
        meter.end(outcome.stats.expanded);
        if outcome.cost().is_some_and(|cost| cost >= self.cutoff()) {
            outcome.status = Status::BudgetExhausted(self.cutoff_limit());
        }
        outcome
    }
}
