//! Forming the local search space and choosing where to go: lines 4 and 5 of Algorithm 1.

use search_core::{Cost, Domain, Goal, Heuristic, Observer, Problem, Weight};
use search_store::{Key, OpenList, Registry};

use super::{Local, LocalSpace, Offer, Overlay, Reach, Reached, Slot};
use crate::walker::Walker;
use crate::{Candidate, Planner};

/// A lookahead's open list.
pub(crate) type Open = OpenList<8>;

impl<C: Cost, R, N: Copy> LocalSpace<C, R, N> {
    /// Searches best first from `root`, until the planner's lookahead is spent or a goal is next.
    /// Returns the open state to move to, or `None` if the open list ran empty.
    ///
    /// Closed states are not reopened, so an episode's work is bounded whatever the heuristic.
    #[inline(never)]
    pub(crate) fn look_ahead<D: Domain<Cost = C>, O: Overlay<C, Note = N>>(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
        overlay: &O,
        planner: &mut impl Planner,
        open: &mut Open,
        walker: &mut Walker<C>,
        observer: &mut impl Observer<D::State, C>,
    ) -> Option<Slot>
    where
        R: Registry<D>,
    {
        let domain = problem.domain();
        let estimate = |ids: &R, id| ids.with_state(domain, id, |state| problem.estimate(state));
        self.begin_episode::<O>(walker.at, |ids| estimate(ids, walker.at));
        let (mut parent, mut left, mut generated) = (Slot::ROOT, planner.lookahead().get(), 0);
        let step = self.nodes.expand(domain, walker.at).0.map(|edge| edge.cost).next();
        open.clear();
        let span = step.unwrap_or(C::ZERO).times(Weight::EIGHT);
        open.fit(planner.priority(C::ZERO, self.slots[parent].h), span.plus(span));
        let target = loop {
            self.slots.locals[parent.index()].is_closed = true;
            *self.bar(parent) = C::ZERO;
            self.closed.push(parent);
            let Local { id, g, .. } = self.slots[parent];
            self.report_expansion(domain, overlay, observer, id);
            generated += self.relax(
                domain,
                overlay,
                Reach::Anywhere,
                (id, g),
                #[inline(always)]
                |reached| {
                    let Reached { offer: Offer { to, via, cost: g }, record, slots, ids } = reached;
                    let h =
                        O::meet(&mut record.note, record.mark < slots.base, || estimate(ids, to));
                    let slot =
                        slots.put(record, Local { g, h, id: to, parent, via, is_closed: false });
                    let key = Key::new(planner.priority(g, h), g, slot.0);
                    open.push(key);
                },
            );
            left -= 1;

            // A closed state's key was left behind when a cheaper way to it was found.
            let mut popped = std::iter::from_fn(|| open.pop()).map(|key| Slot(key.item()));
            let Some(first) = popped.find(|&slot| !self.slots[slot].is_closed) else { break None };
            if self
                .nodes
                .registry()
                .with_state(domain, self.slots[first].id, |s| problem.is_goal(s))
            {
                break Some(first);
            }
            if left == 0 {
                let frontier = self.slots.iter().filter(|(_, local)| !local.is_closed);
                let candidate = |(slot, &Local { g, h, id, .. }): (Slot, &Local<C>)| Candidate {
                    g,
                    h,
                    first_h: estimate(self.nodes.registry(), id),
                    slot,
                };
                break Some(
                    planner
                        .choose(candidate((first, &self.slots[first])), frontier.map(candidate))
                        .slot,
                );
            }
            parent = first;
        };
        let stats = &mut walker.progress.stats;
        stats.episodes += 1;
        stats.expanded += self.closed.len() as u64;
        stats.generated += generated as u64;
        target
    }

    /// The states on the lookahead's path to `target`, last first, without the root.
    #[inline(always)]
    pub(crate) fn path_back_from(&self, mut target: Slot) -> impl Iterator<Item = &Local<C>> {
        std::iter::from_fn(move || {
            let local = (target != Slot::ROOT).then(|| &self.slots[target])?;
            target = local.parent;
            Some(local)
        })
    }
}
