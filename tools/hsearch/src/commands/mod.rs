//! The subcommands, one to a file.

mod completions;
mod conflicts;
mod experiment;
mod game;
mod generate;
mod graph;
mod grid;
mod pdb;
mod psvn;
mod puzzle;
mod tiles;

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
    /// Solve sliding-tile puzzles
    Tiles(tiles::Arguments),
    /// Solve a problem in a state space that a PSVN file describes
    Psvn(psvn::Arguments),
    /// Solve pancakes, TopSpin, Hanoi, arrows, Rubik's cube or Sokoban
    #[command(subcommand, after_help = "Example:\n  hsearch puzzle pancake 3 1 4 5 2")]
    Puzzle(puzzle::Arguments),
    /// Count, solve and play games
    Game(game::Arguments),
    /// Build and manage pattern databases
    #[command(subcommand, after_help = "Example:\n  hsearch pdb list")]
    Pdb(pdb::Arguments),
    /// Print the conflict rules that regression derives for a tile puzzle
    Conflicts(conflicts::Arguments),
    /// Make a seeded map, and queries for it
    Generate(generate::Arguments),
    /// Run an experiment and write its report
    Experiment(experiment::Arguments),
    /// Print the completions for a shell
    Completions(completions::Arguments),
}

impl Command {
    pub(crate) fn run(&self, globals: &Globals) -> Result<Verdict> {
        match self {
            Self::Grid(arguments) => arguments.run(globals),
            Self::Graph(arguments) => arguments.run(globals),
            Self::Tiles(arguments) => arguments.run(globals),
            Self::Psvn(arguments) => arguments.run(globals),
            Self::Puzzle(arguments) => arguments.run(globals),
            Self::Game(arguments) => arguments.run(globals),
            Self::Pdb(arguments) => arguments.run(globals),
            Self::Conflicts(arguments) => arguments.run(globals),
            Self::Generate(arguments) => arguments.run(globals),
            Self::Completions(arguments) => arguments.run(),
            Self::Experiment(arguments) => arguments.run(globals),
        }
    }
}
