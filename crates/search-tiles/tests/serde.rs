//! Values come back from serde as they were, and bad ones are errors.

use std::fmt::Debug;

use search_tiles::{Board, Direction, Shape, Tile};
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
    check_form(Tile(7), json!(7));
    check_form(Direction::Left, json!("left"));
    check_form(
        "1 2 3/4 _ 5".parse::<Board>().unwrap(),
        json!({"shape": {"width": 3, "height": 2}, "tiles": [1, 2, 3, 4, 0, 5]}),
    );
}

#[test]
fn bad_shapes_and_boards_are_refused() {
    check_refused::<Shape>(json!({"width": 0, "height": 3}), "cannot be 0x3");
    check_refused::<Shape>(json!({"width": 11, "height": 3}), "cannot be 11x3");
    let board = |tiles: &[u8]| json!({"shape": {"width": 2, "height": 2}, "tiles": tiles});
    check_refused::<Board>(board(&[0, 1, 2]), "has 4 cells");
    check_refused::<Board>(board(&[0, 1, 2, 2]), "repeated");
    check_refused::<Board>(board(&[0, 1, 2, 200]), "too large");
}

#[cfg(feature = "tables")]
#[test]
fn a_partition_comes_back_only_with_every_tile() {
    use search_tiles::tables::Partition;

    let goal: Board = "0 1/2 3".parse().unwrap();
    let partition = Partition::parse("1,3/2", &goal).unwrap();
    check_form(partition, json!({"goal": goal, "patterns": [[1, 3], [2]]}));
    check_refused::<Partition>(json!({"goal": goal, "patterns": [[1, 3], [3]]}), "twice");
}
