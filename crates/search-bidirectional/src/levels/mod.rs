//! Search by levels (Shah, "Effective front-to-front heuristics in bidirectional search", 2018).
//!
//! Level n looks for a path of n moves. The sides take turns at being allowed one move deeper, so
//! that their depths add up to n, and a state within its side's depth is expanded unless the
//! [`Guide`] shows that no such path goes through it. The first level at which the sides meet is the
//! optimal cost. There is no path if either side runs out of states.

mod abstraction;
mod front_to_front;

use std::fmt;

use search_core::{
    Budget, Cost, Domain, Heuristic, Limit, Observer, Outcome, Predecessors, Problem, StateId,
};
use search_store::Registry;

use crate::trees::Query;
use crate::{Bidirectional, FrontToEnd, Goals, Side};
pub use abstraction::{AbstractFrontToEnd, AbstractFrontToFront};
pub use front_to_front::{FastFrontToFront, FrontToFront};

/// What a search by levels knows of the way ahead. It must never rule out a state on an optimal path.
pub trait Guide<D: Domain> {
    /// Whether it looks at the opposite frontier, and so needs [`face`](Self::face) and [`may_meet`](Self::may_meet).
    const IS_FRONT_TO_FRONT: bool = false;

    /// At most what `side` has to go from `state` to the far end. It is asked when a state is opened.
    fn estimate(&mut self, _side: Side, _state: &D::State) -> D::Cost {
        Cost::ZERO
    }

    /// Gives it the opposite side's open states and their g, which stay the same while `side` has its turn.
    fn face(&mut self, _side: Side, _frontier: Vec<(D::State, D::Cost)>) {}

    /// Whether a way from `state` through that frontier to the far end might cost at most `slack`.
    fn may_meet(&mut self, _side: Side, _state: &D::State, _slack: D::Cost) -> bool {
        true
    }

    /// The states that it has expanded in searches of its own.
    fn abstract_expanded(&self) -> u64 {
        0
    }
}

/// Approach 2, or as [`FrontToEnd::BLIND`] approach 1.
impl<D: Domain, F: Heuristic<D>, B: Heuristic<D>> Guide<D> for FrontToEnd<F, B> {
    #[inline]
    fn estimate(&mut self, side: Side, state: &D::State) -> D::Cost {
        self.ahead(side, state)
    }
}

/// A search by levels met a move that is free, or that costs more or less than another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnevenCosts;

impl fmt::Display for UnevenCosts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("this search needs unit costs, and not every move here costs the same")
    }
}

impl std::error::Error for UnevenCosts {}

enum Stop {
    Limit(Limit),
    UnevenCosts,
}

/// A side's open states with their estimates, by depth. One that has since been reached by a shorter
/// way stays until its list is next gone through.
type Layers<C> = Vec<Vec<(StateId, C)>>;

impl<D: Predecessors, R: Registry<D>> Bidirectional<D, R> {
    /// Searches level by level, and tells `observer` of each expansion. Every move that it meets
    /// must cost the same, and more than nothing.
    pub fn by_levels<G: Guide<D>>(
        &mut self,
        problem: &Problem<'_, D, impl Goals<D>, impl Heuristic<D>>,
        guide: &mut G,
        budget: &Budget,
        observer: &mut impl Observer<D::State, D::Cost>,
    ) -> Result<Outcome<D::State, D::Cost>, UnevenCosts> {
        let (query, roots) = self.begin(problem, budget, observer);
        let mut levels = Levels {
            query,
            earlier: guide.abstract_expanded(),
            guide,
            open: [vec![vec![]], vec![vec![]]],
            unit: None,
        };
        let ending = match levels.search(roots) {
            Ok(()) => Ok(()),
            Err(Stop::Limit(limit)) => Err(limit),
            Err(Stop::UnevenCosts) => return Err(UnevenCosts),
        };
        levels.query.stats.abstract_expanded = levels.guide.abstract_expanded() - levels.earlier;
        Ok(levels.query.finish(ending))
    }
}

