//! The launcher, with a shell script in the place of Cargo.

#![cfg(unix)]

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

/// Launches `line` from `folder`, where `sh run ...` stands in for `cargo run ...` and runs `script`.
fn launch(folder: &Path, script: &str, line: &[&str]) -> Output {
    fs::write(folder.join("run"), script).unwrap();
    let mut launcher = Command::new(env!("CARGO_BIN_EXE_xtask"));
    launcher.args(line).current_dir(folder).env("CARGO", "sh").env("CARGO_TARGET_DIR", "kept");
    launcher.output().unwrap()
}

#[test]
fn each_task_goes_to_the_package_that_has_it() {
    let folder = tempfile::tempdir().unwrap();
    let script = r#"printf '%s|' "$1" "$3"; shift 5; printf '%s|' "$@""#;
    for (line, expected) in [
        (&["experiment", "palma", "--help"][..], "hsearch|--|experiment|palma|--help|"),
        (&["build-pdb"], "hsearch|--|pdb|build|"),
        (&["hsearch", "tiles", "1 0 2 3"], "hsearch|--|tiles|1 0 2 3|"),
        (&["bench", "grids"], "xtask-tasks|--|bench|grids|"),
        (&["--help"], "xtask-tasks|--|--help|"),
        (&[], "xtask-tasks|--|"),
    ] {
        let printed = String::from_utf8(launch(folder.path(), script, line).stdout).unwrap();
        assert_eq!(printed, format!("--release|{expected}"));
    }
}

#[test]
fn a_task_ends_the_launcher_with_its_own_status_or_signal() {
    use std::os::unix::process::ExitStatusExt;

    let folder = tempfile::tempdir().unwrap();
    assert_eq!(launch(folder.path(), "exit 7", &["hsearch"]).status.code(), Some(7));
    assert_eq!(launch(folder.path(), "kill -TERM $$", &["hsearch"]).status.signal(), Some(15));
}

#[test]
fn cargo_gets_the_users_variables_and_none_that_describe_the_launcher() {
    let folder = tempfile::tempdir().unwrap();
    let output = launch(folder.path(), "env | grep ^CARGO_", &["hsearch"]);
    let variables = String::from_utf8(output.stdout).unwrap();
    assert!(variables.contains("CARGO_TARGET_DIR=kept"), "{variables}");
    assert!(!variables.contains("CARGO_PKG_"), "{variables}");
    assert!(!variables.contains("CARGO_MANIFEST_"), "{variables}");
}
