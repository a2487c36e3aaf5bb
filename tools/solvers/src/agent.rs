//! An agent whose kind is chosen at run time.

use search_core::{Budget, Domain, Goal, Heuristic, Observer, Problem, Status, Weight};
use search_realtime::{
    Agent, AgentError, Dense, Eda, EdaOptions, Learner, LssLrta, Palma, Progress, Registry, Step,
};

use crate::{Algorithm, Settings};

/// Any of the agents that have a name.
#[allow(missing_docs, reason = "each variant holds the agent that it is named for")]
#[non_exhaustive]
pub enum AnyAgent<D: Domain, R = Dense> {
    Learner(Box<Learner<D, LssLrta, R>>),
    Palma(Box<Palma<D, LssLrta, R>>),
    Eda(Box<Eda<D, R>>),
}

macro_rules! each_kind {
    ($any:expr, $agent:ident => $call:expr) => {
        match $any {
            AnyAgent::Learner($agent) => $call,
            AnyAgent::Palma($agent) => $call,
            AnyAgent::Eda($agent) => $call,
        }
    };
}

impl<D: Domain, R: Registry<D>> AnyAgent<D, R> {
    /// The agent that `settings` name, if they name one.
    pub fn new(domain: &D, settings: &Settings, registry: R) -> Option<Self> {
        let lss = LssLrta::new(settings.lookahead);
        let weight = settings.weight.unwrap_or(Weight::EIGHT);
        Some(match settings.algorithm {
            Algorithm::LssLrta => Self::Learner(Learner::new(domain, lss, registry).into()),
            Algorithm::WlssLrta => {
                Self::Learner(Learner::new(domain, lss.weighted(weight), registry).into())
            }
            Algorithm::Palma => {
                let palma = Palma::new(domain, lss, registry);
                Self::Palma(palma.with_representative(settings.representative).into())
            }
            Algorithm::Eda => {
                let options = EdaOptions::new(settings.lookahead).with_growth(weight);
                Self::Eda(Eda::new(domain, options, registry).into())
            }
            _ => return None,
        })
    }
}

impl<D: Domain, R: Registry<D>> Agent<D> for AnyAgent<D, R> {
    fn start(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
    ) -> Result<(), AgentError> {
        each_kind!(self, agent => agent.start(problem))
    }

    fn step_observed(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
        observer: &mut impl Observer<D::State, D::Cost>,
    ) -> Step<D::State> {
        each_kind!(self, agent => agent.step_observed(problem, observer))
    }

    fn progress(&self) -> &Progress<D::Cost> {
        each_kind!(self, agent => agent.progress())
    }

    fn bytes(&self) -> usize {
        each_kind!(self, agent => agent.bytes())
    }

    /// Looks at the kind once for the walk, not once for each move.
    fn walk(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
        budget: &Budget,
        visit: impl FnMut(D::State),
    ) -> Status {
        each_kind!(self, agent => agent.walk(problem, budget, visit))
    }
}
