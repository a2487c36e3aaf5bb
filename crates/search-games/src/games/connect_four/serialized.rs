//! A board as serde sees it: its stones, since it does not remember its moves.

use super::lines::{BOTTOM, completions, has_four};
use super::{CELLS, Column, ConnectFourBoard};
use crate::PositionError;
use crate::games::bits::{Bits, count};
use crate::games::serialized::Marks;
use crate::notation::read_marks;

impl From<ConnectFourBoard> for Marks {
    fn from(board: ConnectFourBoard) -> Self {
        Self::new(7, 6, |x, y| board.stone(Column(x), 5 - y))
    }
}

impl TryFrom<Marks> for ConnectFourBoard {
    type Error = PositionError;

    fn try_from(Marks(text): Marks) -> Result<Self, PositionError> {
        let fail = |cause: &str| Err(PositionError::new(cause));
        let marks: Vec<char> = text.chars().filter(|&c| c != '/').collect();
        if marks.len() != CELLS.into() {
            return fail(&format!("the board has {} cells, not {CELLS}", marks.len()));
        }
        let cell = |square: u8| 1u64 << (7 * (square % 7) + 5 - square / 7);
        let [x, o]: [u64; 2] = read_marks(&marks, 7)?.map(|squares| Bits(squares).map(cell).sum());
        let taken = x | o;
        if taken & !(taken << 1 | BOTTOM) != 0 {
            return fail("a stone has an empty cell below it");
        }
        let (mine, theirs) = match count(x) - count(o) {
            0 => (x, o),
            1 => (o, x),
            _ => return fail("X must have as many stones as O, or one more"),
        };
        if has_four(mine) {
            return fail("a move was made after the game was won");
        }
        Ok(Self {
            mine,
            taken,
            my_threats: completions(mine) & !taken,
            their_threats: completions(theirs) & !taken,
            stones: taken.count_ones() as u8,
            is_lost: has_four(theirs),
        })
    }
}
