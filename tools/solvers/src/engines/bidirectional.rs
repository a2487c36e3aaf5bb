//! The searches from both ends.

use search_bidirectional::{
    Bidirectional, DifferentialFrontToFront, FrontToEnd, Guide as LevelGuide, Side, Strategy,
};
use search_core::{Cost, Meter, Predecessors, Status};

use super::{Found, Query, Searcher, Setup, observing, refusing};
use crate::Need;
use crate::domain::Searchable;
use crate::heuristics::Guide;

/// The two trees, which serve every method.
pub(crate) type Trees<D> = Bidirectional<D, <D as Searchable>::Registry>;

/// How the two sides take their turns.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Method {
    /// Level by level, with estimates to the far end.
    FrontToEnd,
    /// Level by level, with estimates to the opposite frontier.
    FrontToFront,
    BestFirst(Strategy),
}

pub(crate) fn if_reversible<D: Searchable>(setup: &Setup<'_, D>, method: Method) -> Searcher<D> {
    D::BIDIRECTIONAL.map_or_else(|| refusing(Need::Predecessors), |make| make(setup.domain, method))
}

/// The value of [`Searchable::BIDIRECTIONAL`].
pub(crate) fn searcher<D: Searchable + Predecessors>(domain: &D, method: Method) -> Searcher<D> {
    let mut trees: Trees<D> = Bidirectional::new(domain, Default::default());
    Box::new(move |mut query| {
        let (to_goal, from_start) = (query.problem.heuristic().clone(), query.from_start.clone());
        if let Guide::Erased(estimator) = to_goal
            && let Some(found) = estimator.by_levels(&mut trees, method, &mut query)
        {
            return found;
        }
        let mut estimates = FrontToEnd { to_goal, from_start };
        match method {
            Method::FrontToEnd => by_levels(&mut trees, &mut query, &mut estimates),
            Method::FrontToFront => by_levels(
                &mut trees,
                &mut query,
                &mut Frontier {
                    to_goal: estimates.to_goal.clone(),
                    states: Vec::new(),
                    differential: DifferentialFrontToFront::new(estimates),
                },
            ),
            Method::BestFirst(strategy) => {
                let problem = query.problem.clone().guided_by(Guide::Blind);
                let outcome = observing!(query: D, observer => {
                    trees.best_first_metered(&problem, strategy, &estimates, query.meter, observer)
                });
                Ok(outcome.into())
            }
        }
    })
}

/// Searches level by level under `guide`, which stands in for the query's heuristics.
pub(crate) fn by_levels<D: Searchable + Predecessors>(
    trees: &mut Trees<D>,
    query: &mut Query<'_, D>,
    guide: &mut impl LevelGuide<D>,
) -> Result<Found<D>, Need> {
    let problem = query.problem.clone().guided_by(Guide::Blind);
    let outcome = observing!(query: D, observer => {
        trees.by_levels_metered(&problem, guide, query.meter, observer)
    });
    let mut outcome = outcome.map_err(|_| Need::UniformCosts)?;
    // A heuristic that has run out of budget is no longer consistent.
    if let Some(limit) = query.meter.shared_limit() {
        outcome.status = Status::BudgetExhausted(limit);
    }
    Ok(outcome.into())
}

/// Front-to-front estimates from any consistent heuristic: by its distance between two states if it has
/// one, and else by how its estimates differ.
struct Frontier<'q, D: Searchable> {
    to_goal: Guide<'q, D>,
    /// The opposite frontier's states with their g, if the heuristic has a distance.
    states: Vec<(D::State, D::Cost)>,
    differential: DifferentialFrontToFront<D, Guide<'q, D>, Guide<'q, D>>,
}

impl<D: Searchable> Frontier<'_, D> {
    fn has_distance(&self, state: &D::State) -> bool {
        self.to_goal.between(state, state).is_some()
    }
}

impl<D: Searchable> LevelGuide<D> for Frontier<'_, D> {
    const IS_FRONT_TO_FRONT: bool = true;
    const DRAWS_ON_METER: bool = true;

    fn estimate(&mut self, side: Side, state: &D::State) -> D::Cost {
        self.differential.estimate(side, state)
    }

    fn estimate_to(&mut self, side: Side, state: &D::State, ends: &[D::State]) -> D::Cost {
        self.differential.estimate_to(side, state, ends)
    }

    fn face(&mut self, side: Side, frontier: Vec<(D::State, D::Cost)>) {
        if frontier.first().is_some_and(|(state, _)| self.has_distance(state)) {
            self.states = frontier;
        } else {
            self.states.clear();
            self.differential.face(side, frontier);
        }
    }

    fn may_meet(&mut self, side: Side, state: &D::State, slack: D::Cost) -> bool {
        if !self.has_distance(state) {
            return self.differential.may_meet(side, state, slack);
        }
        self.states.iter().any(|(open, g)| {
            let [from, to] = if side == Side::Forward { [state, open] } else { [open, state] };
            self.to_goal.between(from, to).is_some_and(|distance| distance.plus(*g) <= slack)
        })
    }

    fn begin_query(&mut self, meter: &mut Meter) {
        self.differential.begin_query(meter);
    }

    fn end_query(&mut self) -> u64 {
        self.differential.end_query()
    }
}
