//! Tic-tac-toe.

use std::ops::RangeInclusive;

use super::bits::{Bits, count};
use crate::notation::{draw_squares, mark, read_marks, square_name, squares, words};
use crate::{Game, Notation, Player, PositionError, Score};

const LINES: [u16; 8] = [0o007, 0o070, 0o700, 0o111, 0o222, 0o444, 0o421, 0o124];
const FULL: u16 = 0o777;

/// Tic-tac-toe. A move is a square from 0 to 8, row by row, and is named `A1` to `C3`. A position
/// is typed as its moves or as nine marks, such as `XO./.X./...`.
#[derive(Clone, Copy, Debug, Default)]
pub struct TicTacToe;

/// A position of [`TicTacToe`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(into = "super::serialized::Marks", try_from = "super::serialized::Marks")
)]
pub struct TicTacToeBoard(pub(super) [u16; 2]);

fn has_line(marks: u16) -> bool {
    LINES.iter().any(|&line| line & !marks == 0)
}

impl Game for TicTacToe {
    type State = TicTacToeBoard;
    type Move = u8;

    fn turn(&self, TicTacToeBoard([x, o]): &TicTacToeBoard) -> Player {
        Player((x | o).count_ones() as u8 % 2)
    }

    fn moves(&self, TicTacToeBoard([x, o]): &TicTacToeBoard) -> impl Iterator<Item = u8> {
        Bits((FULL & !(x | o)).into())
    }

    fn play(&self, board: &TicTacToeBoard, square: u8) -> TicTacToeBoard {
        let mut marks = board.0;
        marks[self.turn(board).index()] |= 1 << square;
        TicTacToeBoard(marks)
    }

    fn result(&self, &TicTacToeBoard(marks): &TicTacToeBoard, player: Player) -> Option<Score> {
        match marks.iter().position(|&marks| has_line(marks)) {
            Some(winner) => Some(if winner == player.index() { 1 } else { -1 }),
            None => (marks[0] | marks[1] == FULL).then_some(0),
        }
    }

    /// The lines that the player may still complete, less those that the other may.
    fn evaluate(&self, TicTacToeBoard(marks): &TicTacToeBoard, player: Player) -> Score {
        let free_of =
            |player: Player| LINES.iter().filter(|&line| line & marks[player.index()] == 0).count();
        free_of(player.next(2)) as Score - free_of(player) as Score
    }

    fn key(&self, &TicTacToeBoard([x, o]): &TicTacToeBoard) -> Option<u64> {
        Some(u64::from(x) << 9 | u64::from(o))
    }

    fn outlook(&self, _: &TicTacToeBoard, _: Player) -> RangeInclusive<Score> {
        -1..=1
    }
}

impl Notation for TicTacToe {
    fn start(&self) -> TicTacToeBoard {
        TicTacToeBoard::default()
    }

    fn move_name(&self, _: &TicTacToeBoard, square: u8) -> String {
        square_name(square, 3)
    }

    fn draw(&self, TicTacToeBoard(marks): &TicTacToeBoard) -> String {
        let owner =
            |square: u8| Player::all(2).find(|player| marks[player.index()] >> square & 1 == 1);
        draw_squares(3, |square| owner(square).map_or('.', mark))
    }

    fn player_name(&self, player: Player) -> String {
        mark(player).into()
    }

    fn read_position(&self, text: &str) -> Result<TicTacToeBoard, PositionError> {
        let marks: Vec<char> = words(text).flat_map(str::chars).filter(|&c| c != '/').collect();
        if marks.is_empty() || marks.iter().any(char::is_ascii_digit) {
            return self.replay(squares(text));
        }
        if marks.len() != 9 {
            return Err(PositionError::new(format!(
                "the board has {} squares, not 9",
                marks.len()
            )));
        }
        let [x, o] = read_marks(&marks, 3)?;
        if !matches!(count(x) - count(o), 0 | 1) {
            let (x, o) = (count(x), count(o));
            return Err(PositionError::new(format!(
                "X has {x} marks and O {o}, but they take turns, X first"
            )));
        }
        let board = TicTacToeBoard([x as u16, o as u16]);
        let mover = self.turn(&board);
        if has_line(board.0[mover.index()]) {
            return Err(PositionError::new(format!(
                "a move was made after {} had won",
                mark(mover)
            )));
        }
        Ok(board)
    }
}
