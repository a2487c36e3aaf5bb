//! A\*'s choice of open list.
//!
//! A puzzle's millions of states share a few values of f and g, and are best kept in stacks. A map's
//! have many, and are best kept in the ring. A search whose states are hashed could be on either, so it
//! starts with stacks and moves over if its keys turn out to be scattered.

use search_core::Cost;
use search_store::{Key, OpenList, Stacks};

/// How many keys are taken between two looks at the stacks.
const LOOK_INTERVAL: u32 = 64;

/// Its methods are told whether the search `may_stack`, which is known when they are compiled.
#[derive(Default)]
pub(crate) struct Open {
    ring: OpenList<32>,
    stacks: Stacks,
    is_stacking: bool,
    taken: u32,
}

impl Open {
    /// Empties it, for values of f from `least` on that rise by at most `span` a move.
    pub(crate) fn reset<C: Cost>(&mut self, may_stack: bool, least: C, span: C) {
        self.ring.clear();
        self.ring.fit(least, span);
        self.stacks.clear();
        (self.is_stacking, self.taken) = (may_stack, 0);
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, may_stack: bool, key: Key) {
        if may_stack && self.is_stacking { self.stacks.push(key) } else { self.ring.push(key) }
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self, may_stack: bool) -> Option<Key> {
        if may_stack && self.is_stacking {
            self.taken = self.taken.wrapping_add(1);
            if !self.taken.is_multiple_of(LOOK_INTERVAL) || !self.stacks.is_scattered() {
                return self.stacks.pop();
            }
            self.move_to_ring();
        }
        self.ring.pop()
    }

    pub(crate) fn bytes(&self) -> usize {
        self.ring.bytes() + self.stacks.bytes()
    }

    #[cold]
    fn move_to_ring(&mut self) {
        while let Some(key) = self.stacks.pop() {
            self.ring.push(key);
        }
        self.is_stacking = false;
    }
}
