//! A search from both ends in one call.

use std::hash::Hash;

use search_core::{Budget, Closures, Number, Outcome, Target, Within, within};

use crate::{Bidirectional, FrontToEnd, Strategy};

/// Bidirectional Dijkstra: the cheapest path from `start` to `goal`. `predecessors` lists the states that
/// have a move to a state, with that move's cost. Costs may be [any integer or float](Number).
///
/// ```
/// let steps = |&n: &i32| [(n - 1, 1), (n + 1, 1), (n - 7, 2), (n + 7, 2)];
/// assert_eq!(search_bidirectional::bidirectional(0, 20, steps, steps).cost(), Some(7));
/// ```
#[doc(alias = "dijkstra_bidirectional", alias = "bfs_bidirectional")]
pub fn bidirectional<S, C, I, J>(
    start: S,
    goal: S,
    successors: impl FnMut(&S) -> I,
    predecessors: impl FnMut(&S) -> J,
) -> Outcome<S, C>
where
    S: Clone + Eq + Hash,
    C: Number,
    I: IntoIterator<Item = (S, C)>,
    J: IntoIterator<Item = (S, C)>,
{
    within(Budget::UNLIMITED).bidirectional(start, goal, successors, predecessors)
}

/// [`bidirectional`], under a budget from [`within`] or a ceiling on cost from [`up_to`](search_core::up_to).
///
/// ```
/// use search_bidirectional::prelude::*;
///
/// let steps = |&n: &i32| [(n - 1, 1), (n + 1, 1)];
/// assert_eq!(up_to(19).bidirectional(0, 20, steps, steps).status, Status::BudgetExhausted(Limit::Ceiling));
/// ```
pub trait LimitedBidirectional<C: Number>: Into<Within<C>> {
    /// [`bidirectional`], within the limits.
    fn bidirectional<
        S: Clone + Eq + Hash,
        I: IntoIterator<Item = (S, C)>,
        J: IntoIterator<Item = (S, C)>,
    >(
        self,
        start: S,
        goal: S,
        successors: impl FnMut(&S) -> I,
        predecessors: impl FnMut(&S) -> J,
    ) -> Outcome<S, C> {
        let Within { mut meter, ceiling, .. } = self.into();
        let space = Closures::new(successors, predecessors, ceiling);
        let problem = space.problem(start, Target(goal));
        let mut search = Bidirectional::hashed(&space);
        space.outcome(search.best_first_metered(
            &problem,
            Strategy::Dijkstra,
            &FrontToEnd::BLIND,
            &mut meter,
            &mut (),
        ))
    }
}

impl<C: Number> LimitedBidirectional<C> for Within<C> {}
