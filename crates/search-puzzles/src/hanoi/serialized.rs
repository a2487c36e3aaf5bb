//! The forms in which serde sees the puzzle and its states, and the checks that they come back through.

use serde::{Deserialize, Serialize};

use super::{Hanoi, Towers};
use crate::PuzzleError;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Hanoi")]
pub(super) struct Size {
    pegs: usize,
    discs: usize,
}

impl From<Hanoi> for Size {
    fn from(Hanoi { pegs, discs }: Hanoi) -> Self {
        Self { pegs, discs }
    }
}

impl TryFrom<Size> for Hanoi {
    type Error = PuzzleError;

    fn try_from(Size { pegs, discs }: Size) -> Result<Self, PuzzleError> {
        Self::new(pegs, discs)
    }
}

/// Each disc's peg, from the smallest. Any larger discs are on peg 0.
#[derive(Serialize, Deserialize)]
#[serde(transparent)]
pub(super) struct Pegs(Vec<u8>);

impl From<Towers> for Pegs {
    fn from(towers: Towers) -> Self {
        let largest = towers.0.checked_ilog2().unwrap_or(0) as usize / 2;
        Self((0..=largest).map(|disc| towers.peg(disc)).collect())
    }
}

impl TryFrom<Pegs> for Towers {
    type Error = PuzzleError;

    fn try_from(Pegs(pegs): Pegs) -> Result<Self, PuzzleError> {
        Ok(*Hanoi::new(4, pegs.len())?.problem(&pegs)?.start())
    }
}
