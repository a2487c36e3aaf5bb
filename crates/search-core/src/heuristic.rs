//! Estimates of the cost that remains.

use std::fmt;

use crate::{Cost, Distance, Domain, Meter};

/// An estimate of the cost from a state to the goal.
///
/// A depth-first search carries a [`Memo`](Self::Memo) down its stack and updates it move by move,
/// which is far cheaper than starting afresh. [`Estimate`](crate::Estimate) makes a heuristic
/// from one closure.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a heuristic for `{D}`",
    note = "wrap a closure in `Estimate`; it must take a reference to a state and return the domain's type of cost"
)]
pub trait Heuristic<D: Domain> {
    /// What is remembered about a state: a running sum, say, or a table index for each pattern.
    type Memo: Copy + Send + Sync;

    /// Whether [`update`](Self::update) mostly waits for memory, as a lookup in a large table does.
    /// A search then calls `foresee` for all the children of one node, or of several, before it uses any, so the waits overlap.
    const WAITS_FOR_MEMORY: bool = false;

    /// Whether such a search is to call [`advance`](Self::advance).
    const HAS_STAGES: bool = false;

    /// Whether [`foresee`](Self::foresee) is known to be the default, which makes the move. A combination
    /// of such heuristics makes each move once for all of them.
    const MAKES_THE_MOVE: bool = false;

    /// The memo of a state, from nothing.
    fn init(&self, state: &D::State) -> Self::Memo;

    /// Turns a parent's memo into that of `child`, which the move that `undo` describes has reached.
    #[inline]
    fn update(&self, memo: &mut Self::Memo, child: &D::State, _undo: &D::Undo) {
        *memo = self.init(child);
    }

    /// Begins what [`update`](Self::update) would do after `action`, and returns the move's cost.
    /// `parent` ends as it was, and [`settle`](Self::settle) must follow.
    ///
    /// Half of a depth-first search's children are cut off, so it pays to override this if it can
    /// be done without making the move. If the move's cost and the estimate together are over `slack`,
    /// the child will be cut off, and any estimate that shows that will do.
    #[inline(always)]
    fn foresee(
        &self,
        memo: &mut Self::Memo,
        domain: &D,
        parent: &mut D::State,
        action: &D::Action,
        _slack: D::Cost,
    ) -> D::Cost
    where
        D::Action: Clone,
    {
        let (cost, undo) = domain.apply(parent, action.clone());
        self.update(memo, parent, &undo);
        domain.undo(parent, undo);
        cost
    }

    /// Takes what [`foresee`](Self::foresee) began one stage further, and returns whether there is another. A stage
    /// reads what the one before it prefetched, and prefetches for the next. The stages may end as soon as they
    /// show that the child is cut off.
    ///
    /// A search need not call this, and may call it again after the last stage. [`settle`](Self::settle)
    /// does the stages that are left.
    #[inline(always)]
    fn advance(&self, _memo: &mut Self::Memo) -> bool {
        false
    }

    /// Finishes what [`foresee`](Self::foresee) began, such as reading what it prefetched.
    #[inline(always)]
    fn settle(&self, _memo: &mut Self::Memo) {}

    /// The estimate that a memo stands for.
    fn value(&self, memo: &Self::Memo) -> D::Cost;

    /// The estimate for a state, from nothing.
    #[inline]
    fn estimate(&self, state: &D::State) -> D::Cost {
        self.value(&self.init(state))
    }

    /// Whether a state's estimate may rise during a search, as it does if the heuristic builds tables meanwhile.
    /// A best-first search then asks again before it expands a state.
    #[inline(always)]
    fn may_rise(&self) -> bool {
        false
    }

    /// Called when a search begins. A heuristic that runs searches of its own keeps a
    /// [share](Meter::share) of `meter` and spends from it. Once that has run out, it must answer at
    /// once with any admissible estimate, such as zero.
    #[inline(always)]
    fn begin_query(&self, _meter: &mut Meter) {}

    /// Called when that search returns. Such a heuristic [ends](Meter::end) its share, drops it, and
    /// returns the states that it has expanded meanwhile.
    #[inline(always)]
    fn end_query(&self) -> u64 {
        0
    }
}

impl<D: Domain, H: Heuristic<D>> Heuristic<D> for &H {
    type Memo = H::Memo;
    const WAITS_FOR_MEMORY: bool = H::WAITS_FOR_MEMORY;
    const HAS_STAGES: bool = H::HAS_STAGES;
    const MAKES_THE_MOVE: bool = H::MAKES_THE_MOVE;

