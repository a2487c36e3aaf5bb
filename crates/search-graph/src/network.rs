//! The arcs between numbered nodes, and what is worked out from them once.

use std::collections::VecDeque;

use bitvec::vec::BitVec;
use search_core::{Cost, StateId, revision_of};

use crate::adjacency::{Adjacency, Neighbour};

/// The most arcs that a quick test follows.
const QUICK: usize = 1 << 16;

/// A graph with weights of type `W`, without the names of its nodes.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Network<W> {
    pub(crate) forward: Adjacency<W>,
    /// `None` if it would equal `forward`.
    backward: Option<Adjacency<W>>,
    components: Vec<u32>,
    /// See [`Adjacency::strong_components`]. It is empty if the graph is undirected.
    ranks: Vec<u32>,
    pub(crate) has_free_moves: bool,
    pub(crate) has_uniform_costs: bool,
    pub(crate) revision: u64,
}

impl<W: Cost> Network<W> {
    pub(crate) fn new(nodes: usize, arcs: Vec<(StateId, Neighbour<W>)>) -> Self {
        let forward = Adjacency::new(nodes, arcs);
        let backward = Some(forward.transposed()).filter(|backward| *backward != forward);
        let (mut least, mut most, mut revision) = (W::MAX, W::ZERO, revision_of(nodes));
        for (from, (to, weight)) in forward.arcs() {
            (least, most) = (least.min(weight), most.max(weight));
            revision = revision.wrapping_add(revision_of((from, to, weight.to_bits())));
        }
        Self {
            components: forward.weak_components(),
            ranks: backward
                .as_ref()
                .map(|backward| forward.strong_components(backward))
                .unwrap_or_default(),
            has_free_moves: least == W::ZERO,
            has_uniform_costs: least != W::ZERO && least >= most,
            revision,
            forward,
            backward,
        }
    }

    pub(crate) fn is_undirected(&self) -> bool {
        self.backward.is_none()
    }

    pub(crate) fn backward(&self) -> &Adjacency<W> {
        self.backward.as_ref().unwrap_or(&self.forward)
    }

    pub(crate) fn are_weakly_connected(&self, a: StateId, b: StateId) -> bool {
        self.components[a.index()] == self.components[b.index()]
    }

    /// `true` only if there is no path. It is exact unless the search between two strongly connected
    /// components would be long.
    pub(crate) fn is_cut_off(&self, from: StateId, to: StateId) -> bool {
        !self.reaches_within(from, to, QUICK)
    }

    /// `false` only if there is no path. After `most_arcs` arcs it gives up, and says `true`.
    pub(crate) fn reaches_within(&self, from: StateId, to: StateId, most_arcs: usize) -> bool {
        let rank = |id: StateId| self.ranks.get(id.index());
        if !self.are_weakly_connected(from, to) || rank(from) >= rank(to) {
            return self.are_weakly_connected(from, to) && rank(from) == rank(to);
        }
        let mut reached: BitVec = BitVec::repeat(false, self.forward.nodes());
        let (mut pending, mut followed) = (VecDeque::from([from]), 0);
        while let Some(id) = pending.pop_front() {
            for &(next, _) in self.forward.row(id) {
                followed += 1;
                if rank(next) == rank(to) || followed > most_arcs {
                    return true;
                }
                if rank(next) < rank(to) && !reached.replace(next.index(), true) {
                    pending.push_back(next);
                }
            }
        }
        false
    }
}
