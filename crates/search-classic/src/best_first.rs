//! A\* (Hart, Nilsson and Raphael 1968), weighted A\* (Pohl 1970) and Dijkstra's algorithm.
//!
//! Expands states in order of f = g + w·h, the larger g first among equals. Moves may be one-way
//! and may cost nothing. If h never overestimates, the path costs at most w times the optimum; h
//! need not be consistent, because a closed state is reopened when a cheaper way to it turns up.

use std::hash::Hash;

use search_core::{
    Budget, Cost, Domain, Edge, Event, Goal, Heuristic, Indexed, Meter, Observer, Outcome, Path,
    Problem, StateId, Stats, Status, Weight,
};
use search_store::{Dense, Hashed, Key, Nodes, Registry, Sifted, sift};

use crate::open::Open;

/// A best-first search and its memory, to be used for one query after another.
///
/// It is A\* by default, weighted A\* after [`weighted`](Self::weighted), and Dijkstra's algorithm
/// on a problem that has no heuristic.
///
/// ```
/// use search_classic::{AStar, Budget, Status};
/// use search_grid::{Cell, Grid, Map, Rules};
///
/// let grid = Grid::new(&Map::from_rows(&["....", "@@@.", "...."])?, &Rules::default());
/// let problem = grid.problem(Cell::new(0, 0), Cell::new(0, 2))?;
/// let mut search = AStar::dense(&grid);
/// assert_eq!(search.solve(&problem).path.states.len(), 9);
///
/// // The same query, spread over frames of two expansions.
/// search.start(&problem);
/// let frame = Budget::UNLIMITED.with_expansions(2);
/// while let Status::BudgetExhausted(_) = search.resume(&problem, &frame).status {}
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct AStar<D: Domain, R = Dense> {
    nodes: Nodes<R, Node<D::Cost>>,
    open: Open,
    weight: Weight,
    /// The stamp of this query's open nodes. Its closed nodes have the next one.
    stamp: u32,
    /// The expanded state with the least h, which ends the best partial path.
    nearest: Option<(D::Cost, StateId)>,
    /// The domain's revision when the query began.
    revision: u64,
    stats: Stats,
}

#[derive(Clone, Copy)]
struct Node<C> {
    g: C,
    /// A start is its own parent.
    parent: StateId,
    stamp: u32,
}

impl<D: Indexed> AStar<D> {
    /// A search that keeps its nodes in an array, allocated now. A new query clears nothing.
    pub fn dense(domain: &D) -> Self {
        Self::new(domain, Dense)
    }
}

impl<D: Domain<State: Eq + Hash>> AStar<D, Hashed<D>> {
    /// A search that keeps its nodes in a hash table, for spaces too large to number.
    pub fn hashed(domain: &D) -> Self {
        Self::new(domain, Hashed::default())
    }
}

impl<D: Domain, R: Registry<D>> AStar<D, R> {
    /// A search that numbers states with `registry`.
    pub fn new(domain: &D, registry: R) -> Self {
        let blank = Node { g: D::Cost::MAX, parent: StateId(0), stamp: 0 };
        Self {
            nodes: Nodes::new(domain, registry, blank),
            open: Open::default(),
            weight: Weight::ONE,
            stamp: 0,
            nearest: None,
            revision: 0,
            stats: Stats::default(),
        }
    }

    /// Multiplies h by `weight`: fewer expansions, for a path up to `weight` times as dear.
    #[must_use]
    pub fn weighted(self, weight: Weight) -> Self {
        Self { weight, ..self }
    }

    /// Searches until there is an answer.
    pub fn solve(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
    ) -> Outcome<D::State, D::Cost> {
        self.search(problem, &Budget::UNLIMITED)
    }

    /// Searches until there is an answer or `budget` runs out.
    pub fn search(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
        budget: &Budget,
    ) -> Outcome<D::State, D::Cost> {
        self.start(problem);
        self.resume(problem, budget)
    }

    /// Begins a query, for [`resume`](Self::resume) to carry out.
    pub fn start(&mut self, problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>) {
        self.nodes.reset(problem.domain());
        if self.stamp >= u32::MAX - 3 {
            self.nodes.wipe();
            self.stamp = 0;
        }
        self.stamp += 2;
        (self.nearest, self.revision) = (None, problem.domain().revision());
        // A move raises f by at most twice its cost, if it can be undone and h is consistent.
        let (mut least, mut dearest) = (D::Cost::ZERO, D::Cost::ZERO);
        if let Some(start) = problem.viable_starts().next() {
            least = problem.estimate(start).times(self.weight);
            problem.domain().for_each_successor(start, |_, cost| dearest = dearest.max(cost));
        }
        self.open.reset(R::GROWS, least, dearest.plus(dearest).plus(dearest).times(self.weight));
        self.stats = Stats::default();
        for start in problem.viable_starts() {
            let id = self.nodes.register(problem.domain(), start);
            let g = D::Cost::ZERO;
            self.nodes[id] = Node { g, parent: id, stamp: self.stamp };
            if let Some(key) = key(self.weight, id, g, problem.estimate(start)) {
                self.open.push(R::GROWS, key);
            }
        }
    }

