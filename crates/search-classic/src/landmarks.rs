//! Landmarks, or differential heuristics (Goldberg and Harrelson 2005; Sturtevant and others 2009).
//!
//! With the true distances between a landmark and every state, the triangle inequality bounds the
//! distance between any two. The bound is consistent, and moves may be one-way.

use search_core::{Cost, Domain, Heuristic, Indexed, Predecessors, Problem, StateId, Target};
use search_store::{Heap, Key};

/// The domain has changed since its [`Landmarks`] were measured, so they could overestimate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the landmarks were measured before the domain changed")]
pub struct OutdatedLandmarks;

/// The distances between a few far-flung states and all the others. Each landmark takes one Dijkstra
/// search and one cost for each state, or in a directed domain two of each. They must be used with the
/// domain that they were measured on: they notice its changes, but cannot tell it from another of its size.
///
/// ```
/// use search_classic::{AStar, Landmarks};
/// use search_graph::{Graph, Node};
///
/// let road = Graph::undirected(100, (1..100).map(|n| (Node(n), Node(n + 1), 3)))?;
/// let landmarks = Landmarks::choose(&road, &Node(1), 2);
/// let problem = road.problem(Node(50), Node(60))?;
/// let outcome = AStar::dense(&road).solve(&landmarks.sharpen(&problem)?);
/// assert_eq!((outcome.cost(), outcome.stats.expanded), (Some(30), 10));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Landmarks<C> {
    /// For each state, side by side so that an estimate is one read of memory: the distances from the
    /// landmarks, and then in a directed domain those to them.
    distances: Vec<C>,
    count: usize,
    is_directed: bool,
    revision: u64,
}

impl<C: Cost> Landmarks<C> {
    /// The bytes that `count` landmarks of `domain` take.
    pub fn bytes(domain: &impl Indexed<Cost = C>, count: u8) -> usize {
        domain.id_count()
            * usize::from(count)
            * size_of::<C>()
            * if domain.is_undirected() { 1 } else { 2 }
    }

    /// Chooses `count` landmarks among the states that `seed` can reach, each as far as can be from those
    /// before it. Eight is a good number. They say nothing within other components.
    pub fn choose<D: Indexed<Cost = C> + Predecessors>(
        domain: &D,
        seed: &D::State,
        count: u8,
    ) -> Self {
        let count = if domain.contains(seed) { usize::from(count) } else { 0 };
        let (is_directed, revision) = (!domain.is_undirected(), domain.revision());
        let mut landmarks = Self { distances: Vec::new(), count, is_directed, revision };
        if count == 0 {
            return landmarks;
        }
        let width = landmarks.width();
        landmarks.distances = vec![C::MAX; domain.id_count() * width];
        let ahead = |id| domain.edges(id).map(|edge| (edge.to, edge.cost));
        let behind = |id| {
            domain.predecessors(&domain.state(id)).map(|(state, cost)| (domain.id(&state), cost))
        };
        let mut remoteness = distances_from(domain.id(seed), domain.id_count(), ahead);
        for column in 0..count {
            let reached = (0..).map(StateId).zip(&remoteness).filter(|&(_, &far)| far != C::MAX);
            let landmark =
                reached.max_by_key(|&(_, far)| far).map_or(domain.id(seed), |(id, _)| id);
            let from = distances_from(landmark, domain.id_count(), ahead);
            let to = is_directed.then(|| distances_from(landmark, domain.id_count(), behind));
            for (at, row) in landmarks.distances.chunks_exact_mut(width).enumerate() {
                row[column] = from[at];
                if let Some(to) = &to {
                    row[count + column] = to[at];
                }
                // The seed is no landmark, so being near it does not count against a state.
                let is_replaced = column == 0 && from[at] != C::MAX;
                remoteness[at] = if is_replaced { from[at] } else { remoteness[at].min(from[at]) };
            }
        }
        landmarks
    }

