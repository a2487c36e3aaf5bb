//! The forms in which serde sees turns and cubes, and the checks that they come back through.

use serde::{Deserialize, Serialize};

use super::{Cube, FaceletError, Turn};
use crate::PuzzleError;

#[derive(Serialize, Deserialize)]
#[serde(transparent)]
pub(super) struct TurnName(String);

impl From<Turn> for TurnName {
    fn from(turn: Turn) -> Self {
        Self(turn.to_string())
    }
}

impl TryFrom<TurnName> for Turn {
    type Error = PuzzleError;

    fn try_from(TurnName(name): TurnName) -> Result<Self, PuzzleError> {
        match Self::parse_all(&name)?[..] {
            [turn] => Ok(turn),
            _ => Err(PuzzleError::NotATurn(name)),
        }
    }
}

/// The codes of [`Cube::cubies`].
#[derive(Serialize, Deserialize)]
#[serde(rename = "Cube")]
pub(super) struct Cubies {
    corners: [u8; 8],
    edges: [u8; 12],
}

impl From<Cube> for Cubies {
    fn from(Cube { corners, edges }: Cube) -> Self {
        Self { corners, edges }
    }
}

impl TryFrom<Cubies> for Cube {
    type Error = FaceletError;

    /// Accepts exactly the cubes that turns can make.
    fn try_from(Cubies { corners, edges }: Cubies) -> Result<Self, FaceletError> {
        let cube = Self { corners, edges };
        cube.check().map(|()| cube)
    }
}
