//! Building one table, by a breadth-first search that handles 64 entries at a time.
//!
//! The search keeps a bit for each entry, by cohort. A move that leaves the order alone takes all
//! of one cohort's bits to the same places in another, so it is an OR of words; any other move maps
//! the bits through a small table. Each cohort gathers its next level from its neighbours, which
//! all have the other parity. So threads share nothing that they write.

use rayon::prelude::*;
use search_pdb::{Encoding, Table};
use search_store::large_zeros;

use super::Estimate;
use super::layout::{Cohort, Layout, shift};
use super::orders::Shift;
use super::partition::Pattern;
use super::symmetry::{Cells, Frame, members};
use crate::Shape;

/// A move between two cohorts.
#[derive(Clone, Copy)]
struct Link {
    /// The far cohort, counted within its parity.
    other: Cohort,
    /// What the move does to the order, going there and coming back.
    there: Shift,
    back: Shift,
}

/// The search's state for the cohorts of one parity.
struct Half {
    /// Each cohort's links are `links[starts[cohort]..starts[cohort + 1]]`.
    starts: Vec<usize>,
    links: Vec<Link>,
    seen: Vec<u64>,
    /// The entries of this parity's latest level, where `counts` says that there are any.
    level: Vec<u64>,
    counts: Vec<Counts>,
}

#[derive(Clone, Copy)]
struct Counts {
    in_level: u32,
    unseen: u32,
}

/// What one cohort's step works on: its `seen` and `level`, its counts, its links' span, its output.
type Rows<'a> = ((&'a mut [u64], &'a mut [u64]), &'a mut Counts, &'a [usize], &'a mut [u64]);

pub(super) fn build(layout: &Layout, pattern: Pattern, progress: &impl Fn(u64)) -> Table {
    let mut halves =
        <[Half; 2]>::from(rayon::join(|| Half::new(layout, 0), || Half::new(layout, 1)));
    let mut by_cohort =
        large_zeros((layout.cohorts[0] + layout.cohorts[1]) * layout.orders.words());
    let (even, odd) = by_cohort.split_at_mut(layout.cohorts[0] * layout.orders.words());
    let mut outputs = [even, odd];

    let parity = layout.parity(pattern.homes);
    let goal =
        layout.cohort(layout.record_of(pattern.homes), pattern.region.trailing_zeros() as usize);
    let goal = goal as usize - parity * layout.cohorts[0];
    let half = &mut halves[parity];
    (half.seen[goal * layout.orders.words()], half.level[goal * layout.orders.words()]) = (1, 1);
    half.counts[goal] = Counts { in_level: 1, unseen: layout.orders.count as u32 - 1 };
    halves.rotate_left(parity);
    outputs.rotate_left(parity);

    let maps = layout.orders.maps();
    let (mut histogram, mut found) = (Vec::new(), 1);
    while found > 0 {
        histogram.push(found);
        progress(found);
        halves.swap(0, 1);
        outputs.swap(0, 1);
        let [half, other] = &mut halves;
        found = half.advance(layout, &maps, other, outputs[0], histogram.len() & 2 != 0);
    }
    drop(halves);
    Table::new(Encoding::Differences, by_order(layout, &by_cohort), histogram)
}

/// Turns a row for each cohort into a row for each order, in blocks of 64 by 64 bits.
fn by_order(layout: &Layout, by_cohort: &[u64]) -> Vec<u8> {
    let (words, row_words) = (layout.orders.words(), layout.row_bits / 64);
    let mut bytes = large_zeros(layout.bytes());
    // Eight words of a cohort share a cache line, so a thread takes eight words' orders at a time.
    bytes.as_chunks_mut().0.par_chunks_mut(8 * 64 * row_words).enumerate().for_each(
        |(line, rows)| {
            for (column, cohorts) in by_cohort.chunks(64 * words).enumerate() {
                for (word, rows) in (8 * line..).zip(rows.chunks_mut(64 * row_words)) {
                    let mut block = std::array::from_fn(|cohort| {
                        cohorts.get(cohort * words + word).copied().unwrap_or(0)
                    });
                    transpose(&mut block);
                    rows.chunks_mut(row_words)
                        .zip(block)
                        .for_each(|(row, bits)| row[column] = bits.to_le_bytes());
                }
            }
        },
    );
    bytes
}

/// Exchanges the two off-diagonal quarters of the block, then of each quarter, and so on down.
fn transpose(block: &mut [u64; 64]) {
    let mut low_halves = u64::MAX;
    for half in [32, 16, 8, 4, 2, 1] {
        low_halves ^= low_halves << half;
        for (top, bottom) in block.chunks_exact_mut(2 * half).map(|rows| rows.split_at_mut(half)) {
            for (top, bottom) in top.iter_mut().zip(bottom) {
                let differences = (*top >> half ^ *bottom) & low_halves;
                *top ^= differences << half;
                *bottom ^= differences;
            }
        }
    }
}

