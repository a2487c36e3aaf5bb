//! A table's index: the set of occupied cells, the blank's region, and the tiles' order.
//!
//! A set and a region make a *cohort*, and a table has a row for each order, with a bit for each
//! cohort. Most moves leave the order alone, so they stay within a row and often in cache. Every move
//! changes the colour of one tile's cell, as on a chessboard, so cohorts come in two parities, and
//! all those of one are numbered before the other's. Within a parity, sets go in numerical order
//! and their regions by lowest cell. The file format depends on all this.

use super::lookup::SPAN;
use super::orders::{Order, Orders, Shift};
use super::symmetry::{Cells, Frame, members};
use crate::Shape;

/// A cohort's number.
pub(super) type Cohort = u32;

/// Where a pattern's tiles are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Placement {
    pub(super) occupied: Cells,
    pub(super) order: Order,
}

const COHORT_BYTES: usize = size_of::<Cohort>();
/// A record and what follows it. With a fixed size, masking a cell replaces a bounds check.
const WINDOW: usize = COHORT_BYTES + SPAN / 2;
const LOWER_CELLS: usize = 13;

/// What sliding the tile at `from` to `to` does to the order, if that leaves tiles on `occupied`.
#[inline(always)]
pub(super) fn shift(occupied: Cells, from: usize, to: usize) -> Shift {
    let before = |cell: usize| (occupied & ((1 << (cell % SPAN)) - 1)).count_ones();
    Shift((before(from) << 4 | before(to)) as u8)
}

pub(super) struct Layout {
    pub(super) frame: Frame,
    pub(super) orders: Orders,
    /// The bits that one order takes: one for each cohort, in whole words.
    pub(super) row_bits: usize,
    /// The number of cohorts of each parity.
    pub(super) cohorts: [usize; 2],
    tiles: usize,
    black: Cells,
    /// A set's rank is the sum of one number for its lower cells and one for its upper cells.
    lower_ranks: [u16; 1 << LOWER_CELLS],
    upper_ranks: Vec<u32>,
    /// For each set: its first cohort, and then a nibble for each cell, with the number of its region.
    records: Vec<u8>,
    record_bytes: u8,
}

impl Layout {
    pub(super) fn new(shape: Shape, tiles: usize) -> Self {
        let cells = shape.cells();
        let (mut with_count, mut lower_ranks) = ([0; Cells::BITS as usize], [0; 1 << LOWER_CELLS]);
        for (lower, rank) in (0u32..1 << cells.min(LOWER_CELLS)).zip(&mut lower_ranks) {
            *rank = with_count[lower.count_ones() as usize] as u16;
            with_count[lower.count_ones() as usize] += 1;
        }
        let mut sets = 0;
        let upper_ranks = (0..1u32 << cells.saturating_sub(LOWER_CELLS)).map(|upper| {
            let completions =
                tiles.checked_sub(upper.count_ones() as usize).map_or(0, |rest| with_count[rest]);
            sets += completions;
            sets - completions
        });
        let upper_ranks = upper_ranks.collect();
        let mut layout = Self {
            frame: Frame::new(shape),
            row_bits: 0,
            orders: Orders::new(tiles, shape.width()),
            cohorts: [0; 2],
            tiles,
            black: (0..cells)
                .filter(|&cell| shape.steps(0, cell) % 2 == 1)
                .map(|cell| 1 << cell)
                .sum(),
            lower_ranks,
            upper_ranks,
            record_bytes: Self::record_bytes(shape) as u8,
            records: Vec::new(),
        };
        layout.fill_records(sets as usize);
        layout
    }

    pub(super) fn record_bytes(shape: Shape) -> usize {
        COHORT_BYTES + shape.cells().div_ceil(2)
    }

