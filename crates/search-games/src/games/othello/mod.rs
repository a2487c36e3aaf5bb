//! Othello.

mod flanking;
mod multi;

use std::ops::RangeInclusive;

use super::bits::{Bits, count, mix};
use crate::notation::{PASS, draw_squares, mark, read_marks, square_name, squares, words};
use crate::{Game, Notation, Player, PositionError, Score};
use flanking::{flanked, legal_squares};
pub use multi::{MultiOthello, MultiOthelloBoard};

const CORNERS: u64 = 0x8100_0000_0000_0081;

/// Othello. The result is the difference in discs, and empty squares go to the winner.
///
/// A position is typed as its moves, such as `F5D6C3`, or as in an `.obf` file: 64 squares from A1 as
/// `X`, `O` or `-`, and then the side to move.
#[derive(Clone, Copy, Debug, Default)]
pub struct Othello;

/// A move of [`Othello`] or [`MultiOthello`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct OthelloMove(
    #[cfg_attr(feature = "serde", serde(deserialize_with = "super::serialized::below::<_, 65>"))]
    u8,
);

impl OthelloMove {
    /// The move of a player who has no other.
    pub const PASS: Self = Self(64);

    /// The square, from 0 for A1, row by row; `None` for a pass.
    pub fn square(self) -> Option<u8> {
        (self != Self::PASS).then_some(self.0)
    }

    /// A move to each of `squares`, or if there is none, a pass.
    #[inline(always)]
    fn all(squares: u64) -> impl Iterator<Item = Self> {
        Bits(squares).map(Self).chain((squares == 0).then_some(Self::PASS))
    }

    /// The new disc; none for a pass.
    #[inline(always)]
    fn disc(self) -> u64 {
        1u64.unbounded_shl(self.0.into())
    }

    fn name(self) -> String {
        self.square().map_or(PASS.to_owned(), |square| square_name(square, 8))
    }
}

/// A position of [`Othello`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(into = "super::serialized::Marks", try_from = "super::serialized::Marks")
)]
pub struct OthelloBoard {
    /// The mover's discs.
    mine: u64,
    theirs: u64,
    /// Where the mover may play, which the rules, the ordering and the estimate all need.
    legal: u64,
    turn: Player,
}

impl OthelloBoard {
    #[inline(always)]
    fn new(mine: u64, theirs: u64, turn: Player) -> Self {
        Self { mine, theirs, legal: legal_squares(mine, theirs), turn }
    }

    /// A player's discs, with A1 as bit 0.
    #[inline]
    pub fn discs(&self, player: Player) -> u64 {
        if player == self.turn { self.mine } else { self.theirs }
    }

    #[inline(always)]
    fn empty(&self) -> u64 {
        !(self.mine | self.theirs)
    }
}

/// The squares that touch one of `squares`, or are one.
#[inline(always)]
fn around(squares: u64) -> u64 {
    let row =
        squares | (squares << 1 & !0x0101_0101_0101_0101) | (squares >> 1 & !0x8080_8080_8080_8080);
    row | row << 8 | row >> 8
}

impl Game for Othello {
    type State = OthelloBoard;
    type Move = OthelloMove;

    #[inline(always)]
    fn turn(&self, board: &OthelloBoard) -> Player {
        board.turn
    }

    #[inline(always)]
    fn moves(&self, board: &OthelloBoard) -> impl Iterator<Item = OthelloMove> {
        OthelloMove::all(board.legal)
    }

    #[inline(always)]
    fn play(&self, board: &OthelloBoard, chosen: OthelloMove) -> OthelloBoard {
        let turned = flanked(board.mine, board.theirs, chosen.disc());
        OthelloBoard::new(
            board.theirs ^ turned,
            board.mine | turned | chosen.disc(),
            board.turn.next(2),
        )
    }

