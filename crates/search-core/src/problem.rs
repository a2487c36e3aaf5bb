//! One question to put to a search.

use std::iter;

use crate::{Blind, Domain, Goal, Heuristic};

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
}

impl<'d, D: Domain, G: Goal<D>> Problem<'d, D, G> {
    /// A problem with no heuristic.
    pub fn new(domain: &'d D, start: D::State, goal: G) -> Self {
        Self { domain, start, other_starts: Vec::new(), goal, heuristic: Blind }
    }
}

impl<'d, D: Domain, G: Goal<D>, H: Heuristic<D>> Problem<'d, D, G, H> {
    /// The same problem with another heuristic.
    pub fn guided_by<N: Heuristic<D>>(self, heuristic: N) -> Problem<'d, D, G, N> {
        let Self { domain, start, other_starts, goal, .. } = self;
        Problem { domain, start, other_starts, goal, heuristic }
    }

    /// The same problem, borrowing this one's goal and heuristic.
    pub fn by_ref(&self) -> Problem<'d, D, &G, &H> {
        let Self { domain, start, other_starts, goal, heuristic } = self;
        Problem {
            domain,
            start: start.clone(),
            other_starts: other_starts.clone(),
            goal,
            heuristic,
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
}
