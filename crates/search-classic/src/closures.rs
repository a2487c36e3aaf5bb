//! One-call searches from closures.

use std::hash::Hash;

use search_core::{Cost, Estimate, Outcome, Problem, Successors, When};

use crate::AStar;

/// The cheapest path from `start` to a goal, if `estimate` never exceeds the true cost.
///
/// It runs until it has an answer, so in an endless space a goal must be reachable. For a budget,
/// use [`AStar`]. The [crate's page](crate) has an example.
pub fn astar<S, C, I>(
    start: S,
    successors: impl Fn(&S) -> I,
    estimate: impl Fn(&S) -> C,
    is_goal: impl Fn(&S) -> bool,
) -> Outcome<S, C>
where
    S: Clone + Eq + Hash,
    C: Cost,
    I: IntoIterator<Item = (S, C)>,
{
    let domain = Successors::new(successors);
    let problem = Problem::new(&domain, start, When(is_goal)).guided_by(Estimate(estimate));
    AStar::hashed(&domain).solve(&problem)
}

/// The cheapest path from `start` to a goal, with no heuristic. See [`astar`].
///
/// ```
/// // From 1 to 10, adding one for a cost of 1 or doubling for 2.
/// let outcome = search_classic::dijkstra(1, |&n| [(n + 1, 1u32), (n * 2, 2)], |&n| n == 10);
/// assert_eq!(outcome.cost(), Some(6));
/// ```
pub fn dijkstra<S, C, I>(
    start: S,
    successors: impl Fn(&S) -> I,
    is_goal: impl Fn(&S) -> bool,
) -> Outcome<S, C>
where
    S: Clone + Eq + Hash,
    C: Cost,
    I: IntoIterator<Item = (S, C)>,
{
    astar(start, successors, |_| C::ZERO, is_goal)
}
