//! The local search space: the few states that one episode works on.
//!
//! Each gets a [`Slot`] in a short array that stays in the fastest cache. All that a state's own
//! record needs is one word, its *mark*, read against a `base` that rises with each query:
//!
//! | Mark | Meaning |
//! | --- | --- |
//! | below `base` | not met in this query, so a new query has nothing to clear |
//! | `base` | met, but not in this episode |
//! | `base + 1` | pruned |
//! | `base + slot` | in this episode, at that slot |
//!
//! Slots 0 and 1 hold stand-ins for the first three cases. So a loop over a state's neighbours
//! treats them all alike and has no branch to mispredict, which is where a plain one spends its time.

mod lookahead;
mod paths;

use search_core::{Cost, Domain, Edge, Event, Observer, StateId};
use search_store::{Nodes, Registry, Seat, Tournament};

pub(crate) use paths::Paths;

/// A state's place in the local search space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slot(pub(crate) u32);

impl Slot {
    /// Stands for every state outside the episode.
    pub(crate) const OUTSIDE: Self = Self(0);
    /// Stands for every pruned state.
    pub(crate) const PRUNED: Self = Self(1);
    /// The state that the episode began at.
    pub(crate) const ROOT: Self = Self(2);

    #[inline(always)]
    pub(crate) fn of_mark(mark: u32, base: u32) -> Self {
        Self(mark.saturating_sub(base))
    }

    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// How an edge is crossed: by one move of the domain, or by a route that an [`Overlay`] knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Via(pub(crate) u32);

impl Via {
    pub(crate) const MOVE: Self = Self(u32::MAX);
}

/// An edge into a state, with the cost of the whole way there.
#[derive(Clone, Copy)]
pub(crate) struct Offer<C> {
    pub(crate) to: StateId,
    pub(crate) via: Via,
    pub(crate) cost: C,
}

/// What an agent lays over the domain: a note on each state, and perhaps edges of its own.
pub(crate) trait Overlay<C> {
    /// What the agent keeps for each state.
    type Note: Copy;
    /// Whether states are ever pruned.
    const PRUNES: bool = false;

    /// The agent's estimate for a state that joins an episode. If `is_new`, the note is left over
    /// from another query and must be overwritten.
    fn meet(note: &mut Self::Note, is_new: bool, estimate: impl FnOnce() -> C) -> C;

    /// The agent's own edges from the state that has `note`.
    #[inline(always)]
    fn bridges(&self, _note: Self::Note) -> impl Iterator<Item = Offer<C>> {
        std::iter::empty()
    }
}

/// What is kept for every state of the domain.
#[derive(Clone, Copy)]
pub(crate) struct Record<N> {
    pub(crate) mark: u32,
    pub(crate) note: N,
}

/// What is kept for a state while it is in the local search space.
#[derive(Clone, Copy)]
pub(crate) struct Local<C> {
    /// A way here is of interest only if it costs less than this. Zero shuts the state off.
    pub(crate) bar: C,
    pub(crate) g: C,
    pub(crate) h: C,
    pub(crate) id: StateId,
    pub(crate) parent: Slot,
    pub(crate) via: Via,
    seat: Seat,
    /// Free for what follows the lookahead: PALMA's component, or a label in [`Paths`].
    pub(crate) tag: u32,
    pub(crate) is_closed: bool,
}

impl<C: Cost> Local<C> {
    #[inline(always)]
    fn new(id: StateId, bar: C, h: C) -> Self {
        let (parent, via, seat) = (Slot::OUTSIDE, Via::MOVE, Seat::default());
        Self { bar, g: bar, h, id, parent, via, seat, tag: 0, is_closed: false }
    }
}

pub(crate) struct LocalSpace<C, R, N> {
    pub(crate) nodes: Nodes<R, Record<N>>,
    pub(crate) base: u32,
    pub(crate) slots: Vec<Local<C>>,
    /// The expanded states, in order.
    pub(crate) closed: Vec<Slot>,
    /// The most successors that a state had when it was expanded, in this query.
    pub(crate) most_successors: usize,
    open: Tournament,
    offers: Vec<Offer<C>>,
}

impl<C: Cost, R, N: Copy> LocalSpace<C, R, N> {
    pub(crate) fn new<D: Domain>(domain: &D, registry: R, note: N) -> Self
    where
        R: Registry<D>,
    {
        Self {
            nodes: Nodes::new(domain, registry, Record { mark: 0, note }),
            base: 0,
            slots: vec![Local::new(StateId(0), C::ZERO, C::ZERO); Slot::ROOT.index()],
            closed: Vec::new(),
            most_successors: 0,
            open: Tournament::default(),
            offers: Vec::new(),
        }
    }

