//! Rubik's cube, in the half-turn metric.
//!
//! ```
//! use search_classic::IdaStar;
//! use search_puzzles::cube::{Cube, RubiksCube, Turn};
//!
//! let cube = Cube::SOLVED.after(&Turn::parse_all("R U2 F'")?);
//! let outcome = IdaStar::labelled(&RubiksCube).solve(&RubiksCube.problem(cube));
//! let turns: Vec<String> = Turn::along(&outcome.path.states).iter().map(Turn::to_string).collect();
//! assert_eq!(turns, ["F", "U2", "R'"]);
//! # Ok::<(), search_puzzles::PuzzleError>(())
//! ```

mod geometry;
#[cfg(feature = "serde")]
mod serialized;
#[cfg(feature = "tables")]
mod tables;

use std::fmt;

use search_core::{Domain, Labelled, Labels, Predecessors, Problem, Target};

use crate::PuzzleError;
use geometry::{CORNER_TURNS, EDGE_TURNS};
#[cfg(feature = "tables")]
pub use tables::{CornerSpace, CubeMemo, CubeTables, EdgeSpace};

const FACES: &str = "UDLRFB";
const TURNS: usize = 18;

/// A quarter, half or three-quarter turn of one face. It prints as `U`, `U2` or `U'`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(into = "serialized::TurnName", try_from = "serialized::TurnName")
)]
pub struct Turn(u8);

impl Turn {
    /// The eighteen turns.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..TURNS as u8).map(Self)
    }

    /// Reads turns in the standard notation, with or without spaces. `U-` and `U3` mean `U'`.
    ///
    /// # Errors
    ///
    /// If a word is not made of turns.
    pub fn parse_all(text: &str) -> Result<Vec<Self>, PuzzleError> {
        let mut turns: Vec<Self> = Vec::new();
        for word in text.split(|c: char| c.is_whitespace() || c == ',') {
            let bad = || PuzzleError::NotATurn(word.to_owned());
            let mut letters = word.chars().peekable();
            while let Some(letter) = letters.next() {
                // In lower case a letter means a turn of two layers, so it is not taken for this one.
                let face = FACES.find(letter).ok_or_else(bad)? as u8;
                let is_half = letters.next_if_eq(&'2').is_some();
                let is_back = letters.next_if(|mark| "'’′-3".contains(*mark)).is_some();
                turns.push(Self(3 * face + if is_half { 1 } else { 2 * u8::from(is_back) }));
            }
        }
        Ok(turns)
    }

    /// The turns that lead along a path.
    pub fn along(path: &[Cube]) -> Vec<Self> {
        path.windows(2)
            .filter_map(|pair| Self::all().find(|&turn| pair[0].turned(turn) == pair[1]))
            .collect()
    }
}

impl fmt::Display for Turn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let face = usize::from(self.0 / 3);
        write!(f, "{}{}", &FACES[face..=face], ["", "2", "'"][usize::from(self.0 % 3)])
    }
}

/// Where each cubie is and how it lies. Only turns make one, so every cube can be solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(into = "serialized::Cubies", try_from = "serialized::Cubies"))]
pub struct Cube {
    /// For each corner, three times its place, plus its twist.
    corners: [u8; 8],
    /// For each edge, twice its place, plus its flip.
    edges: [u8; 12],
}

impl Cube {
    /// The goal.
    pub const SOLVED: Self = Self {
        corners: [0, 3, 6, 9, 12, 15, 18, 21],
        edges: [0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22],
    };

    /// The cube after some turns.
    #[must_use]
    pub fn after(self, turns: &[Turn]) -> Self {
        turns.iter().fold(self, |cube, &turn| cube.turned(turn))
    }

    /// The cube that the turns from `origin` to this one make of a solved cube. A heuristic's
    /// estimate for it is one of the distance between the two.
    ///
    /// ```
    /// use search_puzzles::cube::{Cube, Turn};
    ///
    /// let (first, then) = (Turn::parse_all("R U2 F' L D B")?, Turn::parse_all("F R' D2 B L U'")?);
    /// let origin = Cube::SOLVED.after(&first);
    /// assert_eq!(origin.after(&then).relative_to(&origin), Cube::SOLVED.after(&then));
    /// # Ok::<(), search_puzzles::PuzzleError>(())
    /// ```
    #[must_use]
    #[inline]
    pub fn relative_to(&self, origin: &Self) -> Self {
        fn relate<const N: usize>(cubies: [u8; N], origin: [u8; N], ways: u8) -> [u8; N] {
            let mut related = [0; N];
            for (now, before) in cubies.into_iter().zip(origin) {
                let twist = (now % ways + ways - before % ways) % ways;
                related[usize::from(before / ways)] = now - now % ways + twist;
            }
            related
        }
        Self {
            corners: relate(self.corners, origin.corners, 3),
            edges: relate(self.edges, origin.edges, 2),
        }
    }

    /// For the eight corners, 3 × place + twist, and then for the twelve edges, 2 × place + flip.
    pub fn cubies(&self) -> impl Iterator<Item = u8> {
        self.corners.into_iter().chain(self.edges)
    }

    #[inline(always)]
    fn turned(self, Turn(turn): Turn) -> Self {
        let (corners, edges) = (&CORNER_TURNS[usize::from(turn)], &EDGE_TURNS[usize::from(turn)]);
        Self {
            corners: self.corners.map(|at| corners[usize::from(at) % 32]),
            edges: self.edges.map(|at| edges[usize::from(at) % 32]),
        }
    }
}

/// The cube as a domain.
#[derive(Clone, Copy, Debug)]
pub struct RubiksCube;

impl RubiksCube {
    /// The problem of solving `cube`.
    pub fn problem(&self, cube: Cube) -> Problem<'_, Self, Target<Cube>> {
        Problem::new(self, cube, Target(Cube::SOLVED))
    }
}

impl Domain for RubiksCube {
    type State = Cube;
    type Action = Turn;
    type Undo = Cube;
    type Cost = u32;

    #[inline]
    fn actions<'d>(&'d self, _: &Cube) -> impl Iterator<Item = Turn> + use<'d> {
        Turn::all()
    }
    #[inline]
    fn apply(&self, cube: &mut Cube, turn: Turn) -> (u32, Cube) {
        (1, std::mem::replace(cube, cube.turned(turn)))
    }
    #[inline]
    fn undo(&self, cube: &mut Cube, before: Cube) {
        *cube = before;
    }
    fn is_undirected(&self) -> bool {
        true
    }
    fn has_uniform_costs(&self) -> bool {
        true
    }
}

impl Predecessors for RubiksCube {
    fn predecessors<'d>(&'d self, &cube: &Cube) -> impl Iterator<Item = (Cube, u32)> + use<'d> {
        Turn::all().map(move |turn| (cube.turned(turn), 1))
    }
}

impl Labelled for RubiksCube {
    fn label_count(&self) -> usize {
        TURNS
    }
    #[inline]
    fn label(&self, turn: &Turn) -> usize {
        turn.0.into()
    }
    #[inline]
    fn actions_among<'d>(
        &'d self,
        _: &Cube,
        allowed: Labels,
    ) -> impl Iterator<Item = Turn> + use<'d> {
        (allowed & Labels((1 << TURNS) - 1)).map(|label| Turn(label as u8))
    }
    fn representatives(&self) -> Vec<Cube> {
        vec![Cube::SOLVED]
    }
}
