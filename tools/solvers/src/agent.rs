//! An agent whose kind is chosen at run time.

use search_core::{
    Budget, Cost, Domain, Goal, Heuristic, Limit, Meter, Observer, Problem, Status, Weight,
};
use search_realtime::{
    Agent, AgentError, Candidate, CycleCheck, DaLssLrta, Dense, Eda, EdaOptions, Episode, Learner,
    Lookahead, LssLrta, Minimin, Palma, Planner, Progress, Registry, Rta, Rtaa, Scout, Step,
    Trials,
};

use crate::{Algorithm, Prune, Settings};

/// Any of the planners that have a name.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "each variant holds the planner that it is named for")]
#[non_exhaustive]
pub enum AnyPlanner {
    LssLrta(LssLrta),
    Rtaa(Rtaa),
    DaLssLrta(DaLssLrta),
}

macro_rules! each_planner {
    ($any:expr, $planner:ident => $call:expr) => {
        match $any {
            AnyPlanner::LssLrta($planner) => $call,
            AnyPlanner::Rtaa($planner) => $call,
            AnyPlanner::DaLssLrta($planner) => $call,
        }
    };
}

impl Planner for AnyPlanner {
    #[inline(always)]
    fn lookahead(&self) -> Lookahead {
        each_planner!(self, planner => planner.lookahead())
    }
    #[inline(always)]
    fn choose<C: Cost>(
        &mut self,
        first: Candidate<C>,
        frontier: impl Iterator<Item = Candidate<C>>,
    ) -> Candidate<C> {
        each_planner!(self, planner => planner.choose(first, frontier))
    }
    #[inline(always)]
    fn learn<C: Cost>(&mut self, episode: &mut impl Episode<C>) {
        each_planner!(self, planner => planner.learn(episode));
    }
    #[inline(always)]
    fn as_one_step(&self) -> Option<Weight> {
        each_planner!(self, planner => planner.as_one_step())
    }
}

/// Any of the agents that have a name.
#[allow(missing_docs, reason = "each variant holds the agent that it is named for")]
#[non_exhaustive]
pub enum AnyAgent<D: Domain<State: PartialEq>, R = Dense> {
    Learner(Box<Learner<D, AnyPlanner, R>>),
    Palma(Box<Palma<D, AnyPlanner, R>>),
    Scout(Box<Scout<D, Palma<D, AnyPlanner, R>, R>>),
    Eda(Box<Eda<D, R>>),
    Rta(Box<Rta<D, CycleCheck<D::State>, R>>),
}

macro_rules! each_kind {
    ($any:expr, $agent:ident => $call:expr) => {
        match $any {
            AnyAgent::Learner($agent) => $call,
            AnyAgent::Palma($agent) => $call,
            AnyAgent::Scout($agent) => $call,
            AnyAgent::Eda($agent) => $call,
            AnyAgent::Rta($agent) => $call,
        }
    };
}

impl<D: Domain<State: PartialEq, Action: Clone>, R: Registry<D>> AnyAgent<D, R> {
    /// The agent that `settings` name, if they name one.
    pub fn new(domain: &D, settings: &Settings, registry: impl Fn() -> R) -> Option<Self> {
        let (lookahead, weight) =
            (settings.lookahead_or_default(), settings.weight.unwrap_or(Weight::EIGHT));
        let planner = match settings.algorithm {
            Algorithm::LssLrta | Algorithm::Palma | Algorithm::Scout => {
                AnyPlanner::LssLrta(LssLrta::new(lookahead))
            }
            Algorithm::WlssLrta => AnyPlanner::LssLrta(LssLrta::new(lookahead).weighted(weight)),
            Algorithm::Rtaa => AnyPlanner::Rtaa(Rtaa(lookahead)),
            Algorithm::DaLssLrta => AnyPlanner::DaLssLrta(DaLssLrta(lookahead)),
            Algorithm::Eda => {
                return Some(Self::Eda(
                    Eda::new(domain, EdaOptions::new(lookahead).with_growth(weight), registry())
                        .into(),
                ));
            }
            Algorithm::Rta | Algorithm::Lrta => {
                return Some(Self::Rta(
                    Rta::new(domain, settings.rta_options(), Minimin::default(), registry()).into(),
                ));
            }
            _ => return None,
        };
        let palma =
            || Palma::new(domain, planner, registry()).with_representative(settings.representative);
        let learner = || Learner::new(domain, planner, registry());
        Some(match (settings.algorithm, settings.prune) {
            (Algorithm::Scout, _) => {
                Self::Scout(Scout::new(domain, palma(), lookahead, registry()).into())
            }
            (Algorithm::Palma, _) | (_, Some(Prune::Bridged)) => Self::Palma(palma().into()),
            (_, Some(Prune::Expendable)) => Self::Learner(learner().pruning_expendable().into()),
            (_, None) => Self::Learner(learner().into()),
        })
    }
}

impl<D: Domain<State: PartialEq, Action: Clone>, R: Registry<D>> Agent<D> for AnyAgent<D, R> {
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

    fn step_within(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
        meter: &mut Meter,
        observer: &mut impl Observer<D::State, D::Cost>,
    ) -> Result<Step<D::State>, Limit> {
        each_kind!(self, agent => agent.step_within(problem, meter, observer))
    }

    fn has_plan(&self) -> bool {
        each_kind!(self, agent => agent.has_plan())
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

impl<D: Domain<State: PartialEq, Action: Clone>, R: Registry<D>> Trials<D> for AnyAgent<D, R> {
    fn start_again(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
    ) -> Result<(), AgentError> {
        match self {
            Self::Learner(agent) => agent.start_again(problem),
            Self::Rta(agent) => agent.start_again(problem),
            _ => self.start(problem),
        }
    }
}