    /// Forgets the last query, by raising `base` above all its marks.
    pub(crate) fn begin_query<D: Domain>(&mut self, domain: &D)
    where
        R: Registry<D>,
    {
        // Slots are still taken only if a heuristic or an observer panicked in mid-episode.
        self.end_episode(Slot::OUTSIDE);
        self.nodes.reset(domain);
        if self.base as usize >= StateId::LIMIT - Slot::ROOT.index() - 2 {
            self.nodes.wipe();
            self.base = 0;
        }
        self.base += Slot::ROOT.0;
        self.most_successors = 0;
    }

    /// Empties the local search space. Its closed states become `OUTSIDE` or `PRUNED`.
    #[inline]
    pub(crate) fn end_episode(&mut self, closed_become: Slot) {
        for local in &self.slots[Slot::ROOT.index()..] {
            self.nodes[local.id].mark = self.base + u32::from(local.is_closed) * closed_become.0;
        }
        self.slots.truncate(Slot::ROOT.index());
        self.closed.clear();
    }

    /// The state's slot, or a stand-in.
    #[inline(always)]
    pub(crate) fn slot_of(&self, id: StateId) -> Slot {
        Slot::of_mark(self.nodes[id].mark, self.base)
    }

    /// Gives a slot to a state that has none.
    #[inline(always)]
    pub(crate) fn admit<O: Overlay<C, Note = N>>(
        &mut self,
        id: StateId,
        bar: C,
        estimate: impl FnOnce(&R) -> C,
    ) -> Slot {
        let Record { mark, mut note } = self.nodes[id];
        let h = O::meet(&mut note, mark < self.base, || estimate(self.nodes.registry()));
        let slot = Slot(self.slots.len() as u32);
        self.nodes[id] = Record { mark: self.base + slot.0, note };
        self.slots.push(Local::new(id, bar, h));
        slot
    }

    /// Gives a slot, with no estimate, to each successor of `id` that has none.
    #[inline]
    pub(crate) fn admit_neighbours<D: Domain<Cost = C>, O: Overlay<C, Note = N>>(
        &mut self,
        domain: &D,
        overlay: &O,
        id: StateId,
    ) where
        R: Registry<D>,
    {
        self.slots[Slot::OUTSIDE.index()].bar = C::MAX;
        for at in 0..self.gather(domain, overlay, id, C::ZERO).0 {
            let to = self.offers[at].to;
            if self.slot_of(to) == Slot::OUTSIDE {
                self.admit::<O>(to, C::ZERO, |_| C::ZERO);
            }
        }
    }

    /// Collects in `offers` the edges from `id` that, after `cost` so far, get under a state's bar.
    /// Returns how many, and how many successors that are not pruned the state has.
    #[inline(always)]
    fn gather<D: Domain<Cost = C>, O: Overlay<C, Note = N>>(
        &mut self,
        domain: &D,
        overlay: &O,
        id: StateId,
        so_far: C,
    ) -> (usize, usize)
    where
        R: Registry<D>,
    {
        let (edges, records) = self.nodes.expand(domain, id);
        if self.offers.len() < edges.len() {
            self.offers.resize(edges.len(), Offer { to: id, via: Via::MOVE, cost: so_far });
        }
        let (offers, slots) = (&mut self.offers[..edges.len()], &self.slots[..]);
        let (mut count, mut pruned, mut bridges) = (0, 0, 0);
        for Edge { to, cost } in edges {
            let slot = Slot::of_mark(records[to.index()].mark, self.base);
            let cost = so_far.plus(cost);
            offers[count] = Offer { to, via: Via::MOVE, cost };
            count += usize::from(cost < slots[slot.index()].bar);
            pruned += usize::from(O::PRUNES && slot == Slot::PRUNED);
        }
        for bridge in overlay.bridges(self.nodes[id].note) {
            let offer = Offer { cost: so_far.plus(bridge.cost), ..bridge };
            if count == self.offers.len() {
                self.offers.push(offer);
            }
            self.offers[count] = offer;
            count += usize::from(offer.cost < self.slots[self.slot_of(offer.to).index()].bar);
            bridges += 1;
        }
        (count, self.nodes.registry().degree(domain, id) - pruned + bridges)
    }

    /// Tells the observer something about the state `id`.
    #[inline(always)]
    pub(crate) fn report<D: Domain<Cost = C>, O: Observer<D::State, C>>(
        &self,
        domain: &D,
        observer: &mut O,
        id: StateId,
        event: impl FnOnce(&D::State) -> Event<'_, D::State, C>,
    ) where
        R: Registry<D>,
    {
        if O::ACTIVE {
            self.nodes.registry().with_state(domain, id, |state| observer.observe(event(state)));
        }
    }

    pub(crate) fn bytes<D: Domain>(&self) -> usize
    where
        R: Registry<D>,
    {
        self.nodes.bytes::<D>() + self.slots.capacity() * size_of::<Local<C>>() + self.open.bytes()
    }
}
