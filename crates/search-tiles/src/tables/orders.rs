//! The order of a pattern's tiles, read row by row over the cells that they occupy.
//!
//! Sliding sideways never changes it. Sliding up or down takes one tile past a few others.

use search_perm::{Lexicographic, Rank, Ranking};

/// Tiles 0 to 7 in some order, three bits each, the first lowest. At home they ascend.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Order(pub(super) u32);

impl Order {
    pub(super) const BITS: u32 = 24;

    pub(super) fn new(sequence: &[u8]) -> Self {
        Self(sequence.iter().rev().fold(0, |packed, &tile| packed << 3 | u32::from(tile)))
    }
}

/// Which move a tile makes within the order. The high nibble is the number of occupied cells before
/// the one that it left, and the low one is the same for where it is now.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Shift(pub(super) u8);

/// A [`Shift`] as two rotations of bits: one for the tile, and one for those that it passes.
#[derive(Clone, Copy, Debug, Default)]
struct Rotation {
    tile: u32,
    passed: u32,
    tile_by: u8,
    passed_by: u8,
}

/// Shifts and ranks orders with small tables, which stay in cache where a table of all orders would not.
pub(super) struct Orders {
    pub(super) count: usize,
    tiles: usize,
    rotations: [Rotation; 256],
    /// A lexicographic rank is the sum of a number for the first four tiles and one for the rest.
    head_ranks: [u16; 1 << 12],
    tail_ranks: [u16; 1 << 12],
}

impl Orders {
    /// For `tiles` tiles, of which a move passes fewer than `width`.
    pub(super) fn new(tiles: usize, width: usize) -> Self {
        let mut rotations = [Rotation::default(); 256];
        for (from, to) in (0..tiles).flat_map(|from| (0..tiles).map(move |to| (from, to))) {
            if (1..width).contains(&from.abs_diff(to)) {
                let span: u32 = (from.min(to)..=from.max(to)).map(|place| 7 << (3 * place)).sum();
                rotations[(from + usize::from(to < from)) << 4 | to] = Rotation {
                    tile: 7 << (3 * from),
                    passed: span ^ 7 << (3 * from),
                    tile_by: ((32 + 3 * to - 3 * from) % 32) as u8,
                    passed_by: if to < from { 3 } else { 32 - 3 },
                };
            }
        }
        let weight = |place: usize| (1..tiles - place).product::<usize>();
        let tile = |four: usize, place: usize| four >> (3 * (place % 4)) & 7;
        let smaller = |four, place, others: std::ops::Range<usize>| {
            others.filter(|&other| tile(four, other) < tile(four, place)).count()
        };
        // A digit is the number of smaller tiles still to come.
        let head = |four| {
            (0..tiles.min(4))
                .map(|at| tile(four, at).saturating_sub(smaller(four, at, 0..at)) * weight(at))
                .sum::<usize>() as u16
        };
        let tail = |four| {
            (4..tiles).map(|at| smaller(four, at, at + 1..tiles) * weight(at)).sum::<usize>() as u16
        };
        Self {
            count: tiles * weight(0),
            tiles,
            rotations,
            head_ranks: std::array::from_fn(head),
            tail_ranks: std::array::from_fn(tail),
        }
    }

    /// The words that a bit for each order takes.
    #[inline]
    pub(super) fn words(&self) -> usize {
        self.count.div_ceil(64)
    }

    /// The order's place in dictionary order.
    #[inline(always)]
    pub(super) fn rank(&self, Order(order): Order) -> usize {
        usize::from(self.head_ranks[order as usize & 0xFFF])
            + usize::from(self.tail_ranks[order as usize >> 12 & 0xFFF])
    }

    #[inline(always)]
    pub(super) fn shift(&self, Order(order): Order, shift: Shift) -> Order {
        let Rotation { tile, passed, tile_by, passed_by } = self.rotations[usize::from(shift.0)];
        let (tile, passed) = (order & tile, order & passed);
        Order(
            order ^ tile ^ passed
                | tile.rotate_left(tile_by.into())
                | passed.rotate_left(passed_by.into()),
        )
    }

    /// For each shift, the rank that it makes of each rank. It is empty if the tile passes no other.
    pub(super) fn maps(&self) -> Vec<Vec<u16>> {
        let unrank =
            |rank| Lexicographic::new(self.tiles).and_then(|ranking| ranking.unrank(Rank(rank)));
        let all: Vec<Order> =
            (0..self.count as u128).flat_map(unrank).map(|tiles| Order::new(&tiles)).collect();
        let map = |shift: u8| {
            let moved = if self.rotations[usize::from(shift)].tile == 0 { &[] } else { &all[..] };
            moved.iter().map(|&order| self.rank(self.shift(order, Shift(shift))) as u16).collect()
        };
        (0..=u8::MAX).map(map).collect()
    }
}
