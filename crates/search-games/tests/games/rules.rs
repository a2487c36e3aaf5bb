//! The games against plain versions of their rules, and the checks that every game must pass.

use std::collections::HashMap;
use std::fmt::Debug;

use search_conformance::for_each_seed;
use search_core::Budget;
use search_games::games::{ChineseCheckers, Column, ConnectFour, MultiOthello, Othello, TicTacToe};
use search_games::{Game, Limits, Notation, Paranoid, Player, Score, count_positions, perft};

use crate::random_game;

/// Along random games: names lead back to their moves, keys tell positions apart, and the game's
/// claims about itself hold.
pub(crate) fn check_game<G: Notation<State: Debug, Move: Debug>>(game: &G, games: u64) {
    let mut boards = HashMap::new();
    for_each_seed(games, |random| {
        let (states, players) = (random_game(game, random), Player::all(game.players()));
        for state in &states[..states.len() - 1] {
            let moves: Vec<G::Move> = game.moves(state).collect();
            assert!(
                game.useful_moves(state)
                    .chain(game.noisy_moves(state))
                    .all(|chosen| moves.contains(&chosen))
            );
            for &chosen in moves.iter().step_by(moves.len().div_ceil(3)) {
                assert_eq!(
                    game.read_move(state, &game.move_name(state, chosen).to_lowercase()),
                    Ok(chosen)
                );
            }
            let board = (game.draw(state), game.turn(state));
            assert_eq!(*boards.entry(game.key(state).unwrap()).or_insert(board.clone()), board);
            let scores: Vec<Score> =
                players.clone().map(|player| game.evaluate(state, player)).collect();
            assert!(scores.iter().sum::<Score>() <= game.bounds().map_or(0, |bounds| bounds.sum));
            assert!(
                game.bounds()
                    .is_none_or(|b| scores.iter().all(|score| (b.least..=b.most).contains(score)))
            );
        }
        let results = players.map(|player| game.result(states.last().unwrap(), player).unwrap());
        assert!(
            results.clone().max() >= Some(0) && results.filter(|&result| result > 0).count() <= 1
        );
    });
}

#[test]
fn every_game_keeps_the_contract() {
    check_game(&TicTacToe, 50);
    check_game(&ConnectFour, 50);
    check_game(&Othello, 10);
    for players in 2..=6 {
        check_game(&MultiOthello::new(players).unwrap(), 5);
        check_game(&ChineseCheckers::new(players).unwrap(), 1);
    }
}

#[test]
fn the_first_moves_are_as_many_as_published() {
    fn leaves<G: Notation>(game: G, depth: u8) -> u64 {
        perft(&game, &game.start(), depth, &Budget::UNLIMITED).unwrap().leaves()
    }
    assert_eq!(leaves(TicTacToe, 9), 255_168);
    assert_eq!([leaves(Othello, 8), leaves(MultiOthello::new(2).unwrap(), 8)], [390_216; 2]);
    assert_eq!(leaves(ChineseCheckers::new(2).unwrap(), 2), 14 * 14);
    assert_eq!(
        count_positions(&ConnectFour, &ConnectFour.start(), 8, |board| board, &Budget::UNLIMITED),
        Ok(184_275)
    );
}

const WAYS: [(i8, i8); 8] = [(1, 0), (0, 1), (1, 1), (1, -1), (-1, 0), (0, -1), (-1, -1), (-1, 1)];

#[test]
fn connect_four_ends_when_there_are_four_in_a_row() {
    for_each_seed(200, |random| {
        for board in random_game(&ConnectFour, random) {
            let is_own = |x: i8, y: i8| board.stone(Column(x as u8), y as u8) == Some(Player(0));
            let starts_four = |at: i8| {
                WAYS.iter().any(|(dx, dy)| (0..4).all(|k| is_own(at % 7 + k * dx, at / 7 + k * dy)))
            };
            assert_eq!(ConnectFour.result(&board, Player(0)) > Some(0), (0..42).any(starts_four));
        }
    });
}

