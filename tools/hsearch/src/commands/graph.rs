//! `hsearch graph`

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use hsearch_solvers::{Algorithm, Answer, Solver, search_between};
use search_bidirectional::Bidirectional;
use search_classic::{AStar, Weight};
use search_graph::{FileError, Graph, Node};
use search_realtime::AgentError;

use crate::Verdict;
use crate::options::Globals;
use crate::output::{Batch, Entry};
use crate::parameters::{Parameters, algorithm_parser, measure_landmarks};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  hsearch graph data/town.gr --from 1 --to 9 --path")]
pub(crate) struct Arguments {
    /// A DIMACS .gr file
    file: PathBuf,
    /// The start, counted from 1
    #[arg(long, value_name = "NODE")]
    from: u32,
    /// The goal
    #[arg(long, value_name = "NODE")]
    to: u32,
    /// The algorithm [default: the fastest optimal one]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = algorithm_parser(|known| known.is_general() || known.is_bidirectional()))]
    algorithm: Option<Algorithm>,
    /// Guide astar by so many landmarks, which are measured first
    #[arg(long, value_name = "N")]
    landmarks: Option<u8>,
    #[command(flatten)]
    parameters: Parameters,
}

impl Arguments {
    pub(crate) fn run(&self, globals: &Globals) -> Result<Verdict> {
        let graph = Graph::read(&self.file)?;
        let problem = graph.problem(Node(self.from), Node(self.to));
        let entries =
            [Entry { id: 1, problem: Ok(problem.map_err(|e| FileError::new(&self.file, e))?) }];
        let usual = if self.landmarks.is_some() { Algorithm::AStar } else { Algorithm::Dijkstra };
        let settings = self.parameters.settings(self.algorithm.unwrap_or(usual), globals, 1);
        if let Some(landmarks) =
            measure_landmarks(&graph, &Node(self.from), self.landmarks, &settings)?
        {
            let init = || AStar::dense(&graph).weighted(settings.weight.unwrap_or(Weight::ONE));
            return Batch::new(globals, &settings).solve(&entries, init, |search, problem| {
                let began = Instant::now();
                let outcome = search.search(&landmarks.sharpen(problem)?, &settings.budget);
                Ok(Answer::new(&outcome, began.elapsed(), settings.wants_path))
            });
        }
        if settings.algorithm.is_bidirectional() {
            return Batch::new(globals, &settings).solve(
                &entries,
                || Bidirectional::dense(&graph),
                |search, problem| {
                    let began = Instant::now();
                    let outcome = search_between(search, problem, |_, _| 0, &settings)?;
                    Ok(Answer::new(&outcome, began.elapsed(), settings.wants_path))
                },
            );
        }
        if settings.algorithm.has_horizon()
            && let Some(trap) = graph.trap(Node(self.from), Node(self.to))
        {
            let cause = format!(
                "{} could be stranded: there is no way from node {trap} to the goal",
                settings.algorithm
            );
            return Err(FileError::new(&self.file, cause).into());
        }
        Batch::new(globals, &settings).solve(
            &entries,
            || Solver::dense(&graph, &settings),
            |solver, problem| {
                Ok(solver.solve(problem).map_err(|refusal| self.explain(&graph, refusal))?)
            },
        )
    }

    /// An agent's refusal, with the arc that is to blame.
    fn explain(&self, graph: &Graph, refusal: AgentError) -> FileError {
        let culprit = match refusal {
            AgentError::Directed => graph.one_way_arc(),
            _ => graph.arcs().find(|&(_, _, weight)| weight == 0),
        };
        let blame =
            culprit.map(|(from, to, weight)| format!("; see the arc `a {from} {to} {weight}`"));
        FileError::new(&self.file, format!("{refusal}{}", blame.unwrap_or_default()))
    }
}
