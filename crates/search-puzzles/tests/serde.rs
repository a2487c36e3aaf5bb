//! Values come back from serde as they were, and bad ones are errors.

use std::fmt::Debug;

use rand::SeedableRng;
use rand::seq::IteratorRandom;
use search_conformance::Random;
use search_puzzles::cube::{Cube, Turn};
use search_puzzles::hanoi::{Hanoi, Towers};
use search_puzzles::sokoban::{Level, Square, Text};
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

#[test]
fn values_come_back_as_they_were() {
    Turn::all().for_each(|turn| check_form(turn, json!(turn.to_string())));
    let hanoi = Hanoi::new(4, 3).unwrap();
    check_form(hanoi, json!({"pegs": 4, "discs": 3}));
    for (pegs, form) in
        [([0, 0, 0], json!([0])), ([3, 1, 0], json!([3, 1])), ([0, 1, 2], json!([0, 1, 2]))]
    {
        check_form(*hanoi.problem(&pegs).unwrap().start(), form);
    }
    let text = Text::new("one.xsb", "######\n#@ $.#\n######");
    let level = Level::parse_all(&text).unwrap().remove(0).unwrap();
    check_form(level.problem().start().boxes()[0], json!({"x": 3, "y": 1}));
}

#[test]
fn every_cube_of_a_random_walk_comes_back() {
    let mut random = Random::seed_from_u64(1);
    let mut cube = Cube::SOLVED;
    for _ in 0..500 {
        let codes: Vec<u8> = cube.cubies().collect();
        check_form(cube, json!({"corners": codes[..8], "edges": codes[8..]}));
        cube = cube.after(&[Turn::all().choose(&mut random).unwrap()]);
    }
}

#[test]
fn a_cube_that_no_turns_make_is_refused() {
    let changed = |part: &str, first: [u8; 2]| {
        let mut form = json!(Cube::SOLVED);
        form[part][0] = json!(first[0]);
        form[part][1] = json!(first[1]);
        form
    };
    check_refused::<Cube>(changed("corners", [255, 3]), "each place");
    check_refused::<Cube>(changed("edges", [2, 2]), "each place");
    check_refused::<Cube>(changed("corners", [1, 3]), "twisted");
    check_refused::<Cube>(changed("edges", [1, 2]), "flipped");
    check_refused::<Cube>(changed("edges", [2, 0]), "exchanged");
}

#[test]
fn other_bad_values_are_refused() {
    for name in ["", "X", "U R"] {
        check_refused::<Turn>(json!(name), "is not a turn");
    }
    check_refused::<Hanoi>(json!({"pegs": 4, "discs": 0}), "the number of discs");
    check_refused::<Towers>(json!([4]), "a peg");
    check_refused::<Towers>(json!(vec![1; 32]), "the number of discs");
    check_refused::<Square>(json!({"x": 62, "y": 0}), "a column");
}
