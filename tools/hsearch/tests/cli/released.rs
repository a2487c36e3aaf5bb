//! What a script that was written for the release relies on.
//!
//! `fixtures/released` records what the binary of commit 98dc9a6 did, so no change to the command
//! is a reason to edit it. A word `a|b` in it stands for one command line with each.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use serde::Deserialize;
use serde_json::{Map, Value, json};

use crate::{Sandbox, copy_folder, repository};

/// The release's options, each with values that it took.
#[derive(Deserialize)]
struct Options {
    everywhere: Vec<String>,
    commands: BTreeMap<String, Vec<String>>,
}

/// A command line, and what came of it.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Run {
    line: String,
    status: i32,
    /// The JSON records, in order. A value that may change stands as its type, such as `<number>`.
    records: Option<Vec<Map<String, Value>>>,
    /// The CSV header.
    columns: Option<String>,
    /// The files that were written, each with its header if it is CSV.
    #[serde(default)]
    files: BTreeMap<String, Option<String>>,
}

fn fixture(name: &str) -> PathBuf {
    repository().join("tools/hsearch/tests/fixtures/released").join(name)
}

/// The command lines that `pattern` stands for.
fn lines(pattern: &str) -> Vec<String> {
    pattern.split(' ').fold(vec![String::new()], |starts, word| {
        let longer = |start| word.split('|').map(move |choice| format!("{start} {choice}"));
        starts.iter().flat_map(longer).collect()
    })
}

fn agrees(today: &Value, released: &Value) -> bool {
    match (released.as_str(), today.as_f64().zip(released.as_f64())) {
        (Some("<any>"), _) => true,
        (Some("<array>"), _) => today.is_array(),
        (Some("<boolean>"), _) => today.is_boolean(),
        (Some("<number>"), _) => today.is_number(),
        (Some("<string>"), _) => today.is_string(),
        (_, Some((today, released))) => (today - released).abs() <= 1e-5 * released.abs(),
        _ => today == released,
    }
}

#[track_caller]
fn assert_has_columns(csv: &str, released: &str, context: &str) {
    let today: Vec<&str> = csv.lines().next().unwrap_or_default().split(',').collect();
    for column in released.split(',') {
        assert!(today.contains(&column), "{context}: no column `{column}` in {today:?}");
    }
}

/// An option may leave the help and live on as an alias, so this asks the parser, which reads all
/// that stands before `--help`.
#[test]
fn every_released_command_and_option_is_accepted() {
    let options: Options =
        serde_json::from_slice(&fs::read(fixture("options.json")).unwrap()).unwrap();
    let sandbox = Sandbox::new();
    for (command, own) in &options.commands {
        sandbox.refuses(&format!("{command} --nonsense --help"), "--nonsense");
        for option in own.iter().chain(&options.everywhere) {
            for line in lines(&format!("{command} {option} --help")) {
                let ran = sandbox.run(&line);
                assert_eq!(ran.status, 0, "{line}: {}", ran.err);
            }
        }
    }
}

/// The lines run in order, since some read what others wrote.
#[test]
fn released_command_lines_keep_their_status_fields_and_optimal_costs() {
    let sandbox = Sandbox::new();
    copy_folder(&fixture("inputs"), &sandbox.path(""));
    for run in fs::read_to_string(fixture("runs.jsonl")).unwrap().lines() {
        let run: Run = serde_json::from_str(run).unwrap();
        for line in lines(&run.line) {
            check(&sandbox, &line, &run);
        }
    }
}

fn check(sandbox: &Sandbox, line: &str, released: &Run) {
    if let Some(records) = &released.records {
        let today = sandbox.records(line, released.status);
        let mut rest = today.iter();
        for record in records {
            let is_kept = rest.any(|today| {
                record
                    .iter()
                    .all(|(key, value)| today.get(key).is_some_and(|now| agrees(now, value)))
            });
            assert!(is_kept, "{line}: none is like {} in {}", json!(record), json!(today));
        }
    }
    let format = if released.columns.is_some() { "--format csv" } else { "" };
    let ran = sandbox.run(&format!("{line} {format}"));
    assert_eq!(ran.status, released.status, "{line}: {}", ran.err);
    if let Some(columns) = &released.columns {
        assert_has_columns(&ran.out, columns, line);
    }
    for (name, columns) in &released.files {
        assert!(sandbox.path(name).exists(), "{line}: {name} is not written");
        if let Some(columns) = columns {
            assert_has_columns(&sandbox.read(name), columns, name);
        }
    }
}
