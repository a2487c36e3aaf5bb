//! The searches from both ends.

use search_bidirectional::{Bidirectional, FrontToEnd, Guide as LevelGuide, Side, Strategy};
use search_core::{Cost, Heuristic, Meter, Predecessors, Status};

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
                &mut Frontier { estimates, states: Vec::new(), values: Vec::new() },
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

/// Front-to-front estimates from any consistent heuristic.
///
/// Where the heuristic has no distance between two states, they are at least as far apart as their
/// estimates differ, toward either end.
struct Frontier<'q, D: Searchable> {
    estimates: FrontToEnd<Guide<'q, D>, Guide<'q, D>>,
    /// The opposite frontier's states with their g, if the heuristic has a distance.
    states: Vec<(D::State, D::Cost)>,
    /// If it has none, their different values of g and of the estimates toward the far and the near end.
    values: Vec<[D::Cost; 3]>,
}

impl<D: Searchable> Frontier<'_, D> {
    fn toward(&self, side: Side, state: &D::State) -> [D::Cost; 2] {
        let [to_goal, from_start] = [&self.estimates.to_goal, &self.estimates.from_start]
            .map(|guide| guide.estimate(state));
        if side == Side::Forward { [to_goal, from_start] } else { [from_start, to_goal] }
    }

    fn has_distance(&self, state: &D::State) -> bool {
        self.estimates.to_goal.between(state, state).is_some()
    }
}

impl<D: Searchable> LevelGuide<D> for Frontier<'_, D> {
    const IS_FRONT_TO_FRONT: bool = true;
    const DRAWS_ON_METER: bool = true;

    /// A dead end is never opened. Left open, it would be passed over at every level, for ever.
    fn estimate(&mut self, side: Side, state: &D::State) -> D::Cost {
        if self.estimates.estimate(side, state) == Cost::MAX { Cost::MAX } else { Cost::ZERO }
    }

    fn estimate_to(&mut self, side: Side, state: &D::State, _: &[D::State]) -> D::Cost {
        self.estimates.estimate(side, state)
    }

    fn face(&mut self, side: Side, frontier: Vec<(D::State, D::Cost)>) {
        self.values.clear();
        if frontier.first().is_some_and(|(state, _)| !self.has_distance(state)) {
            for (state, g) in &frontier {
                let [far, near] = self.toward(side, state);
                self.values.push([*g, far, near]);
            }
            self.values.sort_unstable();
            self.values.dedup();
        } else {
            self.states = frontier;
        }
    }

    fn may_meet(&mut self, side: Side, state: &D::State, slack: D::Cost) -> bool {
        if self.has_distance(state) {
            return self.states.iter().any(|(open, g)| {
                let [from, to] = if side == Side::Forward { [state, open] } else { [open, state] };
                self.estimates
                    .to_goal
                    .between(from, to)
                    .is_some_and(|distance| distance.plus(*g) <= slack)
            });
        }
        let [far, near] = self.toward(side, state);
        self.values.iter().any(|&[g, open_far, open_near]| {
            far.minus(open_far).max(open_near.minus(near)).plus(g) <= slack
        })
    }

    fn begin_query(&mut self, meter: &mut Meter) {
        LevelGuide::<D>::begin_query(&mut self.estimates, meter);
    }

    fn end_query(&mut self) -> u64 {
        LevelGuide::<D>::end_query(&mut self.estimates)
    }
}
