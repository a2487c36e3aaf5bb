//! `hsearch game`

use serde_json::json;

use crate::Sandbox;

#[test]
fn perft_counts_as_each_games_tables_do() {
    let sandbox = Sandbox::new();
    for (job, nodes) in [
        ("tic-tac-toe perft --depth 9", 255_168),
        ("connect4 perft --depth 5 --distinct", 4263),
        ("chess perft --depth 3 --distinct", 5362),
        ("othello perft --depth 4", 244),
        ("chinese-checkers perft --depth 1 --players 6", 14),
        ("chess perft --depth 1 --position \"f3 e5 g4 Qh4#\"", 0),
    ] {
        assert_eq!(sandbox.records(&format!("game {job}"), 0)[0]["nodes"], nodes, "{job}");
    }
}

#[test]
fn a_bad_position_in_a_file_is_reported_and_the_rest_are_solved() {
    let sandbox = Sandbox::new();
    sandbox.write("p.txt", "\u{FEFF}Moves;Score\r\n4455;18\r\n449;0\r\n\r\n121212\t18");
    let records = sandbox.records("game connect4 solve --positions p.txt", 1);
    let seen: Vec<_> = records.iter().map(|r| json!([r["id"], r["status"], r["score"]])).collect();
    assert_eq!(
        seen,
        [json!([1, "solved", 18]), json!([2, "invalid", null]), json!([3, "solved", 18])]
    );
    assert!(records[1]["error"].as_str().unwrap().starts_with("p.txt:3: move 3: `9` is not legal"));
    assert_eq!(records[2]["best"], "1");
    sandbox.refuses("game connect4 solve --position 4444444", "move 7: column 4 is full");
    sandbox.refuses("game chess best --algorithm minimax", "needs a --depth");
    sandbox.refuses("game chess best --players 3", "for 2 players, not 3");
    sandbox.refuses("game othello best --players 7", "2 to 6 players, not 7");
}

#[test]
fn a_solution_that_runs_out_of_budget_has_no_score() {
    let record = &Sandbox::new().records("game connect4 solve --max-expansions 1000", 1)[0];
    assert_eq!(
        json!([record["status"], record["score"], record["best"]]),
        json!(["budget-exhausted", null, null])
    );
}

#[test]
fn every_algorithm_finds_the_winning_move() {
    let sandbox = Sandbox::new();
    for method in [
        "",
        "--algorithm minimax",
        "--algorithm maxn",
        "--algorithm paranoid",
        "--without table,deepening",
    ] {
        let record = &sandbox.records(
            &format!("game tic-tac-toe best --position .O./..O/XX. --depth 5 {method}"),
            0,
        )[0];
        assert_eq!(
            json!([record["best"], record["score"], record["proven"]]),
            json!(["C3", 1, true]),
            "{method}"
        );
    }
}

#[test]
fn play_asks_again_after_an_illegal_move() {
    let ran = Sandbox::new()
        .run_with_input("game tic-tac-toe play --you 1,2", "a1\nA1\nb1\nc3\nundo\na2\nb2\na3\n");
    assert_eq!(ran.status, 0);
    assert!(
        ran.out.contains("`A1` is not legal") && ran.out.ends_with("3 X . .\nX wins.\n"),
        "{}",
        ran.out
    );
    let watched = Sandbox::new().run("game tic-tac-toe play --you 0 --depth 9");
    assert!(watched.out.ends_with("The game is a draw.\n"));
}

#[test]
fn a_proven_mate_is_counted_in_the_winners_moves() {
    let sandbox = Sandbox::new();
    for (fen, score, mate, words) in [
        ("7k/8/8/8/8/8/R7/1R2K3 w", 1, 2, "mate in 2"),
        ("6k1/1R6/8/8/8/8/R7/4K3 w", 1, 1, "mate in 1"),
        ("7k/1R6/8/8/8/8/R7/4K3 b", -1, -1, "mated in 1"),
        ("R5k1/1R6/8/8/8/8/8/4K3 b", -1, 0, "mated"),
    ] {
        for job in
            ["solve", "best --depth 3 --algorithm minimax", "best --depth 3 --algorithm maxn"]
        {
            let line = format!("game chess {job} --position \"{fen}\"");
            let record = &sandbox.records(&line, 0)[0];
            assert_eq!(json!([record["score"], record["mate"]]), json!([score, mate]), "{line}");
            let csv = sandbox.run(&format!("{line} --format csv")).out;
            assert!(csv.contains(",mate\n") && csv.ends_with(&format!(",{mate}\n")), "{csv}");
            assert!(sandbox.run(&line).out.contains(&format!("  {words}\n")), "{line}");
        }
    }
    let watch = "game chess play --you 0 --depth 4 --position \"7k/8/8/8/8/8/R7/1R2K3 w\"";
    assert!(sandbox.run(watch).out.contains("mate in 2)"));
    for job in [
        "chess best --depth 2",
        "chess solve --position \"7k/5Q2/8/8/8/8/8/4K3 b\"",
        "tic-tac-toe solve --position .O./..O/XX.",
    ] {
        assert_eq!(sandbox.records(&format!("game {job}"), 0)[0].get("mate"), None, "{job}");
    }
}

#[test]
fn a_table_fits_80_columns_and_a_batch_ends_with_totals() {
    let sandbox = Sandbox::new();
    sandbox.write("p.txt", "4455\n449\n121212\n");
    let batch = "game connect4 best --depth 4 --positions p.txt";
    let nodes: u64 = sandbox.records(batch, 1).iter().map(|r| r["nodes"].as_u64().unwrap()).sum();
    let table = sandbox.run(batch).out;
    let totals: Vec<&str> = table.lines().last().unwrap().split_whitespace().collect();
    assert_eq!(totals[..6].join(" "), format!("total 2 of 3 solved {nodes}"));

    let deep = "game chess best --depth 16 --position \"8/8/k7/p1p1p1p1/P1P1P1P1/8/8/K7 w\"";
    let (record, single) = (&sandbox.records(deep, 0)[0], sandbox.run(deep).out);
    let shown = single.split_once("line:").unwrap().1.split_once("algorithm: alpha-beta").unwrap();
    assert_eq!(json!(Vec::from_iter(shown.0.split_whitespace())), record["line"]);
    assert!(shown.0.trim().contains('\n') && !single.contains("total"), "{single}");
    assert!(table.lines().chain(single.lines()).all(|row| row.len() <= 80), "{table}{single}");
}

#[test]
fn maxn_prunes_othello_for_three_unless_told_not_to() {
    let sandbox = Sandbox::new();
    let [usual, shallow, immediate, off] =
        ["", "--pruning shallow", "--pruning immediate", "--pruning off"].map(|pruning| {
            let line = format!("game othello best --players 3 --depth 6 {pruning}");
            let record = &sandbox.records(&line, 0)[0];
            (record["nodes"].as_u64().unwrap(), json!([record["score"], record["line"]]))
        });
    assert_eq!((&usual, &shallow.1, &immediate.1), (&shallow, &off.1, &off.1));
    assert!(shallow.0 < immediate.0 && immediate.0 <= off.0, "{shallow:?} {immediate:?} {off:?}");
    sandbox.refuses("game othello best --pruning off", "--pruning is for maxn");
}
