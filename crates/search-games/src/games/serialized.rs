//! The forms in which serde sees moves and boards, and the checks that they come back through.

use serde::de::{Error, Unexpected};
use serde::{Deserialize, Deserializer, Serialize};

use super::{Othello, OthelloBoard, TicTacToe, TicTacToeBoard};
use crate::notation::mark;
use crate::{Game, Notation, Player, PositionError};

/// Reads the number of a square, a hole or a column, of which there are `COUNT`.
pub(super) fn below<'de, D: Deserializer<'de>, const COUNT: usize>(
    deserializer: D,
) -> Result<u8, D::Error> {
    let number = u8::deserialize(deserializer)?;
    if usize::from(number) < COUNT {
        Ok(number)
    } else {
        let expected = format!("a number below {COUNT}");
        Err(Error::invalid_value(Unexpected::Unsigned(number.into()), &expected.as_str()))
    }
}

/// A board as its rows from the top, such as `XO./.X./...`.
#[derive(Serialize, Deserialize)]
#[serde(transparent)]
pub(super) struct Marks(pub(super) String);

impl Marks {
    /// `owner` takes a column, and a row from the top.
    pub(super) fn new(width: u8, height: u8, owner: impl Fn(u8, u8) -> Option<Player>) -> Self {
        let row = |y: u8| (0..width).map(|x| owner(x, y).map_or('.', mark)).collect();
        Self((0..height).map(row).collect::<Vec<String>>().join("/"))
    }
}

impl From<TicTacToeBoard> for Marks {
    fn from(TicTacToeBoard(marks): TicTacToeBoard) -> Self {
        Self::new(3, 3, |x, y| {
            Player::all(2).find(|player| marks[player.index()] >> (3 * y + x) & 1 == 1)
        })
    }
}

impl TryFrom<Marks> for TicTacToeBoard {
    type Error = PositionError;

    fn try_from(Marks(text): Marks) -> Result<Self, PositionError> {
        TicTacToe.read_position(&text)
    }
}

impl From<OthelloBoard> for Marks {
    /// The side to move follows the rows.
    fn from(board: OthelloBoard) -> Self {
        let Self(rows) = Self::new(8, 8, |x, y| {
            Player::all(2).find(|&player| board.discs(player) >> (8 * y + x) & 1 == 1)
        });
        Self(format!("{rows} {}", mark(Othello.turn(&board))))
    }
}

impl TryFrom<Marks> for OthelloBoard {
    type Error = PositionError;

    fn try_from(Marks(text): Marks) -> Result<Self, PositionError> {
        Othello.read_position(&text)
    }
}
