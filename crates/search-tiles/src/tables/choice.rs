//! Choosing the partitions of a collection that are best for one start.
//!
//! Tiles that are in one another's way at the start mostly stay so throughout a search, and a partition sees that
//! only if it has them in one pattern. So partitions are judged on a [sample](super::sample) of the search's own
//! nodes, and taken greedily while there is room. Choosing heuristics greedily, by a sample of the search tree, is from
//! Lelis and others, "Heuristic subset selection in classical planning" (2016).

use super::TableError;
use super::candidates::{Candidates, Image, Sum};
use super::lookup::{Lookup, SPAN};
use super::sample::Sample;
use super::shelf::Shelf;
use crate::{Board, Puzzle};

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

/// The patterns to look up, and the partitions that they make.
pub(super) fn choose<'t>(
    shelf: &'t Shelf,
    puzzle: &Puzzle,
    start: &Board,
    room: Room,
) -> Result<(Vec<Lookup<'t>>, Vec<Sum>), TableError> {
    let goal = puzzle.goal();
    let Candidates { images, sums } = Candidates::new(shelf.patterns(), goal)?;
    let lookup =
        |image: &Image| Lookup::new(shelf, image.table, goal, |cell| image.turn.of_cell(cell));
    let (lookups, sums) = only_used(&Vec::from_iter(images.iter().map(lookup)), sums);
    let sample = Sample::new(puzzle, start, &lookups, &sums);
    let chosen = greedily(&lookups, &sums, &sample, room);
    Ok(only_used(&lookups, chosen))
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
