//! Choosing the partitions of a collection that are best for one start.
//!
//! Tiles that are in one another's way at the start mostly stay so throughout a search, and a partition sees that
//! only if it has them in one pattern. So partitions are judged on a [sample](super::sample) of the search's own
//! nodes, and taken greedily while there is room. Choosing heuristics greedily, by a sample of the search tree, is from
//! Lelis and others, "Heuristic subset selection in classical planning" (2016).

use super::TableError;
use super::lookup::{Lookup, SPAN};
use super::sample::Sample;
use super::shelf::Shelf;
use super::symmetry::{Cells, Frame, Symmetry, members};
use crate::{Board, Puzzle};

/// The most partitions that are compared, and the most steps that are taken to find them.
const MOST_PARTITIONS: usize = 1000;
const MOST_STEPS: usize = 1 << 20;

/// A partition is charged for the tiles of the patterns that it adds, and this much more.
const OVERHEAD: f32 = 24.0;

/// What a heuristic has room for.
#[derive(Clone, Copy)]
pub(super) struct Room {
    pub(super) patterns: usize,
    /// The patterns that one tile is in.
    pub(super) lookups: usize,
    pub(super) sums: usize,
}

/// A partition, as its patterns' places in a list.
type Sum = Vec<usize>;

/// The patterns to look up, and the partitions that they make.
pub(super) fn choose<'t>(
    shelf: &'t Shelf,
    puzzle: &Puzzle,
    start: &Board,
    room: Room,
) -> Result<(Vec<Lookup<'t>>, Vec<Sum>), TableError> {
    let (homes, lookups): (Vec<Cells>, Vec<Lookup<'t>>) =
        images(shelf, puzzle.goal()).into_iter().unzip();
    let tiles = Frame::new(puzzle.shape()).all ^ 1 << puzzle.goal().blank();
    let (lookups, sums) = only_used(&lookups, partitions(&homes, tiles, room.patterns));
    if sums.is_empty() {
        return Err(TableError::NoPartition);
    }
    let sample = Sample::new(puzzle, start, &lookups, &sums);
    let chosen = greedily(&lookups, &sums, &sample, room);
    Ok(only_used(&lookups, chosen))
}

/// Each turn and flip of each table that suits `goal`, with its home cells. The largest come first.
fn images<'t>(shelf: &'t Shelf, goal: &Board) -> Vec<(Cells, Lookup<'t>)> {
    let mut images: Vec<(Cells, Lookup<'t>)> = Vec::new();
    for (place, pattern) in shelf.patterns().enumerate() {
        for turn in Symmetry::all(goal.shape()) {
            let is_among = |cells: Cells, cell: usize| cells >> turn.of_cell(cell) & 1 == 1;
            let own = (0..goal.shape().cells()).filter(|&cell| is_among(pattern.homes, cell));
            let homes: Cells = own.map(|cell| 1 << cell).sum();
            if is_among(pattern.region, goal.blank()) && images.iter().all(|image| image.0 != homes)
            {
                images.push((homes, Lookup::new(shelf, place, goal, |cell| turn.of_cell(cell))));
            }
        }
    }
    images
}

/// The ways to cover `cells` with at most `most` of the sets `homes`. Those with the fewest are kept.
fn partitions(homes: &[Cells], cells: Cells, most: usize) -> Vec<Sum> {
    let largest = homes.iter().map(|set| set.count_ones()).max().unwrap_or(0) as usize;
    // The lowest cell that is left must be the lowest of the next pattern.
    let mut by_lowest = vec![Vec::new(); SPAN];
    homes
        .iter()
        .enumerate()
        .for_each(|(place, set)| by_lowest[set.trailing_zeros() as usize].push(place));
    let (mut found, mut steps) = (Vec::<Sum>::new(), 0);
    for size in 1..=most {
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

/// The lookups that are in some of `sums`, in order of their first use, and the sums with their new places.
fn only_used<'t>(lookups: &[Lookup<'t>], mut sums: Vec<Sum>) -> (Vec<Lookup<'t>>, Vec<Sum>) {
    let (mut used, mut new_places) = (Vec::new(), vec![None; lookups.len()]);
    for place in sums.iter_mut().flatten() {
        *place = *new_places[*place].get_or_insert_with(|| {
            used.push(lookups[*place].clone());
            used.len() - 1
        });
    }
    (used, sums)
}

/// Takes the partition that leaves the smallest tree for the lookups that it adds, again and again.
fn greedily(lookups: &[Lookup<'_>], sums: &[Sum], sample: &Sample, room: Room) -> Vec<Sum> {
    let trees = Vec::from_iter(sums.iter().map(|sum| sample.tree_of(sum)));
    let mut tree = vec![f32::INFINITY; trees[0].len()];
    let (mut chosen, mut is_used, mut load) = (Vec::new(), vec![false; lookups.len()], [0; SPAN]);
    while chosen.len() < room.sums {
        let (used, size) =
            (is_used.iter().filter(|&&is_used| is_used).count(), size_under(&tree, &tree));
        let gain = |at: usize| {
            let added = || sums[at].iter().filter(|&&place| !is_used[place]);
            let tiles = || added().flat_map(|&place| &lookups[place].tiles);
            let fits = used + added().count() <= room.patterns
                && tiles().all(|&tile| load[usize::from(tile)] < room.lookups);
            let left = fits.then(|| size_under(&tree, &trees[at])).filter(|&left| left < size)?;
            let saved = if chosen.is_empty() {
                -left
            } else {
                (size - left) / (OVERHEAD + tiles().count() as f32)
            };
            Some((at, saved))
        };
        let Some((best, _)) = (0..sums.len()).filter_map(gain).max_by(|a, b| a.1.total_cmp(&b.1))
        else {
            break;
        };
        for &place in &sums[best] {
            if !std::mem::replace(&mut is_used[place], true) {
                lookups[place].tiles.iter().for_each(|&tile| load[usize::from(tile)] += 1);
            }
        }
        tree.iter_mut().zip(&trees[best]).for_each(|(nodes, other)| *nodes = nodes.min(*other));
        chosen.push(sums[best].clone());
    }
    chosen
}

/// The size of the tree under the larger of two heuristics. It adds in lanes, which the compiler makes vectors of.
fn size_under(one: &[f32], other: &[f32]) -> f32 {
    let mut lanes = [0.0; 8];
    for (one, other) in one.chunks_exact(8).zip(other.chunks_exact(8)) {
        for ((lane, &one), &other) in lanes.iter_mut().zip(one).zip(other) {
            *lane += if one < other { one } else { other };
        }
    }
    lanes.iter().sum()
}