struct Levels<'q, 'g, D: Domain, R, O, G> {
    query: Query<'q, D, R, O>,
    guide: &'g mut G,
    /// What the guide had expanded before this query.
    earlier: u64,
    open: [Layers<D::Cost>; 2],
    /// What a move costs, once one has been seen.
    unit: Option<D::Cost>,
}

impl<D: Predecessors, R: Registry<D>, O: Observer<D::State, D::Cost>, G: Guide<D>>
    Levels<'_, '_, D, R, O, G>
{
    fn search(&mut self, roots: Vec<(Side, StateId)>) -> Result<(), Stop> {
        for (side, id) in roots {
            let h = self.query.with_state(id, |state| self.guide.estimate(side, state));
            self.open[side as usize][0].extend((h < Cost::MAX).then_some((id, h)));
        }
        // The starts are expanded whatever the guide says, which shows what a move costs.
        if self.query.best > Cost::ZERO && !self.is_exhausted() {
            self.take_turn(Side::Forward, 1, None)?;
        }
        let (Some(unit), mut bound) = (self.unit, D::Cost::ZERO) else { return Ok(()) };
        for level in 1usize.. {
            bound = bound.plus(unit);
            for (side, depth) in [(Side::Forward, level.div_ceil(2)), (Side::Backward, level / 2)] {
                if self.query.best <= bound || self.is_exhausted() {
                    return Ok(());
                }
                self.take_turn(side, depth, Some(bound))?;
            }
        }
        Ok(())
    }

    fn is_exhausted(&self) -> bool {
        self.open.iter().any(|layers| layers.iter().rev().all(Vec::is_empty))
    }

    /// Expands the states above `depth` that could be on a path within `bound`, shallowest first.
    fn take_turn(&mut self, side: Side, depth: usize, bound: Option<D::Cost>) -> Result<(), Stop> {
        let Self { query, guide, open, unit, earlier } = self;
        let (other, mut has_faced) = (side.opposite(), !G::IS_FRONT_TO_FRONT);
        open[side as usize].resize_with(depth + 1, Vec::new);
        for at in 0..depth {
            for (id, h) in std::mem::take(&mut open[side as usize][at]) {
                if !query.is_open(side, id) {
                    continue;
                }
                query.stats.abstract_expanded = guide.abstract_expanded() - *earlier;
                query
                    .check(|| open.iter().flatten().map(|layer| size_of_val(&layer[..])).sum())
                    .map_err(Stop::Limit)?;
                let g = query.g(side, id);
                let is_within = bound.is_none_or(|bound| {
                    if g.plus(h) <= bound && !std::mem::replace(&mut has_faced, true) {
                        let ids = open[other as usize]
                            .iter()
                            .flatten()
                            .map(|&(id, _)| id)
                            .filter(|&id| query.is_open(other, id));
                        guide.face(
                            side,
                            ids.map(|id| (query.with_state(id, Clone::clone), query.g(other, id)))
                                .collect(),
                        );
                    }
                    g.plus(h) <= bound
                        && query.with_state(id, |state| guide.may_meet(side, state, bound.minus(g)))
                });
                let layers = &mut open[side as usize];
                if !is_within {
                    layers[at].push((id, h));
                    continue;
                }
                query.expand(side, id, |query, id| {
                    let h = query.with_state(id, |state| guide.estimate(side, state));
                    layers[at + 1].extend((h < Cost::MAX).then_some((id, h)));
                });
                if query
                    .latest_costs()
                    .any(|cost| cost != *unit.get_or_insert(cost) || cost == Cost::ZERO)
                {
                    return Err(Stop::UnevenCosts);
                }
                if bound.is_some_and(|bound| query.best <= bound) {
                    return Ok(());
                }
            }
        }
        Ok(())
    }
}
