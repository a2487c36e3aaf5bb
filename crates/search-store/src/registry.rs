//! Numbering the states of a search.

use search_core::{Domain, Edge, Indexed, Limit, StateId};

/// Gives states ids, so that an algorithm is written once, over ids, for every kind of domain.
pub trait Registry<D: Domain> {
    /// Whether ids are handed out as states are met, and forgotten by [`reset`](Self::reset).
    const GROWS: bool;

    /// Gets ready for a new query.
    fn reset(&mut self);

    /// One more than the largest id so far.
    fn id_count(&self, domain: &D) -> usize;

    /// The id of `state`.
    fn register(&mut self, domain: &D, state: &D::State) -> StateId;

    /// The id of `state`, if it has one already.
    fn find(&self, domain: &D, state: &D::State) -> Option<StateId>;

    /// Drops any edges that it remembers, because the domain has changed. Ids stay.
    fn forget_edges(&mut self) {}

    /// Lends the state that has `id`.
    fn with_state<T>(&self, domain: &D, id: StateId, read: impl FnOnce(&D::State) -> T) -> T;

    /// Registers the successors of `id`.
    fn expand(&mut self, domain: &D, id: StateId);

    /// [`expand`](Self::expand), for a state that may have very many successors. While it lists them it
    /// tells `check` of its bytes now and then, and gives up if that fails.
    ///
    /// # Errors
    ///
    /// What `check` returned. The state's [`edges`](Self::edges) must then not be asked for.
    #[inline(always)]
    fn expand_within(
        &mut self,
        domain: &D,
        id: StateId,
        _check: impl FnMut(usize) -> Result<(), Limit>,
    ) -> Result<(), Limit> {
        self.expand(domain, id);
        Ok(())
    }

    /// The edges from `id`, which must be the state expanded last. See [`Indexed::edges`].
    fn edges(
        &self,
        domain: &D,
        id: StateId,
    ) -> impl ExactSizeIterator<Item = Edge<D::Cost>> + Clone;

    /// How many of those edges lead to another state.
    fn degree(&self, domain: &D, id: StateId) -> usize;

    /// See [`Indexed::ring`].
    #[inline(always)]
    fn ring(&self, _domain: &D, _id: StateId) -> Option<[u8; 8]> {
        None
    }

    /// See [`Indexed::onward`].
    #[inline(always)]
    fn onward(&self, _domain: &D, _id: StateId, _parent: StateId) -> Option<u8> {
        None
    }

    /// The bytes in use.
    fn bytes(&self) -> usize;
}

/// The registry of an [`Indexed`] domain: its own numbering, at no cost.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dense;

impl<D: Indexed> Registry<D> for Dense {
    const GROWS: bool = false;

    fn reset(&mut self) {}

    #[inline]
    fn id_count(&self, domain: &D) -> usize {
        domain.id_count()
    }
    #[inline]
    fn register(&mut self, domain: &D, state: &D::State) -> StateId {
        domain.id(state)
    }
    #[inline]
    fn find(&self, domain: &D, state: &D::State) -> Option<StateId> {
        Some(domain.id(state))
    }
    #[inline(always)]
    fn with_state<T>(&self, domain: &D, id: StateId, read: impl FnOnce(&D::State) -> T) -> T {
        read(&domain.state(id))
    }
    #[inline(always)]
    fn expand(&mut self, _domain: &D, _id: StateId) {}
    #[inline(always)]
    fn edges(
        &self,
        domain: &D,
        id: StateId,
    ) -> impl ExactSizeIterator<Item = Edge<D::Cost>> + Clone {
        domain.edges(id)
    }
    #[inline(always)]
    fn degree(&self, domain: &D, id: StateId) -> usize {
        domain.degree(id)
    }
    #[inline(always)]
    fn ring(&self, domain: &D, id: StateId) -> Option<[u8; 8]> {
        domain.ring(id)
    }
    #[inline(always)]
    fn onward(&self, domain: &D, id: StateId, parent: StateId) -> Option<u8> {
        domain.onward(id, parent)
    }
    fn bytes(&self) -> usize {
        0
    }
}
