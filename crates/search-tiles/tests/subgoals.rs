//! Solving by rows and columns.

use search_conformance::check_path;
use search_core::{Budget, Status};
use search_tiles::{Board, Puzzle, Shape, Shuffler, solve_by_subgoals};

#[test]
fn every_shape_is_solved_for_any_goal() {
    for (width, height) in
        (1..=7).flat_map(|width| (1..=7).map(move |height| (width, height))).skip(1)
    {
        let usual = Puzzle::new(Board::blank_last(Shape::new(width, height).unwrap()));
        let mut goals = Shuffler::new(&usual, 1);
        for puzzle in (0..6).map(|_| Puzzle::new(goals.uniform())) {
            let board = Shuffler::new(&puzzle, 2).uniform();
            let outcome = solve_by_subgoals(&puzzle, board, &Budget::UNLIMITED);
            check_path(&puzzle, &board, &outcome.path);
            assert_eq!(outcome.path.states.last(), Some(puzzle.goal()));
        }
    }
}

#[test]
fn a_ninety_nine_puzzle_takes_under_3500_moves() {
    let puzzle = Puzzle::new(Board::blank_last(Shape::NINETY_NINE));
    let outcome =
        solve_by_subgoals(&puzzle, Shuffler::new(&puzzle, 1).uniform(), &Budget::UNLIMITED);
    assert_eq!(outcome.path.states.last(), Some(puzzle.goal()));
    assert!(outcome.path.cost < 3500);
    let unsolvable =
        solve_by_subgoals(&puzzle, Board::blank_first(Shape::NINETY_NINE), &Budget::UNLIMITED);
    assert_eq!(unsolvable.status, Status::Unreachable);
}
