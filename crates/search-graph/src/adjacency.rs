//! Each node's arcs, side by side in one array.

use search_core::StateId;

/// The far end of an arc, and its weight.
pub(crate) type Neighbour = (StateId, u32);

/// Compressed rows. Each is sorted, has no loop, and keeps only the cheapest of parallel arcs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Adjacency {
    /// Row `i` is `neighbours[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
    neighbours: Vec<Neighbour>,
}

impl Adjacency {
    pub(crate) fn new(nodes: usize, mut arcs: Vec<(StateId, Neighbour)>) -> Self {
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
    pub(crate) fn row(&self, id: StateId) -> &[Neighbour] {
        &self.neighbours[self.starts[id.index()] as usize..self.starts[id.index() + 1] as usize]
    }

    pub(crate) fn arcs(&self) -> impl Iterator<Item = (StateId, Neighbour)> {
        let ids = (0..self.nodes() as u32).map(StateId);
        ids.flat_map(|from| self.row(from).iter().map(move |&neighbour| (from, neighbour)))
    }

    pub(crate) fn transposed(&self) -> Self {
        Self::new(self.nodes(), self.arcs().map(|(from, (to, w))| (to, (from, w))).collect())
    }

    /// For each node, whether a path from `start` leads to it. No path goes on past `stop`.
    pub(crate) fn reachable(&self, start: StateId, stop: Option<StateId>) -> Vec<bool> {
        let (mut reached, mut pending) = (vec![false; self.nodes()], vec![start]);
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut reached[id.index()], true) && Some(id) != stop {
                pending.extend(self.row(id).iter().map(|&(to, _)| to));
            }
        }
        reached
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
