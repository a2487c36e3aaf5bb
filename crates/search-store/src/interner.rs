//! Numbering values in the order that they are met.
//!
//! A large table is slow because of cache misses, so a slot holds half of its value's hash beside
//! the id. A new value then costs one miss, which can be asked for early, and growing reads no values.

use std::hash::Hash;

use ahash::RandomState;
use search_core::StateId;

use crate::{prefer_huge_pages, prefetch, push_large};

/// The upper half of a value's hash.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Tag(u32);

#[derive(Clone, Copy)]
struct Slot {
    tag: Tag,
    id: StateId,
}

const EMPTY: Slot = Slot { tag: Tag(0), id: StateId(u32::MAX) };
const FEWEST_SLOTS: usize = 16;

/// Each value once, in a list, and an open-addressed table of their places in it.
pub(crate) struct Interner<S> {
    pub(crate) by_id: Vec<S>,
    /// A power of two of them, at most three quarters full.
    slots: Vec<Slot>,
    hasher: RandomState,
}

impl<S> Interner<S> {
    pub(crate) fn new() -> Self {
        Self {
            by_id: Vec::new(),
            slots: vec![EMPTY; FEWEST_SLOTS],
            hasher: RandomState::with_seeds(1, 2, 3, 4),
        }
    }

    /// Forgets the values, in time that goes with their number.
    pub(crate) fn clear(&mut self) {
        self.slots.truncate((2 * self.by_id.len()).next_power_of_two().max(FEWEST_SLOTS));
        self.slots.fill(EMPTY);
        self.by_id.clear();
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.by_id[..]) + size_of_val(&self.slots[..])
    }

    /// The first slot, from the tag's own on, that is empty or that `is_wanted`.
    #[inline(always)]
    fn probe(&self, tag: Tag, is_wanted: impl Fn(Slot) -> bool) -> usize {
        let mut at = self.home(tag);
        while self.slots[at].id != EMPTY.id && !is_wanted(self.slots[at]) {
            at = (at + 1) & (self.slots.len() - 1);
        }
        at
    }

    #[inline(always)]
    fn home(&self, Tag(tag): Tag) -> usize {
        ((u64::from(tag) * self.slots.len() as u64) >> 32) as usize
    }

    #[cold]
    fn grow(&mut self) {
        assert!(self.by_id.len() < StateId::LIMIT, "a search met more than 2^31 states");
        let count = 2 * self.slots.len();
        let old = std::mem::replace(&mut self.slots, Vec::with_capacity(count));
        prefer_huge_pages(&self.slots);
        self.slots.resize(count, EMPTY);
        for slot in old.into_iter().filter(|slot| slot.id != EMPTY.id) {
            let at = self.probe(slot.tag, |_| false);
            self.slots[at] = slot;
        }
    }
}

impl<S: Clone + Eq + Hash> Interner<S> {
    /// Hashes a value, and starts to load its slot.
    #[inline(always)]
    pub(crate) fn tag(&self, value: &S) -> Tag {
        let tag = Tag((self.hasher.hash_one(value) >> 32) as u32);
        prefetch(&self.slots, self.home(tag));
        tag
    }

    /// Starts to load the value that a tag most likely belongs to.
    #[inline(always)]
    pub(crate) fn expect(&self, tag: Tag) {
        let slot = self.slots[self.probe(tag, |slot| slot.tag == tag)];
        if slot.id != EMPTY.id {
            prefetch(&self.by_id, slot.id.index());
        }
    }

    #[inline(always)]
    fn place(&self, value: &S, tag: Tag) -> usize {
        self.probe(tag, |slot| slot.tag == tag && self.by_id[slot.id.index()] == *value)
    }

    #[inline]
    pub(crate) fn find(&self, value: &S) -> Option<StateId> {
        Some(self.slots[self.place(value, self.tag(value))].id).filter(|&id| id != EMPTY.id)
    }

    #[inline]
    pub(crate) fn intern(&mut self, value: &S, tag: Tag) -> StateId {
        let at = self.place(value, tag);
        if self.slots[at].id != EMPTY.id {
            return self.slots[at].id;
        }
        let id = StateId(self.by_id.len() as u32);
        self.slots[at] = Slot { tag, id };
        push_large(&mut self.by_id, value.clone());
        if 4 * self.by_id.len() > 3 * self.slots.len() || self.by_id.len() == StateId::LIMIT {
            self.grow();
        }
        id
    }
}