#[test]
fn othello_captures_mixed_rows_as_a_walk_over_the_squares_does() {
    for_each_seed(15, |random| {
        let game = MultiOthello::new(3).unwrap();
        for board in random_game(&game, random) {
            let (mover, taken) =
                (game.turn(&board), Player::all(3).map(|player| board.discs(player)).sum::<u64>());
            let disc = |x: i8, y: i8| {
                if (0..8).contains(&x) && (0..8).contains(&y) { 1u64 << (8 * y + x) } else { 0 }
            };
            let captured = |at: i8, (dx, dy): (i8, i8)| {
                let ray: Vec<u64> =
                    (1..9).map(|k| disc(at % 8 + k * dx, at / 8 + k * dy)).collect();
                let end =
                    ray.iter().position(|disc| disc & taken & !board.discs(mover) == 0).unwrap();
                if ray[end] & board.discs(mover) != 0 { ray[..end].iter().sum() } else { 0 }
            };
            let captures = (0..64)
                .filter(|at| taken >> at & 1 == 0)
                .map(|at| (at, WAYS.map(|way| captured(at, way)).iter().sum::<u64>()));
            let expected: Vec<u64> = captures
                .filter(|&(_, discs)| discs != 0)
                .map(|(at, discs)| board.discs(mover) | discs | 1 << at)
                .collect();
            let placing = game.moves(&board).filter(|chosen| chosen.square().is_some());
            assert_eq!(
                placing.map(|chosen| game.play(&board, chosen).discs(mover)).collect::<Vec<_>>(),
                expected
            );
        }
    });
}

#[test]
fn a_game_of_chinese_checkers_is_won_by_crossing_the_board() {
    let game = ChineseCheckers::new(3).unwrap();
    let (mut board, mut search, mut plies) = (game.start(), Paranoid::new(game), 0);
    while game.result(&board, Player(0)).is_none() {
        board = game.play(&board, search.choose(&board, &Limits::depth(2)).line[0]);
        plies += 1;
    }
    assert!(plies < 3 * 150, "{}", game.draw(&board));
}

#[test]
fn a_bad_position_names_the_move_or_the_square() {
    fn error<G: Notation<State: Debug>>(game: G, text: &str) -> String {
        game.read_position(text).unwrap_err().to_string()
    }
    assert_eq!(error(ConnectFour, "4480"), "move 3: `8` is not legal; the moves are 1 2 3 4 5 6 7");
    assert_eq!(error(ConnectFour, "12121212"), "move 8: `2` comes after the end of the game");
    assert!(error(ConnectFour, "4455 11").starts_with("`11` may be a score or more moves"));
    assert_eq!(error(Othello, "f5 a1"), "move 2: `a1` is not legal; the moves are D6 F4 F6");
    assert_eq!(
        error(Othello, &format!("{}?{} X", "-".repeat(9), "-".repeat(54))),
        "square B2 is `?`, not X, O or -"
    );
    assert!(error(Othello, &"-".repeat(64)).ends_with("there are 64 marks in all"));
    assert_eq!(
        error(TicTacToe, "XX./.../..."),
        "X has 2 marks and O 0, but they take turns, X first"
    );
    assert_eq!(error(TicTacToe, "XXX/OO./O.."), "a move was made after X had won");
}

#[test]
fn a_game_record_may_leave_out_its_passes() {
    for_each_seed(30, |random| {
        let boards = random_game(&Othello, random);
        let name = |pair: &[_]| {
            Othello.move_name(
                &pair[0],
                Othello.moves(&pair[0]).find(|&m| Othello.play(&pair[0], m) == pair[1]).unwrap(),
            )
        };
        let record = boards.windows(2).map(name).collect::<Vec<_>>().join(" ");
        for text in [record.clone(), record.replace("pass", "").replace(' ', "")] {
            assert_eq!(Othello.read_position(&text).ok().as_ref(), boards.last());
        }
    });
}