    /// Accepts the domain as it is now. That is right if no move has been added or made cheaper, as
    /// when the landmarks were measured with every door open.
    pub fn accept_closures(&mut self, domain: &impl Domain) {
        self.revision = domain.revision();
    }

    /// The same problem, guided by the larger of its own heuristic and the landmarks'.
    pub fn sharpen<'a, D: Indexed<Cost = C, State: PartialEq>, H: Heuristic<D>>(
        &'a self,
        problem: &'a Problem<'a, D, Target<D::State>, H>,
    ) -> Result<Sharpened<'a, D, H>, OutdatedLandmarks> {
        let (domain, goal) = (problem.domain(), problem.goal().0.clone());
        let heuristic = self.toward(domain, &goal, problem.heuristic())?;
        let same = Problem::new(domain, problem.start().clone(), Target(goal));
        Ok(problem.starts().skip(1).cloned().fold(same, Problem::or_from).guided_by(heuristic))
    }

    /// The estimate of the cost to `goal`: the larger of the landmarks' and `other`.
    pub fn toward<'a, D: Indexed<Cost = C>, H>(
        &'a self,
        domain: &'a D,
        goal: &D::State,
        other: H,
    ) -> Result<Differential<'a, D, H>, OutdatedLandmarks> {
        if domain.revision() != self.revision
            || self.distances.len() != domain.id_count() * self.width()
        {
            return Err(OutdatedLandmarks);
        }
        let goal = if domain.contains(goal) { self.row(domain.id(goal)) } else { &[] };
        Ok(Differential { landmarks: self, domain, goal, other })
    }

    fn width(&self) -> usize {
        self.count << usize::from(self.is_directed)
    }

    #[inline]
    fn row(&self, id: StateId) -> &[C] {
        &self.distances[id.index() * self.width()..][..self.width()]
    }
}

type Sharpened<'a, D, H> = Problem<'a, D, Target<<D as Domain>::State>, Differential<'a, D, &'a H>>;

/// The heuristic of some [`Landmarks`] for one goal.
pub struct Differential<'a, D: Domain, H> {
    landmarks: &'a Landmarks<D::Cost>,
    domain: &'a D,
    goal: &'a [D::Cost],
    other: H,
}

impl<D: Indexed, H: Heuristic<D>> Heuristic<D> for Differential<'_, D, H> {
    type Memo = D::Cost;

    #[inline]
    fn init(&self, state: &D::State) -> D::Cost {
        let Landmarks { count, is_directed, .. } = *self.landmarks;
        let pairs = self.landmarks.row(self.domain.id(state)).iter().zip(self.goal);
        let bound = |(column, (&here, &goal)): (usize, (&D::Cost, &D::Cost))| {
            let is_to_landmark = if is_directed { column >= count } else { here > goal };
            let (whole, part) = if is_to_landmark { (here, goal) } else { (goal, here) };
            // If the part is a way and the whole is none, the rest of it is none.
            if whole == Cost::MAX && part != Cost::MAX { Cost::MAX } else { whole.minus(part) }
        };
        pairs.enumerate().map(bound).fold(self.other.estimate(state), Ord::max)
    }
    #[inline]
    fn value(&self, &memo: &D::Cost) -> D::Cost {
        memo
    }
}

fn distances_from<C: Cost, I: Iterator<Item = (StateId, C)>>(
    source: StateId,
    ids: usize,
    moves: impl Fn(StateId) -> I,
) -> Vec<C> {
    let (mut distances, mut open) = (vec![C::MAX; ids], Heap::default());
    distances[source.index()] = C::ZERO;
    open.push(Key::new(C::ZERO, C::ZERO, source.0));
    while let Some(key) = open.pop() {
        let id = StateId(key.item());
        let so_far = distances[id.index()];
        if key != Key::new(so_far, C::ZERO, id.0) {
            continue;
        }
        for (to, cost) in moves(id) {
            if so_far.plus(cost) < distances[to.index()] {
                distances[to.index()] = so_far.plus(cost);
                open.push(Key::new(so_far.plus(cost), C::ZERO, to.0));
            }
        }
    }
    distances
}
