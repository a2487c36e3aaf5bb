//! Estimates of the cost that remains.

use crate::{Cost, Distance, Domain};

/// An estimate of the cost from a state to the goal.
///
/// A depth-first search carries a [`Memo`](Self::Memo) down its stack and updates it move by move,
/// which is far cheaper than starting afresh. [`Estimate`](crate::Estimate) makes a heuristic
/// from one closure.
pub trait Heuristic<D: Domain> {
    /// What is remembered about a state: a running sum, say, or a table index for each pattern.
    type Memo: Copy;

    /// The memo of a state, from nothing.
    fn init(&self, state: &D::State) -> Self::Memo;

    /// The memo of `child`, which the move that `undo` describes has just reached.
    #[inline]
    fn update(&self, _parent: Self::Memo, child: &D::State, _undo: &D::Undo) -> Self::Memo {
        self.init(child)
    }

    /// The estimate that a memo stands for.
    fn value(&self, memo: Self::Memo) -> D::Cost;

    /// The estimate for a state, from nothing.
    #[inline]
    fn estimate(&self, state: &D::State) -> D::Cost {
        self.value(self.init(state))
    }
}

impl<D: Domain, H: Heuristic<D>> Heuristic<D> for &H {
    type Memo = H::Memo;

    #[inline]
    fn init(&self, state: &D::State) -> Self::Memo {
        H::init(self, state)
    }
    #[inline]
    fn update(&self, parent: Self::Memo, child: &D::State, undo: &D::Undo) -> Self::Memo {
        H::update(self, parent, child, undo)
    }
    #[inline]
    fn value(&self, memo: Self::Memo) -> D::Cost {
        H::value(self, memo)
    }
}

/// The estimate that is always zero.
#[derive(Clone, Copy, Debug, Default)]
pub struct Blind;

impl<D: Domain> Heuristic<D> for Blind {
    type Memo = ();

    #[inline]
    fn init(&self, _state: &D::State) {}
    #[inline]
    fn value(&self, (): ()) -> D::Cost {
        Cost::ZERO
    }
}

/// The domain's own [`Distance`] to one goal state.
pub struct Toward<'d, D: Domain> {
    domain: &'d D,
    goal: D::State,
}

impl<'d, D: Distance> Toward<'d, D> {
    /// Estimates the distance to `goal`.
    pub fn new(domain: &'d D, goal: D::State) -> Self {
        Self { domain, goal }
    }
}

impl<D: Distance> Heuristic<D> for Toward<'_, D> {
    type Memo = D::Cost;

    #[inline]
    fn init(&self, state: &D::State) -> D::Cost {
        self.domain.distance(state, &self.goal)
    }
    #[inline]
    fn value(&self, memo: D::Cost) -> D::Cost {
        memo
    }
}
