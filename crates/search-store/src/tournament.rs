//! An open list for small searches.

use crate::Key;

/// A place in a [`Tournament`], held by one key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Seat(u32);

/// A tree in which each inner node holds the earlier of its children's keys.
///
/// Every operation climbs from a leaf to the root, the same number of levels each time and with no
/// branch on a key. For the few dozen keys of a lookahead that beats a heap, whose time goes on
/// mispredicted branches.
#[derive(Clone, Debug)]
pub struct Tournament {
    /// The root is at 1, the children of `i` at `2i` and `2i + 1`, and seats in the second half.
    tree: Vec<Key>,
    /// Seats from here on have not been used since the last `clear`.
    unused: u32,
    vacated: Vec<Seat>,
}

impl Default for Tournament {
    fn default() -> Self {
        Self { tree: vec![Key::LAST; 16], unused: 0, vacated: Vec::new() }
    }
}

impl Tournament {
    /// The earliest key, or [`Key::LAST`] if there is none.
    #[inline]
    pub fn first(&self) -> Key {
        self.tree[1]
    }

    /// Finds a free seat, for [`lower`](Self::lower) to put a key in.
    #[inline]
    pub fn take_seat(&mut self) -> Seat {
        self.vacated.pop().unwrap_or_else(|| {
            if self.unused as usize == self.tree.len() / 2 {
                self.grow();
            }
            self.unused += 1;
            Seat(self.unused - 1)
        })
    }

    /// Gives the seat `key`, unless it already has an earlier one.
    #[inline]
    pub fn lower(&mut self, seat: Seat, key: Key) {
        let tree = &mut self.tree[..];
        let mut at = tree.len() / 2 + seat.0 as usize;
        while at > 0 {
            tree[at] = tree[at].earlier(key);
            at /= 2;
        }
    }

    /// Removes the seat's key and frees the seat.
    #[inline]
    pub fn vacate(&mut self, seat: Seat) {
        let tree = &mut self.tree[..];
        let mut at = tree.len() / 2 + seat.0 as usize;
        let mut winner = Key::LAST;
        while at > 1 {
            tree[at] = winner;
            winner = winner.earlier(tree[at ^ 1]);
            at /= 2;
        }
        tree[1] = winner;
        self.vacated.push(seat);
    }

    /// Frees every seat, in time proportional to the most that were ever taken at once.
    #[inline]
    pub fn clear(&mut self) {
        self.tree.fill(Key::LAST);
        self.unused = 0;
        self.vacated.clear();
    }

    /// The bytes in use.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.tree[..])
    }

    #[cold]
    fn grow(&mut self) {
        let seats = self.tree.len() / 2;
        self.tree.resize(4 * seats, Key::LAST);
        self.tree.copy_within(seats..2 * seats, 2 * seats);
        for at in (1..2 * seats).rev() {
            self.tree[at] = self.tree[2 * at].earlier(self.tree[2 * at + 1]);
        }
    }
}
