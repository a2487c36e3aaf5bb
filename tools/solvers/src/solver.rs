//! Running any named algorithm on any domain, and timing it.

use std::time::Instant;

use search_classic::{AStar, Dense, IdaStar, Registry};
use search_core::{Blind, Domain, Goal, Heuristic, Indexed, Problem, Weight};
use search_realtime::AgentError;

use crate::{Algorithm, Answer, AnyAgent, Settings, ToJson, trials};

/// An algorithm and its memory, to be used for one problem after another.
pub struct Solver<D: Domain<State: PartialEq>, R = Dense> {
    settings: Settings,
    engine: Engine<D, R>,
}

enum Engine<D: Domain<State: PartialEq>, R> {
    BestFirst(Box<AStar<D, R>>),
    DepthFirst,
    Agent(AnyAgent<D, R>),
}

impl<D: Indexed<State: ToJson + PartialEq, Action: Clone>> Solver<D> {
    /// A solver that keeps its nodes in arrays.
    pub fn dense(domain: &D, settings: &Settings) -> Self {
        Self::new(domain, settings, || Dense)
    }
}

impl<D: Domain<State: ToJson + PartialEq, Action: Clone>, R: Registry<D>> Solver<D, R> {
    /// A solver that numbers states with what `registry` returns. For an algorithm that needs more than
    /// any domain has, it is A\*.
    pub fn new(domain: &D, settings: &Settings, registry: impl Fn() -> R) -> Self {
        let engine = match AnyAgent::new(domain, settings, &registry) {
            Some(agent) => Engine::Agent(agent),
            None if settings.algorithm == Algorithm::Ida => Engine::DepthFirst,
            None => {
                let weight = settings.weight.unwrap_or(Weight::ONE);
                Engine::BestFirst(AStar::new(domain, registry()).weighted(weight).into())
            }
        };
        Self { settings: *settings, engine }
    }

    /// The agent, if the algorithm is one.
    pub fn agent(&mut self) -> Option<&mut AnyAgent<D, R>> {
        match &mut self.engine {
            Engine::Agent(agent) => Some(agent),
            _ => None,
        }
    }

    /// Solves one problem. It fails only if an agent refuses the domain.
    pub fn solve(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
    ) -> Result<Answer, AgentError> {
        let Settings { algorithm, budget, wants_path, .. } = self.settings;
        let began = Instant::now();
        let outcome = match &mut self.engine {
            Engine::BestFirst(search) if algorithm == Algorithm::Dijkstra => {
                search.search(&problem.by_ref().guided_by(Blind), &budget)
            }
            Engine::BestFirst(search) => search.search(problem, &budget),
            Engine::DepthFirst => IdaStar::new().search(problem, &budget),
            Engine::Agent(agent) => return trials::walk(agent, problem, &self.settings),
        };
        Ok(Answer::new(&outcome, began.elapsed(), wants_path))
    }
}
