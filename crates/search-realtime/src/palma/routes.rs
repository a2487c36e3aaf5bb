//! The real moves behind bridges, and unrolling them one move at a time.
//!
//! A route lists what lies strictly between its bridge's ends: states, and older routes. In a maze
//! routes nest as deep as the walk is long, so they are never flattened, and are unrolled with a
//! stack. The first move of a route can lie at the bottom of such a nest. To reach it in
//! logarithmic time, a route that begins with another also keeps a *jump* down that chain, laid
//! out as in a skew-binary random-access list (Myers 1983).

use search_core::StateId;

use crate::local::Via;

/// The same route from its other end. A route's `Via` is twice its number, plus one if backwards.
#[inline]
pub(super) fn reversed(route: Via) -> Via {
    if route == Via::MOVE { route } else { Via(route.0 ^ 1) }
}

/// A state to step to, or a route to follow.
#[derive(Clone, Copy)]
struct Leg(u32);

impl Leg {
    const ROUTE: u32 = StateId::LIMIT as u32;

    #[inline]
    fn of_route(route: Via) -> Self {
        Self(Self::ROUTE | route.0)
    }

    #[inline]
    fn route(self) -> Option<Via> {
        (self.0 >= Self::ROUTE).then_some(Via(self.0 & !Self::ROUTE))
    }
}

/// A shortcut down the chain of routes that each begin with the next.
#[derive(Clone, Copy)]
struct Jump {
    to: Via,
    /// The jump passes 2^`rank` − 1 routes. Zero if this route begins with a state.
    rank: u8,
}

#[derive(Clone, Copy)]
struct Route {
    /// Where its legs end in `legs`. They begin where the route before it ends.
    end: u32,
    /// Forwards and backwards.
    jumps: [Via; 2],
    ranks: [u8; 2],
}

#[derive(Clone, Default)]
pub(super) struct Routes {
    routes: Vec<Route>,
    legs: Vec<Leg>,
}

impl Routes {
    pub(super) fn clear(&mut self) {
        self.routes.clear();
        self.legs.clear();
    }

    /// Adds a state to the route being written.
    #[inline]
    pub(super) fn pass(&mut self, state: StateId) {
        self.legs.push(Leg(state.0));
    }

    /// Adds an edge to the route being written.
    #[inline]
    pub(super) fn cross(&mut self, via: Via) {
        if via != Via::MOVE {
            self.legs.push(Leg::of_route(via));
        }
    }

    /// Ends the route being written, which must pass at least one state.
    #[inline]
    pub(super) fn finish(&mut self) -> Via {
        let fits = self.legs.len() < u32::MAX as usize && self.routes.len() < StateId::LIMIT / 2;
        assert!(fits, "PALMA's routes outgrew 16 GiB");
        let ends = [self.legs[self.start(self.routes.len())], self.legs[self.legs.len() - 1]];
        let firsts = [ends[0].route(), ends[1].route().map(reversed)];
        let jumps = firsts.map(|first| self.jump_over(first));
        self.routes.push(Route {
            end: self.legs.len() as u32,
            jumps: jumps.map(|jump| jump.to),
            ranks: jumps.map(|jump| jump.rank),
        });
        Via(2 * (self.routes.len() as u32 - 1))
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.routes[..]) + size_of_val(&self.legs[..])
    }

    /// The jump of a route that begins with `first`: two jumps of one size merge into the next size.
    #[inline]
    fn jump_over(&self, first: Option<Via>) -> Jump {
        let Some(first) = first else { return Jump { to: Via::MOVE, rank: 0 } };
        let near = self.jump(first);
        match (near.rank > 0).then(|| self.jump(near.to)) {
            Some(far) if far.rank == near.rank => Jump { to: far.to, rank: far.rank + 1 },
            _ => Jump { to: first, rank: 1 },
        }
    }

    #[inline]
    fn jump(&self, route: Via) -> Jump {
        let (Route { jumps, ranks, .. }, way) =
            (&self.routes[route.0 as usize / 2], route.0 as usize % 2);
        Jump { to: jumps[way], rank: ranks[way] }
    }

    #[inline]
    fn start(&self, number: usize) -> usize {
        number.checked_sub(1).map_or(0, |before| self.routes[before].end as usize)
    }

    /// The route's legs, in the order that they are walked.
    #[inline]
    fn legs(&self, route: Via) -> impl DoubleEndedIterator<Item = Leg> + ExactSizeIterator {
        let (number, backwards) = (route.0 as usize / 2, route.0 & 1);
        let legs = &self.legs[self.start(number)..self.routes[number].end as usize];
        (0..legs.len()).map(move |at| {
            let Leg(leg) = legs[if backwards == 1 { legs.len() - 1 - at } else { at }];
            // A route inside a backward route is turned round too.
            Leg(leg ^ (backwards & leg >> Leg::ROUTE.ilog2()))
        })
    }
}

