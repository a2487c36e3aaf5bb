//! A board's width and height. Cells are numbered row by row, from 0.

use std::fmt;
use std::str::FromStr;

use crate::{BoardError, Direction};

/// A width and a height, each from 1 to 10.
///
/// It parses from `WxH`, or from a square puzzle's usual name: `8`, `15`, `24` and so on to `99`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(into = "crate::serialized::Sides", try_from = "crate::serialized::Sides")
)]
pub struct Shape {
    width: u8,
    height: u8,
}

impl Shape {
    /// The longest side.
    pub const MAX_SIDE: usize = 10;
    /// The most cells.
    pub const MAX_CELLS: usize = Self::MAX_SIDE * Self::MAX_SIDE;

    /// The 8-puzzle, 3×3.
    pub const EIGHT: Self = Self { width: 3, height: 3 };
    /// The 15-puzzle, 4×4.
    pub const FIFTEEN: Self = Self { width: 4, height: 4 };
    /// The 24-puzzle, 5×5.
    pub const TWENTY_FOUR: Self = Self { width: 5, height: 5 };
    /// The 99-puzzle, 10×10.
    pub const NINETY_NINE: Self = Self { width: 10, height: 10 };

    /// Accepts sides from 1 to 10 that leave room for a tile and the blank.
    ///
    /// # Errors
    ///
    /// If a side is over 10, or there are fewer than two cells.
    pub fn new(width: usize, height: usize) -> Result<Self, BoardError> {
        if width <= Self::MAX_SIDE && height <= Self::MAX_SIDE && width * height >= 2 {
            Ok(Self { width: width as u8, height: height as u8 })
        } else {
            Err(BoardError::Size { width, height })
        }
    }

    /// The square that has this many cells, if there is one.
    pub fn square(cells: usize) -> Option<Self> {
        Self::new(cells.isqrt(), cells.isqrt()).ok().filter(|shape| shape.cells() == cells)
    }

    /// The number of columns.
    #[inline]
    pub fn width(self) -> usize {
        self.width.into()
    }

    /// The number of rows.
    #[inline]
    pub fn height(self) -> usize {
        self.height.into()
    }

    /// The number of cells, which is one more than the number of tiles.
    #[inline]
    pub fn cells(self) -> usize {
        self.width() * self.height()
    }

    /// Whether it is one cell thick, so that tiles can never pass one another.
    pub(crate) fn is_line(self) -> bool {
        self.width == 1 || self.height == 1
    }

    /// A cell's column and row.
    #[inline]
    pub(crate) fn locate(self, cell: usize) -> (usize, usize) {
        (cell % self.width(), cell / self.width())
    }

    /// The number of straight steps between two cells.
    pub(crate) fn steps(self, a: usize, b: usize) -> usize {
        let (a, b) = (self.locate(a), self.locate(b));
        a.0.abs_diff(b.0) + a.1.abs_diff(b.1)
    }

    /// The cell next to `cell`, unless that is off the board.
    pub(crate) fn neighbour(self, cell: usize, direction: Direction) -> Option<usize> {
        let (x, y) = self.locate(cell);
        match direction {
            Direction::Up => (y > 0).then(|| cell - self.width()),
            Direction::Left => (x > 0).then(|| cell - 1),
            Direction::Right => (x + 1 < self.width()).then_some(cell + 1),
            Direction::Down => (y + 1 < self.height()).then(|| cell + self.width()),
        }
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}

impl FromStr for Shape {
    type Err = BoardError;

    fn from_str(text: &str) -> Result<Self, BoardError> {
        let number = |digits: &str| digits.trim().parse::<u16>().ok().map(usize::from);
        let shape = match text.split_once(['x', 'X', '×']) {
            Some((width, height)) => {
                number(width).zip(number(height)).map(|(w, h)| Self::new(w, h))
            }
            None => number(text).and_then(|tiles| Self::square(tiles + 1)).map(Ok),
        };
        shape.unwrap_or_else(|| Err(BoardError::NotAShape(text.to_owned())))
    }
}
