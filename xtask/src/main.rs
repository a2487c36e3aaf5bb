//! `cargo xtask`: has Cargo build the package that has the task, in release mode, and run it.
//!
//! `experiment`, `build-pdb` and `hsearch` need only the `hsearch` command. Every other task, and the
//! help, is in `xtask/tasks`, which also builds TLS, zip and the benchmarks' peers.

use std::env;
use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::process::{Command, ExitCode};

fn main() -> ExitCode {
    let arguments: Vec<OsString> = env::args_os().skip(1).collect();
    let (package, command, rest): (_, &[&str], _) =
        match arguments.first().and_then(|task| task.to_str()) {
            Some("experiment") => ("hsearch", &["experiment"], &arguments[1..]),
            Some("build-pdb") => ("hsearch", &["pdb", "build"], &arguments[1..]),
            Some("hsearch") => ("hsearch", &[], &arguments[1..]),
            _ => ("xtask-tasks", &[], &arguments[..]),
        };
    let mut cargo = cargo_run(package);
    hand_over(cargo.args(command).args(rest)).unwrap_or_else(|error| {
        eprintln!("error: `{}` cannot be run: {error}", cargo.get_program().display());
        ExitCode::from(2)
    })
}

/// The command that runs the program of `package` in the current directory.
fn cargo_run(package: &str) -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| env!("CARGO").into()));
    cargo.args(["run", "--release", "--package", package, "--manifest-path"]);
    cargo.arg(Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("Cargo.toml")).arg("--");
    // These describe this launcher. A build script that watches them would be run again whenever a
    // build by hand and a task take turns.
    for (name, _) in env::vars_os() {
        let starts_with = |start: &str| name.as_encoded_bytes().starts_with(start.as_bytes());
        if starts_with("CARGO_PKG_") || starts_with("CARGO_MANIFEST_") {
            cargo.env_remove(name);
        }
    }
    cargo
}

/// Replaces this process with `command`, so that signals and the exit status need no passing on.
#[cfg(unix)]
fn hand_over(command: &mut Command) -> io::Result<ExitCode> {
    Err(std::os::unix::process::CommandExt::exec(command))
}

/// Runs `command` and exits with its status. The console sends Ctrl-C to both processes.
#[cfg(not(unix))]
fn hand_over(command: &mut Command) -> io::Result<ExitCode> {
    // An `ExitCode` holds only one byte of the status.
    std::process::exit(command.status()?.code().unwrap_or(2))
}
