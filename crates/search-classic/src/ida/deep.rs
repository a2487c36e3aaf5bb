//! The depth-first search of [`descent`](super::descent) as a loop, for the part of a path that is too
//! long for the call stack. It visits the same nodes in the same order, a little more slowly.

use search_core::{Cost, Domain, Goal, Heuristic, Observer};

use super::Pruning;
use super::descent::{Descent, Stop};

/// A node on the path, as the recursive search would have it in its arguments.
#[derive(Clone, Copy)]
pub(super) struct Place<C, T, M> {
    pub(super) slack: C,
    pub(super) trail: T,
    pub(super) memo: M,
}

/// A node on the path, and its children that are left to try.
struct Frame<N, I> {
    place: N,
    actions: I,
}

impl<D, G, H, P, O> Descent<'_, D, G, H, P, O>
where
    D: Domain<Action: Clone>,
    G: Goal<D>,
    H: Heuristic<D>,
    P: Pruning<D>,
    O: Observer<D::State, D::Cost>,
{
    /// Searches under the current state, without recursion.
    #[cold]
    #[inline(never)]
    pub(super) fn visit_in_loop(
        &mut self,
        top: Place<D::Cost, P::Trail, H::Memo>,
    ) -> Result<(), Stop> {
        let mut way = Vec::new();
        let result = self.run_loop(top, &mut way);
        while let Some((action, _)) = way.pop() {
            self.findings.actions.push(action);
        }
        result
    }

    /// `way` has the moves from `top` to the current state.
    fn run_loop(
        &mut self,
        top: Place<D::Cost, P::Trail, H::Memo>,
        way: &mut Vec<(D::Action, D::Undo)>,
    ) -> Result<(), Stop> {
        let (domain, pruning) = (self.domain, self.pruning);
        let (mut frames, mut entered) = (Vec::new(), Some(top));
        loop {
            if let Some(place) = entered.take() {
                while !self.arrive(place.slack, self.heuristic.value(&place.memo))? {
                    self.refuel(size_of_val(&frames[..]) + size_of_val(&way[..]))?;
                }
                frames.push(Frame {
                    place,
                    actions: pruning.actions(domain, &self.state, place.trail),
                });
            }
            let Some(frame) = frames.last_mut() else { return Ok(()) };
            if let Some((action, child)) = self.next_child(frame)? {
                let (_, undo) = domain.apply(&mut self.state, action.clone());
                match self.admit(child.trail, &action) {
                    Some(trail) => {
                        entered = Some(Place { trail, ..child });
                        way.push((action, undo));
                    }
                    None => domain.undo(&mut self.state, undo),
                }
            } else {
                frames.pop();
                if let Some((_, undo)) = way.pop() {
                    domain.undo(&mut self.state, undo);
                }
            }
        }
    }

    /// The move to the frame's next child that is within the bound, and that child with its parent's trail.
    #[allow(clippy::type_complexity, reason = "an alias would take as many parameters")]
    fn next_child(
        &mut self,
        frame: &mut Frame<Place<D::Cost, P::Trail, H::Memo>, impl Iterator<Item = D::Action>>,
    ) -> Result<Option<(D::Action, Place<D::Cost, P::Trail, H::Memo>)>, Stop> {
        let parent = frame.place;
        for action in &mut frame.actions {
            self.watch_fan_out()?;
            let mut memo = parent.memo;
            if let Some(cost) = self.evaluate(parent.slack, &mut memo, &action) {
                return Ok(Some((
                    action,
                    Place { slack: parent.slack.minus(cost), memo, ..parent },
                )));
            }
        }
        Ok(None)
    }
}
