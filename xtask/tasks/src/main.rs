//! The workspace's tasks, which the launcher `cargo xtask` builds in release mode and starts.
//!
//! The launcher gives `experiment`, `build-pdb` and `hsearch` to the `hsearch` binary. This program has
//! them too, for its help and for the checks that run the command: `slurm` runs as root, with no Cargo
//! to build another program, and its job scripts call the program that submitted them.

mod bench;
mod browser;
mod compatibility;
mod fetch;
mod fuzz;
mod slurm;
mod targets;
mod verify;
mod workspace;

use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, ExitCode};

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about = "The workspace's tasks")]
enum Task {
    /// Run an experiment; takes the arguments of `hsearch experiment`
    #[command(disable_help_flag = true)]
    Experiment {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<OsString>,
    },
    /// Build pattern databases; takes the arguments of `hsearch pdb build`
    #[command(disable_help_flag = true)]
    BuildPdb {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<OsString>,
    },
    /// Download the PALMA paper's maps
    FetchBenchmarks(fetch::Arguments),
    /// Check the product against public right answers
    Verify(verify::Arguments),
    /// Run the release's tests and examples on today's crates
    Compatibility,
    /// Check the libraries for WebAssembly, Windows and 64-bit ARM; needs Node
    Targets(targets::Arguments),
    /// Time the product beside its peers
    Bench(bench::Arguments),
    /// Test the pages in headless Chromium
    Browser(browser::Arguments),
    /// Test an experiment on a real Slurm; needs root
    Slurm(slurm::Arguments),
    /// Fuzz the readers
    Fuzz(fuzz::Arguments),
    /// Run any `hsearch` command, without installing it
    #[command(disable_help_flag = true)]
    Hsearch {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<OsString>,
    },
}

fn main() -> ExitCode {
    let passed = match Task::parse() {
        Task::Experiment { arguments } => return forward(&["experiment"], arguments),
        Task::BuildPdb { arguments } => return forward(&["pdb", "build"], arguments),
        Task::FetchBenchmarks(arguments) => arguments.run().map(|()| true),
        Task::Hsearch { arguments } => return forward(&[], arguments),
        Task::Browser(arguments) => arguments.run().map(|()| true),
        Task::Slurm(arguments) => arguments.run().map(|()| true),
        Task::Fuzz(arguments) => arguments.run().map(|()| true),
        Task::Verify(arguments) => arguments.run(),
        Task::Compatibility => compatibility::run(),
        Task::Targets(arguments) => arguments.run(),
        Task::Bench(arguments) => arguments.run().map(|()| true),
    };
    match passed {
        Ok(passed) => ExitCode::from(u8::from(!passed)),
        Err(error) => {
            eprintln!("error: {}", hsearch_solvers::error_message(&error));
            ExitCode::from(2)
        }
    }
}

fn forward(command: &[&str], arguments: Vec<OsString>) -> ExitCode {
    hsearch::run(["hsearch"].iter().chain(command).map(OsString::from).chain(arguments))
}

/// This program as `hsearch`, with the words of `line`, to be run in `folder` and with its cache there.
fn hsearch_command(folder: &Path, line: &str) -> anyhow::Result<Command> {
    let mut command = Command::new(std::env::current_exe()?);
    command.arg("hsearch").args(line.split_whitespace());
    command.current_dir(folder).env("HSEARCH_CACHE", folder.join("cache"));
    Ok(command)
}
