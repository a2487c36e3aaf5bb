//! One type for every heuristic of a domain.

use std::sync::{Mutex, MutexGuard, PoisonError};

use search_classic::Beam;
use search_core::{Cost, Heuristic, Meter, Search};
use search_hierarchical::OnDemand;

use crate::domain::Searchable;
use crate::engines::bidirectional::{Method, Trees};
use crate::engines::deepening::Deepening;
use crate::engines::minimin::MiniminAgent;
use crate::engines::walk::Walk;
use crate::engines::{Found, Query};
use crate::{Algorithm, Need};

/// A heuristic of any kind. The cheapest kinds are asked without a call.
pub(crate) enum Guide<'q, D: Searchable> {
    Blind,
    /// The domain's [own distance](Searchable::own_distance) to a state. That distance is symmetric.
    Distance(&'q D, D::State),
    Erased(&'q dyn Estimator<D>),
}

/// A [`Heuristic`] behind a pointer. That costs a search that stores its states a few percent.
pub(crate) trait Estimator<D: Searchable>: Sync {
    fn estimate(&self, state: &D::State) -> D::Cost;

    /// At most the cost from one state to another, if the heuristic can say that of any two.
    fn between(&self, _from: &D::State, _to: &D::State) -> Option<D::Cost> {
        None
    }

    /// See [`Heuristic::may_rise`].
    fn may_rise(&self) -> bool {
        false
    }

    /// See [`Heuristic::begin_query`].
    fn begin_query(&self, _meter: &mut Meter) {}

    /// See [`Heuristic::end_query`].
    fn end_query(&self) -> u64 {
        0
    }

    /// The states that its own searches have generated.
    fn generated(&self) -> u64 {
        0
    }

    /// IDA\*, compiled for this heuristic, if it is [`Tuned`] or [`ForDeepening`].
    fn deepened(&self) -> Option<&dyn Deepens<D>> {
        None
    }

    /// The other incremental searches, compiled for this heuristic, if it is [`Tuned`].
    fn tuned(&self) -> Option<&dyn Incremental<D>> {
        None
    }

    /// Solves the query optimally, if the heuristic has a faster form of the domain to do that on: by A\* or IDA\*
    /// if `algorithm` says which, and else by the one that suits.
    fn solve_compiled(
        &self,
        _algorithm: Option<Algorithm>,
        _meter: &mut Meter,
    ) -> Option<Found<D>> {
        None
    }

    /// Runs a search by levels, if the heuristic has a way of its own to guide that `method`.
    fn by_levels(
        &self,
        _trees: &mut Trees<D>,
        _method: Method,
        _query: &mut Query<'_, D>,
    ) -> Option<Result<Found<D>, Need>> {
        None
    }
}

/// IDA\*, which gains much from updating a heuristic move by move.
pub(crate) trait Deepens<D: Searchable> {
    fn deepen(&self, search: &Deepening<D>, query: Query<'_, D>) -> Result<Found<D>, Need>;
}

/// The other searches that do.
pub(crate) trait Incremental<D: Searchable> {
    fn sweep(&self, beam: Beam, query: Query<'_, D>) -> Result<Found<D>, Need>;

    fn walk(
        &self,
        walk: &Walk,
        agent: &mut MiniminAgent<D>,
        query: Query<'_, D>,
    ) -> Result<Found<D>, Need>;
}

impl<D: Searchable> Guide<'_, D> {
    /// See [`Estimator::between`].
    pub(crate) fn between(&self, from: &D::State, to: &D::State) -> Option<D::Cost> {
        match self {
            Self::Blind => None,
            Self::Distance(domain, _) => Some(domain.own_distance(from, to)),
            Self::Erased(estimator) => estimator.between(from, to),
        }
    }

    /// The heuristic, if it is behind a pointer.
    pub(crate) fn estimator(&self) -> Option<&dyn Estimator<D>> {
        if let Self::Erased(estimator) = self { Some(*estimator) } else { None }
    }

    pub(crate) fn generated(&self) -> u64 {
        self.estimator().map_or(0, Estimator::generated)
    }
}

impl<D: Searchable> Clone for Guide<'_, D> {
    fn clone(&self) -> Self {
        match self {
            Self::Blind => Self::Blind,
            Self::Distance(domain, state) => Self::Distance(domain, state.clone()),
            Self::Erased(estimator) => Self::Erased(*estimator),
        }
    }
}

impl<D: Searchable> Heuristic<D> for Guide<'_, D> {
    type Memo = D::Cost;
    const MAKES_THE_MOVE: bool = true;

    #[inline(always)]
    fn init(&self, state: &D::State) -> D::Cost {
        match self {
            Self::Distance(domain, end) => domain.own_distance(state, end),
            Self::Blind => Cost::ZERO,
            Self::Erased(estimator) => estimator.estimate(state),
        }
    }
    #[inline]
    fn value(&self, &memo: &D::Cost) -> D::Cost {
        memo
    }
    fn may_rise(&self) -> bool {
        matches!(self, Self::Erased(estimator) if estimator.may_rise())
    }
    fn begin_query(&self, meter: &mut Meter) {
        if let Self::Erased(estimator) = self {
            estimator.begin_query(meter);
        }
    }
    fn end_query(&self) -> u64 {
        if let Self::Erased(estimator) = self { estimator.end_query() } else { 0 }
    }
}

