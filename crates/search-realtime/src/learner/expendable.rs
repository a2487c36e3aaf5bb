//! Expendable states (Sharon, Sturtevant and Felner, "Online detection of dead states in real-time
//! agent-centered search", 2013).
//!
//! A state is expendable if its neighbours are connected among themselves, so that any path through
//! it can go round it instead.

use search_core::{Domain, StateId};
use search_store::Registry;

use crate::local::{LocalSpace, Slot};

/// Whether the neighbours of `id` that are not pruned form one component. `neighbours` is scratch.
pub(super) fn is_expendable<D: Domain, R: Registry<D>>(
    domain: &D,
    space: &mut LocalSpace<D::Cost, R, D::Cost>,
    id: StateId,
    neighbours: &mut Vec<StateId>,
) -> bool {
    let (edges, _, records) = space.nodes.expand(domain, id);
    let is_live = |to: &StateId| *to != id && space.slots.of(&records[to.index()]) != Slot::PRUNED;
    neighbours.clear();
    neighbours.extend(edges.map(|edge| edge.to).filter(is_live));
    neighbours.sort_unstable();
    neighbours.dedup();
    // The neighbours before `reached` are joined to the first.
    let (mut next, mut reached) = (0, 1);
    while next < reached && reached < neighbours.len() {
        for edge in space.nodes.expand(domain, neighbours[next]).0 {
            if let Some(at) = neighbours[reached..].iter().position(|&other| other == edge.to) {
                neighbours.swap(reached, reached + at);
                reached += 1;
            }
        }
        next += 1;
    }
    reached == neighbours.len()
}
