//! The form in which serde sees a square, and the check that it comes back through.

use serde::{Deserialize, Serialize};

use super::{Level, Square};
use crate::PuzzleError;
use crate::error::check_range;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Square")]
pub(super) struct Coordinates {
    x: usize,
    y: usize,
}

impl From<Square> for Coordinates {
    fn from(square: Square) -> Self {
        let (x, y) = square.coordinates();
        Self { x, y }
    }
}

impl TryFrom<Coordinates> for Square {
    type Error = PuzzleError;

    fn try_from(Coordinates { x, y }: Coordinates) -> Result<Self, PuzzleError> {
        check_range("a column", x, 0..=Level::MAX_SIDE - 1)?;
        check_range("a row", y, 0..=Level::MAX_SIDE - 1)?;
        Ok(Self::new(x, y))
    }
}
