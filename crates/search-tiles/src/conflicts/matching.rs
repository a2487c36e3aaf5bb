//! Maximum matching in a small graph, by Edmonds' blossom algorithm.

/// A bit for each vertex, or for each tile.
pub(super) type Set = u128;

const SPAN: usize = Set::BITS as usize;
const NONE: u8 = u8::MAX;

#[inline]
pub(super) fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(first)
    })
}

/// The most edges among `vertices` that share no end. `neighbours` must stay within `vertices`.
#[inline]
pub(super) fn maximum(vertices: Set, neighbours: impl Fn(usize) -> Set) -> u32 {
    let (mut mates, mut unmatched, mut pairs) = ([NONE; SPAN], vertices, 0);
    for vertex in members(vertices) {
        if unmatched >> vertex & 1 == 1
            && let Some(mate) = members(neighbours(vertex) & unmatched).next()
        {
            (mates[vertex], mates[mate]) = (mate as u8, vertex as u8);
            (unmatched, pairs) = (unmatched ^ (1 << vertex | 1 << mate), pairs + 1);
        }
    }
    // The greedy matching is nearly always the largest: improving it takes two unmatched vertices.
    if pairs == 0 || unmatched & unmatched.wrapping_sub(1) == 0 {
        return pairs;
    }
    let mut improves =
        |root: usize| mates[root] == NONE && Tree::augment(root, &mut mates, &neighbours);
    pairs + members(unmatched).filter(|&root| improves(root)).count() as u32
}

/// The alternating paths from one unmatched vertex.
struct Tree {
    /// For a vertex that was reached by an unmatched edge, that edge's other end.
    parents: [u8; SPAN],
    /// The vertex that each has been contracted into, with the rest of an odd cycle.
    bases: [u8; SPAN],
}

impl Tree {
    /// Finds an alternating path from `root` to another unmatched vertex, and flips it.
    #[cold]
    fn augment(root: usize, mates: &mut [u8; SPAN], neighbours: &impl Fn(usize) -> Set) -> bool {
        let mut tree =
            Self { parents: [NONE; SPAN], bases: std::array::from_fn(|vertex| vertex as u8) };
        let (mut outer, mut pending, mut seen): (Set, Set, Set) = (1 << root, 1 << root, 1 << root);
        while let Some(vertex) = members(pending).next() {
            pending ^= 1 << vertex;
            for next in members(neighbours(vertex)) {
                if tree.bases[vertex] == tree.bases[next] || usize::from(mates[vertex]) == next {
                    continue;
                }
                if outer >> next & 1 == 1 {
                    let blossom = tree.contract(vertex, next, mates, seen);
                    (pending, outer) = (pending | blossom & !outer, outer | blossom);
                } else if seen >> next & 1 == 0 {
                    tree.parents[next] = vertex as u8;
                    if mates[next] == NONE {
                        tree.flip(next as u8, mates);
                        return true;
                    }
                    let mate: Set = 1 << mates[next];
                    (pending, outer, seen) =
                        (pending | mate, outer | mate, seen | mate | 1 << next);
                }
            }
        }
        false
    }

    /// Contracts the odd cycle that an edge between two outer vertices closes, and returns it.
    fn contract(&mut self, a: usize, b: usize, mates: &[u8; SPAN], seen: Set) -> Set {
        let towards_root = |vertex: usize| {
            let up = |&base: &u8| {
                let mate = mates[usize::from(base)];
                (mate != NONE).then(|| self.bases[usize::from(self.parents[usize::from(mate)])])
            };
            std::iter::successors(Some(self.bases[vertex]), up)
        };
        let above_a: Set = towards_root(a).fold(0, |set, base| set | 1 << base);
        let base =
            towards_root(b).find(|&base| above_a >> base & 1 == 1).expect("both lead to the root");
        let mut cycle: Set = 0;
        for (mut vertex, mut across) in [(a, b), (b, a)] {
            while self.bases[vertex] != base {
                let mate = usize::from(mates[vertex]);
                cycle |= 1 << self.bases[vertex] | 1 << self.bases[mate];
                self.parents[vertex] = across as u8;
                (vertex, across) = (self.parents[mate].into(), mate);
            }
        }
        let blossom = members(seen)
            .filter(|&vertex| cycle >> self.bases[vertex] & 1 == 1)
            .fold(0, |set, vertex| set | 1 << vertex);
        members(blossom).for_each(|vertex| self.bases[vertex] = base);
        blossom
    }

    fn flip(&self, mut end: u8, mates: &mut [u8; SPAN]) {
        while end != NONE {
            let parent = self.parents[usize::from(end)];
            mates[usize::from(end)] = parent;
            end = std::mem::replace(&mut mates[usize::from(parent)], end);
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;

    fn by_trying_everything(vertices: Set, graph: &[Set]) -> u32 {
        let Some(first) = members(vertices).next() else { return 0 };
        let rest = vertices ^ 1 << first;
        let paired = members(graph[first] & rest)
            .map(|mate| 1 + by_trying_everything(rest ^ 1 << mate, graph));
        paired.fold(by_trying_everything(rest, graph), u32::max)
    }

    #[test]
    fn blossoms_find_the_largest_matching() {
        search_conformance::for_each_seed(5000, |random| {
            let (mut graph, density) = ([0; 13], random.random_range(0.1..0.35));
            for (a, b) in (0..13).flat_map(|a| (0..a).map(move |b| (a, b))) {
                let is_edge = Set::from(random.random_bool(density));
                (graph[a], graph[b]) = (graph[a] | is_edge << b, graph[b] | is_edge << a);
            }
            let all = (1 << 13) - 1;
            assert_eq!(maximum(all, |vertex| graph[vertex]), by_trying_everything(all, &graph));
        });
    }
}
