//! Numbering states by hashing them.

use std::hash::Hash;
use std::ops::Range;

use ahash::RandomState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use search_core::{Cost, Domain, Edge, StateId};

use crate::Registry;

/// A registry for any domain whose states can be hashed.
///
/// Ids are given in the order that states are met, so results do not depend on the hash function.
///
/// # Panics
///
/// When a query meets more than [`StateId::LIMIT`] states, which takes well over 64 GiB.
pub struct Hashed<D: Domain> {
    states: Interner<D::State>,
    edges: Vec<Edge<D::Cost>>,
    /// The part of `edges` that belongs to the state expanded last.
    latest: Range<usize>,
    /// If edges are remembered: each state's part of `edges`, empty until it is expanded.
    remembered: Option<Vec<Range<usize>>>,
}

impl<D: Domain> Default for Hashed<D> {
    fn default() -> Self {
        let hasher = RandomState::with_seeds(1, 2, 3, 4);
        let states = Interner { by_id: Vec::new(), ids: HashTable::new(), hasher };
        Self { states, edges: Vec::new(), latest: 0..0, remembered: None }
    }
}

impl<D: Domain> Hashed<D> {
    /// A registry that generates and hashes a state's successors only once a query. That costs
    /// memory, and pays in searches that expand the same states again and again.
    pub fn remembering_edges() -> Self {
        Self { remembered: Some(Vec::new()), ..Self::default() }
    }
}

impl<D: Domain<State: Eq + Hash>> Registry<D> for Hashed<D> {
    const GROWS: bool = true;

    fn reset(&mut self) {
        self.states.by_id.clear();
        self.states.ids.clear();
        Registry::<D>::forget_edges(self);
    }

    fn forget_edges(&mut self) {
        self.edges.clear();
        self.remembered.iter_mut().for_each(Vec::clear);
    }

    #[inline]
    fn find(&self, _domain: &D, state: &D::State) -> Option<StateId> {
        let Interner { by_id, ids, hasher } = &self.states;
        ids.find(hasher.hash_one(state), |id| by_id[id.index()] == *state).copied()
    }

    #[inline]
    fn id_count(&self, _domain: &D) -> usize {
        self.states.by_id.len()
    }

    #[inline]
    fn register(&mut self, _domain: &D, state: &D::State) -> StateId {
        self.states.intern(state)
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
        let state = self.states.by_id[id.index()].clone();
        domain.for_each_successor(&state, |child, cost| {
            let to = self.states.intern(child);
            if to != id && cost != D::Cost::MAX {
                self.edges.push(Edge { to, cost });
            }
        });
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
        size_of_val(&self.states.by_id[..])
            + self.states.ids.allocation_size()
            + size_of_val(&self.edges[..])
            + self.remembered.as_deref().map_or(0, size_of_val)
    }
}

/// Each state once, in a list; the hash table holds only positions in it.
struct Interner<S> {
    by_id: Vec<S>,
    ids: HashTable<StateId>,
    hasher: RandomState,
}

impl<S: Clone + Eq + Hash> Interner<S> {
    #[inline]
    fn intern(&mut self, state: &S) -> StateId {
        let Self { by_id, ids, hasher } = self;
        let rehash = |id: &StateId| hasher.hash_one(&by_id[id.index()]);
        match ids.entry(hasher.hash_one(state), |id| by_id[id.index()] == *state, rehash) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                assert!(by_id.len() < StateId::LIMIT, "a search met more than 2^31 states");
                let id = StateId(by_id.len() as u32);
                by_id.push(state.clone());
                new.insert(id);
                id
            }
        }
    }
}
