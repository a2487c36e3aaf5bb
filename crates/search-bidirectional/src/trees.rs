//! The two search trees, which share one record for each state, and the best path through both.

use std::hash::Hash;

use search_core::{
    Budget, Cost, Domain, Edge, Event, Heuristic, Indexed, Limit, Meter, Observer, Outcome, Path,
    Predecessors, Problem, StateId, Stats, Status,
};
use search_store::{Dense, Hashed, Nodes, Registry};

use crate::{Goals, Side};

/// A search from both ends and its memory, to be used for one query after another.
///
/// The problem's own heuristic is not used. If a budget runs out after the sides have met, the
/// outcome has the best path so far.
pub struct Bidirectional<D: Domain, R = Dense> {
    nodes: Nodes<R, Node<D::Cost>>,
    stamp: u32,
    edges: Vec<Edge<D::Cost>>,
}

/// Each array goes by [`Side`].
#[derive(Clone, Copy)]
struct Node<C> {
    g: [C; 2],
    /// A root is its own parent.
    parent: [StateId; 2],
    /// The query that wrote the record, times four, and a bit for each side on which it is open.
    stamp: u32,
}

impl<C: Cost> Node<C> {
    const BLANK: Self = Self { g: [C::MAX; 2], parent: [StateId(0); 2], stamp: 0 };
}

impl<D: Indexed + Predecessors> Bidirectional<D> {
    /// A search that keeps its nodes in an array, allocated now. A new query clears nothing.
    pub fn dense(domain: &D) -> Self {
        Self::new(domain, Dense)
    }
}

impl<D: Predecessors<State: Eq + Hash>> Bidirectional<D, Hashed<D>> {
    /// A search that keeps its nodes in a hash table, for spaces too large to number.
    pub fn hashed(domain: &D) -> Self {
        Self::new(domain, Hashed::default())
    }
}

impl<D: Predecessors, R: Registry<D>> Bidirectional<D, R> {
    /// A search that numbers states with `registry`.
    pub fn new(domain: &D, registry: R) -> Self {
        Self { nodes: Nodes::new(domain, registry, Node::BLANK), stamp: 0, edges: Vec::new() }
    }

    /// Begins a query, and returns it with each side's roots, which are open.
    pub(crate) fn begin<'q, O>(
        &'q mut self,
        problem: &Problem<'q, D, impl Goals<D>, impl Heuristic<D>>,
        budget: &Budget,
        observer: &'q mut O,
    ) -> (Query<'q, D, R, O>, Vec<(Side, StateId)>) {
        let domain = problem.domain();
        self.nodes.reset(domain);
        if self.stamp >= u32::MAX - 8 {
            self.nodes.wipe();
            self.stamp = 0;
        }
        self.stamp += 4;
        let meter = Meter::start(budget, 0);
        let mut query = Query {
            search: self,
            domain,
            observer,
            meter,
            stats: Stats::default(),
            best: Cost::MAX,
            meeting: StateId(0),
        };
        let goals = problem
            .goal()
            .states()
            .iter()
            .filter(|goal| domain.contains(goal))
            .map(|goal| (Side::Backward, goal));
        let mut roots = Vec::new();
        for (side, state) in
            problem.viable_starts().map(|start| (Side::Forward, start)).chain(goals)
        {
            let id = query.search.nodes.register(domain, state);
            roots.extend(query.reach(side, id, id, Cost::ZERO).then_some((side, id)));
        }
        (query, roots)
    }
}

/// One query in progress.
pub(crate) struct Query<'q, D: Domain, R, O> {
    search: &'q mut Bidirectional<D, R>,
    domain: &'q D,
    observer: &'q mut O,
    meter: Meter,
    pub(crate) stats: Stats,
    /// The cost of the best path so far, and a state on it that both sides have reached.
    pub(crate) best: D::Cost,
    meeting: StateId,
}

