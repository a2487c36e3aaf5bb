//! A table's index: the set of occupied cells, the blank's region, and the tiles' order.
//!
//! A set and a region make a *cohort*, and a table has a row for each order, with a bit for each
//! cohort. Most moves leave the order alone, so they stay within a row and often in cache. Every move
//! changes the colour of one tile's cell, as on a chessboard, so cohorts come in two parities, and
//! all those of one are numbered before the other's. Within a parity, sets go in numerical order
//! and their regions by lowest cell. The file format depends on all this.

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

/// What is known of one set of occupied cells: its first cohort, and then a byte for each cell.
/// That has its region's number, and in the high nibble the number of occupied cells before it.
#[derive(Clone, Copy)]
pub(super) struct Record<'l>(&'l [u8]);

const LOWER_CELLS: usize = 13;
const COHORT_BYTES: usize = size_of::<Cohort>();

impl Record<'_> {
    /// The cohort in which the blank is on the empty cell `blank`.
    #[inline(always)]
    pub(super) fn cohort(self, blank: usize) -> Cohort {
        let first = self.0.first_chunk().map_or(0, |&bytes| Cohort::from_le_bytes(bytes));
        first + Cohort::from(self.0[COHORT_BYTES + blank] & 0xF)
    }

    /// What happened to the order, if this set came of sliding a tile from `from` to `to`.
    #[inline(always)]
    pub(super) fn shift(self, from: usize, to: usize) -> Shift {
        Shift(self.0[COHORT_BYTES + from] & 0xF0 | self.0[COHORT_BYTES + to] >> 4)
    }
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
    record_bytes: usize,
    records: Vec<u8>,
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
        let (orders, record_bytes) = (Orders::new(tiles, shape.width()), Self::record_bytes(shape));
        let mut layout = Self {
            frame: Frame::new(shape),
            row_bits: 0,
            orders,
            cohorts: [0; 2],
            tiles,
            black: (0..cells)
                .filter(|&cell| shape.steps(0, cell) % 2 == 1)
                .map(|cell| 1 << cell)
                .sum(),
            lower_ranks,
            upper_ranks,
            record_bytes,
            records: Vec::new(),
        };
        layout.fill_records(sets as usize, cells);
        layout
    }

    pub(super) fn record_bytes(shape: Shape) -> usize {
        (COHORT_BYTES + shape.cells()).next_multiple_of(COHORT_BYTES)
    }

    fn fill_records(&mut self, sets: usize, cells: usize) {
        let mut records = vec![0; sets * self.record_bytes];
        let mut next: Cohort = 0;
        for parity in 0..2 {
            let first = next;
            let all = self.sets().zip(records.chunks_exact_mut(self.record_bytes));
            for (occupied, record) in all.filter(|&(occupied, _)| self.parity(occupied) == parity) {
                let (cohort, bytes) = record.split_at_mut(COHORT_BYTES);
                cohort.copy_from_slice(&next.to_le_bytes());
                let mut before = 0;
                for (cell, byte) in bytes[..cells].iter_mut().enumerate() {
                    *byte = before << 4;
                    before += (occupied >> cell & 1) as u8;
                }
                for (number, region) in (0..).zip(self.frame.regions(occupied)) {
                    if number > 0 {
                        members(region).for_each(|cell| bytes[cell] |= number);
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

    #[inline(always)]
    pub(super) fn record(&self, occupied: Cells) -> Record<'_> {
        let (lower, upper) =
            (occupied as usize % (1 << LOWER_CELLS), (occupied >> LOWER_CELLS) as usize);
        let rank = usize::from(self.lower_ranks[lower]) + self.upper_ranks[upper] as usize;
        Record(&self.records[rank * self.record_bytes..])
    }

    /// The place of an entry's bit in the table.
    #[inline(always)]
    pub(super) fn bit(&self, cohort: Cohort, order: Order) -> usize {
        self.orders.rank(order) * self.row_bits + cohort as usize
    }

    /// Slides the tile at `from` to `to`. Returns the new placement, and its entry's bit.
    #[inline(always)]
    pub(super) fn slide(&self, placement: Placement, from: usize, to: usize) -> (Placement, usize) {
        let occupied = placement.occupied ^ (1 << from) ^ (1 << to);
        let record = self.record(occupied);
        let order = self.orders.shift(placement.order, record.shift(from, to));
        (Placement { occupied, order }, self.bit(record.cohort(from), order))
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
