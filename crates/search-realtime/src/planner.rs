//! The parts of an episode in which agents differ: lines 4 to 6 of Algorithm 1 in the PALMA paper.

use std::cmp::Reverse;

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
    /// The heuristic's own estimate for it, before any learning.
    pub first_h: C,
    pub(crate) slot: Slot,
}

/// An episode whose lookahead is over, as a [`Planner`] sees it when it learns.
pub trait Episode<C> {
    /// The g + h of the open state that the agent will move to.
    fn target_f(&self) -> C;

    /// Gives each closed state the estimate that `rule` returns for its g and its h.
    fn update(&mut self, rule: impl FnMut(C, C) -> C);

    /// Gives each closed state the least `weight`·cost + h over its successors, all at once: the
    /// values that Dijkstra's algorithm finds from the frontier inwards.
    fn back_up(&mut self, weight: Weight);
}

/// How an agent looks ahead, chooses and learns. [`Learner`](crate::Learner) runs a planner as it
/// is, and [`Palma`](crate::Palma) lays pruning over it.
///
/// ```
/// use search_realtime::{Candidate, Cost, Episode, Lookahead, Planner, Weight};
///
/// /// Looks ahead by cost alone, as Dijkstra's algorithm does, and learns as LSS-LRTA* does.
/// struct Cautious(Lookahead);
///
/// impl Planner for Cautious {
///     fn lookahead(&self) -> Lookahead {
///         self.0
///     }
///     fn priority<C: Cost>(&self, g: C, _h: C) -> C {
///         g
///     }
///     fn choose<C: Cost>(&mut self, first: Candidate<C>, frontier: impl Iterator<Item = Candidate<C>>) -> Candidate<C> {
///         frontier.min_by_key(|open| open.g.plus(open.h)).unwrap_or(first)
///     }
///     fn learn<C: Cost>(&mut self, episode: &mut impl Episode<C>) {
///         episode.back_up(Weight::ONE);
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

/// RTAA\*: real-time adaptive A\* (Koenig and Likhachev 2006). It needs a consistent heuristic.
///
/// Each closed state learns f − g, where f is that of the best open state. That takes one pass, and
/// learns less than LSS-LRTA\* does.
#[derive(Clone, Copy, Debug)]
pub struct Rtaa(pub Lookahead);

impl Planner for Rtaa {
    fn lookahead(&self) -> Lookahead {
        self.0
    }
    fn learn<C: Cost>(&mut self, episode: &mut impl Episode<C>) {
        let f = episode.target_f();
        episode.update(|g, h| h.max(f.minus(g)));
    }
    fn as_one_step(&self) -> Option<Weight> {
        LssLrta::new(self.0).as_one_step()
    }
}

/// daLSS-LRTA\*: LSS-LRTA\* that avoids depressions (Hernández and Baier 2012). It needs a
/// consistent heuristic, or it may circle for ever.
///
/// It moves to the best of the open states whose estimates have risen least, since a large rise
/// marks a depression that the agent has already been in.
#[derive(Clone, Copy, Debug)]
pub struct DaLssLrta(pub Lookahead);

impl Planner for DaLssLrta {
    fn lookahead(&self) -> Lookahead {
        self.0
    }
    fn choose<C: Cost>(
        &mut self,
        first: Candidate<C>,
        frontier: impl Iterator<Item = Candidate<C>>,
    ) -> Candidate<C> {
        if first.h <= first.first_h {
            return first;
        }
        let rank = |open: &Candidate<C>| {
            (open.h.minus(open.first_h), open.g.plus(open.h), Reverse(open.g))
        };
        let mut best = None;
        for open in frontier {
            if best.as_ref().is_none_or(|best| rank(&open) < rank(best)) {
                best = Some(open);
            }
        }
        best.unwrap_or(first)
    }
    fn learn<C: Cost>(&mut self, episode: &mut impl Episode<C>) {
        episode.back_up(Weight::ONE);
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
