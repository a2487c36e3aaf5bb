//! What a paused search remembers of its problem, to tell whether it is resumed with the same one.

use search_core::{Domain, Goal, Heuristic, Problem, StateId};

use crate::Registry;

#[derive(Clone)]
pub(super) struct Question<S> {
    pub(super) revision: u64,
    /// Each start's id, or `None` if it is no state of the domain.
    starts: Starts,
    /// The goal's states, if it [lists](Goal::as_list) them.
    goals: Vec<S>,
    pub(super) lists_goals: bool,
}

/// The first start apart from the others, so that one start takes no allocation.
type Starts = (Option<StateId>, Vec<Option<StateId>>);

impl<S: Clone> Question<S> {
    pub(super) fn new() -> Self {
        Self { revision: 0, starts: (None, Vec::new()), goals: Vec::new(), lists_goals: false }
    }

    /// Remembers `problem`, whose starts `registry` has just been given.
    pub(super) fn record<D: Domain<State = S>>(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
        registry: &impl Registry<D>,
    ) {
        let mut starts = start_ids(problem, registry);
        self.revision = problem.domain().revision();
        self.starts.0 = starts.next().flatten();
        self.starts.1.clear();
        for start in starts {
            self.starts.1.push(start);
        }
        let goals = problem.goal().as_list();
        self.lists_goals = goals.is_some();
        self.goals.clear();
        self.goals.extend_from_slice(goals.unwrap_or_default());
    }

    /// Whether `problem`, in the same world, has the same starts and, as far as can be told, the same goal.
    pub(super) fn is_asked_by<D: Domain<State = S>>(
        &self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
        registry: &impl Registry<D>,
    ) -> bool {
        let (goal, (first, others)) = (problem.goal(), &self.starts);
        let is_same_goal =
            if self.lists_goals { goal.has_list(&self.goals) } else { goal.as_list().is_none() };
        let mut count = 0;
        for start in start_ids(problem, registry) {
            if Some(&start) != if count == 0 { Some(first) } else { others.get(count - 1) } {
                return false;
            }
            count += 1;
        }
        is_same_goal && count == others.len() + 1
    }
}

fn start_ids<D: Domain>(
    problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
    registry: &impl Registry<D>,
) -> impl Iterator<Item = Option<StateId>> {
    let domain = problem.domain();
    // A start that has no id yet is a new one, and no id is as large as this.
    let id = |start| registry.find(domain, start).unwrap_or(StateId(u32::MAX));
    problem.starts().map(move |start| domain.contains(start).then(|| id(start)))
}
