//! Shortest paths that stay inside the local search space.
//!
//! Labels are corrected first in, first out. Where edge costs are alike, as on a grid, that is
//! nearly Dijkstra's order and needs no priority queue. If it starts to repeat itself the search
//! goes on in Dijkstra's order, so the worst case is Dijkstra's too.

use search_core::{Cost, Domain};
use search_store::{Heap, Key, Registry};

use super::{LocalSpace, Offer, Overlay, Slot, Via};

/// One way to a state.
#[derive(Clone, Copy)]
pub(crate) struct Label<C> {
    pub(crate) cost: C,
    pub(crate) slot: Slot,
    /// The last edge on the way.
    pub(crate) via: Via,
    pub(crate) is_source: bool,
    /// The label that this one extends, unless it is a source's.
    previous: u32,
}

/// The memory for one search after another. Each overwrites the slots' bars and tags.
pub(crate) struct Paths<C> {
    labels: Vec<Label<C>>,
    heap: Heap,
}

impl<C: Cost> Paths<C> {
    /// How many labels a state may have, on average, before Dijkstra's order takes over.
    const PATIENCE: usize = 3;

    pub(crate) fn new() -> Self {
        Self { labels: Vec::new(), heap: Heap::default() }
    }

    /// Finds the cheapest way from any of `sources` to every state that is at most `limit` away.
    /// Afterwards a slot's bar is its distance, or more than `limit`.
    pub(crate) fn search<D: Domain<Cost = C>, R: Registry<D>, O: Overlay<C>>(
        &mut self,
        domain: &D,
        overlay: &O,
        space: &mut LocalSpace<C, R, O::Note>,
        sources: &[Slot],
        limit: C,
    ) {
        space.slots[Slot::OUTSIDE.index()].bar = C::ZERO;
        for local in &mut space.slots[Slot::ROOT.index()..] {
            local.bar = C::MAX;
        }
        self.labels.clear();
        for (previous, &slot) in (0..).zip(sources) {
            let local = &mut space.slots[slot.index()];
            (local.bar, local.tag) = (C::ZERO, previous);
            self.labels.push(Label {
                cost: C::ZERO,
                slot,
                via: Via::MOVE,
                is_source: true,
                previous,
            });
        }

        let mut next = 0;
        while next < self.labels.len().min(Self::PATIENCE * space.slots.len()) {
            self.extend(domain, overlay, space, next as u32, limit);
            next += 1;
        }
        loop {
            for (at, label) in (0..).zip(&self.labels).skip(next) {
                self.heap.push(Key::new(label.cost, C::ZERO, at));
            }
            next = self.labels.len();
            let Some(key) = self.heap.pop() else { break };
            self.extend(domain, overlay, space, key.item(), limit);
        }
    }

    /// The way to `target`, from that end back to a source, both included.
    pub(crate) fn back_from<R, N>(
        &self,
        space: &LocalSpace<C, R, N>,
        target: Slot,
    ) -> impl Iterator<Item = Label<C>> + use<'_, C, R, N> {
        let label = |at: u32| self.labels[at as usize];
        let last = label(space.slots[target.index()].tag);
        std::iter::successors(Some(last), move |on| (!on.is_source).then(|| label(on.previous)))
    }

    #[inline(always)]
    fn extend<D: Domain<Cost = C>, R: Registry<D>, O: Overlay<C>>(
        &mut self,
        domain: &D,
        overlay: &O,
        space: &mut LocalSpace<C, R, O::Note>,
        previous: u32,
        limit: C,
    ) {
        let label = self.labels[previous as usize];
        let from = &space.slots[label.slot.index()];
        if (label.cost > from.bar) | (label.cost > limit) {
            return;
        }
        let (count, _) = space.gather(domain, overlay, from.id, label.cost);
        for at in 0..count {
            let Offer { to, via, cost } = space.offers[at];
            let slot = space.slot_of(to);
            let local = &mut space.slots[slot.index()];
            if cost < local.bar {
                (local.bar, local.tag) = (cost, self.labels.len() as u32);
                self.labels.push(Label { cost, slot, via, is_source: false, previous });
            }
        }
    }
}
