//! Forming the local search space and choosing where to go: lines 4 and 5 of Algorithm 1.

use search_core::{Cost, Domain, Event, Goal, Heuristic, Observer, Problem, StateId, Stats};
use search_store::{Key, Registry};

use super::{Local, LocalSpace, Offer, Overlay, Slot};
use crate::{Candidate, Planner};

impl<C: Cost, R, N: Copy> LocalSpace<C, R, N> {
    /// Searches best first from `root`, until the planner's lookahead is spent or a goal is next.
    /// Returns the open state to move to, or `None` if the open list ran empty.
    ///
    /// Closed states are not reopened, so an episode's work is bounded whatever the heuristic.
    #[inline]
    pub(crate) fn look_ahead<D: Domain<Cost = C>, O: Overlay<C, Note = N>>(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
        overlay: &O,
        planner: &mut impl Planner,
        root: StateId,
        stats: &mut Stats,
        observer: &mut impl Observer<D::State, C>,
    ) -> Option<Slot>
    where
        R: Registry<D>,
    {
        let domain = problem.domain();
        let estimate = |id| move |ids: &R| ids.with_state(domain, id, |s| problem.estimate(s));
        let mut slot = self.admit::<O>(root, C::ZERO, estimate(root));
        self.slots[Slot::OUTSIDE.index()].bar = C::MAX;
        stats.episodes += 1;
        let mut left = planner.lookahead().get();
        if left > 1 {
            self.open.clear();
        }
        loop {
            let parent = &mut self.slots[slot.index()];
            (parent.bar, parent.is_closed) = (C::ZERO, true);
            let Local { id, g, .. } = *parent;
            self.closed.push(slot);
            self.report(domain, observer, id, |state| Event::Expanded(state));
            let (count, successors) = self.gather(domain, overlay, id, g);
            stats.expanded += 1;
            stats.generated += successors as u64;
            if O::PRUNES {
                self.most_successors = self.most_successors.max(successors);
            }
            left -= 1;

            // The last expansion's children are never popped, so they bypass the queue.
            let mut first = if slot == Slot::ROOT { Key::LAST } else { self.open.first() };
            for at in 0..count {
                let Offer { to, via, cost: g } = self.offers[at];
                let mut child = self.slot_of(to);
                if child == Slot::OUTSIDE {
                    child = self.admit::<O>(to, C::MAX, estimate(to));
                    if left > 0 {
                        self.slots[child.index()].seat = self.open.take_seat();
                    }
                }
                let local = &mut self.slots[child.index()];
                // Of parallel edges, a cheaper one may have come first.
                if g < local.bar {
                    (local.bar, local.g, local.parent, local.via) = (g, g, slot, via);
                    let key = Key::new(planner.priority(g, local.h), g, child.0);
                    first = first.earlier(key);
                    if left > 0 {
                        self.open.lower(local.seat, key);
                    }
                }
            }

            if first == Key::LAST {
                return None;
            }
            slot = Slot(first.item());
            let Local { id, seat, .. } = self.slots[slot.index()];
            if self.nodes.registry().with_state(domain, id, |state| problem.is_goal(state)) {
                return Some(slot);
            }
            if left == 0 {
                let frontier = self.members().filter(|slot| !self.slots[slot.index()].is_closed);
                let frontier = frontier.map(|slot| self.candidate(slot));
                return Some(planner.choose(self.candidate(slot), frontier).slot);
            }
            self.open.vacate(seat);
        }
    }

    /// Every slot in use.
    #[inline(always)]
    pub(crate) fn members(&self) -> impl Iterator<Item = Slot> + use<C, R, N> {
        (Slot::ROOT.0..self.slots.len() as u32).map(Slot)
    }

    /// The state at `slot`, as a planner sees it.
    #[inline(always)]
    pub(crate) fn candidate(&self, slot: Slot) -> Candidate<C> {
        let Local { g, h, .. } = self.slots[slot.index()];
        Candidate { g, h, slot }
    }

    /// The states on the lookahead's path to `target`, last first, without the root.
    #[inline(always)]
    pub(crate) fn path_back_from(&self, mut target: Slot) -> impl Iterator<Item = &Local<C>> {
        std::iter::from_fn(move || {
            let local = (target != Slot::ROOT).then(|| &self.slots[target.index()])?;
            target = local.parent;
            Some(local)
        })
    }
}
