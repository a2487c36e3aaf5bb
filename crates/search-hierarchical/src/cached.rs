//! Hierarchical A\* (Holte, Perez, Zimmer and MacDonald 1996) and Hierarchical IDA\* (Holte,
//! Grajkowski and Tanner 2005).
//!
//! Each question starts a forward search at level 0, whose heuristic is the same at level 1, and so
//! on up. That is affordable because each level caches what its searches find. *Optimal path
//! caching*: the states on a solution have exact distances, and a search can stop at any of them.
//! *P − g caching*: if the solution costs P, a state reached at cost g is at least P − g from a goal.

use std::cell::RefCell;
use std::ops::Range;

use search_abstraction::Hierarchy;
use search_core::{Budget, Cost, Domain, Edge, Limit, StateId};
use search_store::{Hashed, Heap, Key, Registry, prefetch, push_large};

use crate::effort::{Account, Effort, OnDemand};
use crate::switchback::{CostOf, StateOf, as_heuristic};

#[derive(Clone, Copy)]
struct Entry<C> {
    h: C,
    /// In A* the cost from the root. In IDA* the slack that it was last expanded with.
    g: C,
    /// A* only.
    parent: StateId,
    /// The last of this level's searches that met the state, or of IDA*'s iterations that expanded it.
    search: u32,
    is_estimated: bool,
    is_exact: bool,
    /// A* only: whether that search has expanded it.
    is_expanded: bool,
}

struct Level<H: Hierarchy> {
    ids: Hashed<H::Space>,
    entries: Vec<Entry<CostOf<H>>>,
    /// Searches and iterations are numbered in one sequence: the search in progress, and the latest number.
    search: u32,
    latest: u32,
    /// The children of the states that are being expanded.
    edges: Vec<Edge<CostOf<H>>>,
    /// The states that this search has met and not expanded, dead ends aside.
    unexpanded: usize,
    next_bound: CostOf<H>,
}

struct Caches<'h, H: Hierarchy> {
    hierarchy: &'h H,
    is_depth_first: bool,
    levels: Vec<Level<H>>,
    account: Account,
}

impl<'h, H: Hierarchy> Caches<'h, H> {
    fn new(hierarchy: &'h H, is_depth_first: bool) -> Self {
        let level = |_| Level {
            ids: Hashed::default(),
            entries: Vec::new(),
            search: 0,
            latest: 0,
            edges: Vec::new(),
            unexpanded: 0,
            next_bound: Cost::MAX,
        };
        Self {
            hierarchy,
            is_depth_first,
            levels: (0..hierarchy.levels()).map(level).collect(),
            account: Account::new::<StateOf<H>>(),
        }
    }

    /// The distance to a goal, at `level`, from the image of a state of the level below.
    fn distance(&mut self, level: usize, below: &StateOf<H>) -> Result<CostOf<H>, Limit> {
        if level == self.levels.len() {
            return Ok(Cost::ZERO);
        }
        self.account.effort.limit.map_or(Ok(()), Err)?;
        let root = self.levels[level]
            .ids
            .register(self.hierarchy.space(level), &self.hierarchy.raise(level, below));
        self.add_entries(level);
        self.estimate(level, root)?;
        if !self.entry(level, root).is_exact {
            self.levels[level].latest += 1;
            self.levels[level].search = self.levels[level].latest;
            if self.is_depth_first {
                self.deepen(level, root)?
            } else {
                self.search_best_first(level, root)?
            }
        }
        Ok(self.entry(level, root).h)
    }

    #[inline]
    fn entry(&mut self, level: usize, id: StateId) -> &mut Entry<CostOf<H>> {
        &mut self.levels[level].entries[id.index()]
    }

    /// Gives each state that was just numbered a blank entry.
    #[inline]
    fn add_entries(&mut self, level: usize) {
        let Level { ids, entries, .. } = &mut self.levels[level];
        for id in entries.len()..ids.id_count(self.hierarchy.space(level)) {
            let (h, parent) = (Cost::ZERO, StateId(id as u32));
            push_large(
                entries,
                Entry {
                    h,
                    g: h,
                    parent,
                    search: 0,
                    is_estimated: false,
                    is_exact: false,
                    is_expanded: false,
                },
            );
            self.account.effort.entries += 1;
        }
    }

