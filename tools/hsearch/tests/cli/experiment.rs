//! `hsearch experiment`: its files, and resuming.

use crate::{Sandbox, copy_folder, repository, timeless};

const RUN: &str = "experiment palma --maps data --problems 2";

#[test]
fn rows_depend_on_the_seed_and_not_on_the_threads() {
    let sandbox = Sandbox::new();
    for (out, options) in [("a", "--threads 1"), ("b", "--threads 3"), ("c", "--seed 2")] {
        assert_eq!(sandbox.records(&format!("{RUN} --out {out} {options}"), 0).len(), 16);
    }
    let [a, b, c] = ["a", "b", "c"].map(|out| sandbox.read(&format!("{out}/runs.csv")));
    assert!(a.starts_with("set,map,problem,algorithm,lookahead,cost,optimal,episodes,seconds"));
    assert_eq!(a.lines().count(), 1 + 4 * 2 * 16);
    assert_eq!(timeless(&a), timeless(&b));
    assert_ne!(timeless(&a), timeless(&c));
    for row in &timeless(&a)[1..] {
        assert!(
            row[5].parse::<f64>().unwrap() >= row[6].parse().unwrap(),
            "{row:?} beats the optimum"
        );
    }
}

#[test]
fn the_same_command_keeps_finished_rows_and_drops_a_torn_one() {
    let sandbox = Sandbox::new();
    sandbox.records(&format!("{RUN} --out a"), 0);
    let whole = sandbox.read("a/runs.csv");
    let kept = whole.match_indices('\n').nth(40).unwrap().0 + 1;
    sandbox.write("a/runs.csv", &whole[..kept + 25]);
    assert!(sandbox.run(&format!("{RUN} --out a")).err.contains("40 of 128 runs are done"));
    let resumed = sandbox.read("a/runs.csv");
    assert_eq!(resumed[..kept], whole[..kept]);
    assert_eq!(timeless(&resumed), timeless(&whole));
}

#[test]
fn a_folder_that_holds_something_else_is_left_alone() {
    let sandbox = Sandbox::new();
    sandbox.records(&format!("{RUN} --out a"), 0);
    let before = sandbox.read("a/runs.csv");
    sandbox.refuses(
        &format!("{RUN} --out a --seed 9"),
        "holds a different experiment (its seed is 1)",
    );
    sandbox.write("data/maze.map", sandbox.read("data/rooms.map"));
    sandbox.refuses(&format!("{RUN} --out a"), "its inputs differ");
    assert_eq!(sandbox.read("a/runs.csv"), before);

    sandbox.write("b/runs.csv", "mine");
    sandbox.refuses(&format!("{RUN} --out b"), "exists without a manifest.json");
}

#[test]
fn a_folder_in_format_1_opens_whole() {
    let sandbox = Sandbox::new();
    copy_folder(
        &repository().join("tools/hsearch/tests/fixtures/experiment-v1"),
        &sandbox.path("old"),
    );
    sandbox.write("maps/maze.map", sandbox.read("data/maze.map"));
    let before = sandbox.read("old/runs.csv");
    let ran = sandbox.run("experiment palma --maps maps --problems 1 --out old");
    assert!(ran.err.contains("16 of 16 runs are done"), "{}", ran.err);
    assert_eq!(sandbox.read("old/runs.csv"), before);
    let notice = "4 of 4 runs were made by the first release";
    assert!(ran.out.contains(notice) && sandbox.read("old/report.html").contains(notice));
    sandbox.records("experiment palma --maps maps --problems 1 --out new", 0);
    assert!(!sandbox.read("new/report.html").contains("first release"));
}

#[test]
fn a_report_leads_with_its_verdict_and_compares_no_generated_map_with_the_paper() {
    let sandbox = Sandbox::new();
    sandbox.records("experiment palma --problems 1 --out a", 0);
    let report = sandbox.read("a/report.html");
    let places = ["PALMA is cheaper", "Figure 3", "Table 1"].map(|text| report.find(text).unwrap());
    assert!(places.is_sorted() && !report.contains("Paper"), "{places:?}");
}

#[test]
fn mazes_bring_their_thinned_twins_and_the_papers_figures() {
    let sandbox = Sandbox::new();
    sandbox.write("real/mazes/a.map", sandbox.read("data/maze.map"));
    let summaries = sandbox.records("experiment palma --maps real --problems 1 --out a", 0);
    assert_eq!(
        (summaries[0]["set"].as_str(), summaries[0]["paper_cost"].as_u64()),
        (Some("mazes"), Some(4_774_362))
    );
    assert_eq!(summaries[16]["set"], "thinned-mazes");
    let report = sandbox.read("a/report.html");
    assert!(report.contains("4,774,362") && report.contains("<svg") && !report.contains("http"));
}

#[cfg(unix)]
#[test]
fn names_stay_text_in_the_page_and_the_cells() {
    let sandbox = Sandbox::new();
    sandbox.write("odd/<script>&/=1+1.map", sandbox.read("data/maze.map"));
    sandbox.records("experiment palma --maps odd --problems 1 --out a", 0);
    let report = sandbox.read("a/report.html");
    assert!(report.contains("&lt;script&gt;&amp;") && !report.contains("<script"));
    assert!(sandbox.read("a/runs.csv").contains(",'=1+1.map,"));
}

#[test]
fn a_folder_with_nothing_to_run_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("walls/a.map", "height 1\nwidth 3\nmap\n.@.\n");
    sandbox.write("empty/notes.txt", "");
    sandbox.refuses("experiment palma --maps walls", "no two passable cells are joined");
    sandbox.refuses("experiment palma --maps empty", "there are no .map files");
    sandbox.refuses("experiment plama", "there is no experiment `plama`");
}

#[test]
fn wide_tables_are_printed_within_80_columns_with_every_column() {
    let sandbox = Sandbox::new();
    sandbox.write("boards.txt", "1 2 3 4 5 6 0 7 8\n1 2 3 0 4 6 7 5 8\n");
    for (experiment, last_heading) in [
        ("data/agents.toml --problems 2", " ms\n"),
        ("scout --maps data --problems 2", " move\n"),
        ("tiles --instances boards.txt", " Tables\n"),
        ("conflicts --problems 2", " nodes/s\n"),
    ] {
        let ran = sandbox.run(&format!("experiment {experiment}"));
        assert_eq!(ran.status, 0, "{}", ran.err);
        assert!(ran.out.lines().all(|line| line.chars().count() <= 80), "{}", ran.out);
        assert!(ran.out.contains(last_heading), "{}", ran.out);
    }
}
