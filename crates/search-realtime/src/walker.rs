//! An agent's body: where it stands, and what it has walked.

use search_core::{Cost, Domain, Goal, Heuristic, Problem, StateId, Status};
use search_store::{Nodes, Registry};

use crate::{AgentError, Progress, Step};

pub(crate) struct Walker<C> {
    pub(crate) at: StateId,
    pub(crate) progress: Progress<C>,
}

impl<C: Cost> Walker<C> {
    /// A walker that has no problem yet.
    pub(crate) fn idle() -> Self {
        Self { at: StateId(0), progress: Progress::new(Some(Status::Unreachable)) }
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
        if problem.starts().nth(1).is_some() {
            return Err(AgentError::SeveralStarts);
        }
        if let Some(start) = problem.viable_starts().next() {
            self.at = nodes.register(problem.domain(), start);
            self.progress.status = problem.is_goal(start).then_some(Status::Solved);
        }
        Ok(())
    }

    /// Moves to a neighbour, by the cheapest of the domain's own edges to it.
    #[inline(always)]
    pub(crate) fn move_to<D: Domain<Cost = C>, N: Copy>(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
        nodes: &mut Nodes<impl Registry<D>, N>,
        to: StateId,
    ) -> Step<D::State> {
        let cost = nodes.expand(problem.domain(), self.at).0.fold(C::MAX, |least, edge| {
            std::hint::select_unpredictable(edge.to == to, least.min(edge.cost), least)
        });
        self.move_along(problem, nodes.registry(), to, cost)
    }

    /// Moves along an edge whose cost is known. The agent stops on the first goal that it crosses.
    #[inline(always)]
    pub(crate) fn move_along<D: Domain<Cost = C>>(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
        registry: &impl Registry<D>,
        to: StateId,
        cost: C,
    ) -> Step<D::State> {
        self.at = to;
        self.progress.cost = self.progress.cost.plus(cost);
        self.progress.moves += 1;
        let state = registry.with_state(problem.domain(), to, Clone::clone);
        if problem.is_goal(&state) {
            self.progress.status = Some(Status::Solved);
        }
        Step::Moved(state)
    }

    /// Stops for good: there is nowhere left to go.
    pub(crate) fn give_up<S>(&mut self) -> Step<S> {
        self.progress.status = Some(Status::Unreachable);
        Step::Stopped(Status::Unreachable)
    }
}
