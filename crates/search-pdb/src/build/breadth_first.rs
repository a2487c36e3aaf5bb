//! The build for unit costs: a parallel breadth-first search, in one byte an entry.

use std::ops::Range;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use search_core::Limit;
use search_store::{prefer_huge_pages, prefetch};

use super::{AbstractSpace, Spending};
use crate::Table;

/// An [`AbstractSpace`] that is asked about many states at once, so that it can be behind a pointer and
/// the parallel search is compiled only once.
pub(super) trait Batched: Sync {
    fn entries(&self) -> usize;

    fn goals(&self) -> Vec<usize>;

    /// If every move has an opposite, how many a state has.
    fn undirected_degree(&self, index: usize) -> Option<usize>;

    /// Appends the predecessors of all of `batch`, and prefetches their entries.
    fn gather(&self, batch: &[usize], table: &[AtomicU8], parents: &mut Vec<usize>);

    /// Keeps the states that have a neighbour whose entry is `depth`.
    fn keep_beside(&self, states: &mut Vec<usize>, table: &[AtomicU8], depth: u8);
}

impl<S: AbstractSpace> Batched for S {
    fn entries(&self) -> usize {
        AbstractSpace::entries(self)
    }
    fn goals(&self) -> Vec<usize> {
        AbstractSpace::goals(self).collect()
    }
    fn undirected_degree(&self, index: usize) -> Option<usize> {
        self.is_undirected().then(|| self.predecessors(index).count())
    }
    fn gather(&self, batch: &[usize], table: &[AtomicU8], parents: &mut Vec<usize>) {
        for &index in batch {
            self.for_each_predecessor(index, |parent, _| {
                prefetch(table, parent);
                parents.push(parent);
            });
        }
    }
    fn keep_beside(&self, states: &mut Vec<usize>, table: &[AtomicU8], depth: u8) {
        let mut kept = 0;
        for at in 0..states.len() {
            let index = states[at];
            if self.predecessors(index).any(|(other, _)| table[other].load(Relaxed) == depth) {
                states[kept] = index;
                kept += 1;
            }
        }
        states.truncate(kept);
    }
}

/// Level by level, or `None` if the levels outnumber a byte's values.
pub(super) fn breadth_first(
    space: &dyn Batched,
    progress: &dyn Fn(u64),
    spending: &Mutex<Spending<'_>>,
) -> Result<Option<Table>, Limit> {
    const UNSEEN: u8 = u8::MAX;
    const CHUNK: usize = 1 << 14;
    let mut table = Vec::with_capacity(space.entries());
    prefer_huge_pages(&table);
    table.resize_with(space.entries(), || AtomicU8::new(UNSEEN));
    let admit =
        |states: usize| spending.lock().unwrap_or_else(PoisonError::into_inner).admit(states);
    let holds = |index: usize, value: u8| table[index].load(Relaxed) == value;
    // A small level is kept as a list. A large one is found again by scanning, in order, which is
    // kinder to the cache and takes no memory.
    let mut goals = space.goals();
    goals.retain(|&goal| table[goal].swap(0, Relaxed) == UNSEEN);
    // The more neighbours a state has, the smaller the share of them that pulling looks at.
    let degree = goals.first().and_then(|&goal| space.undirected_degree(goal));
    let pull_factor = degree.map_or(0, |degree| (degree / 4).clamp(1, 4));
    let (mut size, mut unseen) = (goals.len(), table.len());
    let mut listed = Some(goals);
    for depth in 0..UNSEEN - 1 {
        if size == 0 {
            return Ok(Some(Table::from_bytes(
                table.into_iter().map(AtomicU8::into_inner).collect(),
            )));
        }
        progress(size as u64);
        unseen = unseen.saturating_sub(size);
        let keeps_list = size < table.len() / 256 + CHUNK;
        let reach = |found: &mut (usize, Vec<usize>), index: usize| {
            table[index].store(depth + 1, Relaxed);
            found.0 += 1;
            found.1.extend(keeps_list.then_some(index));
        };
        // Predecessors are gathered for many states before any is looked up, so that the cache
        // misses overlap.
        let push = |level: &[usize]| {
            admit(level.len())?;
            let (mut found, mut parents) = ((0, Vec::new()), Vec::new());
            for batch in level.chunks(16) {
                parents.clear();
                space.gather(batch, &table, &mut parents);
                parents
                    .iter()
                    .filter(|&&parent| holds(parent, UNSEEN))
                    .for_each(|&parent| reach(&mut found, parent));
            }
            Ok(found)
        };
        // Late in the search it is cheaper for each unseen state to look for one neighbour in the level.
        let pull = |mut unseen: Vec<usize>| {
            admit(unseen.len())?;
            space.keep_beside(&mut unseen, &table, depth);
            let mut found = (0, Vec::new());
            unseen.into_iter().for_each(|index| reach(&mut found, index));
            Ok(found)
        };
        let pulls = unseen < pull_factor * size;
        let chunk = |start: usize| start..table.len().min(start + CHUNK);
        let starts = (0..table.len()).into_par_iter().step_by(CHUNK);
        let found: Result<Vec<(usize, Vec<usize>)>, Limit> = match &listed {
            _ if pulls => starts.map(|start| pull(holding(&table, chunk(start), UNSEEN))).collect(),
            Some(list) => list.par_chunks(CHUNK / 16).map(push).collect(),
            None => starts.map(|start| push(&holding(&table, chunk(start), depth))).collect(),
        };
        let found = found?;
        // Two threads may both reach a state, so this can count a few twice; it only steers.
        size = found.iter().map(|(count, _)| count).sum();
        listed = keeps_list.then(|| found.into_iter().flat_map(|(_, list)| list).collect());
    }
    Ok(None)
}

/// The indexes in `range` whose entries are `value`. It takes no branch that could be mispredicted.
fn holding(table: &[AtomicU8], range: Range<usize>, value: u8) -> Vec<usize> {
    let mut indexes = Vec::new();
    for (start, entries) in range.clone().step_by(64).zip(table[range].chunks(64)) {
        let mut set = entries
            .iter()
            .rev()
            .fold(0u64, |set, entry| set << 1 | u64::from(entry.load(Relaxed) == value));
        while set != 0 {
            indexes.push(start + set.trailing_zeros() as usize);
            set &= set - 1;
        }
    }
    indexes
}