    fn fill_records(&mut self, sets: usize) {
        let length = usize::from(self.record_bytes);
        let mut records = search_store::large_zeros(sets * length + WINDOW);
        let mut next: Cohort = 0;
        for parity in 0..2 {
            let first = next;
            let all = self.sets().zip(records.chunks_exact_mut(length));
            for (occupied, record) in all.filter(|&(occupied, _)| self.parity(occupied) == parity) {
                let (cohort, nibbles) = record.split_at_mut(COHORT_BYTES);
                cohort.copy_from_slice(&next.to_le_bytes());
                for (number, region) in (0u8..).zip(self.frame.regions(occupied)) {
                    if number > 0 {
                        members(region)
                            .for_each(|cell| nibbles[cell / 2] |= number << (4 * (cell % 2)));
                    }
                    next += 1;
                }
            }
            self.cohorts[parity] = (next - first) as usize;
        }
        (self.records, self.row_bits) = (records, (next as usize).next_multiple_of(64));
    }

    /// Every set of occupied cells, in numerical order.
    pub(super) fn sets(&self) -> impl Iterator<Item = Cells> + use<> {
        let all = self.frame.all;
        std::iter::successors(Some((1 << self.tiles) - 1), move |&set: &Cells| {
            // Gosper's step to the next number with as many bits.
            let carried = set + (set & set.wrapping_neg());
            Some(carried | (set ^ carried) >> (set.trailing_zeros() + 2))
                .filter(|&next| next <= all)
        })
    }

    #[inline]
    pub(super) fn parity(&self, occupied: Cells) -> usize {
        (occupied & self.black).count_ones() as usize % 2
    }

    /// The size of a table.
    pub(super) fn bytes(&self) -> usize {
        self.orders.count * self.row_bits / 8
    }

    /// Where a set's record begins.
    #[inline(always)]
    pub(super) fn record_of(&self, occupied: Cells) -> usize {
        let (lower, upper) =
            (occupied as usize % (1 << LOWER_CELLS), (occupied >> LOWER_CELLS) as usize);
        let rank = usize::from(self.lower_ranks[lower]) + self.upper_ranks[upper] as usize;
        rank * usize::from(self.record_bytes)
    }

    /// Starts fetching what [`cohort`](Self::cohort) will read.
    #[inline(always)]
    pub(super) fn prefetch(&self, record: usize, blank: usize) {
        search_store::prefetch(&self.records, record);
        search_store::prefetch(&self.records, record + COHORT_BYTES + blank / 2);
    }

    /// The cohort of the set with this `record` in which the blank is on the empty cell `blank`.
    #[inline(always)]
    pub(super) fn cohort(&self, record: usize, blank: usize) -> Cohort {
        let window = &self.records[record..record + WINDOW];
        let first = window.first_chunk().map_or(0, |&bytes| Cohort::from_le_bytes(bytes));
        first + (Cohort::from(window[COHORT_BYTES + blank % SPAN / 2]) >> (4 * (blank % 2)) & 0xF)
    }

    /// The place of an entry's bit in the table.
    #[inline(always)]
    pub(super) fn bit(&self, cohort: Cohort, order: Order) -> usize {
        self.orders.rank(order) * self.row_bits + cohort as usize
    }

    /// The placement after the tile at `from` has slid to `to`.
    #[inline(always)]
    pub(super) fn slide(&self, placement: Placement, from: usize, to: usize) -> Placement {
        let occupied = placement.occupied ^ (1 << (from % SPAN)) ^ (1 << (to % SPAN));
        Placement { occupied, order: self.orders.shift(placement.order, shift(occupied, from, to)) }
    }

    /// The place of the bit for a placement, with the blank on the cell `blank`.
    #[inline(always)]
    pub(super) fn bit_of(&self, placement: Placement, blank: usize) -> usize {
        self.bit(self.cohort(self.record_of(placement.occupied), blank), placement.order)
    }

    /// Every move of a tile on `occupied` into `region`, as its two cells.
    #[inline]
    pub(super) fn moves(
        &self,
        occupied: Cells,
        region: Cells,
    ) -> impl Iterator<Item = (usize, usize)> {
        let into_region =
            move |from| members(self.frame.around(1u64 << from) & region).map(move |to| (from, to));
        members(occupied & self.frame.around(region)).flat_map(into_region)
    }
}
