//! Turning the whole cube round, and its mirror images.

use super::facelets::twisted;
use super::geometry::{decode, encode};
use super::{Cube, TURNS, Turn};

/// A rotation or a reflection of the cube, as what it does to each sticker of a corner and of an edge.
#[derive(Clone, Copy)]
pub(super) struct Symmetry {
    corners: [u8; 24],
    edges: [u8; 24],
}

impl Symmetry {
    /// It takes axis `a` to `axes[a]`, and reverses it if bit `a` of `flips` is set.
    fn new(axes: [usize; 3], flips: usize) -> Self {
        let image = |code: usize, ways: usize| {
            let ((point, facing), mut moved) = (decode(code, ways), [0; 3]);
            for axis in 0..3 {
                moved[axes[axis]] = if flips >> axis & 1 == 1 { -point[axis] } else { point[axis] };
            }
            encode(moved, axes[facing], ways) as u8
        };
        Self {
            corners: std::array::from_fn(|code| image(code, 3)),
            edges: std::array::from_fn(|code| image(code, 2)),
        }
    }

    /// The 16 that keep the axis through U and D. The first is the identity.
    pub(super) fn keeping_the_axis() -> [Self; 16] {
        std::array::from_fn(|at| Self::new([[0, 1, 2], [0, 2, 1]][at / 8], at % 8))
    }

    /// For each axis, in the order of the faces, the rotation that makes it the one through U and D.
    pub(super) fn for_each_axis() -> [Self; 3] {
        std::array::from_fn(|axis| Self::new([0, 1, 2].map(|other| (other + 3 - axis) % 3), 0))
    }

    /// What becomes of a cubie that has so many `ways` to lie, and of its code.
    pub(super) fn of_cubie(&self, cubie: usize, code: u8, ways: usize) -> (usize, u8) {
        let stickers = if ways == 3 { &self.corners } else { &self.edges };
        // The image's code is where its first sticker is.
        let is_first = |&step: &usize| usize::from(stickers[cubie * ways + step]) % ways == 0;
        let step = (0..ways).find(is_first).unwrap_or(0);
        (usize::from(stickers[cubie * ways]) / ways, stickers[twisted(code.into(), step, ways)])
    }

    /// The cube that the images of this one's turns make.
    pub(super) fn of_cube(&self, cube: &Cube) -> Cube {
        let mut image = *cube;
        for (images, codes, ways) in [
            (&mut image.corners[..], &cube.corners[..], 3),
            (&mut image.edges[..], &cube.edges[..], 2),
        ] {
            for (cubie, &code) in codes.iter().enumerate() {
                let (cubie, code) = self.of_cubie(cubie, code, ways);
                images[cubie] = code;
            }
        }
        image
    }

    /// Each turn's image.
    pub(super) fn of_turns(&self) -> [Turn; TURNS] {
        std::array::from_fn(|turn| {
            let image = self.of_cube(&Cube::SOLVED.turned(Turn(turn as u8)));
            Turn::along(&[Cube::SOLVED, image])[0]
        })
    }
}
