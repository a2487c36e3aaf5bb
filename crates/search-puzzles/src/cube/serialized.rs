//! The forms in which serde sees turns and cubes, and the checks that they come back through.

use serde::{Deserialize, Serialize};

use super::{Cube, Turn};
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
    type Error = &'static str;

    /// Accepts exactly the cubes that turns can make.
    fn try_from(Cubies { corners, edges }: Cubies) -> Result<Self, &'static str> {
        if parity(&corners, 3)? == parity(&edges, 2)? {
            Ok(Self { corners, edges })
        } else {
            Err("the cube cannot be solved: two cubies are exchanged")
        }
    }
}

/// The parity of the places of cubies that can each lie in so many `ways`, if their codes are legal.
fn parity(codes: &[u8], ways: u8) -> Result<usize, &'static str> {
    if !(0..codes.len() as u8).all(|place| codes.iter().any(|code| code / ways == place)) {
        return Err("a cube must have one cubie in each place");
    }
    if codes.iter().map(|code| code % ways).sum::<u8>() % ways != 0 {
        return Err("the cube cannot be solved: a cubie is twisted or flipped");
    }
    let inversions = |at: usize| codes[..at].iter().filter(|&&earlier| earlier > codes[at]).count();
    Ok((0..codes.len()).map(inversions).sum::<usize>() % 2)
}
