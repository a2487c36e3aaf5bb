//! Where a search may end.

use crate::Domain;

/// The states that end a search: a [`Target`], [`AnyOf`] several, or [`When`](crate::When) a
/// closure says so.
pub trait Goal<D: Domain> {
    /// Whether `state` is a goal.
    fn is_met(&self, state: &D::State) -> bool;

    /// A quick test: `false` only if no goal can be reached from `start`.
    fn may_be_reached(&self, _domain: &D, _start: &D::State) -> bool {
        true
    }
}

impl<D: Domain, G: Goal<D>> Goal<D> for &G {
    #[inline]
    fn is_met(&self, state: &D::State) -> bool {
        G::is_met(self, state)
    }

    fn may_be_reached(&self, domain: &D, start: &D::State) -> bool {
        G::may_be_reached(self, domain, start)
    }
}

/// One goal state.
#[derive(Clone, Copy, Debug)]
pub struct Target<S>(pub S);

impl<D: Domain<State: PartialEq>> Goal<D> for Target<D::State> {
    #[inline]
    fn is_met(&self, state: &D::State) -> bool {
        self.0 == *state
    }

    fn may_be_reached(&self, domain: &D, start: &D::State) -> bool {
        domain.contains(&self.0) && domain.may_reach(start, &self.0)
    }
}

/// A few goal states, of which any will do. They are tested in turn.
#[derive(Clone, Debug)]
pub struct AnyOf<S>(pub Vec<S>);

impl<D: Domain<State: PartialEq>> Goal<D> for AnyOf<D::State> {
    #[inline]
    fn is_met(&self, state: &D::State) -> bool {
        self.0.contains(state)
    }

    fn may_be_reached(&self, domain: &D, start: &D::State) -> bool {
        self.0.iter().any(|goal| domain.contains(goal) && domain.may_reach(start, goal))
    }
}