    /// Carries on with the problem that was given to [`start`](Self::start), within `budget`.
    ///
    /// The statistics count the whole query. If the domain has [changed](Domain::revision) meanwhile,
    /// the search begins again.
    pub fn resume(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
        budget: &Budget,
    ) -> Outcome<D::State, D::Cost> {
        self.resume_observed(problem, budget, &mut ())
    }

    /// [`resume`](Self::resume), telling `observer` of each expansion.
    pub fn resume_observed<O: Observer<D::State, D::Cost>>(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
        budget: &Budget,
        observer: &mut O,
    ) -> Outcome<D::State, D::Cost> {
        let domain = problem.domain();
        if domain.revision() != self.revision {
            let so_far = self.stats;
            self.start(problem);
            self.stats = so_far;
        }
        let mut meter = Meter::start(budget, self.stats.expanded);
        let status = loop {
            let Some(key) = self.open.pop(R::GROWS) else { break Status::Unreachable };
            let id = StateId(key.item());
            if self.nodes[id].stamp != self.stamp {
                // Left behind when a cheaper way to this state was found.
                continue;
            }
            let look = |state: &D::State| (problem.is_goal(state), problem.estimate(state));
            let (is_goal, h) = self.nodes.registry().with_state(domain, id, look);
            if is_goal || self.nearest.is_none_or(|(least, _)| h < least) {
                self.nearest = Some((h, id));
            }
            let limit = meter.check(self.stats.expanded, || self.bytes()).err();
            if is_goal || limit.is_some() {
                self.open.push(R::GROWS, key);
                break limit.filter(|_| !is_goal).map_or(Status::Solved, Status::BudgetExhausted);
            }
            if O::ACTIVE {
                self.nodes.registry().with_state(domain, id, |state| {
                    observer.observe(Event::Expanded(state));
                    domain.for_each_successor(state, |s, _| observer.observe(Event::Generated(s)));
                });
            }
            self.expand(problem, id);
        };
        let path = self.nearest.map(|(_, id)| self.path_to(domain, id)).unwrap_or_default();
        Outcome::new(status, path, self.stats)
    }

    /// The bytes that the search's tables have in use.
    pub fn bytes(&self) -> usize {
        self.nodes.bytes::<D>() + self.open.bytes()
    }

    #[inline]
    fn expand(&mut self, problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>, id: StateId) {
        let Self { nodes, open, weight, stamp, stats, .. } = self;
        let (domain, Node { g: so_far, parent, .. }, stamp) = (problem.domain(), nodes[id], *stamp);
        nodes[id].stamp = stamp + 1;
        let (edges, ids, records) = nodes.expand(domain, id);
        stats.expanded += 1;
        let improves = |records: &[Node<D::Cost>], edge: Edge<D::Cost>| {
            let known = &records[edge.to.index()];
            (known.stamp < stamp) | (so_far.plus(edge.cost) < known.g)
        };
        // With a weight, states are closed too early for their parents to say which moves matter.
        let onward = ids.onward(domain, id, parent).filter(|_| *weight == Weight::ONE);
        let edges = match onward {
            Some(onward) => Sifted::chosen(edges, onward),
            None => {
                stats.generated += ids.degree(domain, id) as u64;
                sift(edges, |edge| improves(records, edge))
            }
        };
        for edge in edges {
            stats.generated += u64::from(onward.is_some());
            if improves(records, edge) {
                let g = so_far.plus(edge.cost);
                records[edge.to.index()] = Node { g, parent: id, stamp };
                let h = ids.with_state(domain, edge.to, |state| problem.estimate(state));
                if let Some(key) = key(*weight, edge.to, g, h) {
                    open.push(R::GROWS, key);
                }
            }
        }
    }

    /// Follows the parents back from `end`. The cost is summed afresh: after a reopening, the way
    /// through the parents can be cheaper than the g that `end` was last given.
    fn path_to(&mut self, domain: &D, end: StateId) -> Path<D::State, D::Cost> {
        let parent = |id: &StateId| Some(self.nodes[*id].parent).filter(|parent| parent != id);
        let mut states = Vec::with_capacity(std::iter::successors(Some(end), parent).count());
        let (mut id, mut saved) = (end, D::Cost::ZERO);
        loop {
            states.push(self.nodes.registry().with_state(domain, id, Clone::clone));
            let Node { g, parent, .. } = self.nodes[id];
            if parent == id {
                break;
            }
            let before = self.nodes[parent].g;
            let moves = self.nodes.expand(domain, parent).0.filter(|edge| edge.to == id);
            let through_parent = moves.map(|edge| before.plus(edge.cost)).min().unwrap_or(g);
            saved = saved.plus(g.minus(through_parent));
            id = parent;
        }
        states.reverse();
        Path { states, cost: self.nodes[end].g.minus(saved) }
    }
}

/// A state's entry in the open list, unless the heuristic says that it is a dead end.
#[inline(always)]
fn key<C: Cost>(weight: Weight, id: StateId, g: C, h: C) -> Option<Key> {
    let weighted = if weight == Weight::ONE { h } else { h.times(weight) };
    (h != C::MAX).then(|| Key::new(g.plus(weighted), g, id.0))
}
