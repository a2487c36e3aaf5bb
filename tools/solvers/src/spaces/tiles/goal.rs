//! Goals by name.

use std::str::FromStr;

use anyhow::{Context, Result};
use search_tiles::{Board, Shape};

/// A goal as the command line gives it, before the board's shape is known.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum GoalName {
    /// `blank-last`: 1 2 3 … 0.
    BlankLast,
    /// `blank-first`: 0 1 2 ….
    BlankFirst,
    /// A board, as it was typed.
    Typed(String),
}

impl GoalName {
    /// The shape, if the goal shows it.
    pub fn shape(&self) -> Option<Shape> {
        let Self::Typed(text) = self else { return None };
        Board::parse(text, None).ok().map(|board| board.shape())
    }

    /// The goal for boards of this shape.
    pub fn board(&self, shape: Shape) -> Result<Board> {
        match self {
            Self::BlankLast => Ok(Board::blank_last(shape)),
            Self::BlankFirst => Ok(Board::blank_first(shape)),
            Self::Typed(text) => Board::parse(text, Some(shape))
                .context("the goal is not blank-last, blank-first or a board"),
        }
    }
}

impl FromStr for GoalName {
    type Err = std::convert::Infallible;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(match text.trim().to_ascii_lowercase().as_str() {
            "blank-last" => Self::BlankLast,
            "blank-first" => Self::BlankFirst,
            _ => Self::Typed(text.to_owned()),
        })
    }
}