impl<D: Predecessors, R: Registry<D>, O> Query<'_, D, R, O> {
    /// The cost from `side`'s root, of a state that this query has reached.
    #[inline(always)]
    pub(crate) fn g(&self, side: Side, id: StateId) -> D::Cost {
        self.search.nodes[id].g[side as usize]
    }

    #[inline(always)]
    pub(crate) fn is_open(&self, side: Side, id: StateId) -> bool {
        self.search.nodes[id].stamp >> side as u32 & 1 == 1
    }

    #[inline(always)]
    pub(crate) fn close(&mut self, side: Side, id: StateId) {
        self.search.nodes[id].stamp &= !(1 << side as u32);
    }

    #[inline(always)]
    pub(crate) fn with_state<T>(&self, id: StateId, read: impl FnOnce(&D::State) -> T) -> T {
        self.search.nodes.registry().with_state(self.domain, id, read)
    }

    /// Opens a state if `g` is its best cost yet.
    #[inline(always)]
    fn reach(&mut self, side: Side, id: StateId, parent: StateId, g: D::Cost) -> bool {
        let (stamp, node) = (self.search.stamp, &mut self.search.nodes[id]);
        if node.stamp < stamp {
            *node = Node { stamp, ..Node::BLANK };
        }
        if g >= node.g[side as usize] {
            return false;
        }
        (node.g[side as usize], node.parent[side as usize]) = (g, parent);
        node.stamp |= 1 << side as u32;
        if node.g[0].plus(node.g[1]) < self.best {
            (self.best, self.meeting) = (node.g[0].plus(node.g[1]), id);
        }
        true
    }

    /// The costs of the moves of the state that was expanded last.
    pub(crate) fn latest_costs(&self) -> impl Iterator<Item = D::Cost> {
        self.search.edges.iter().map(|edge| edge.cost)
    }

    /// Checks the budget. `other_bytes` is what the algorithm's own lists hold.
    #[inline(always)]
    pub(crate) fn check(&mut self, other_bytes: impl FnOnce() -> usize) -> Result<(), Limit> {
        let expanded = self.stats.expanded + self.stats.abstract_expanded;
        self.meter.check(expanded, || self.search.nodes.bytes::<D>() + other_bytes())
    }

    /// Closes a state, and calls `opened` with each neighbour that now has a cheaper way to it.
    #[inline(always)]
    pub(crate) fn expand(&mut self, side: Side, id: StateId, mut opened: impl FnMut(&Self, StateId))
    where
        O: Observer<D::State, D::Cost>,
    {
        self.close(side, id);
        let (so_far, domain, Bidirectional { nodes, edges, .. }) =
            (self.g(side, id), self.domain, &mut *self.search);
        edges.clear();
        if side == Side::Forward || domain.is_undirected() {
            edges.extend(nodes.expand(domain, id).0.filter(|edge| edge.to != id));
        } else {
            let parents =
                nodes.registry().with_state(domain, id, |state| domain.predecessors(state));
            edges.extend(
                parents
                    .map(|(parent, cost)| Edge { to: nodes.register(domain, &parent), cost })
                    .filter(|edge| edge.to != id),
            );
        }
        self.stats.expanded += 1;
        self.stats.generated += edges.len() as u64;
        if O::ACTIVE {
            let (ids, observer) = (nodes.registry(), &mut *self.observer);
            ids.with_state(domain, id, |state| observer.observe(Event::Expanded(state)));
            edges.iter().for_each(|edge| {
                ids.with_state(domain, edge.to, |state| observer.observe(Event::Generated(state)))
            });
        }
        for at in 0..edges.len() {
            let Edge { to, cost } = self.search.edges[at];
            if self.reach(side, to, id, so_far.plus(cost)) {
                opened(self, to);
            }
        }
    }

    /// The outcome of a search that has proved its best path optimal, or reached a limit.
    pub(crate) fn finish(self, ending: Result<(), Limit>) -> Outcome<D::State, D::Cost> {
        let has_met = self.best < Cost::MAX;
        let status = ending.map_or_else(Status::BudgetExhausted, |()| {
            if has_met { Status::Solved } else { Status::Unreachable }
        });
        let branch = |side: Side| {
            let parent = |id: &StateId| {
                Some(self.search.nodes[*id].parent[side as usize]).filter(|parent| parent != id)
            };
            std::iter::successors(has_met.then_some(self.meeting), parent)
                .map(|id| self.with_state(id, Clone::clone))
                .collect::<Vec<_>>()
        };
        let states = branch(Side::Forward)
            .into_iter()
            .rev()
            .chain(branch(Side::Backward).into_iter().skip(1))
            .collect();
        Outcome::new(
            status,
            Path { states, cost: if has_met { self.best } else { Cost::ZERO } },
            self.stats,
        )
    }
}
