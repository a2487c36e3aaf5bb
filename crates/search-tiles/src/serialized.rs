//! The forms in which serde sees shapes and boards. They come back through their constructors.

use serde::{Deserialize, Serialize};

use crate::{Board, BoardError, Shape};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Shape")]
pub(crate) struct Sides {
    width: usize,
    height: usize,
}

impl From<Shape> for Sides {
    fn from(shape: Shape) -> Self {
        Self { width: shape.width(), height: shape.height() }
    }
}

impl TryFrom<Sides> for Shape {
    type Error = BoardError;

    fn try_from(Sides { width, height }: Sides) -> Result<Self, BoardError> {
        Self::new(width, height)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Board")]
pub(crate) struct Arrangement {
    shape: Shape,
    tiles: Vec<u8>,
}

impl From<Board> for Arrangement {
    fn from(board: Board) -> Self {
        Self { shape: board.shape(), tiles: board.tiles().to_vec() }
    }
}

impl TryFrom<Arrangement> for Board {
    type Error = BoardError;

    fn try_from(Arrangement { shape, tiles }: Arrangement) -> Result<Self, BoardError> {
        Self::new(shape, &tiles)
    }
}
