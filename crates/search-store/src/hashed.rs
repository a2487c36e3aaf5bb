//! Numbering states by hashing them.

use std::hash::Hash;
use std::ops::Range;

use search_core::{Cost, Domain, Edge, StateId};

use crate::Registry;
use crate::interner::{Interner, Tag};

/// A registry for any domain whose states can be hashed.
///
/// Ids are given in the order that states are met, so results do not depend on the hash function.
///
/// # Panics
///
/// When a query meets more than [`StateId::LIMIT`] states, which takes well over 64 GiB.
pub struct Hashed<D: Domain> {
    states: Interner<D::State>,
    /// States that are about to be numbered. Their lookups wait for memory together.
    children: Vec<(D::State, D::Cost, Tag)>,
    edges: Vec<Edge<D::Cost>>,
    /// The part of `edges` that belongs to the state expanded last.
    latest: Range<usize>,
    /// If edges are remembered: each state's part of `edges`, empty until it is expanded.
    remembered: Option<Vec<Range<usize>>>,
}

impl<D: Domain> Default for Hashed<D> {
    fn default() -> Self {
        Self {
            states: Interner::new(),
            children: Vec::new(),
            edges: Vec::new(),
            latest: 0..0,
            remembered: None,
        }
    }
}

impl<D: Domain> Hashed<D> {
    /// A registry that generates and hashes a state's successors only once a query. That costs
    /// memory, and pays in searches that expand the same states again and again.
    pub fn remembering_edges() -> Self {
        Self { remembered: Some(Vec::new()), ..Self::default() }
    }
}

impl<D: Domain<State: Eq + Hash>> Hashed<D> {
    /// Says that `state` will soon be looked up, so that the wait for memory can start now.
    #[inline]
    pub fn expect(&self, state: &D::State) {
        self.states.tag(state);
    }
}

impl<D: Domain<State: Eq + Hash>> Registry<D> for Hashed<D> {
    const GROWS: bool = true;

    fn reset(&mut self) {
        self.states.clear();
        Registry::<D>::forget_edges(self);
    }

    fn forget_edges(&mut self) {
        self.edges.clear();
        self.remembered.iter_mut().for_each(Vec::clear);
    }

    #[inline]
    fn find(&self, _domain: &D, state: &D::State) -> Option<StateId> {
        self.states.find(state)
    }

    #[inline]
    fn id_count(&self, _domain: &D) -> usize {
        self.states.by_id.len()
    }

    #[inline]
    fn register(&mut self, _domain: &D, state: &D::State) -> StateId {
        self.states.intern(state, self.states.tag(state))
    }

    #[inline]
    fn with_state<T>(&self, _domain: &D, id: StateId, read: impl FnOnce(&D::State) -> T) -> T {
        read(&self.states.by_id[id.index()])
    }

    #[inline]
    fn expand(&mut self, domain: &D, id: StateId) {
        if let Some(remembered) = &mut self.remembered {
            remembered.resize(self.states.by_id.len(), 0..0);
            self.latest = remembered[id.index()].clone();
            if !self.latest.is_empty() {
                return;
            }
        } else {
            self.edges.clear();
        }
        let first = self.edges.len();
        let Self { states, children, edges, .. } = self;
        domain.for_each_successor(&states.by_id[id.index()], |child, cost| {
            children.push((child.clone(), cost, states.tag(child)))
        });
        if states.is_large() {
            children.iter().for_each(|&(_, _, tag)| states.expect(tag));
        }
        for (child, cost, tag) in &*children {
            let to = states.intern(child, *tag);
            if to != id && *cost != D::Cost::MAX {
                edges.push(Edge { to, cost: *cost });
            }
        }
        children.clear();
        self.latest = first..self.edges.len();
        if let Some(remembered) = &mut self.remembered {
            remembered[id.index()] = self.latest.clone();
        }
    }

    #[inline]
    fn edges(
        &self,
        _domain: &D,
        _id: StateId,
    ) -> impl ExactSizeIterator<Item = Edge<D::Cost>> + Clone {
        self.edges[self.latest.clone()].iter().copied()
    }

    #[inline]
    fn degree(&self, _domain: &D, _id: StateId) -> usize {
        self.latest.len()
    }

    fn bytes(&self) -> usize {
        self.states.bytes()
            + size_of_val(&self.edges[..])
            + self.remembered.as_deref().map_or(0, size_of_val)
    }
}
