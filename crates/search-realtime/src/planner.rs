//! The parts of an episode in which agents differ: lines 4 to 6 of Algorithm 1 in the PALMA paper.

use search_core::{Cost, Weight};

use crate::Lookahead;
use crate::local::Slot;

/// A state in an episode's local search space.
#[derive(Clone, Copy, Debug)]
pub struct Candidate<C> {
    /// The cost of reaching it from the agent.
    pub g: C,
    /// The agent's estimate for it when the episode began.
    pub h: C,
    pub(crate) slot: Slot,
}

/// An episode whose lookahead is over, as a [`Planner`] sees it when it learns.
pub trait Episode<C> {
    /// The open state that the agent will move to.
    fn target(&self) -> Candidate<C>;

    /// Gives each closed state the estimate that `rule` returns for it.
    fn update(&mut self, rule: impl FnMut(Candidate<C>) -> C);

    /// Gives each closed state the least `weight`·cost + h over its successors, all at once: the
    /// values that Dijkstra's algorithm finds from the frontier inwards.
    fn back_up(&mut self, weight: Weight);
}

/// How an agent looks ahead, chooses and learns. [`Learner`](crate::Learner) runs a planner as it
/// is, and [`Palma`](crate::Palma) lays pruning over it.
///
/// ```
/// use search_realtime::{Cost, Episode, Lookahead, Planner};
///
/// /// Learns in one pass, from the best frontier state alone.
/// struct Adaptive(Lookahead);
///
/// impl Planner for Adaptive {
///     fn lookahead(&self) -> Lookahead {
///         self.0
///     }
///     fn learn<C: Cost>(&mut self, episode: &mut impl Episode<C>) {
///         let f = episode.target().g.plus(episode.target().h);
///         episode.update(|closed| f.minus(closed.g));
///     }
/// }
/// ```
pub trait Planner {
    /// The most states to expand in an episode.
    fn lookahead(&self) -> Lookahead;

    /// The order of expansion: least first, and the larger g among equals. The default is A\*'s.
    #[inline(always)]
    fn priority<C: Cost>(&self, g: C, h: C) -> C {
        g.plus(h)
    }

    /// Picks the open state to move to; `first` is next in the order of expansion. This is not
    /// asked if `first` is a goal.
    #[inline(always)]
    fn choose<C: Cost>(
        &mut self,
        first: Candidate<C>,
        _frontier: impl Iterator<Item = Candidate<C>>,
    ) -> Candidate<C> {
        first
    }

    /// Updates the estimates of the closed states.
    fn learn<C: Cost>(&mut self, episode: &mut impl Episode<C>);

    /// `Some(w)` promises that this planner expands one state, moves to the neighbour with the
    /// least cost + h, and learns, if it is asked to, the least w·cost + h. Such an episode needs no lists at all.
    #[inline(always)]
    fn as_one_step(&self) -> Option<Weight> {
        None
    }
}

/// LSS-LRTA\* (Koenig and Sun 2009), and wLSS-LRTA\* (Rivera, Baier and Hernández 2015).
///
/// An episode is a bounded A\*, after which the frontier's estimates are backed up into the closed
/// states. The weight multiplies edge costs in that step alone, so depressions fill faster.
#[derive(Clone, Copy, Debug)]
pub struct LssLrta {
    lookahead: Lookahead,
    weight: Weight,
}

impl LssLrta {
    /// LSS-LRTA\*.
    pub fn new(lookahead: Lookahead) -> Self {
        Self { lookahead, weight: Weight::ONE }
    }

    /// wLSS-LRTA\*(`weight`).
    #[must_use]
    pub fn weighted(self, weight: Weight) -> Self {
        Self { weight, ..self }
    }
}

impl Planner for LssLrta {
    #[inline(always)]
    fn lookahead(&self) -> Lookahead {
        self.lookahead
    }
    #[inline(always)]
    fn learn<C: Cost>(&mut self, episode: &mut impl Episode<C>) {
        episode.back_up(self.weight);
    }
    #[inline(always)]
    fn as_one_step(&self) -> Option<Weight> {
        (self.lookahead == Lookahead::ONE).then_some(self.weight)
    }
}

/// A bounded A\* that learns nothing. Alone it can circle for ever; under PALMA it is complete.
#[derive(Clone, Copy, Debug)]
pub struct NoLearning(pub Lookahead);

impl Planner for NoLearning {
    fn lookahead(&self) -> Lookahead {
        self.0
    }
    fn learn<C: Cost>(&mut self, _episode: &mut impl Episode<C>) {}
}