    #[inline(always)]
    fn result(&self, board: &OthelloBoard, player: Player) -> Option<Score> {
        if board.legal != 0 || legal_squares(board.theirs, board.mine) != 0 {
            return None;
        }
        let lead = count(board.discs(player)) - count(board.discs(player.next(2)));
        Some(lead + lead.signum() * count(board.empty()))
    }

    /// Corners and moves count for a player; discs beside an empty corner, or any empty square, against.
    #[inline(always)]
    fn evaluate(&self, board: &OthelloBoard, player: Player) -> Score {
        let (risky, frontier) = (around(board.empty() & CORNERS), around(board.empty()));
        let worth = |discs: u64, legal: u64| {
            30 * count(discs & CORNERS) + 3 * count(legal)
                - 7 * count(discs & risky)
                - count(discs & frontier)
        };
        let lead = worth(board.mine, board.legal)
            - worth(board.theirs, legal_squares(board.theirs, board.mine));
        if player == board.turn { lead } else { -lead }
    }

    #[inline(always)]
    fn key(&self, board: &OthelloBoard) -> Option<u64> {
        Some(mix(mix(board.turn.0.into(), board.mine), board.theirs))
    }

    /// The fewer replies a move leaves, the better it tends to be, and the sooner it is searched.
    #[inline(always)]
    fn priority(&self, board: &OthelloBoard, chosen: OthelloMove) -> i32 {
        let (child, risky) = (self.play(board, chosen), around(board.empty() & CORNERS) & !CORNERS);
        let openings = count(around(child.theirs) & child.empty());
        4 * count(chosen.disc() & CORNERS)
            - 2 * count(chosen.disc() & risky)
            - 4 * (count(child.legal) + count(child.legal & CORNERS))
            - openings
    }

    #[inline(always)]
    fn outlook(&self, _: &OthelloBoard, _: Player) -> RangeInclusive<Score> {
        -64..=64
    }

    #[inline(always)]
    fn moves_left(&self, board: &OthelloBoard) -> Option<u8> {
        Some(board.empty().count_ones() as u8)
    }
}

impl Notation for Othello {
    fn start(&self) -> OthelloBoard {
        OthelloBoard::new(1 << 28 | 1 << 35, 1 << 27 | 1 << 36, Player(0))
    }

    fn move_name(&self, _: &OthelloBoard, chosen: OthelloMove) -> String {
        chosen.name()
    }

    fn draw(&self, board: &OthelloBoard) -> String {
        draw_discs(2, |player| board.discs(player))
    }

    fn player_name(&self, player: Player) -> String {
        mark(player).into()
    }

    fn read_position(&self, text: &str) -> Result<OthelloBoard, PositionError> {
        let first = words(text).next().unwrap_or_default();
        if first.is_empty() || first.chars().nth(1).is_some_and(|c| ('1'..='9').contains(&c)) {
            return self.replay(squares(text));
        }
        // Scored moves may follow the side to move.
        let fields = words(text).take_while(|word| !word.contains(':'));
        let marks: Vec<char> = fields.flat_map(str::chars).filter(|&c| c != '/').collect();
        let held = read_marks(&marks[..marks.len().min(64)], 8)?;
        let turn = match marks.get(64..) {
            Some(['X' | 'x' | '*']) => Player(0),
            Some(['O' | 'o']) => Player(1),
            _ => {
                return Err(PositionError::new(format!(
                    "expected 64 squares and then X or O to move, but there are {} marks in all",
                    marks.len()
                )));
            }
        };
        Ok(OthelloBoard::new(held[turn.index()], held[1 - turn.index()], turn))
    }
}

fn draw_discs(players: u8, discs: impl Fn(Player) -> u64) -> String {
    let owner = |square: u8| Player::all(players).find(|&player| discs(player) >> square & 1 == 1);
    let counts =
        Player::all(players).map(|player| format!("{} {}", mark(player), count(discs(player))));
    draw_squares(8, |square| owner(square).map_or('.', mark))
        + &counts.collect::<Vec<_>>().join(", ")
        + "\n"
}