    /// Gives a state its estimate from the level above, unless it has it. That may take a search, so
    /// it is put off until the estimate is needed.
    #[inline]
    fn estimate(&mut self, level: usize, id: StateId) -> Result<(), Limit> {
        if !self.entry(level, id).is_estimated {
            let state =
                self.levels[level].ids.with_state(self.hierarchy.space(level), id, Clone::clone);
            let h = self.distance(level + 1, &state)?;
            let is_exact =
                h == Cost::MAX || (h == Cost::ZERO && self.hierarchy.is_goal(level, &state));
            let entry = self.entry(level, id);
            (entry.h, entry.is_exact, entry.is_estimated) = (h, is_exact, true);
        }
        Ok(())
    }

    /// Pushes a state's children on the level's `edges`, and returns where they are.
    fn expand(&mut self, level: usize, id: StateId) -> Result<Range<usize>, Limit> {
        self.account.spend()?;
        let (space, (below, above)) =
            (self.hierarchy.space(level), self.levels.split_at_mut(level + 1));
        let Level { ids, edges, entries, .. } = &mut below[level];
        let first = edges.len();
        ids.expand(space, id);
        edges.extend(ids.edges(space, id));
        for &Edge { to, .. } in &edges[first..] {
            match above.first().filter(|_| to.index() >= entries.len()) {
                Some(above) => ids.with_state(space, to, |state| {
                    above.ids.expect(&self.hierarchy.raise(level + 1, state))
                }),
                None => prefetch(entries, to.index()),
            }
        }
        let children = first..edges.len();
        self.account.effort.stats.generated += children.len() as u64;
        self.add_entries(level);
        Ok(children)
    }

    /// A* from `root`, until a state with an exact distance is the best open one.
    fn search_best_first(&mut self, level: usize, root: StateId) -> Result<(), Limit> {
        let (search, mut open, mut closed) =
            (self.levels[level].search, Heap::default(), Vec::new());
        let entry = self.entry(level, root);
        (entry.g, entry.parent, entry.search, entry.is_expanded) =
            (Cost::ZERO, root, search, false);
        open.push(Key::new(entry.h, Cost::ZERO, root.0));
        let (mut end, mut total) = (root, CostOf::<H>::MAX);
        while let Some(id) = open.pop().map(|key| StateId(key.item())) {
            let Entry { g, h, is_exact, is_expanded, .. } = *self.entry(level, id);
            if is_exact {
                (end, total) = (id, g.plus(h));
                break;
            }
            if is_expanded {
                continue;
            }
            self.entry(level, id).is_expanded = true;
            closed.push(id);
            for at in self.expand(level, id)? {
                let Edge { to, cost } = self.levels[level].edges[at];
                self.estimate(level, to)?;
                let (child, g) = (self.entry(level, to), g.plus(cost));
                if child.h < Cost::MAX && (child.search != search || g < child.g) {
                    (child.g, child.parent, child.search, child.is_expanded) =
                        (g, id, search, false);
                    // An exact entry goes before others of the same f, because it ends the search.
                    open.push(Key::new(
                        g.plus(child.h),
                        if child.is_exact { Cost::MAX } else { g },
                        to.0,
                    ));
                }
            }
            self.levels[level].edges.clear();
        }
        for id in closed {
            let entry = self.entry(level, id);
            entry.is_exact = total == Cost::MAX;
            entry.h = if entry.is_exact { total } else { entry.h.max(total.minus(entry.g)) };
        }
        while end != root {
            end = self.entry(level, end).parent;
            self.entry(level, end).is_exact = true;
        }
        Ok(())
    }

    /// IDA* from `root`, until a state with an exact distance is within the bound.
    fn deepen(&mut self, level: usize, root: StateId) -> Result<(), Limit> {
        self.levels[level].unexpanded = 0;
        self.meet(level, root);
        loop {
            let bound = self.entry(level, root).h;
            self.levels[level].next_bound = Cost::MAX;
            self.levels[level].latest += 1;
            if self.descend(level, root, bound)? {
                return Ok(());
            }
            // Once all that can be reached has been expanded, higher bounds would find nothing more.
            let Level { unexpanded, next_bound, .. } = self.levels[level];
            let entry = self.entry(level, root);
            entry.h = if unexpanded == 0 { Cost::MAX } else { entry.h.max(bound.plus(next_bound)) };
            if entry.h == Cost::MAX {
                entry.is_exact = true;
                return Ok(());
            }
        }
    }

