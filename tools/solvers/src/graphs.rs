//! Any named algorithm on an explicit graph.

use std::time::Instant;

use anyhow::{Result, anyhow, bail};
use search_bidirectional::Bidirectional;
use search_classic::{AStar, Landmarks, Outcome, Status, Weight};
use search_graph::{Graph, Node};
use search_realtime::AgentError;

use crate::{Algorithm, Answer, Settings, Solver, search_between};

/// An algorithm and its memory, for one query after another.
pub struct GraphSolver<'a> {
    graph: &'a Graph,
    settings: Settings,
    engine: Engine<'a>,
}

enum Engine<'a> {
    Guided(Box<AStar<Graph>>, &'a Landmarks<u64>),
    BothWays(Box<Bidirectional<Graph>>),
    General(Box<Solver<Graph>>),
}

impl<'a> GraphSolver<'a> {
    /// A\* if there are `landmarks`, and otherwise the algorithm that `settings` name.
    pub fn new(
        graph: &'a Graph,
        landmarks: Option<&'a Landmarks<u64>>,
        settings: &Settings,
    ) -> Self {
        let weight = settings.weight.unwrap_or(Weight::ONE);
        let engine = match landmarks {
            Some(landmarks) => {
                Engine::Guided(AStar::dense(graph).weighted(weight).into(), landmarks)
            }
            None if settings.algorithm.is_bidirectional() => {
                Engine::BothWays(Bidirectional::dense(graph).into())
            }
            None => Engine::General(Solver::dense(graph, settings).into()),
        };
        Self { graph, settings: *settings, engine }
    }

    /// Solves one query. It fails if a node is not in the graph, or the algorithm cannot take the graph.
    pub fn solve(&mut self, start: Node, goal: Node) -> Result<Answer> {
        let Self { graph, settings, engine } = self;
        let problem = graph.problem(start, goal)?;
        if settings.algorithm.has_horizon()
            && let Some(trap) = graph.trap(start, goal)
        {
            bail!(
                "{} could be stranded: there is no way from node {trap} to the goal",
                settings.algorithm
            );
        }
        let began = Instant::now();
        let outcome = match engine {
            // It remembers no states, so it would try every simple path before it gave up.
            _ if settings.algorithm == Algorithm::Ida && !graph.reaches(start, goal) => {
                Outcome::new(Status::Unreachable, Default::default(), Default::default())
            }
            Engine::Guided(search, landmarks) => {
                search.search(&landmarks.sharpen(&problem)?, &settings.budget)
            }
            Engine::BothWays(search) => search_between(search, &problem, |_, _| 0, settings)?,
            Engine::General(solver) => {
                return solver.solve(&problem).map_err(|refusal| explain(graph, refusal));
            }
        };
        Ok(Answer::new(&outcome, began.elapsed(), settings.wants_path))
    }
}

/// An agent's refusal, with the arc that is to blame.
fn explain(graph: &Graph, refusal: AgentError) -> anyhow::Error {
    let culprit = match refusal {
        AgentError::Directed => graph.one_way_arc(),
        _ => graph.arcs().find(|&(_, _, weight)| weight == 0),
    };
    let blame = culprit.map(|(from, to, weight)| format!("; see the arc `a {from} {to} {weight}`"));
    anyhow!("{refusal}{}", blame.unwrap_or_default())
}
