//! PALMAConnect (Algorithm 3): find the frontier's components, and plan a bridge for each pair.

use std::cmp::Reverse;
use std::hint::select_unpredictable;
use std::ops::Range;

use search_core::{Cost, Domain, StateId};
use search_store::Registry;

use super::Representative;
use super::bridges::{Bridge, Bridges, Link};
use super::routes::reversed;
use crate::local::{LocalSpace, Overlay, Paths, Slot};

pub(super) struct Connector<C> {
    pub(super) representative: Representative,
    /// The frontier, one component after another, and then space to spare.
    frontier: Vec<Slot>,
    /// For each component, the part of `frontier` that a bridge may end at.
    components: Vec<Range<usize>>,
    paths: Paths<C>,
    planned: Vec<Bridge<C>>,
}

impl<C: Cost> Connector<C> {
    pub(super) fn new() -> Self {
        Self {
            representative: Representative::default(),
            frontier: Vec::new(),
            components: Vec::new(),
            paths: Paths::new(),
            planned: Vec::new(),
        }
    }

    /// The bridges that the last `connect` called for. Their routes are already written.
    pub(super) fn planned(&self) -> &[Bridge<C>] {
        &self.planned
    }

    /// Plans the bridges that keep the frontier connected, and returns its number of components.
    #[inline]
    pub(super) fn connect<D: Domain<Cost = C>, R: Registry<D>>(
        &mut self,
        domain: &D,
        space: &mut LocalSpace<C, R, Link>,
        bridges: &mut Bridges<C>,
    ) -> usize {
        self.planned.clear();
        self.find_components(domain, space, bridges);
        if self.components.len() > 1 {
            self.pick_representatives(space);
            if space.closed.len() == 1 && self.representative == Representative::LeastG {
                self.bridge_through_root(space, bridges);
            } else {
                self.bridge_by_search(domain, space, bridges);
            }
        }
        self.components.len()
    }

    /// Breadth-first search within the frontier. A slot's tag is 1 until it has been listed.
    #[inline]
    fn find_components<D: Domain<Cost = C>, R: Registry<D>>(
        &mut self,
        domain: &D,
        space: &mut LocalSpace<C, R, Link>,
        bridges: &Bridges<C>,
    ) {
        let size = space.members().count() - space.closed.len();
        if self.frontier.len() <= size {
            self.frontier.resize(size + 1, Slot::OUTSIDE);
        }
        let LocalSpace { nodes, slots, base, .. } = space;
        let (frontier, slots, base) = (&mut self.frontier[..], &mut slots[..], *base);
        for local in &mut slots[Slot::ROOT.index()..] {
            local.tag = u32::from(!local.is_closed);
        }
        self.components.clear();
        let (mut listed, mut seed) = (0, slots.len() - 1);
        while listed < size {
            while slots[seed].tag == 0 {
                seed -= 1;
            }
            let first = listed;
            (frontier[listed], slots[seed].tag) = (Slot(seed as u32), 0);
            listed += 1;
            let mut next = first;
            while next < listed && listed < size {
                let id = slots[frontier[next].index()].id;
                let (edges, records) = nodes.expand(domain, id);
                let mut reach = |to: StateId| {
                    let slot = Slot::of_mark(records[to.index()].mark, base);
                    frontier[listed] = slot;
                    listed += std::mem::take(&mut slots[slot.index()].tag) as usize;
                };
                edges.for_each(|edge| reach(edge.to));
                bridges.bridges(records[id.index()].note).for_each(|edge| reach(edge.to));
                next += 1;
            }
            self.components.push(first..listed);
        }
    }

    /// Narrows each component to its representative, unless any of its states may be one.
    #[inline]
    fn pick_representatives<R>(&mut self, space: &LocalSpace<C, R, Link>) {
        if self.representative == Representative::Closest {
            return;
        }
        let by_f = self.representative == Representative::LeastF;
        let rank = |slot: Slot| {
            let local = &space.slots[slot.index()];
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

    /// With one closed state, every way between two components passes it, and a component's
    /// cheapest way to it is the least-g state's own edge. So no search is needed.
    #[inline]
    fn bridge_through_root<R>(&mut self, space: &LocalSpace<C, R, Link>, bridges: &mut Bridges<C>) {
        let end = |component: &Range<usize>| &space.slots[self.frontier[component.start].index()];
        for (at, from) in self.components.iter().map(end).enumerate() {
            for to in self.components[at + 1..].iter().map(end) {
                bridges.routes.cross(reversed(from.via));
                bridges.routes.pass(space.slots[Slot::ROOT.index()].id);
                bridges.routes.cross(to.via);
                let (cost, route) = (from.g.plus(to.g), bridges.routes.finish());
                self.planned.push(Bridge { ends: [from.id, to.id], cost, route });
            }
        }
    }

    /// One search from each component but the last, to all those after it.
    fn bridge_by_search<D: Domain<Cost = C>, R: Registry<D>>(
        &mut self,
        domain: &D,
        space: &mut LocalSpace<C, R, Link>,
        bridges: &mut Bridges<C>,
    ) {
        let ends = |component: &Range<usize>| &self.frontier[component.clone()];
        for at in 1..self.components.len() {
            let (sources, later) = (ends(&self.components[at - 1]), &self.components[at..]);
            // The way through the root is known, and no shortest way is longer.
            let g = |ends: &[Slot]| space.slots[ends[0].index()].g;
            let limit = later.iter().map(ends).map(g).fold(C::ZERO, Ord::max).plus(g(sources));
            self.paths.search(domain, bridges, space, sources, limit);

            for targets in later.iter().map(ends) {
                let distance = |slot: &&Slot| space.slots[slot.index()].bar;
                let target = *targets.iter().min_by_key(distance).unwrap_or(&targets[0]);
                let id = |slot: Slot| space.slots[slot.index()].id;
                let mut source = target;
                for label in self.paths.back_from(space, target) {
                    if label.slot != target && !label.is_source {
                        bridges.routes.pass(id(label.slot));
                    }
                    bridges.routes.cross(reversed(label.via));
                    source = label.slot;
                }
                let (cost, route) = (space.slots[target.index()].bar, bridges.routes.finish());
                self.planned.push(Bridge { ends: [id(target), id(source)], cost, route });
            }
        }
    }
}
