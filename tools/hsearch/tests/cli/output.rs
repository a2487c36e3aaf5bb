//! Answers that a person can use, and what is said meanwhile.

use serde_json::{Value, json};

use crate::Sandbox;

#[test]
fn a_batch_has_its_moves_in_every_format() {
    let (sandbox, line) = (Sandbox::new(), "puzzle sokoban data/cellar.xsb");
    let steps = |moves: &Value| {
        String::from_iter(moves.as_array().unwrap().iter().map(|step| step.as_str().unwrap()))
    };
    let in_json = Vec::from_iter(
        sandbox.records(&format!("{line} --path"), 0).iter().map(|record| steps(&record["moves"])),
    );
    assert_eq!(
        Vec::from_iter(in_json.iter().map(|steps| steps.matches(char::is_uppercase).count())),
        [5, 6]
    );
    let csv = sandbox.run(&format!("{line} --path --format csv")).out;
    let rows = csv::Reader::from_reader(csv.as_bytes())
        .into_deserialize::<std::collections::BTreeMap<String, String>>();
    assert_eq!(
        Vec::from_iter(rows.map(|row| steps(&row.unwrap()["moves"].parse().unwrap()))),
        in_json
    );
    let table = sandbox.run(line).out;
    assert_eq!(
        Vec::from_iter(table.lines().filter_map(|line| line.strip_prefix("steps: "))),
        in_json
    );
}

#[test]
fn a_whole_cost_is_exact_and_has_no_point() {
    let sandbox = Sandbox::new();
    sandbox.write("a.gr", "p sp 3 2\na 1 2 4294967295\na 2 3 4294967294\n");
    assert_eq!(
        sandbox.records("graph a.gr --from 1 --to 3", 0)[0]["cost"],
        json!(8_589_934_589u64)
    );
    let ran =
        sandbox.run("graph data/town.gr --from 1 --to 9 --algorithm lrta --trials 9 --format json");
    assert!(serde_json::from_str::<Value>(&ran.out).unwrap()["total_cost"].is_u64());
}

#[test]
fn tables_fit_80_columns_and_a_batch_ends_with_its_totals() {
    let sandbox = Sandbox::new();
    for line in [
        "algorithms",
        "experiment list",
        "grid data/maze.map --scen data/maze.map.scen --algorithm lss-lrta --lookahead 1 --max-expansions 9000",
        "grid data/maze.map --from 0,0 --to 60,60 --path --algorithm bi-dijkstra",
        "tiles --size 10x10 --problems 1 --algorithm subgoals",
        "tiles 867254301 --algorithm bi-front-to-end --heuristic cached-abstraction",
        "puzzle sokoban --pieces 4 --algorithm dfs",
    ] {
        let table = sandbox.run(line).out;
        assert!(
            table.lines().count() > 2 && table.lines().all(|row| row.chars().count() <= 80),
            "{table}"
        );
    }
    let table = sandbox.run("puzzle sokoban data/cellar.xsb").out;
    let records = sandbox.records("puzzle sokoban data/cellar.xsb", 0);
    let expanded =
        records.iter().map(|record| record["expanded"].as_u64().unwrap()).sum::<u64>().to_string();
    let totals: Vec<&str> = table.lines().last().unwrap().split_whitespace().collect();
    assert_eq!(totals[..7], ["total", "2", "of", "2", "solved", "11", &expanded]);
}

#[test]
fn a_picture_is_not_written_under_another_formats_name() {
    let sandbox = Sandbox::new();
    sandbox.refuses("grid data/garden.txt --svg out.png", "name it out.svg");
    assert!(!sandbox.path("out.png").exists());
}

#[test]
fn spans_and_iterations_are_shown_by_the_flag_or_the_environment() {
    let (sandbox, line) = (Sandbox::new(), "tiles 867254301 --heuristic pdb:3-5");
    let verbose = sandbox.run(&format!("{line} -v")).err;
    for part in [
        "load{space=\"tiles\"}",
        "build{tables=",
        "job{space=\"tiles\" algorithm=\"ida\"",
        "problem{id=1}: iteration bound=31",
    ] {
        assert!(verbose.contains(part), "{part}: {verbose}");
    }
    let said = |filter: &str, line: &str| {
        String::from_utf8(sandbox.command(line).env("RUST_LOG", filter).output().unwrap().stderr)
            .unwrap()
    };
    assert!(
        said("debug", line).contains("iteration")
            && said("hsearch_solvers=debug", line).contains("iteration")
    );
    assert_eq!(said("", line), "");
    assert!(said("off", "tiles 1 1").starts_with("error: "));
}

#[cfg(target_os = "linux")]
#[test]
fn a_terminal_shows_the_progress_of_a_long_search() {
    use std::io::Read;

    use rustix::pty::{OpenptFlags, openpt, ptsname, unlockpt};

    let controller = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    unlockpt(&controller).unwrap();
    let terminal = std::fs::File::options()
        .write(true)
        .open(ptsname(&controller, []).unwrap().to_str().unwrap());
    let sandbox = Sandbox::new();
    let mut command = sandbox
        .command("tiles --size 5x5 --problems 1 --heuristic manhattan --threads 1 --time-limit 3s");
    let mut child = command
        .env("TERM", "xterm")
        .stdout(std::process::Stdio::null())
        .stderr(terminal.unwrap())
        .spawn()
        .unwrap();
    drop(command);
    let mut shown = Vec::new();
    // It ends with an error, once the command has closed its side.
    let _ = std::fs::File::from(controller).read_to_end(&mut shown);
    assert_eq!(child.wait().unwrap().code(), Some(1));
    let shown = String::from_utf8_lossy(&shown);
    assert!(
        ["bound ", "nodes expanded", "nodes/s"].iter().all(|part| shown.contains(part)),
        "{shown}"
    );
}
