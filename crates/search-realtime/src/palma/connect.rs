//! PALMAConnect (Algorithm 3): find the frontier's components, and plan a bridge for each pair.

use std::cmp::Reverse;
use std::hint::select_unpredictable;
use std::ops::Range;

use search_core::{Cost, Domain, Limit, Meter};
use search_store::Registry;

use super::Representative;
use super::bridges::{Bridge, Bridges, Link};
use super::components::find_components;
use super::routes::reversed;
use crate::local::{LocalSpace, Paths, STRETCH, Slot};

#[derive(Clone)]
pub(super) struct Connector<C> {
    pub(super) representative: Representative,
    /// The frontier, one component after another.
    frontier: Vec<Slot>,
    /// For each component, the part of `frontier` that a bridge may end at.
    components: Vec<Range<usize>>,
    paths: Paths<C>,
    /// The bridges that this episode calls for. Their routes are already written.
    pub(super) planned: Vec<Bridge<C>>,
    /// How many components have been searched from.
    searched: usize,
    /// Whether a bridge has been left out because its cost was too large for the type.
    pub(super) has_overflowed: bool,
}

impl<C: Cost> Connector<C> {
    pub(super) fn new() -> Self {
        Self {
            representative: Representative::default(),
            frontier: Vec::new(),
            components: Vec::new(),
            paths: Paths::new(),
            planned: Vec::new(),
            searched: 0,
            has_overflowed: false,
        }
    }

    /// Finds the frontier's components, and returns how many there are.
    #[inline]
    pub(super) fn split<D: Domain<Cost = C>, R: Registry<D>>(
        &mut self,
        domain: &D,
        space: &mut LocalSpace<C, R, Link>,
        bridges: &mut Bridges<C>,
    ) -> usize {
        self.planned.clear();
        self.searched = 0;
        find_components(domain, space, bridges, &mut self.frontier, &mut self.components);
        if self.components.len() > 1 {
            self.pick_representatives(space);
        }
        self.components.len()
    }

    /// Narrows each component to its representative, unless any of its states may be one.
    #[inline]
    fn pick_representatives<R>(&mut self, space: &LocalSpace<C, R, Link>) {
        if self.representative == Representative::Closest {
            return;
        }
        let by_f = self.representative == Representative::LeastF;
        let rank = |slot: Slot| {
            let local = &space.slots[slot];
            (if by_f { local.g.plus(local.h) } else { local.g }, Reverse(local.h))
        };
        for component in &mut self.components {
            let members = &mut self.frontier[component.clone()];
            members[0] = members[1..].iter().fold(members[0], |best, &slot| {
                select_unpredictable(rank(slot) < rank(best), slot, best)
            });
            component.end = component.start + 1;
        }
    }

    /// Plans the bridges that keep the frontier connected: one search from each component but the last, to all
    /// those after it. If the meter runs out, the next call carries on.
    #[inline]
    pub(super) fn connect<D: Domain<Cost = C>, R: Registry<D>>(
        &mut self,
        domain: &D,
        space: &mut LocalSpace<C, R, Link>,
        bridges: &mut Bridges<C>,
        mut meter: Option<&mut Meter>,
    ) -> Result<(), Limit> {
        while self.searched + 1 < self.components.len() {
            self.searched += 1;
            self.bridge_by_search(domain, space, bridges);
            // The bridges grow as the square of the components.
            if let Some(meter) = meter.as_mut().filter(|_| space.slots.members().len() > STRETCH) {
                // Once it is built, a bridge is stored at both its ends too.
                let planned_bytes = 3 * size_of_val(&self.planned[..]);
                meter.check_now(|| space.bytes::<D>() + bridges.bytes() + planned_bytes)?;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn bridge_by_search<D: Domain<Cost = C>, R: Registry<D>>(
        &mut self,
        domain: &D,
        space: &mut LocalSpace<C, R, Link>,
        bridges: &mut Bridges<C>,
    ) {
        let ends = |component: &Range<usize>| &self.frontier[component.clone()];
        let at = self.searched;
        let (sources, later) = (ends(&self.components[at - 1]), &self.components[at..]);
        let targets = later.iter().map(|component| ends(component)[0]);
        self.paths.search(domain, bridges, space, sources, targets);

        for targets in later.iter().map(ends) {
            let distance = |slot: &&Slot| *space.bar(**slot);
            let target = *targets.iter().min_by_key(distance).unwrap_or(&targets[0]);
            let id = |slot: Slot| space.slots[slot].id;
            let mut source = target;
            let Some(way) = self.paths.back_from(target) else {
                self.has_overflowed = true;
                continue;
            };
            for label in way {
                if label.slot != target && !label.is_source {
                    bridges.routes.pass(id(label.slot));
                }
                bridges.routes.cross(reversed(label.via));
                source = label.slot;
            }
            let (cost, route) = (space.nodes[id(target)].bar, bridges.routes.finish());
            self.planned.push(Bridge { ends: [id(target), id(source)], cost, route });
        }
    }
}
