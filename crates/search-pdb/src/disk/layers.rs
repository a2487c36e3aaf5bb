//! Dijkstra's algorithm on sorted files, which can go on from any layer that it has finished.
//!
//! A step merges the states that the last one reached into a file of those that are known, closes the
//! open ones of the least distance, and expands them. If every move costs 1 and has an opposite, a
//! state cannot be reached again after two more layers, and is dropped from that file (Korf's frontier
//! search). Otherwise each step reads all the states so far.

use std::io;

use super::journal::Journal;
use super::{DiskSearch, Runs};
use crate::AbstractSpace;

/// The most entries for which a [`Key`] has room.
pub(super) const MOST_ENTRIES: u64 = 1 << 47;
/// As in a build in memory, a larger distance is stored as this.
const FARTHEST: u32 = u16::MAX as u32 - 1;

/// A state's index, a distance, and whether it is open. Of one state's keys, the least is the one that counts.
#[derive(Clone, Copy)]
struct Key(u64);

impl Key {
    fn closed(index: usize, distance: u16) -> Self {
        Self((index as u64) << 17 | u64::from(distance) << 1)
    }
    fn open(index: usize, distance: u16) -> Self {
        Self(Self::closed(index, distance).0 | 1)
    }
    fn index(self) -> usize {
        (self.0 >> 17) as usize
    }
    fn distance(self) -> u16 {
        (self.0 >> 1) as u16
    }
    fn is_open(self) -> bool {
        self.0 & 1 == 1
    }
}

/// The keys for the next step to merge, and the least distance of the open ones.
struct Reached<'s> {
    keys: Runs<'s>,
    least: Option<u16>,
}

impl<'s> Reached<'s> {
    fn new(search: &'s DiskSearch) -> Self {
        Self { keys: Runs::new(search), least: None }
    }

    fn note(&mut self, distance: u16) {
        self.least = Some(self.least.map_or(distance, |least| least.min(distance)));
    }

    fn open(&mut self, index: usize, distance: u16) -> io::Result<()> {
        self.note(distance);
        self.keys.push(Key::open(index, distance).0)
    }

    fn expand(&mut self, space: &impl AbstractSpace, index: usize, from: u16) -> io::Result<()> {
        space.predecessors(index).try_for_each(|(parent, cost)| {
            self.open(parent, cost.saturating_add(from.into()).min(FARTHEST) as u16)
        })
    }
}

/// Whether a state that was closed at `distance` may be reached from one at `latest` or beyond.
fn may_recur(space: &impl AbstractSpace, distance: u16, latest: u16) -> bool {
    distance >= latest.saturating_sub(1) || !(space.has_unit_costs() && space.is_undirected())
}

/// Adds the layers that `journal` lacks. `progress` hears of each one's states.
pub(super) fn complete(
    search: &DiskSearch,
    space: &impl AbstractSpace,
    journal: &mut Journal,
    progress: &impl Fn(u64),
) -> io::Result<()> {
    let (mut known, mut reached) = (search.writer()?.finish()?, resume(search, space, journal)?);
    while let Some(distance) = reached.least {
        let candidates = std::mem::replace(&mut reached, Reached::new(search)).keys.finish()?;
        let (mut kept, mut last) = (search.writer()?, None);
        journal.begin_layer(distance);
        search.merge(known, candidates, |key, _| {
            let (key, index) = (Key(key), Key(key).index());
            if last.replace(index) == Some(index) {
                Ok(())
            } else if !key.is_open() {
                if may_recur(space, key.distance(), distance) { kept.push(key.0) } else { Ok(()) }
            } else if key.distance() > distance {
                reached.note(key.distance());
                kept.push(key.0)
            } else {
                journal.push(index)?;
                reached.expand(space, index, distance)?;
                kept.push(Key::closed(index, distance).0)
            }
        })?;
        progress(journal.end_layer()?);
        known = kept.finish()?;
    }
    journal.end_search()
}

/// The closed states that still matter and the open ones, as they were after the journal's last layer.
fn resume<'s>(
    search: &'s DiskSearch,
    space: &impl AbstractSpace,
    journal: &Journal,
) -> io::Result<Reached<'s>> {
    let mut reached = Reached::new(search);
    let Some(latest) = journal.layers.last().map(|layer| layer.distance) else {
        return space.goals().try_for_each(|goal| reached.open(goal, 0)).map(|()| reached);
    };
    for layer in journal.layers.iter().filter(|layer| may_recur(space, layer.distance, latest)) {
        let may_have_open_parents = layer.distance == latest || !space.has_unit_costs();
        journal.read(layer, |index| {
            if may_have_open_parents {
                reached.expand(space, index, layer.distance)?;
            }
            reached.keys.push(Key::closed(index, layer.distance).0)
        })?;
    }
    Ok(reached)
}