impl Half {
    fn new(layout: &Layout, parity: usize) -> Self {
        let (mut starts, mut links) = (vec![0], Vec::new());
        let first_other = ((1 - parity) * layout.cohorts[0]) as Cohort;
        for occupied in layout.sets().filter(|&occupied| layout.parity(occupied) == parity) {
            for region in layout.frame.regions(occupied) {
                layout.moves(occupied, region).for_each(|(from, to)| {
                    let there = occupied ^ (1 << from) ^ (1 << to);
                    let other = layout.cohort(layout.record_of(there), from) - first_other;
                    links.push(Link {
                        other,
                        there: shift(there, from, to),
                        back: shift(occupied, to, from),
                    });
                });
                starts.push(links.len());
            }
        }
        let (cohorts, unseen) = (layout.cohorts[parity], layout.orders.count as u32);
        let bits = || large_zeros(cohorts * layout.orders.words());
        Self {
            starts,
            links,
            seen: bits(),
            level: bits(),
            counts: vec![Counts { in_level: 0, unseen }; cohorts],
        }
    }

    /// Finds the next level, marks it in `output` if `sets_bit`, and returns its size.
    fn advance(
        &mut self,
        layout: &Layout,
        maps: &[Vec<u16>],
        other: &Self,
        output: &mut [u64],
        sets_bit: bool,
    ) -> u64 {
        let words = layout.orders.words();
        let bits = (self.seen.par_chunks_mut(words), self.level.par_chunks_mut(words));
        let cohorts =
            (bits, &mut self.counts, self.starts.par_windows(2), output.par_chunks_mut(words));
        let advance = |((seen, level), counts, span, output): Rows<'_>| {
            counts.in_level = 0;
            if counts.unseen == 0
                || !other.gather(maps, &self.links[span[0]..span[1]], seen, counts.unseen, level)
            {
                return 0;
            }
            for (seen, level) in seen.iter_mut().zip(&mut *level) {
                *level &= !*seen;
                *seen |= *level;
                counts.in_level += level.count_ones();
            }
            if sets_bit {
                output.iter_mut().zip(&*level).for_each(|(output, level)| *output |= level);
            }
            counts.unseen -= counts.in_level;
            u64::from(counts.in_level)
        };
        cohorts.into_par_iter().with_min_len(4096 / words + 1).map(advance).sum()
    }

    /// Fills `reached` with the orders that `links` lead to from this half's level; some may be
    /// `seen`. It does nothing and returns `false` if the level has none of the linked cohorts.
    #[inline]
    fn gather(
        &self,
        maps: &[Vec<u16>],
        links: &[Link],
        seen: &[u64],
        unseen: u32,
        reached: &mut [u64],
    ) -> bool {
        let mut any = false;
        for link in links {
            let in_level = self.counts[link.other as usize].in_level;
            if in_level == 0 {
                continue;
            }
            if !std::mem::replace(&mut any, true) {
                reached.fill(0);
            }
            let level = &self.level[link.other as usize * seen.len()..][..seen.len()];
            let [there, back] = [link.there, link.back].map(|shift| &maps[usize::from(shift.0)]);
            if there.is_empty() {
                reached.iter_mut().zip(level).for_each(|(reached, level)| *reached |= level);
            } else if in_level <= unseen {
                push(level, back, reached);
            } else {
                pull(level, there, seen, reached);
            }
        }
        any
    }
}

/// Sets the image of each bit of `level`.
#[inline]
fn push(level: &[u64], map: &[u16], reached: &mut [u64]) {
    for (&word, map) in level.iter().zip(map.chunks(64)) {
        for order in members(word).map(|bit| usize::from(map[bit])) {
            reached[order / 64] |= 1 << (order % 64);
        }
    }
}

/// Asks each order that is still wanted whether its image is in `level`. Late in the search there
/// are fewer of those than there are bits to push.
#[inline]
fn pull(level: &[u64], map: &[u16], seen: &[u64], reached: &mut [u64]) {
    for ((reached, seen), map) in reached.iter_mut().zip(seen).zip(map.chunks(64)) {
        for bit in members(!(seen | *reached) & u64::MAX >> (64 - map.len())) {
            let order = usize::from(map[bit]);
            *reached |= (level[order / 64] >> (order % 64) & 1) << bit;
        }
    }
}

/// What a table of `tiles` tiles takes, from the regions and moves of a sample of its sets.
pub(super) fn estimate(shape: Shape, tiles: usize) -> Estimate {
    const SAMPLE: u64 = 2000;
    let choose = |n: usize, k: usize| {
        (0..k as u64).fold(1, |ways, i| ways * (n as u64).saturating_sub(i) / (i + 1))
    };
    let (frame, sets) = (Frame::new(shape), choose(shape.cells(), tiles));
    let sample = SAMPLE.min(sets);
    let unrank = |mut rank: u64| {
        (0..shape.cells()).rev().fold(0, |set: Cells, cell| {
            let left = tiles - set.count_ones() as usize;
            let is_in = left > 0 && rank >= choose(cell, left);
            rank -= if is_in { choose(cell, left) } else { 0 };
            set | Cells::from(is_in) << cell
        })
    };
    let regions: u64 =
        (0..sample).map(|at| frame.regions(unrank(at * sets / sample)).count() as u64).sum();
    let (cohorts, orders) = (sets * regions / sample, (1..=tiles as u64).product::<u64>());
    let (table_bytes, search_bytes) =
        (orders * cohorts.div_ceil(64) * 8, 3 * cohorts * orders.div_ceil(64) * 8);
    // A tile has at most four moves, and a growing list may hold twice what it uses.
    let index_bytes =
        sets * (Layout::record_bytes(shape) + 2 * 4 * tiles * size_of::<Link>()) as u64;
    Estimate {
        entries: cohorts * orders,
        table_bytes,
        peak_bytes: search_bytes + index_bytes + 24 * cohorts + 128 * orders,
    }
}
