//! The partitions that a collection's patterns make for one goal.

use super::TableError;
use super::lookup::SPAN;
use super::partition::Pattern;
use super::symmetry::{Cells, Frame, Symmetry, members};
use crate::Board;

/// The most partitions that are compared, and the most steps that are taken to find them.
const MOST_PARTITIONS: usize = 1000;
const MOST_STEPS: usize = 1 << 20;

/// The most patterns in one partition.
pub(super) const MOST_PATTERNS: usize = 24;

/// A partition, as its patterns' places in a list.
pub(super) type Sum = Vec<usize>;

/// A turn or flip of a table's pattern.
pub(super) struct Image {
    pub(super) table: usize,
    /// It takes the goal's cells to the table's.
    pub(super) turn: Symmetry,
    homes: Cells,
}

pub(super) struct Candidates {
    pub(super) images: Vec<Image>,
    /// There is at least one.
    pub(super) sums: Vec<Sum>,
}

impl Candidates {
    pub(super) fn new(
        patterns: impl Iterator<Item = Pattern>,
        goal: &Board,
    ) -> Result<Self, TableError> {
        let (shape, mut images) = (goal.shape(), Vec::<Image>::new());
        for (table, pattern) in patterns.enumerate() {
            for turn in Symmetry::all(shape) {
                let is_among = |cells: Cells, cell: usize| cells >> turn.of_cell(cell) & 1 == 1;
                let own = (0..shape.cells()).filter(|&cell| is_among(pattern.homes, cell));
                let homes: Cells = own.map(|cell| 1 << cell).sum();
                if is_among(pattern.region, goal.blank())
                    && images.iter().all(|image| image.homes != homes)
                {
                    images.push(Image { table, turn, homes });
                }
            }
        }
        let homes = Vec::from_iter(images.iter().map(|image| image.homes));
        let sums = partitions(&homes, Frame::new(shape).all ^ 1 << goal.blank());
        if sums.is_empty() { Err(TableError::NoPartition) } else { Ok(Self { images, sums }) }
    }
}

/// The ways to cover `cells` with some of the sets `homes`. Those with the fewest are kept.
fn partitions(homes: &[Cells], cells: Cells) -> Vec<Sum> {
    let largest = homes.iter().map(|set| set.count_ones()).max().unwrap_or(0) as usize;
    // The lowest cell that is left must be the lowest of the next pattern.
    let mut by_lowest = vec![Vec::new(); SPAN];
    homes
        .iter()
        .enumerate()
        .for_each(|(place, set)| by_lowest[set.trailing_zeros() as usize].push(place));
    let (mut found, mut steps) = (Vec::<Sum>::new(), 0);
    for size in 1..=MOST_PATTERNS {
        let mut pending: Vec<(Sum, Cells)> = vec![(Vec::new(), cells)];
        while let Some((sum, left)) = pending.pop().filter(|_| steps < MOST_STEPS) {
            steps += 1;
            let Some(lowest) = members(left).next() else {
                found.extend((sum.len() == size).then_some(sum));
                continue;
            };
            for &place in by_lowest[lowest].iter().rev().filter(|&&place| homes[place] & !left == 0)
            {
                let rest = left ^ homes[place];
                if sum.len() < size
                    && rest.count_ones() as usize <= (size - sum.len() - 1) * largest
                {
                    pending.push(([&sum[..], &[place]].concat(), rest));
                }
            }
        }
        // With two patterns more than it need have, a partition is never among the best.
        if found.first().is_some_and(|fewest| size > fewest.len()) || found.len() >= MOST_PARTITIONS
        {
            break;
        }
    }
    // The more pairs of tiles share a pattern, the more a partition sees.
    let pairs = |sum: &Sum| sum.iter().map(|&place| homes[place].count_ones().pow(2)).sum::<u32>();
    found.sort_by_cached_key(|sum| std::cmp::Reverse(pairs(sum)));
    found.truncate(MOST_PARTITIONS);
    found
}
