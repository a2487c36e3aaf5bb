//! Adaptors: domains, goals and heuristics from closures, and a domain run backwards.

use std::marker::PhantomData;
use std::mem;

use crate::{Cost, Domain, Goal, Heuristic, Predecessors};

/// A domain made from a closure that lists a state's successors, each with its cost.
pub struct Successors<S, F> {
    successors: F,
    undirected: bool,
    state: PhantomData<fn(&S)>,
}

impl<S, F> Successors<S, F> {
    /// Wraps the closure. Its moves are taken to be one-way.
    pub fn new<I>(successors: F) -> Self
    where
        F: Fn(&S) -> I,
    {
        Self { successors, undirected: false, state: PhantomData }
    }

    /// Promises what real-time agents need: every move has an opposite of the same positive cost.
    #[must_use]
    pub fn undirected(self) -> Self {
        Self { undirected: true, ..self }
    }
}

impl<S: Clone, C: Cost, I, F> Domain for Successors<S, F>
where
    F: Fn(&S) -> I,
    I: IntoIterator<Item = (S, C)>,
{
    type State = S;
    type Action = (S, C);
    type Undo = S;
    type Cost = C;

    #[inline]
    fn actions<'d>(&'d self, state: &S) -> impl Iterator<Item = (S, C)> + use<'d, S, C, I, F> {
        (self.successors)(state).into_iter()
    }
    #[inline]
    fn apply(&self, state: &mut S, (child, cost): (S, C)) -> (C, S) {
        (cost, mem::replace(state, child))
    }
    #[inline]
    fn undo(&self, state: &mut S, parent: S) {
        *state = parent;
    }
    fn is_undirected(&self) -> bool {
        self.undirected
    }
    #[inline]
    fn for_each_successor(&self, state: &S, mut visit: impl FnMut(&S, C)) {
        for (child, cost) in self.actions(state) {
            visit(&child, cost);
        }
    }
}

/// A heuristic made from a closure.
#[derive(Clone, Copy, Debug)]
pub struct Estimate<F>(pub F);

impl<D: Domain, F: Fn(&D::State) -> D::Cost> Heuristic<D> for Estimate<F> {
    type Memo = D::Cost;

    #[inline]
    fn init(&self, state: &D::State) -> D::Cost {
        self.0(state)
    }
    #[inline]
    fn value(&self, &memo: &D::Cost) -> D::Cost {
        memo
    }
}

/// A goal made from a closure. A search learns that it is out of reach only by searching.
#[derive(Clone, Copy, Debug)]
pub struct When<F>(pub F);

impl<D: Domain, F: Fn(&D::State) -> bool> Goal<D> for When<F> {
    #[inline]
    fn is_met(&self, state: &D::State) -> bool {
        self.0(state)
    }
}

/// A domain with every move turned round.
#[derive(Debug)]
pub struct Reversed<'d, D>(pub &'d D);

impl<'r, D: Predecessors> Domain for Reversed<'r, D> {
    type State = D::State;
    type Action = (D::State, D::Cost);
    type Undo = D::State;
    type Cost = D::Cost;

    #[inline]
    fn actions<'d>(
        &'d self,
        state: &D::State,
    ) -> impl Iterator<Item = Self::Action> + use<'d, 'r, D> {
        self.0.predecessors(state)
    }
    #[inline]
    fn apply(&self, state: &mut D::State, (parent, cost): Self::Action) -> (D::Cost, D::State) {
        (cost, mem::replace(state, parent))
    }
    #[inline]
    fn undo(&self, state: &mut D::State, child: D::State) {
        *state = child;
    }
    fn is_undirected(&self) -> bool {
        self.0.is_undirected()
    }
    fn has_free_moves(&self) -> bool {
        self.0.has_free_moves()
    }
    fn revision(&self) -> u64 {
        self.0.revision()
    }
    fn contains(&self, state: &D::State) -> bool {
        self.0.contains(state)
    }
    fn may_reach(&self, from: &D::State, to: &D::State) -> bool {
        self.0.may_reach(to, from)
    }
}
