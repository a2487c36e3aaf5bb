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
