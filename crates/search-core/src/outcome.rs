//! What a search returns.

use std::ops::AddAssign;

use crate::{Cost, Limit};

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// A goal was reached.
    Solved,
    /// No goal can be reached.
    Unreachable,
    /// The [`Budget`](crate::Budget) ran out first.
    BudgetExhausted(Limit),
}

/// States joined by moves, and what those moves cost together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path<S, C> {
    /// Every state, from the start.
    pub states: Vec<S>,
    /// The sum of the moves' costs.
    pub cost: C,
}

impl<S, C: Cost> Default for Path<S, C> {
    fn default() -> Self {
        Self { states: Vec::new(), cost: C::ZERO }
    }
}

/// The work that a search did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// States whose successors were listed.
    pub expanded: u64,
    /// Successors listed, whether or not they were new or of any use.
    pub generated: u64,
    /// Rounds of planning by a real-time agent; zero for other searches.
    pub episodes: u64,
    /// States expanded in abstract spaces by a bidirectional search's guide, apart from `expanded`.
    pub abstract_expanded: u64,
}

impl AddAssign for Stats {
    fn add_assign(&mut self, other: Self) {
        self.expanded += other.expanded;
        self.generated += other.generated;
        self.episodes += other.episodes;
        self.abstract_expanded += other.abstract_expanded;
    }
}

/// A search's answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome<S, C> {
    /// How the search ended.
    pub status: Status,
    /// The solution, if solved. Otherwise the best partial path: to the most promising state that
    /// was seen, or what an agent has walked. It is empty if the search never began.
    pub path: Path<S, C>,
    /// The work done.
    pub stats: Stats,
}

impl<S, C: Cost> Outcome<S, C> {
    /// Puts an outcome together.
    pub fn new(status: Status, path: Path<S, C>, stats: Stats) -> Self {
        Self { status, path, stats }
    }

    /// The path, if it reaches a goal.
    pub fn solution(&self) -> Option<&Path<S, C>> {
        (self.status == Status::Solved).then_some(&self.path)
    }

    /// The solution's cost, if there is a solution.
    pub fn cost(&self) -> Option<C> {
        self.solution().map(|path| path.cost)
    }
}
