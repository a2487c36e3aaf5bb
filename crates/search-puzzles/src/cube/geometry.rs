//! What each turn does to each cubie, worked out from the cube's shape when the crate is compiled.
//!
//! A cubie is a point with coordinates of −1, 0 or 1, and one of its stickers faces along an axis.
//! The axes are y (up), x (right) and z (front), in that order.

use super::TURNS;

pub(super) type Point = [i8; 3];

/// For the faces U, D, L, R, F and B, which end of its axis each is at.
pub(super) const SIDES: [i8; 6] = [1, -1, -1, 1, 1, -1];

/// The face that the sticker with this code is on.
pub(super) fn face_of(code: usize, stickers: usize) -> usize {
    let (point, facing) = decode(code, stickers);
    2 * facing + usize::from(point[facing] != SIDES[2 * facing])
}

/// For each turn and each corner's code, its code afterwards.
pub(super) static CORNER_TURNS: [[u8; 32]; TURNS] = turns(3);
/// The same for edges.
pub(super) static EDGE_TURNS: [[u8; 32]; TURNS] = turns(2);

/// The point and the sticker's axis for a code, of a cubie that has so many `stickers`.
pub(super) const fn decode(code: usize, stickers: usize) -> (Point, usize) {
    const fn sign(bit: usize) -> i8 {
        if bit.is_multiple_of(2) { 1 } else { -1 }
    }
    let (place, twist) = (code / stickers, code % stickers);
    if stickers == 3 {
        // Twists count the same way round at every corner, so mirror-image corners reverse the axes.
        let point = [sign(place / 4), sign(place / 2), sign(place)];
        (point, if point[0] * point[1] * point[2] > 0 { twist } else { (3 - twist) % 3 })
    } else {
        let (a, b) = (sign(place / 2), sign(place));
        [([a, b, 0], [0, 1][twist]), ([a, 0, b], [0, 2][twist]), ([0, a, b], [2, 1][twist])]
            [place / 4]
    }
}

/// A clockwise quarter turn of a face, which are U, D, L, R, F and B in order.
const fn quarter_turn(code: usize, stickers: usize, face: usize) -> usize {
    let (axis, side) = (face / 2, SIDES[face]);
    let (mut point, mut facing) = decode(code, stickers);
    if point[axis] == side {
        let (a, b) = ((axis + 1) % 3, (axis + 2) % 3);
        (point[a], point[b]) = (-side * point[b], side * point[a]);
        facing = if facing == axis { axis } else { a + b - facing };
    }
    encode(point, facing, stickers)
}

/// The code of the sticker at `point` that faces along the axis `facing`, which must be one of its stickers'.
pub(super) const fn encode(point: Point, facing: usize, stickers: usize) -> usize {
    let mut image = 0;
    loop {
        let (other, other_facing) = decode(image, stickers);
        if other[0] == point[0]
            && other[1] == point[1]
            && other[2] == point[2]
            && other_facing == facing
        {
            return image;
        }
        image += 1;
    }
}

const fn turns(stickers: usize) -> [[u8; 32]; TURNS] {
    let (mut table, mut at) = ([[0; 32]; TURNS], 0);
    while at < TURNS * 24 {
        let (turn, code) = (at / 24, at % 24);
        let before = if turn % 3 == 0 { code } else { table[turn - 1][code] as usize };
        table[turn][code] = quarter_turn(before, stickers, turn / 3) as u8;
        at += 1;
    }
    table
}