    #[inline]
    fn meet(&mut self, level: usize, id: StateId) -> Entry<CostOf<H>> {
        let Level { entries, search, unexpanded, .. } = &mut self.levels[level];
        let entry = &mut entries[id.index()];
        if entry.search < *search {
            entry.search = *search;
            *unexpanded += usize::from(entry.h < Cost::MAX);
        }
        *entry
    }

    /// Whether a goal is within `slack` of the state. The level's `next_bound` gets the least excess.
    fn descend(&mut self, level: usize, id: StateId, slack: CostOf<H>) -> Result<bool, Limit> {
        let Level { entries, unexpanded, search, latest, .. } = &mut self.levels[level];
        let entry = &mut entries[id.index()];
        if entry.is_exact {
            return Ok(true);
        }
        // The bound is at most P, so this is P − g caching.
        (entry.h, entry.g) = (slack, slack);
        let iteration = *latest;
        *unexpanded -= usize::from(std::mem::replace(&mut entry.search, iteration) == *search);
        let children = self.expand(level, id)?;
        // A child whose distance is known may end the search before any other has to be looked at.
        let Level { edges, entries, .. } = &self.levels[level];
        let ends = |edge: &Edge<CostOf<H>>| matches!(entries[edge.to.index()], Entry { is_exact: true, h, .. } if edge.cost.plus(h) <= slack);
        let (mut is_solved, mut least) =
            (edges[children.clone()].iter().any(ends), CostOf::<H>::MAX);
        for at in children.clone().take(if is_solved { 0 } else { usize::MAX }) {
            let Edge { to, cost } = self.levels[level].edges[at];
            self.estimate(level, to)?;
            let child = self.meet(level, to);
            let is_repeat = child.search == iteration && slack <= cost.plus(child.g);
            if !is_repeat && cost.plus(child.h) <= slack {
                is_solved = stacker::maybe_grow(64 << 10, 4 << 20, || {
                    self.descend(level, to, slack.minus(cost))
                })?;
                if is_solved {
                    break;
                }
            } else if cost.plus(child.h) > slack {
                let next_bound = &mut self.levels[level].next_bound;
                *next_bound = cost.plus(child.h).minus(slack).min(*next_bound);
            }
            least = least.min(cost.plus(self.entry(level, to).h));
        }
        self.levels[level].edges.truncate(children.start);
        let entry = self.entry(level, id);
        entry.is_exact = is_solved;
        if !is_solved {
            (entry.h, entry.is_exact) = (slack.max(least), least == Cost::MAX);
        }
        Ok(is_solved)
    }
}

macro_rules! cached_heuristic {
    ($(#[$doc:meta])* $name:ident, $is_depth_first:literal) => {
        $(#[$doc])*
        pub struct $name<'h, H: Hierarchy>(RefCell<Caches<'h, H>>);

        impl<'h, H: Hierarchy> $name<'h, H> {
            /// A heuristic with empty caches. They serve any start, so it can be kept for a batch.
            pub fn new(hierarchy: &'h H) -> Self {
                Self(RefCell::new(Caches::new(hierarchy, $is_depth_first)))
            }

            /// The distance to a goal from a base state's image at level 0.
            pub fn distance(&self, state: &StateOf<H>) -> CostOf<H> {
                self.0.borrow_mut().distance(0, state).unwrap_or(Cost::ZERO)
            }
        }

        impl<H: Hierarchy> OnDemand for $name<'_, H> {
            fn limit(&self, budget: &Budget) {
                self.0.borrow_mut().account.limit(budget);
            }
            fn effort(&self) -> Effort {
                self.0.borrow().account.effort
            }
        }

        as_heuristic!($name);
    };
}

cached_heuristic! {
    /// The heuristic of Hierarchical A\*, which runs A\* at each level.
    HierarchicalAStar, false
}
cached_heuristic! {
    /// The heuristic of Hierarchical IDA\*, which runs IDA\* at each level. It suits spaces with few
    /// distinct costs.
    HierarchicalIdaStar, true
}