#[derive(Clone, Copy)]
enum Task {
    Walk(Leg),
    /// Walk what is left of a route, and of all that its jump passes, once the route that it
    /// jumps to has been walked.
    Resume(Via),
}

/// The moves that the agent has yet to make of its episode's path, as a stack.
#[derive(Clone, Default)]
pub(super) struct Itinerary {
    tasks: Vec<Task>,
}

impl Itinerary {
    pub(super) fn clear(&mut self) {
        self.tasks.clear();
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.tasks.is_empty()
    }

    /// Puts an edge, which ends at `to`, before all the rest.
    #[inline]
    pub(super) fn prepend(&mut self, via: Via, to: StateId) {
        self.tasks.push(Task::Walk(Leg(to.0)));
        if via != Via::MOVE {
            self.tasks.push(Task::Walk(Leg::of_route(via)));
        }
    }

    /// The next state to step to.
    #[inline]
    pub(super) fn next(&mut self, routes: &Routes) -> Option<StateId> {
        loop {
            match self.tasks.pop()? {
                Task::Walk(leg) => match leg.route() {
                    None => return Some(StateId(leg.0)),
                    Some(route) => self.descend(routes, route),
                },
                Task::Resume(route) => self.resume(routes, route),
            }
        }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.tasks[..])
    }

    /// Jumps to the bottom of the chain that `route` begins with, whose first leg is a state.
    fn descend(&mut self, routes: &Routes, mut route: Via) {
        while let Jump { to, rank: 1.. } = routes.jump(route) {
            self.tasks.push(Task::Resume(route));
            route = to;
        }
        self.tasks.extend(routes.legs(route).rev().map(Task::Walk));
    }

    /// A jump passes the route itself and, if it is a long one, the two jumps that it was made of.
    fn resume(&mut self, routes: &Routes, route: Via) {
        let mut legs = routes.legs(route);
        let first = legs.next().and_then(Leg::route);
        self.tasks.extend(legs.rev().map(Task::Walk));
        if let Some(first) = first.filter(|_| routes.jump(route).rank > 1) {
            self.tasks.extend([Task::Resume(first), Task::Resume(routes.jump(first).to)]);
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;
    use search_conformance::for_each_seed;

    use super::*;

    fn unroll(routes: &Routes, route: Via) -> Vec<u32> {
        let mut itinerary = Itinerary { tasks: vec![Task::Walk(Leg::of_route(route))] };
        std::iter::from_fn(|| itinerary.next(routes)).map(|id| id.0).collect()
    }

    #[test]
    fn nested_routes_unroll_as_flat_copies_do() {
        for_each_seed(40, |random| {
            let (mut routes, mut flat) = (Routes::default(), Vec::<Vec<u32>>::new());
            for state in 0..150 {
                let mut states = Vec::new();
                for side in 0..2 {
                    let older = flat.len().checked_sub(random.random_range(1..=3));
                    let room = 2000 - states.len();
                    if let Some(older) = older.filter(|&older| flat[older].len() < room) {
                        // Mostly forwards and first, so that long chains form.
                        let backwards = random.random_ratio(1, 12);
                        if side == 0 || random.random_ratio(1, 12) {
                            routes.cross(Via(2 * older as u32 + u32::from(backwards)));
                            let mut inner = flat[older].clone();
                            if backwards {
                                inner.reverse();
                            }
                            states.extend(inner);
                        }
                    }
                    if side == 0 {
                        routes.pass(StateId(state));
                        states.push(state);
                    }
                }
                let route = routes.finish();
                assert_eq!(unroll(&routes, route), states);
                assert!(unroll(&routes, reversed(route)).iter().eq(states.iter().rev()));
                flat.push(states);
            }
        });
    }

    #[test]
    fn the_stack_stays_logarithmic_in_a_deep_nest() {
        let (mut routes, mut route) = (Routes::default(), Via::MOVE);
        for state in 0..1_000_000 {
            routes.cross(route);
            routes.pass(StateId(state));
            route = routes.finish();
        }
        let mut itinerary = Itinerary::default();
        itinerary.prepend(route, StateId(1_000_000));
        for state in 0..=1_000_000 {
            assert_eq!(itinerary.next(&routes), Some(StateId(state)));
            assert!(itinerary.tasks.len() < 64);
        }
    }
}