/// A function of the state.
pub(crate) struct Plain<F>(pub(crate) F);

impl<D: Searchable, F: Fn(&D::State) -> D::Cost + Sync> Estimator<D> for Plain<F> {
    fn estimate(&self, state: &D::State) -> D::Cost {
        self.0(state)
    }
}

/// A heuristic for which IDA\*, beam search and RTA\* are compiled anew. Behind a pointer, one that is updated move
/// by move makes them several times as slow.
pub(crate) struct Tuned<'h, D: Searchable, H> {
    pub(crate) heuristic: &'h H,
    /// Whether it is the domain's [own distance](Searchable::own_distance) to the goal.
    pub(crate) own_distance_of: Option<&'h D>,
}

impl<'h, D: Searchable, H> Tuned<'h, D, H> {
    pub(crate) fn new(heuristic: &'h H) -> Self {
        Self { heuristic, own_distance_of: None }
    }
}

impl<D: Searchable, H: Heuristic<D> + Sync> Estimator<D> for Tuned<'_, D, H> {
    fn estimate(&self, state: &D::State) -> D::Cost {
        self.heuristic.estimate(state)
    }
    fn between(&self, from: &D::State, to: &D::State) -> Option<D::Cost> {
        self.own_distance_of.map(|domain| domain.own_distance(from, to))
    }
    fn tuned(&self) -> Option<&dyn Incremental<D>> {
        Some(self)
    }
    fn deepened(&self) -> Option<&dyn Deepens<D>> {
        Some(self)
    }
}

impl<D: Searchable, H: Heuristic<D> + Sync> Deepens<D> for Tuned<'_, D, H> {
    fn deepen(&self, search: &Deepening<D>, query: Query<'_, D>) -> Result<Found<D>, Need> {
        search.search(query, self.heuristic, None)
    }
}

impl<D: Searchable, H: Heuristic<D> + Sync> Incremental<D> for Tuned<'_, D, H> {
    fn sweep(&self, mut beam: Beam, query: Query<'_, D>) -> Result<Found<D>, Need> {
        Ok(beam
            .search_metered(&query.problem.clone().guided_by(self.heuristic), query.meter)?
            .into())
    }
    fn walk(
        &self,
        walk: &Walk,
        agent: &mut MiniminAgent<D>,
        query: Query<'_, D>,
    ) -> Result<Found<D>, Need> {
        walk.run(agent, query, self.heuristic)
    }
}

/// A heuristic for which IDA\* alone is compiled anew, since it is made for that.
pub(crate) struct ForDeepening<'h, H> {
    pub(crate) to_goal: &'h H,
    /// With this, the search may run from the goal.
    pub(crate) from_start: Option<&'h H>,
}

impl<D: Searchable, H: Heuristic<D> + Sync> Estimator<D> for ForDeepening<'_, H> {
    fn estimate(&self, state: &D::State) -> D::Cost {
        self.to_goal.estimate(state)
    }
    fn deepened(&self) -> Option<&dyn Deepens<D>> {
        Some(self)
    }
}

impl<D: Searchable, H: Heuristic<D> + Sync> Deepens<D> for ForDeepening<'_, H> {
    fn deepen(&self, search: &Deepening<D>, query: Query<'_, D>) -> Result<Found<D>, Need> {
        search.search(query, self.to_goal, self.from_start)
    }
}

/// A heuristic that runs searches of its own, and how to ask it. Only one thread does, so the lock is
/// never waited for.
pub(crate) struct Searching<O, F>(pub(crate) Mutex<O>, pub(crate) F);

impl<O, F> Searching<O, F> {
    fn oracle(&self) -> MutexGuard<'_, O> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<D: Searchable, O: OnDemand + Send, F: Fn(&O, &D::State) -> D::Cost + Sync> Estimator<D>
    for Searching<O, F>
{
    fn estimate(&self, state: &D::State) -> D::Cost {
        self.1(&self.oracle(), state)
    }
    fn begin_query(&self, meter: &mut Meter) {
        self.oracle().take_share(meter);
    }
    fn end_query(&self) -> u64 {
        self.oracle().return_share()
    }
    fn generated(&self) -> u64 {
        self.oracle().effort().stats.generated
    }
}

/// The larger of two estimates.
pub(crate) struct Larger<'a, 'b, D: Searchable>(pub(crate) Guide<'a, D>, pub(crate) Guide<'b, D>);

impl<D: Searchable> Estimator<D> for Larger<'_, '_, D> {
    fn estimate(&self, state: &D::State) -> D::Cost {
        self.0.estimate(state).max(self.1.estimate(state))
    }
    fn may_rise(&self) -> bool {
        self.0.may_rise() || self.1.may_rise()
    }
    fn begin_query(&self, meter: &mut Meter) {
        self.0.begin_query(meter);
        self.1.begin_query(meter);
    }
    fn end_query(&self) -> u64 {
        self.0.end_query() + self.1.end_query()
    }
    fn generated(&self) -> u64 {
        self.0.generated() + self.1.generated()
    }
}
