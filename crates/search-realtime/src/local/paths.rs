//! Shortest paths that stay inside the local search space.
//!
//! Labels are corrected first in, first out. Where edge costs are alike, as on a grid, that is
//! nearly Dijkstra's order and needs no priority queue. If it starts to repeat itself the search
//! goes on in Dijkstra's order, so the worst case is Dijkstra's too.

use search_core::{Cost, Domain};
use search_store::{Heap, Key, Registry};

use super::{LocalSpace, Offer, Overlay, Reach, Reached, Slot, Via};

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

/// The memory for one search after another. Each overwrites the slots' bars.
#[derive(Clone)]
pub(crate) struct Paths<C> {
    labels: Vec<Label<C>>,
    /// For each slot that was reached, its best label.
    best: Vec<u32>,
    heap: Heap,
}

impl<C: Cost> Paths<C> {
    /// How many labels a state may have, on average, before Dijkstra's order takes over.
    const PATIENCE: usize = 3;

    pub(crate) fn new() -> Self {
        Self { labels: Vec::new(), best: Vec::new(), heap: Heap::default() }
    }

    /// Finds the cheapest way from any of `sources` to each of `targets`, and to every state that
    /// is nearer than one of them. Afterwards the bars of those states are their distances.
    pub(crate) fn search<D: Domain<Cost = C>, R: Registry<D>, O: Overlay<C>>(
        &mut self,
        domain: &D,
        overlay: &O,
        space: &mut LocalSpace<C, R, O::Note>,
        sources: &[Slot],
        targets: impl Iterator<Item = Slot> + Clone,
    ) {
        space.set_bars(|_| C::MAX);
        let slots = Slot::ROOT.index() + space.slots.members().len();
        self.best.resize(self.best.len().max(slots), 0);
        self.labels.clear();
        for (previous, &slot) in (0..).zip(sources) {
            (*space.bar(slot), self.best[slot.index()]) = (C::ZERO, previous);
            self.labels.push(Label {
                cost: C::ZERO,
                slot,
                via: Via::MOVE,
                is_source: true,
                previous,
            });
        }

        let mut next = 0;
        let patience = Self::PATIENCE * slots;
        while next < self.labels.len().min(patience) {
            // Nothing that is as far as the farthest target can lead to a better way to any.
            let bar = |target: Slot| *space.bar(target);
            let limit = targets.clone().map(bar).fold(C::ZERO, Ord::max);
            for at in std::mem::replace(&mut next, self.labels.len())..next {
                self.extend(domain, overlay, space, at as u32, limit);
            }
        }
        if next < self.labels.len() {
            self.finish_in_order(domain, overlay, space, next);
        }
    }

    /// Dijkstra's algorithm, from the labels at `next` and after.
    #[cold]
    fn finish_in_order<D: Domain<Cost = C>, R: Registry<D>, O: Overlay<C>>(
        &mut self,
        domain: &D,
        overlay: &O,
        space: &mut LocalSpace<C, R, O::Note>,
        mut next: usize,
    ) {
        loop {
            for (at, label) in (next as u32..).zip(&self.labels[next..]) {
                self.heap.push(Key::new(label.cost, C::ZERO, at));
            }
            next = self.labels.len();
            let Some(key) = self.heap.pop() else { break };
            self.extend(domain, overlay, space, key.item(), C::MAX);
        }
    }

    /// The way to `target`, from that end back to a source, both included. There is none
    /// only if its cost overflowed.
    pub(crate) fn back_from(&self, target: Slot) -> Option<impl Iterator<Item = Label<C>>> {
        let label = |at: u32| self.labels[at as usize];
        let last = *self.labels.get(self.best[target.index()] as usize)?;
        let previous = move |on: &Label<C>| (!on.is_source).then(|| label(on.previous));
        (last.slot == target).then(|| std::iter::successors(Some(last), previous))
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
        if (label.cost > *space.bar(label.slot)) | (label.cost >= limit) {
            return;
        }
        let from = (space.slots[label.slot].id, label.cost);
        space.relax(
            domain,
            overlay,
            Reach::Inside,
            from,
            #[inline(always)]
            |reached| {
                let Reached { offer: Offer { via, cost, .. }, record, slots, .. } = reached;
                let slot = slots.of(record);
                record.bar = cost;
                self.best[slot.index()] = self.labels.len() as u32;
                self.labels.push(Label { cost, slot, via, is_source: false, previous });
            },
        );
    }
}
