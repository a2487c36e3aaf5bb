//! A table for one problem (Zhou and Hansen, "Space-efficient memory-based heuristics", 2004).
//!
//! If a solution of cost U is known, an abstract state matters only if a path through it could cost
//! at most U. A backward search that is guided towards the start leaves out all the others.

use std::hash::Hash;

use search_core::{Cost, Domain, Predecessors, StateId};
use search_store::{Hashed, Heap, Key, Registry};

/// The abstract distances that one problem can need.
pub struct InstanceTable<'d, D: Domain> {
    space: &'d D,
    ids: Hashed<D>,
    distances: Vec<D::Cost>,
}

impl<'d, D: Predecessors<State: Eq + Hash>> InstanceTable<'d, D> {
    /// `from_start` is a consistent estimate of the cost from the abstract start to a state, and
    /// `upper_bound` is at least the cost of the real problem's solution.
    pub fn build(
        space: &'d D,
        goals: impl IntoIterator<Item = D::State>,
        from_start: impl Fn(&D::State) -> D::Cost,
        upper_bound: D::Cost,
    ) -> Self {
        let mut table = Self { space, ids: Hashed::default(), distances: Vec::new() };
        let (mut open, mut next): (_, Vec<_>) =
            (Heap::default(), goals.into_iter().map(|goal| (goal, D::Cost::ZERO)).collect());
        loop {
            for (state, g) in next.drain(..) {
                let f = g.plus(from_start(&state));
                if f <= upper_bound && g < table.distance(&state) {
                    let id = table.ids.register(space, &state);
                    table.distances.resize(table.ids.id_count(space), g);
                    table.distances[id.index()] = g;
                    open.push(Key::new(f, g, id.0));
                }
            }
            let Some(id) = open.pop().map(|key| StateId(key.item())) else { return table };
            let parents = table.ids.with_state(space, id, |state| space.predecessors(state));
            next.extend(
                parents.map(|(parent, cost)| (parent, cost.plus(table.distances[id.index()]))),
            );
        }
    }

    /// The distance from an abstract state to a goal, or [`Cost::MAX`] if no solution within the
    /// bound passes through it. So as a heuristic it keeps a search optimal for this start alone.
    pub fn distance(&self, state: &D::State) -> D::Cost {
        self.ids.find(self.space, state).map_or(Cost::MAX, |id| self.distances[id.index()])
    }

    /// The number of states that are stored.
    pub fn entries(&self) -> usize {
        self.distances.len()
    }
}
