//! Reading and writing turns.

use std::fmt;
use std::iter::Peekable;
use std::str::Chars;

use super::{FACES, Turn};
use crate::PuzzleError;

/// For each face, the four around it. A clockwise rotation about it takes each to the place of the next.
const RINGS: [&str; 6] = ["FLBR", "FRBL", "UFDB", "UBDF", "URDL", "ULDR"];

impl Turn {
    /// Reads face turns in the standard notation, with or without spaces. `U-` and `U3` mean `U'`.
    ///
    /// # Errors
    ///
    /// If a word is not made of turns of one face each.
    pub fn parse_all(text: &str) -> Result<Vec<Self>, PuzzleError> {
        let mut turns: Vec<Self> = Vec::new();
        for word in words(text) {
            let mut letters = word.chars().peekable();
            while let Some(letter) = letters.next() {
                let face =
                    FACES.find(letter).ok_or_else(|| PuzzleError::NotATurn(word.to_owned()))?;
                turns.push(Self::of(face, quarters(&mut letters)));
            }
        }
        Ok(turns)
    }

    /// Reads a scramble that may also have wide turns (`Rw` or `r`), slice turns (`M`, `E`, `S`) and rotations
    /// (`x`, `y`, `z`). Those move the centres, so it returns the face turns that make the same cube, named as it is
    /// held at the end.
    ///
    /// ```
    /// use search_puzzles::cube::Turn;
    ///
    /// assert_eq!(Turn::parse_scramble("U Rw")?, Turn::parse_all("B L")?);
    /// # Ok::<(), search_puzzles::PuzzleError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a word is not made of such moves.
    pub fn parse_scramble(text: &str) -> Result<Vec<Self>, PuzzleError> {
        let mut hand = Hand { centres: [0, 1, 2, 3, 4, 5], turns: Vec::new() };
        for word in words(text) {
            let mut letters = word.chars().peekable();
            while let Some(letter) = letters.next() {
                hand.read(letter, &mut letters)
                    .ok_or_else(|| PuzzleError::NotAMove(word.to_owned()))?;
            }
        }
        let place =
            |centre: usize| hand.centres.iter().take_while(|&&other| other != centre).count();
        Ok(hand.turns.iter().map(|&(centre, quarters)| Self::of(place(centre), quarters)).collect())
    }

    /// One to three clockwise `quarters` of a face.
    fn of(face: usize, quarters: usize) -> Self {
        Self((3 * face + quarters - 1) as u8)
    }
}

impl fmt::Display for Turn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let face = usize::from(self.0 / 3);
        write!(f, "{}{}", &FACES[face..=face], ["", "2", "'"][usize::from(self.0 % 3)])
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| letter.is_whitespace() || letter == ',')
}

/// The clockwise quarter turns that the marks after a letter stand for.
fn quarters(letters: &mut Peekable<Chars<'_>>) -> usize {
    let is_half = letters.next_if_eq(&'2').is_some();
    let is_back = letters.next_if(|mark| "'’′-3".contains(*mark)).is_some();
    if is_half { 2 } else { 1 + 2 * usize::from(is_back) }
}

/// A cube as it is held.
struct Hand {
    /// For each place, the centre that is there.
    centres: [usize; 6],
    /// The centres that have been turned about, and by how many quarters.
    turns: Vec<(usize, usize)>,
}

impl Hand {
    /// Makes the move that begins with `letter`. To turn inner layers is to rotate the cube and turn the others back.
    fn read(&mut self, letter: char, rest: &mut Peekable<Chars<'_>>) -> Option<()> {
        let like = |letters: &str, faces: &str| FACES.find(&faces[letters.find(letter)?..][..1]);
        // The face whose direction the move has, and whether it takes that face, the slice and the opposite face.
        let (face, layers) = if let Some(face) = FACES.find(letter) {
            (face, [true, rest.next_if_eq(&'w').is_some(), false])
        } else if let Some(face) = like("udlrfb", FACES) {
            (face, [true, true, false])
        } else if let Some(face) = like("MES", "LDF") {
            (face, [false, true, false])
        } else {
            (like("xyz", "RUF")?, [true; 3])
        };
        let ([near, slice, far], quarters) = (layers, quarters(rest));
        if near != slice {
            self.turns.push((self.centres[face], if near { quarters } else { 4 - quarters }));
        }
        if far != slice {
            self.turns.push((self.centres[face ^ 1], quarters));
        }
        if slice {
            let ring = Vec::from_iter(RINGS[face].chars().filter_map(|other| FACES.find(other)));
            let before = self.centres;
            (0..4).for_each(|at| self.centres[ring[(at + quarters) % 4]] = before[ring[at]]);
        }
        Some(())
    }
}