    #[inline(always)]
    fn init(&self, state: &D::State) -> Self::Memo {
        H::init(self, state)
    }
    #[inline(always)]
    fn update(&self, memo: &mut Self::Memo, child: &D::State, undo: &D::Undo) {
        H::update(self, memo, child, undo);
    }
    #[inline(always)]
    fn foresee(
        &self,
        memo: &mut Self::Memo,
        domain: &D,
        parent: &mut D::State,
        action: &D::Action,
        slack: D::Cost,
    ) -> D::Cost
    where
        D::Action: Clone,
    {
        H::foresee(self, memo, domain, parent, action, slack)
    }
    #[inline(always)]
    fn advance(&self, memo: &mut Self::Memo) -> bool {
        H::advance(self, memo)
    }
    #[inline(always)]
    fn settle(&self, memo: &mut Self::Memo) {
        H::settle(self, memo);
    }
    #[inline(always)]
    fn value(&self, memo: &Self::Memo) -> D::Cost {
        H::value(self, memo)
    }
    #[inline(always)]
    fn estimate(&self, state: &D::State) -> D::Cost {
        H::estimate(self, state)
    }
    #[inline(always)]
    fn may_rise(&self) -> bool {
        H::may_rise(self)
    }
    #[inline(always)]
    fn begin_query(&self, meter: &mut Meter) {
        H::begin_query(self, meter);
    }
    #[inline(always)]
    fn end_query(&self) -> u64 {
        H::end_query(self)
    }
}

/// The estimate that is always zero.
#[derive(Clone, Copy, Debug, Default)]
pub struct Blind;

impl<D: Domain> Heuristic<D> for Blind {
    type Memo = ();
    const MAKES_THE_MOVE: bool = true;

    #[inline]
    fn init(&self, _state: &D::State) {}
    #[inline]
    fn value(&self, (): &()) -> D::Cost {
        Cost::ZERO
    }
}

/// The domain's own [`Distance`] to one goal state.
pub struct Toward<'d, D: Domain> {
    domain: &'d D,
    goal: D::State,
}

impl<D: Domain> Clone for Toward<'_, D> {
    fn clone(&self) -> Self {
        Self { domain: self.domain, goal: self.goal.clone() }
    }
}

impl<D: Domain<State: fmt::Debug>> fmt::Debug for Toward<'_, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Toward").field(&self.goal).finish()
    }
}

impl<'d, D: Distance> Toward<'d, D> {
    /// Estimates the distance to `goal`.
    pub fn new(domain: &'d D, goal: D::State) -> Self {
        Self { domain, goal }
    }
}

impl<D: Distance> Heuristic<D> for Toward<'_, D> {
    type Memo = D::Cost;
    const MAKES_THE_MOVE: bool = true;

    #[inline]
    fn init(&self, state: &D::State) -> D::Cost {
        self.domain.distance(state, &self.goal)
    }
    #[inline]
    fn value(&self, &memo: &D::Cost) -> D::Cost {
        memo
    }
}

/// The domain's own [`Distance`] to the nearest of a few goal states. It asks about each in turn.
pub struct TowardAny<'d, D: Domain> {
    domain: &'d D,
    goals: Vec<D::State>,
}

impl<D: Domain> Clone for TowardAny<'_, D> {
    fn clone(&self) -> Self {
        Self { domain: self.domain, goals: self.goals.clone() }
    }
}

impl<D: Domain<State: fmt::Debug>> fmt::Debug for TowardAny<'_, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("TowardAny").field(&self.goals).finish()
    }
}

impl<'d, D: Distance> TowardAny<'d, D> {
    /// Estimates the distance to the nearest of `goals`.
    pub fn new(domain: &'d D, goals: Vec<D::State>) -> Self {
        Self { domain, goals }
    }
}

impl<D: Distance> Heuristic<D> for TowardAny<'_, D> {
    type Memo = D::Cost;
    const MAKES_THE_MOVE: bool = true;

    #[inline]
    fn init(&self, state: &D::State) -> D::Cost {
        self.goals.iter().map(|goal| self.domain.distance(state, goal)).fold(Cost::MAX, Ord::min)
    }
    #[inline]
    fn value(&self, &memo: &D::Cost) -> D::Cost {
        memo
    }
}
