//! Estimates from searches in an abstract space, whose moves must all cost 1.

use std::hash::Hash;

use ahash::AHashMap;
use search_core::{Budget, Domain, Predecessors, Problem, Target};
use search_store::Hashed;

use crate::{Bidirectional, FrontToEnd, Guide, Side};

/// Approach 4: each estimate is a blind search by levels, in `space`, from a state's image to the far end's.
pub struct AbstractFrontToEnd<'a, A: Domain, M> {
    space: &'a A,
    image: M,
    /// The images of the start and the goal.
    ends: [A::State; 2],
    search: Bidirectional<A, Hashed<A>>,
    /// For each side, if distances are kept.
    cache: Option<[AHashMap<A::State, u32>; 2]>,
    expanded: u64,
}

impl<'a, A: Predecessors<State: Eq + Hash, Cost = u32>, M> AbstractFrontToEnd<'a, A, M> {
    /// The guide for the problem that has this one start and this one goal.
    pub fn new<S>(space: &'a A, image: M, start: &S, goal: &S) -> Self
    where
        M: Fn(&S) -> A::State,
    {
        let ends = [start, goal].map(&image);
        Self { space, image, ends, search: Bidirectional::hashed(space), cache: None, expanded: 0 }
    }

    /// The same guide, but it keeps the distance of every state on each abstract solution.
    #[must_use]
    pub fn cached(self) -> Self {
        Self { cache: Some(Default::default()), ..self }
    }
}

impl<D, A, M> Guide<D> for AbstractFrontToEnd<'_, A, M>
where
    D: Domain<Cost = u32>,
    A: Predecessors<State: Eq + Hash, Cost = u32>,
    M: Fn(&D::State) -> A::State,
{
    fn estimate(&mut self, side: Side, state: &D::State) -> u32 {
        let (image, cache) =
            ((self.image)(state), self.cache.as_mut().map(|caches| &mut caches[side as usize]));
        if let Some(&known) = cache.as_ref().and_then(|cache| cache.get(&image)) {
            return known;
        }
        let mut ends = self.ends.clone();
        ends[side as usize] = image;
        let [from, to] = ends;
        let problem = Problem::new(self.space, from, Target(to));
        let Ok(mut outcome) = self.search.by_levels(
            &problem,
            &mut { FrontToEnd::BLIND },
            &Budget::UNLIMITED,
            &mut (),
        ) else {
            return 0;
        };
        self.expanded += outcome.stats.expanded;
        let distance = outcome.cost().unwrap_or(u32::MAX);
        if side == Side::Forward {
            outcome.path.states.reverse();
        }
        cache.into_iter().for_each(|cache| cache.extend(outcome.path.states.drain(..).zip(0..)));
        distance
    }
    fn abstract_expanded(&self) -> u64 {
        self.expanded
    }
}

/// Approach 5: a search in `space` between a state's image and the opposite frontier's.
///
/// Phase 1 brings that frontier level, at its largest g. Phase 2 searches as deep from the state, and
/// in phase 3 the two take turns. The frontier's search is kept for a whole turn, since it would come
/// out the same each time, and a question ends once the two have covered its slack.
pub struct AbstractFrontToFront<'a, A: Domain, M> {
    space: &'a A,
    image: M,
    far: Wave<A::State>,
    /// The frontier's largest g.
    level: u32,
    expanded: u64,
}

/// A breadth-first search that has found every state within `radius`.
struct Wave<S> {
    distances: AHashMap<S, u32>,
    rim: Vec<S>,
    radius: u32,
}

impl<S: Clone + Eq + Hash> Wave<S> {
    fn new() -> Self {
        Self { distances: AHashMap::new(), rim: Vec::new(), radius: 0 }
    }

    fn add(&mut self, state: S) {
        self.distances.entry(state).or_insert_with_key(|state| {
            self.rim.push(state.clone());
            self.radius
        });
    }

    /// Goes one move further, and returns the states that it expanded.
    fn grow(&mut self, space: &impl Predecessors<State = S>, side: Side) -> u64 {
        let rim = std::mem::take(&mut self.rim);
        self.radius += 1;
        for state in &rim {
            match side {
                Side::Forward => {
                    space.for_each_successor(state, |child, _| self.add(child.clone()))
                }
                Side::Backward => {
                    space.predecessors(state).for_each(|(parent, _)| self.add(parent))
                }
            }
        }
        rim.len() as u64
    }

    /// The cost of the best way through this wave's rim and the other wave.
    fn meets(&self, other: &Self) -> Option<u32> {
        self.rim
            .iter()
            .filter_map(|state| other.distances.get(state))
            .min()
            .map(|rest| self.radius + rest)
    }
}

impl<'a, A: Predecessors<State: Eq + Hash, Cost = u32>, M> AbstractFrontToFront<'a, A, M> {
    /// The guide for the abstraction that `image` makes.
    pub fn new(space: &'a A, image: M) -> Self {
        Self { space, image, far: Wave::new(), level: 0, expanded: 0 }
    }
}

impl<D, A, M> Guide<D> for AbstractFrontToFront<'_, A, M>
where
    D: Domain<Cost = u32>,
    A: Predecessors<State: Eq + Hash, Cost = u32>,
    M: Fn(&D::State) -> A::State,
{
    const IS_FRONT_TO_FRONT: bool = true;

    fn face(&mut self, side: Side, mut frontier: Vec<(D::State, u32)>) {
        frontier.sort_by_key(|&(_, g)| g);
        self.far = Wave::new();
        for (state, g) in frontier {
            while self.far.radius < g {
                self.expanded += self.far.grow(self.space, side.opposite());
            }
            self.far.add((self.image)(&state));
        }
        self.level = self.far.radius;
    }

    fn may_meet(&mut self, side: Side, state: &D::State, slack: u32) -> bool {
        let (mut near, far) = (Wave::new(), &mut self.far);
        near.add((self.image)(state));
        let mut meeting = near.meets(far);
        while meeting.is_none() && near.radius + far.radius < slack && !near.rim.is_empty() {
            let (wave, other, side) = if near.radius < self.level || near.radius <= far.radius {
                (&mut near, &*far, side)
            } else {
                (&mut *far, &near, side.opposite())
            };
            self.expanded += wave.grow(self.space, side);
            meeting = wave.meets(other);
        }
        meeting.is_some_and(|cost| cost <= slack)
    }

    fn abstract_expanded(&self) -> u64 {
        self.expanded
    }
}
