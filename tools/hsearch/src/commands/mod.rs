//! The subcommands, one to a file.

mod experiment;
mod generate;
mod graph;
mod grid;

use anyhow::Result;
use clap::Subcommand;

use crate::Verdict;
use crate::options::Globals;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Find paths on a grid map
    Grid(grid::Arguments),
    /// Find a path in a DIMACS graph
    Graph(graph::Arguments),
    /// Make a seeded map, and queries for it
    Generate(generate::Arguments),
    /// Run an experiment and write its report
    Experiment(experiment::Arguments),
}

impl Command {
    pub(crate) fn run(&self, globals: &Globals) -> Result<Verdict> {
        match self {
            Self::Grid(arguments) => arguments.run(globals),
            Self::Graph(arguments) => arguments.run(globals),
            Self::Generate(arguments) => arguments.run(globals),
            Self::Experiment(arguments) => arguments.run(globals),
        }
    }
}
