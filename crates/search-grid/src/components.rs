//! Labelling a grid's connected components, and keeping the labels right as cells open and close.

use std::collections::VecDeque;

use search_core::{Edge, Indexed, StateId};

use crate::Grid;

/// The label of a cell that cannot be walked on.
pub(crate) const BLOCKED: u32 = 0;
/// The label of a passable cell that has no component yet. The few values above it mark searches.
pub(crate) const UNLABELLED: u32 = u32::MAX - 16;

/// One of the searches that spread from around a changed cell.
struct Spread {
    /// The cells that it has reached. Those from `next` on have not been expanded.
    cells: Vec<StateId>,
    next: usize,
    /// The label that its cells had.
    label: u32,
    /// The searches that have met share a group.
    group: usize,
}

impl Grid {
    pub(crate) fn label_components(&mut self) {
        self.last_label = BLOCKED;
        self.components
            .iter_mut()
            .filter(|label| **label != BLOCKED)
            .for_each(|label| *label = UNLABELLED);
        let mut pending = VecDeque::new();
        for first in 0..self.components.len() {
            if self.components[first] != UNLABELLED {
                continue;
            }
            self.last_label += 1;
            self.components[first] = self.last_label;
            pending.push_back(StateId(first as u32));
            while let Some(id) = pending.pop_front() {
                for to in self.neighbour_ids(id) {
                    if self.components[to.index()] == UNLABELLED {
                        self.components[to.index()] = self.last_label;
                        pending.push_back(to);
                    }
                }
            }
        }
    }

    /// Relabels after a closure, given the cells that the closed one was joined to.
    pub(crate) fn split(&mut self, seeds: &[StateId]) {
        let (spreads, largest) = self.spread_from(seeds);
        let mut labels = [BLOCKED; 8];
        for spread in &spreads {
            if labels[spread.group] == BLOCKED {
                labels[spread.group] =
                    if spread.group == largest { spread.label } else { self.new_label() };
            }
            spread.cells.iter().for_each(|id| self.components[id.index()] = labels[spread.group]);
        }
    }

    /// Gives one label to the components of `seeds`, before a cell that joins them opens.
    pub(crate) fn merge(&mut self, seeds: &[StateId]) -> u32 {
        let mut distinct = seeds.to_vec();
        distinct.sort_by_key(|id| self.components[id.index()]);
        distinct.dedup_by_key(|id| self.components[id.index()]);
        let (spreads, largest) = self.spread_from(&distinct);
        let label = spreads.get(largest).map_or_else(|| self.new_label(), |spread| spread.label);
        spreads
            .iter()
            .flat_map(|spread| &spread.cells)
            .for_each(|id| self.components[id.index()] = label);
        label
    }

    fn new_label(&mut self) -> u32 {
        self.last_label += 1;
        self.last_label
    }

    /// Searches from all the seeds in turn, until at most one group of searches can still grow, and
    /// returns that group. So the work is that of the smaller pieces, or of the way round.
    fn spread_from(&mut self, seeds: &[StateId]) -> (Vec<Spread>, usize) {
        let mark = |search: usize| UNLABELLED + 1 + search as u32;
        let begin = |(group, &id): (usize, &StateId)| {
            let label = std::mem::replace(&mut self.components[id.index()], mark(group));
            Spread { cells: vec![id], next: 0, label, group }
        };
        let mut spreads: Vec<Spread> = seeds.iter().enumerate().map(begin).collect();
        loop {
            let mut growing = spreads
                .iter()
                .filter(|spread| spread.next < spread.cells.len())
                .map(|spread| spread.group);
            let largest = growing.next().unwrap_or(0);
            if growing.all(|group| group == largest) {
                return (spreads, largest);
            }
            for search in 0..spreads.len() {
                let Some(&id) = spreads[search].cells.get(spreads[search].next) else { continue };
                spreads[search].next += 1;
                for to in self.neighbour_ids(id) {
                    let label = &mut self.components[to.index()];
                    if let Some(other) = label.checked_sub(mark(0)) {
                        let (joined, group) =
                            (spreads[other as usize].group, spreads[search].group);
                        spreads
                            .iter_mut()
                            .filter(|spread| spread.group == joined)
                            .for_each(|spread| spread.group = group);
                    } else {
                        *label = mark(search);
                        spreads[search].cells.push(to);
                    }
                }
            }
        }
    }

    /// Where the eight edges of `id` lead; some may be `id` itself.
    #[inline]
    pub(crate) fn neighbour_ids(&self, id: StateId) -> [StateId; 8] {
        let mut edges = self.edges(id);
        [(); 8].map(|()| edges.next().map_or(id, |Edge { to, .. }| to))
    }
}
