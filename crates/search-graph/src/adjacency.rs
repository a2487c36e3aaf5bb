//! Each node's arcs, side by side in one array.

use bitvec::vec::BitVec;
use search_core::{Cost, StateId};

/// The far end of an arc, and its weight.
pub(crate) type Neighbour<W> = (StateId, W);

/// Compressed rows. Each is sorted, has no loop, and keeps only the cheapest of parallel arcs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Adjacency<W> {
    /// Row `i` is `neighbours[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
    neighbours: Vec<Neighbour<W>>,
}

impl<W: Cost> Adjacency<W> {
    pub(crate) fn new(nodes: usize, mut arcs: Vec<(StateId, Neighbour<W>)>) -> Self {
        arcs.retain(|&(from, (to, _))| from != to);
        arcs.sort_unstable();
        arcs.dedup_by_key(|&mut (from, (to, _))| (from, to));
        let mut starts = vec![0; nodes + 1];
        for (from, _) in &arcs {
            starts[from.index() + 1] += 1;
        }
        for node in 0..nodes {
            starts[node + 1] += starts[node];
        }
        Self { starts, neighbours: arcs.into_iter().map(|(_, neighbour)| neighbour).collect() }
    }

    #[inline]
    pub(crate) fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub(crate) fn row(&self, id: StateId) -> &[Neighbour<W>] {
        &self.neighbours[self.starts[id.index()] as usize..self.starts[id.index() + 1] as usize]
    }

    pub(crate) fn arcs(&self) -> impl Iterator<Item = (StateId, Neighbour<W>)> {
        let ids = (0..self.nodes() as u32).map(StateId);
        ids.flat_map(|from| self.row(from).iter().map(move |&neighbour| (from, neighbour)))
    }

    pub(crate) fn transposed(&self) -> Self {
        Self::new(self.nodes(), self.arcs().map(|(from, (to, w))| (to, (from, w))).collect())
    }

    /// For each node, whether a path from `start` leads to it. No path goes on past `stop`.
    pub(crate) fn reachable(&self, start: StateId, stop: Option<StateId>) -> BitVec {
        let mut reached = BitVec::repeat(false, self.nodes());
        let mut pending = vec![start];
        while let Some(id) = pending.pop() {
            if !reached.replace(id.index(), true) && Some(id) != stop {
                pending.extend(self.row(id).iter().map(|&(to, _)| to));
            }
        }
        reached
    }

    /// For each node, the rank of its strongly connected component. No arc leads to a lower rank. It is
    /// Kosaraju's algorithm.
    pub(crate) fn strong_components(&self, transposed: &Self) -> Vec<u32> {
        const NONE: u32 = u32::MAX;
        let mut ranks = vec![NONE; self.nodes()];
        let mut pending = Vec::new();
        for (rank, root) in (0..).zip(self.postorder().into_iter().rev()) {
            pending.push(root);
            while let Some(id) = pending.pop() {
                if ranks[id.index()] == NONE {
                    ranks[id.index()] = rank;
                    pending.extend(transposed.row(id).iter().map(|&(from, _)| from));
                }
            }
        }
        ranks
    }

    /// The nodes in the order that a depth-first search finishes them.
    fn postorder(&self) -> Vec<StateId> {
        let mut entered: BitVec = BitVec::repeat(false, self.nodes());
        let mut finished = Vec::with_capacity(self.nodes());
        // Each node on the search's path, with how many of its arcs have been tried.
        let mut path: Vec<(StateId, u32)> = Vec::new();
        for root in (0..self.nodes() as u32).map(StateId) {
            path.extend((!entered.replace(root.index(), true)).then_some((root, 0)));
            while let Some((id, tried)) = path.pop() {
                let Some(&(to, _)) = self.row(id).get(tried as usize) else {
                    finished.push(id);
                    continue;
                };
                path.push((id, tried + 1));
                path.extend((!entered.replace(to.index(), true)).then_some((to, 0)));
            }
        }
        finished
    }

    /// For each node, the least node that it is joined to when directions are ignored.
    pub(crate) fn weak_components(&self) -> Vec<u32> {
        // Union-find in which a link always points to a smaller node.
        let mut links: Vec<u32> = (0..self.nodes() as u32).collect();
        for (from, (to, _)) in self.arcs() {
            let [a, b] = [from, to].map(|id| {
                let mut at = id.index();
                while links[at] as usize != at {
                    links[at] = links[links[at] as usize];
                    at = links[at] as usize;
                }
                at
            });
            links[a.max(b)] = a.min(b) as u32;
        }
        for node in 0..links.len() {
            links[node] = links[links[node] as usize];
        }
        links
    }
}
