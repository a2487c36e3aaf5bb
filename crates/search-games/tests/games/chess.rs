//! Chess, where quiescence matters.

use rand::Rng;
use search_conformance::for_each_seed;
use search_core::Budget;
use search_games::games::Chess;
use search_games::{AlphaBeta, Ending, Limits, Notation, Refinement, Refinements, Value, perft};

use crate::{alpha_beta, random_position, rules};

#[test]
fn chess_keeps_the_contract_and_its_first_moves_are_as_many_as_published() {
    rules::check_game(&Chess, 5);
    assert_eq!(perft(&Chess, &Chess.start(), 4, &Budget::UNLIMITED).unwrap().full_depth, 197_281);
}

#[test]
fn alpha_beta_equals_minimax() {
    for_each_seed(25, |random| {
        alpha_beta::check(
            &Chess,
            &random_position(&Chess, random),
            random.random_range(1..=3),
            random,
        )
    });
}

#[test]
fn only_quiescence_sees_that_a_pawn_is_defended() {
    let board = Chess.read_position("4k3/8/4p3/3p4/8/8/8/3QK3 w").unwrap();
    let takes_it = |refinements| {
        let decision =
            AlphaBeta::with(Chess, refinements).unwrap().choose(&board, &Limits::depth(1));
        Chess.move_name(&board, decision.line[0]) == "d1d5"
    };
    assert!(
        takes_it(Refinements::ALL.without(Refinement::Quiescence)) && !takes_it(Refinements::ALL)
    );
}

#[test]
fn a_mate_in_two_is_proven() {
    let board = Chess.read_position("7k/8/8/8/8/8/R7/1R2K3 w - - 0 1").unwrap();
    let decision = AlphaBeta::new(Chess).solve(&board, &Limits::default());
    assert_eq!(
        (decision.ending, decision.value),
        (Ending::Exact, Value::Finished { result: 1, plies: Some(3) })
    );
}

#[test]
fn moves_are_read_in_either_notation() {
    let castled = Chess.read_position("e2e4 e7e5 g1f3 b8c6 f1c4 g8f6 e1g1").unwrap();
    assert_eq!(Chess.read_position("1. e4 e5 2.Nf3 Nc6 3. Bc4 Nf6 4. 0-0 1/2-1/2"), Ok(castled));
}

#[test]
fn a_bad_position_names_its_fault() {
    for (fen, cause) in [
        ("4k3/8/8/8/2x5/8/8/4K3 w", "square c4 is `x`, which is no piece"),
        ("4k3/8/8/8/7/8/8/4K3 w", "rank 4 has 7 squares, not 8"),
        ("P3k3/8/8/8/8/8/8/4K3 w", "square a8 cannot have a pawn"),
        ("8/8/8/8/8/8/8/4K3 w", "Black has 0 kings, not 1"),
        ("4k3/8/8/8/8/8/8/4K3 w KQ", "the castling rights cannot be `KQ`"),
        ("4k3/8/8/8/8/8/8/4K3", "the side to move, `w` or `b`, is missing"),
    ] {
        assert_eq!(Chess.read_position(fen).unwrap_err().to_string(), cause);
    }
}
