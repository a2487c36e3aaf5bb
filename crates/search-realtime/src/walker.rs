//! An agent's body: where it stands, what it has walked, and whether the world has changed.

use std::hint::select_unpredictable;

use search_core::{Cost, Domain, Goal, Heuristic, Problem, StateId, Status};
use search_store::{Nodes, Registry};

use crate::{AgentError, Progress, Step};

/// How the problem has ended before any move, if it has.
pub(crate) fn check_problem<D: Domain>(
    problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
) -> Result<Option<Status>, AgentError> {
    if problem.starts().nth(1).is_some() {
        Err(AgentError::SeveralStarts)
    } else if problem.may_be_solved_from(problem.start()) {
        Ok(problem.is_goal(problem.start()).then_some(Status::Solved))
    } else {
        Ok(Some(Status::Unreachable))
    }
}

/// Follows a domain's [`revision`](Domain::revision).
#[derive(Default)]
pub(crate) struct Watch {
    revision: u64,
    /// Whether the domain has changed since the agent last forgot everything.
    has_doubt: bool,
}

impl Watch {
    pub(crate) fn new(domain: &impl Domain) -> Self {
        Self { revision: domain.revision(), has_doubt: false }
    }

    /// Whether the domain has changed since the last call.
    #[inline(always)]
    pub(crate) fn notices_change(&mut self, domain: &impl Domain) -> bool {
        let has_changed = domain.revision() != self.revision;
        if has_changed {
            *self = Self { revision: domain.revision(), has_doubt: true };
        }
        has_changed
    }

    /// Whether what the agent knows may be out of date. If so it must now forget it.
    pub(crate) fn take_doubt(&mut self) -> bool {
        std::mem::take(&mut self.has_doubt)
    }
}

pub(crate) struct Walker<C> {
    pub(crate) at: StateId,
    pub(crate) progress: Progress<C>,
    pub(crate) watch: Watch,
}

impl<C: Cost> Walker<C> {
    /// A walker that has no problem yet.
    pub(crate) fn idle() -> Self {
        Self {
            at: StateId(0),
            progress: Progress::new(Some(Status::Unreachable)),
            watch: Watch::default(),
        }
    }

    /// Goes to the problem's start. After an error, it is idle.
    pub(crate) fn start<D: Domain<Cost = C>, N: Copy>(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
        nodes: &mut Nodes<impl Registry<D>, N>,
    ) -> Result<(), AgentError> {
        *self = Self::idle();
        if !problem.domain().is_undirected() {
            return Err(AgentError::Directed);
        }
        (self.progress.status, self.watch) =
            (check_problem(problem)?, Watch::new(problem.domain()));
        if self.progress.status.is_none() {
            self.at = nodes.register(problem.domain(), problem.start());
        }
        Ok(())
    }

    /// The state that it stands on.
    pub(crate) fn state<D: Domain, N: Copy>(
        &self,
        domain: &D,
        nodes: &Nodes<impl Registry<D>, N>,
    ) -> D::State {
        nodes.registry().with_state(domain, self.at, Clone::clone)
    }

    /// Whether the domain has changed since the last look. If that has cut the goal off, it stops.
    #[inline(always)]
    pub(crate) fn notices_change<D: Domain<Cost = C>, N: Copy>(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
        nodes: &mut Nodes<impl Registry<D>, N>,
    ) -> bool {
        let has_changed =
            self.watch.notices_change(problem.domain()) && self.progress.status.is_none();
        if has_changed {
            nodes.forget_edges();
            if !problem.may_be_solved_from(&self.state(problem.domain(), nodes)) {
                self.progress.status = Some(Status::Unreachable);
            }
        }
        has_changed
    }

    /// Moves to a neighbour by the cheapest of the domain's own edges to it, if there still is one.
    #[inline(always)]
    pub(crate) fn move_to<D: Domain<Cost = C>, N: Copy>(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
        nodes: &mut Nodes<impl Registry<D>, N>,
        to: StateId,
    ) -> Option<Step<D::State>> {
        let edges = nodes.expand(problem.domain(), self.at).0;
        let cost = edges.fold(C::MAX, |least, edge| {
            select_unpredictable(edge.to == to, least.min(edge.cost), least)
        });
        (cost < C::MAX).then(|| self.move_along(problem, nodes.registry(), to, cost))
    }

    /// Moves along an edge whose cost is known.
    #[inline(always)]
    pub(crate) fn move_along<D: Domain<Cost = C>>(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
        registry: &impl Registry<D>,
        to: StateId,
        cost: C,
    ) -> Step<D::State> {
        self.at = to;
        self.progress.record_move(
            problem,
            registry.with_state(problem.domain(), to, Clone::clone),
            cost,
        )
    }
}
