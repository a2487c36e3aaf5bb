//! The best-first loop's choice of open list.
//!
//! A puzzle's millions of states share a few values of f and g, and are best kept in stacks. A map's
//! have many, and are best kept in the ring. A search whose states are hashed could be on either, and
//! may end after a few steps. So it starts with one sorted list, which takes no time to set up, goes on
//! to stacks, and moves to the ring if its keys turn out to be scattered.
//!
//! From then on its ties go to the newest key, not to the larger g, so that a key joins its bucket at the
//! head. That too goes depth first across a plateau, and takes a third less time on a map of rooms. A dense
//! search keeps to g, since canonical ordering would run down every straight line of the plateau.

use search_core::Cost;

use crate::{Key, OpenList, Stacks};

/// How many keys are taken between two looks at the stacks.
const LOOK_INTERVAL: u32 = 64;
/// The most keys in the sorted list.
const FEW: usize = 96;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Stage {
    #[default]
    List,
    Stacks,
    Ring,
}

/// Its methods are told whether the search `is_hashed`, which is known when they are compiled.
#[derive(Clone, Debug, Default)]
pub(super) struct Open {
    /// The earliest key last, in the order that the stacks would give.
    list: Vec<Key>,
    stacks: Stacks,
    /// It is made when it is first needed.
    ring: Option<OpenList<32>>,
    stage: Stage,
    taken: u32,
    /// How many keys a hashed search has put in the ring.
    turns: u32,
}

impl Open {
    pub(super) fn clear(&mut self, is_hashed: bool) {
        if is_hashed {
            self.list.clear();
            self.list.reserve(FEW / 2);
            self.stacks.clear();
            (self.stage, self.taken, self.turns) = (Stage::List, 0, 0);
        }
        self.ring.iter_mut().for_each(OpenList::clear);
    }

    /// Readies the ring for values of f from `least` on that rise by at most `span` a move.
    pub(super) fn fit<C: Cost>(&mut self, least: C, span: C) {
        self.ring.get_or_insert_default().fit(least, span);
    }

    #[inline(always)]
    pub(super) fn push(&mut self, is_hashed: bool, key: Key) {
        match (self.stage, &mut self.ring) {
            (Stage::List, _) if is_hashed => self.insert(key),
            (Stage::Stacks, _) if is_hashed => self.stacks.push(key),
            (_, Some(ring)) if is_hashed => {
                self.turns = self.turns.wrapping_add(1);
                ring.push(key.with_turn(self.turns));
            }
            (_, Some(ring)) => ring.push(key),
            (_, None) => unreachable!("the ring is fitted before a dense search's first key"),
        }
    }

    #[inline(always)]
    pub(super) fn pop(&mut self, is_hashed: bool) -> Option<Key> {
        if is_hashed && self.stage != Stage::Ring {
            self.taken = self.taken.wrapping_add(1);
            if self.taken.is_multiple_of(LOOK_INTERVAL) {
                self.reconsider();
            }
            match self.stage {
                Stage::List => return self.list.pop(),
                Stage::Stacks => return self.stacks.pop(),
                Stage::Ring => {}
            }
        }
        self.ring.as_mut()?.pop()
    }

    pub(super) fn bytes(&self) -> usize {
        self.ring.as_ref().map_or(0, OpenList::bytes) + self.stacks.bytes()
    }

    #[inline]
    fn insert(&mut self, key: Key) {
        let mut at = self.list.len();
        self.list.push(key);
        while at > 0 && self.list[at - 1].with_item(0) < key.with_item(0) {
            self.list[at] = self.list[at - 1];
            at -= 1;
        }
        self.list[at] = key;
        if self.list.len() == FEW {
            self.move_to_stacks();
        }
    }

    #[cold]
    fn move_to_stacks(&mut self) {
        self.list.drain(..).for_each(|key| self.stacks.push(key));
        self.stage = Stage::Stacks;
    }

    #[cold]
    fn reconsider(&mut self) {
        self.move_to_stacks();
        if self.stacks.is_scattered() {
            let keys: Vec<Key> = std::iter::from_fn(|| self.stacks.pop()).collect();
            let [least, most] = [keys[0], keys[keys.len() - 1]].map(Key::f_bits);
            self.fit(least, most - least);
            self.stage = Stage::Ring;
            keys.into_iter().rev().for_each(|key| self.push(true, key));
        }
    }
}
