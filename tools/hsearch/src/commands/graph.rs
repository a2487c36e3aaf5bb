//! `hsearch graph`

use std::path::PathBuf;

use anyhow::Result;
use hsearch_solvers::{Algorithm, GraphSolver};
use search_graph::{FileError, Graph, Node};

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
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = algorithm_parser(Algorithm::takes_graphs))]
    algorithm: Option<Algorithm>,
    /// Guide astar by so many landmarks, which are measured first
    #[arg(long, value_name = "N")]
    landmarks: Option<u8>,
    #[command(flatten)]
    parameters: Parameters,
}

impl Arguments {
    pub(crate) fn run(&self, globals: &Globals) -> Result<Verdict> {
        let (graph, start, goal) = (Graph::read(&self.file)?, Node(self.from), Node(self.to));
        let usual = if self.landmarks.is_some() { Algorithm::AStar } else { Algorithm::Dijkstra };
        let settings = self.parameters.settings(self.algorithm.unwrap_or(usual), globals, 1);
        let landmarks = measure_landmarks(&graph, &start, self.landmarks, &settings, globals)?;
        let init = || GraphSolver::new(&graph, landmarks.as_ref(), &settings);
        Batch::new(globals, &settings).solve(
            &[Entry { id: 1, problem: Ok(()) }],
            init,
            |solver, ()| {
                Ok(solver.solve(start, goal).map_err(|error| FileError::new(&self.file, error))?)
            },
        )
    }
}
