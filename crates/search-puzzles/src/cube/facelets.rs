//! A cube as the colours of its 54 facelets.

use super::geometry::{decode, face_of};
use super::{Cube, FACES};

/// The order of the faces in a string.
const ORDER: &str = "URFDLB";

/// Why some facelets are not those of a cube that can be solved.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its variant and its fields mean")]
pub enum FaceletError {
    #[error("a cube has 54 facelets, and this has {0}")]
    Length(usize),
    #[error(
        "the centres of {first} and {second} are both {colour:?}; give the faces in the order {ORDER}"
    )]
    Centres { first: char, second: char, colour: char },
    #[error("facelet {place} is {colour:?}, which is the colour of no centre")]
    Colour { place: String, colour: char },
    #[error("there are {count} facelets of the colour {colour:?}, and not 9")]
    Count { colour: char, count: usize },
    #[error("the facelets {places} are {colours}, and no cubie has those colours in that order")]
    Cubie { places: String, colours: String },
    #[error("a cube must have one cubie in each place")]
    Repeated,
    #[error("the cube cannot be solved: a corner is twisted")]
    Twisted,
    #[error("the cube cannot be solved: an edge is flipped")]
    Flipped,
    #[error("the cube cannot be solved: two cubies are exchanged")]
    Exchanged,
}

impl Cube {
    /// Reads the 54 facelets in the usual order: the faces U, R, F, D, L and B, each row by row. U is seen with B above
    /// it, D with F above it, and the others with U above them. Any six characters may be the colours, since the centres
    /// say which is which. Spaces and the marks `,;/|-` are skipped.
    ///
    /// ```
    /// use search_puzzles::cube::{Cube, Turn};
    ///
    /// let cube = Cube::from_facelets("wwgwwgwwg rrrrrrrrr ggyggyggy yybyybyyb ooooooooo wbbwbbwbb")?;
    /// assert_eq!(cube, Cube::SOLVED.after(&Turn::parse_all("R")?));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If they are not the facelets of a cube, or no turns can solve it.
    pub fn from_facelets(text: &str) -> Result<Self, FaceletError> {
        let given =
            || text.chars().filter(|&colour| !colour.is_whitespace() && !",;/|-".contains(colour));
        let length = given().count();
        let colours: Vec<char> = given().take(54).collect();
        (length == 54).then_some(()).ok_or(FaceletError::Length(length))?;
        let centres: [char; 6] = std::array::from_fn(|face| colours[first_of(face) + 4]);
        check_colours(&colours, centres)?;
        let cube =
            Self { corners: read(&colours, centres, 3)?, edges: read(&colours, centres, 2)? };
        cube.check().map(|()| cube)
    }

    /// The facelets as [`from_facelets`](Self::from_facelets) reads them, with each face's letter for its colour.
    pub fn facelets(&self) -> String {
        let mut letters: Vec<char> = ORDER.chars().flat_map(|face| [face; 9]).collect();
        for (codes, ways) in [(&self.corners[..], 3), (&self.edges[..], 2)] {
            for sticker in 0..24 {
                let now = twisted(codes[sticker / ways].into(), sticker % ways, ways);
                letters[facelet(now, ways)] = letter(face_of(sticker, ways));
            }
        }
        letters.into_iter().collect()
    }

    /// Accepts exactly the cubes that turns can make.
    pub(super) fn check(&self) -> Result<(), FaceletError> {
        let parity = |codes: &[u8], ways: u8, if_twisted: FaceletError| {
            if !(0..codes.len() as u8).all(|place| codes.iter().any(|code| code / ways == place)) {
                return Err(FaceletError::Repeated);
            }
            if codes.iter().map(|code| code % ways).sum::<u8>() % ways != 0 {
                return Err(if_twisted);
            }
            let inversions =
                |at: usize| codes[..at].iter().filter(|&&earlier| earlier > codes[at]).count();
            Ok((0..codes.len()).map(inversions).sum::<usize>() % 2)
        };
        let corners = parity(&self.corners, 3, FaceletError::Twisted)?;
        let edges = parity(&self.edges, 2, FaceletError::Flipped)?;
        (corners == edges).then_some(()).ok_or(FaceletError::Exchanged)
    }
}

fn letter(face: usize) -> char {
    FACES.as_bytes()[face].into()
}

/// The place of a face's first facelet.
fn first_of(face: usize) -> usize {
    9 * ORDER.chars().take_while(|&other| other != letter(face)).count()
}

/// A facelet's usual name, such as `R3`.
fn name(facelet: usize) -> String {
    format!("{}{}", &ORDER[facelet / 9..][..1], facelet % 9 + 1)
}

/// The sticker that is so many `steps` round its cubie from the one with `code`.
pub(super) fn twisted(code: usize, steps: usize, ways: usize) -> usize {
    code - code % ways + (code + steps) % ways
}

/// The place in a string of the sticker with `code`.
fn facelet(code: usize, ways: usize) -> usize {
    let (([y, x, z], _), face) = (decode(code, ways), face_of(code, ways));
    let (down, across) = [(z, x), (-z, x), (-y, z), (-y, -z), (-y, x), (-y, -x)][face];
    first_of(face) + (3 * (down + 1) + across + 1) as usize
}

fn check_colours(colours: &[char], centres: [char; 6]) -> Result<(), FaceletError> {
    for (face, &colour) in centres.iter().enumerate() {
        if let Some(first) = centres[..face].iter().position(|&other| other == colour) {
            return Err(FaceletError::Centres {
                first: letter(first),
                second: letter(face),
                colour,
            });
        }
    }
    if let Some(at) = colours.iter().position(|colour| !centres.contains(colour)) {
        return Err(FaceletError::Colour { place: name(at), colour: colours[at] });
    }
    let counted =
        centres.map(|colour| (colour, colours.iter().filter(|&&other| other == colour).count()));
    let wrong = counted.into_iter().find(|&(_, count)| count != 9);
    wrong.map_or(Ok(()), |(colour, count)| Err(FaceletError::Count { colour, count }))
}

/// The codes of the cubies that have so many `ways` to lie. One that is nowhere gets 255.
fn read<const N: usize>(
    colours: &[char],
    centres: [char; 6],
    ways: usize,
) -> Result<[u8; N], FaceletError> {
    let mut codes = [u8::MAX; N];
    for place in 0..N {
        let lies = |&(cubie, code): &(usize, usize)| {
            let colour = |step: usize| colours[facelet(twisted(code, step, ways), ways)];
            (0..ways).all(|step| colour(step) == centres[face_of(cubie * ways + step, ways)])
        };
        let here = || place * ways..(place + 1) * ways;
        let Some((cubie, code)) =
            (0..N).flat_map(|cubie| here().map(move |code| (cubie, code))).find(lies)
        else {
            let facelets = || here().map(|code| facelet(code, ways));
            return Err(FaceletError::Cubie {
                places: Vec::from_iter(facelets().map(name)).join(", "),
                colours: Vec::from_iter(facelets().map(|at| format!("{:?}", colours[at])))
                    .join(", "),
            });
        };
        codes[cubie] = code as u8;
    }
    Ok(codes)
}
