//! Squares, and sets of them as a word for each row.

use std::collections::VecDeque;

use smallvec::SmallVec;

/// The columns and the rows that a level may have, with a border around it.
pub(super) const SIDE: usize = 64;

/// What each step adds to a square's index, and its letter.
pub(super) const STEPS: [(i16, char); 4] = [(-64, 'u'), (-1, 'l'), (1, 'r'), (64, 'd')];

/// A square of a level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(into = "super::serialized::Coordinates", try_from = "super::serialized::Coordinates")
)]
pub struct Square(u16);

impl Square {
    pub(super) fn new(x: usize, y: usize) -> Self {
        Self(((y + 1) * SIDE + x + 1) as u16)
    }

    /// The column and the row, from 0.
    pub fn coordinates(self) -> (usize, usize) {
        (self.index() % SIDE - 1, self.index() / SIDE - 1)
    }

    #[inline]
    pub(super) fn index(self) -> usize {
        self.0.into()
    }

    #[inline]
    pub(super) fn step(self, step: i16) -> Self {
        Self(self.0.wrapping_add_signed(step))
    }
}

/// A set of squares. Its first and last rows and columns are empty.
#[derive(Clone, Debug, Hash)]
pub(super) struct Area(SmallVec<[u64; 24]>);

impl Area {
    pub(super) fn empty(rows: usize) -> Self {
        Self(SmallVec::from_elem(0, rows + 2))
    }

    /// One more than the largest index of a square.
    pub(super) fn span(&self) -> usize {
        self.0.len() * SIDE
    }

    #[inline]
    pub(super) fn has(&self, square: Square) -> bool {
        self.0.get(square.index() / SIDE).is_some_and(|row| row >> (square.index() % SIDE) & 1 == 1)
    }

    #[inline]
    pub(super) fn toggle(&mut self, square: Square) {
        self.0[square.index() / SIDE] ^= 1 << (square.index() % SIDE);
    }

    #[inline]
    pub(super) fn without(&self, squares: &[Square]) -> Self {
        let mut rest = Self(SmallVec::from_slice(&self.0));
        squares
            .iter()
            .for_each(|square| rest.0[square.index() / SIDE] &= !(1 << (square.index() % SIDE)));
        rest
    }

    pub(super) fn squares(&self) -> impl Iterator<Item = Square> {
        (0..self.span() as u16).map(Square).filter(|&square| self.has(square))
    }

    #[inline]
    pub(super) fn first(&self) -> Square {
        let y = self.0.iter().position(|&row| row != 0).unwrap_or(0);
        Square((y * SIDE) as u16 + self.0[y].trailing_zeros() as u16)
    }

    /// The squares that can be walked to from `start`, round `boxes`. Rows fill a word at a time.
    #[inline]
    pub(super) fn region(&self, boxes: &[Square], start: Square) -> Self {
        let (free, mut region) = (self.without(boxes), Self::empty(self.0.len() - 2));
        region.toggle(start);
        let (free, rows) = (&free.0[..], &mut region.0[..]);
        let mut pending = 7u64 << (start.index() / SIDE - 1);
        while let Some(y) =
            Some((pending & !1).trailing_zeros() as usize).filter(|&y| y + 1 < rows.len())
        {
            pending ^= 1 << y;
            let mut row = (rows[y - 1] | rows[y] | rows[y + 1]) & free[y];
            // Adding a seed to its run carries through to the run's end; the other way takes steps.
            row |= (free[y].wrapping_add(row) ^ free[y]) & free[y];
            while row >> 1 & free[y] & !row != 0 {
                row |= row >> 1 & free[y];
            }
            if std::mem::replace(&mut rows[y], row) != row {
                pending |= 5 << (y - 1);
            }
        }
        region
    }

    /// For each square, the fewest moves from `start` by those that `may_move` allows, or `u16::MAX`.
    fn distances(&self, start: Square, may_move: impl Fn(Square, i16) -> bool) -> Vec<u16> {
        let (mut distances, mut open) = (vec![u16::MAX; self.span()], VecDeque::from([start]));
        distances[start.index()] = 0;
        while let Some(square) = open.pop_front() {
            for next in STEPS
                .iter()
                .filter(|(step, _)| may_move(square, *step))
                .map(|(step, _)| square.step(*step))
            {
                if distances[next.index()] == u16::MAX {
                    distances[next.index()] = distances[square.index()] + 1;
                    open.push_back(next);
                }
            }
        }
        distances
    }

    /// For each square, the pushes that take a lone box to `goal`, if the player can be wherever needed.
    pub(super) fn pulls_from(&self, goal: Square) -> Vec<u16> {
        self.distances(goal, |square, step| {
            [0, step, 2 * step].iter().all(|&step| self.has(square.step(step)))
        })
    }

    /// The letters of a shortest walk round `boxes`.
    pub(super) fn walk(&self, boxes: &[Square], mut from: Square, to: Square) -> String {
        let free = self.without(boxes);
        let distances = self.distances(to, |square, step| free.has(square.step(step)));
        let downhill = || {
            let (step, letter) = STEPS
                .into_iter()
                .find(|(step, _)| distances[from.step(*step).index()] < distances[from.index()])?;
            from = from.step(step);
            Some(letter)
        };
        std::iter::from_fn(downhill).collect()
    }
}
