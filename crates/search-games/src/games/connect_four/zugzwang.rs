//! What the mover cannot beat if the opponent does nothing but answer.
//!
//! The opponent plays on top of each of the mover's stones, which takes the empty cells in pairs. A
//! column with an odd number of them has its lowest left over; those are paired with each other, and
//! the mover is granted them all. If the mover's cells then hold no four, it cannot win.

use super::ConnectFourBoard;
use super::lines::{BOARD, EVEN_ROWS, ODD_ROWS, below, column, has_four};
use crate::Score;

/// The most that the mover can score, if answering proves that it cannot win.
#[inline(always)]
pub(super) fn ceiling(board: &ConnectFourBoard) -> Option<Score> {
    let (empty, playable) = (BOARD & !board.taken, board.playable());
    let their_threats = board.their_threats & !playable;
    // The game ends before the mover gets above a threat that falls to the opponent.
    let mine = |their_rows: u64| {
        board.mine | (empty & !their_rows | playable) & below(their_threats & their_rows)
    };
    if board.stones.is_multiple_of(2) {
        let theirs = (board.mine ^ board.taken) | (empty & EVEN_ROWS & !playable);
        return (!has_four(mine(EVEN_ROWS))).then(|| -Score::from(has_four(theirs)));
    }
    // An odd number of cells is left, so one column must be answered on its odd rows, and must end
    // the game before its top cell is left over.
    let odd_threats = their_threats & ODD_ROWS;
    if odd_threats == 0 {
        return None;
    }
    let decisive = column(odd_threats.trailing_zeros() as u8 / 7);
    (!has_four(mine(EVEN_ROWS ^ decisive))).then_some(-1)
}
