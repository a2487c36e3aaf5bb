//! Values come back from serde as they were, and bad ones are errors.

use std::fmt::Debug;

use rand::SeedableRng;
use rand::seq::IteratorRandom;
use search_conformance::Random;
use search_games::games::{
    Column, ConnectFour, ConnectFourBoard, Hop, Othello, OthelloBoard, OthelloMove, TicTacToe,
    TicTacToeBoard,
};
use search_games::{Bounds, Notation, Player, Pruning, Refinement, Value};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value as Json, json};

#[track_caller]
fn check_form<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T, form: Json) {
    assert_eq!(serde_json::to_value(&value).unwrap(), form);
    assert_eq!(serde_json::from_value::<T>(form).unwrap(), value);
}

#[track_caller]
fn check_refused<T: DeserializeOwned + Debug>(form: Json, message: &str) {
    let error = serde_json::from_value::<T>(form).unwrap_err().to_string();
    assert!(error.contains(message), "{error}");
}

/// Checks every position and move of some random games.
fn check_games<G: Notation>(game: &G)
where
    G::State: Serialize + DeserializeOwned + PartialEq + Debug,
    G::Move: Serialize + DeserializeOwned + Debug,
{
    let mut random = Random::seed_from_u64(1);
    for _ in 0..50 {
        let mut state = game.start();
        while game.result(&state, Player(0)).is_none() {
            let chosen = game.moves(&state).choose(&mut random).unwrap();
            state = game.play(&state, chosen);
            check_form(chosen, json!(chosen));
            check_form(state.clone(), json!(state));
        }
    }
}

#[test]
fn values_come_back_as_they_were() {
    check_form(Player(1), json!(1));
    check_form(Bounds { sum: 0, least: -1, most: 1 }, json!({"sum": 0, "least": -1, "most": 1}));
    check_form(Value::Estimate(-3), json!({"estimate": -3}));
    check_form(Pruning::Shallow, json!("shallow"));
    Refinement::ALL.iter().for_each(|&refinement| check_form(refinement, json!(refinement.name())));
    check_form(Hop { from: 0, to: 120 }, json!({"from": 0, "to": 120}));
    check_form(OthelloMove::PASS, json!(64));
    check_form(TicTacToe.read_position("A1 B1 B2").unwrap(), json!("XO./.X./..."));
    check_form(
        ConnectFour.read_position("112").unwrap(),
        json!("......./".repeat(4) + "O....../XX....."),
    );
}

#[test]
fn every_position_of_a_game_comes_back() {
    check_games(&TicTacToe);
    check_games(&ConnectFour);
    check_games(&Othello);
}

#[test]
fn a_move_off_the_board_is_refused() {
    check_refused::<Column>(json!(7), "below 7");
    check_refused::<OthelloMove>(json!(65), "below 65");
    check_refused::<Hop>(json!({"from": 121, "to": 0}), "below 121");
    check_refused::<Hop>(json!({"from": 0, "to": 121}), "below 121");
}

#[test]
fn a_board_that_breaks_the_rules_is_refused() {
    check_refused::<TicTacToeBoard>(json!("XX./.../..."), "take turns");
    check_refused::<OthelloBoard>(json!("XO X"), "64 squares");
    for (lowest_rows, message) in [
        (".......", "35 cells"),
        ("......./?......", "not X, O or -"),
        ("X....../.......", "empty cell below"),
        ("......./O......", "as many stones"),
        ("OOO..../XXXX..O", "was won"),
    ] {
        check_refused::<ConnectFourBoard>(json!("......./".repeat(4) + lowest_rows), message);
    }
}
