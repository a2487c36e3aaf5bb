//! What follows from the eight cells around one. A set of steps has a bit for each of [`Direction::ALL`].

use crate::{Direction, Movement};

/// The portable x86-64 target has no instruction that counts bits.
pub(crate) const MOVE_COUNTS: [u8; 256] = {
    let mut counts = [0; 256];
    let mut moves = 0;
    while moves < 256 {
        counts[moves] = moves.count_ones() as u8;
        moves += 1;
    }
    counts
};

/// The legal steps, given a bit for each of [`Direction::ALL`] whose cell is passable.
pub(crate) fn legal_moves(open: u8, movement: Movement) -> u8 {
    let straight = open & 0xF;
    // Diagonal i lies between straight directions i and i + 1.
    let both_sides_open = straight & (straight >> 1 | straight << 3);
    match movement {
        Movement::Four => straight,
        Movement::Eight => open & (both_sides_open << 4 | 0xF),
        Movement::EightCuttingCorners => open,
    }
}

/// Which of the cells that `moves` reach are a legal step from one another.
pub(crate) fn ring(moves: u8, movement: Movement) -> [u8; 8] {
    let reaches = |offset| {
        Direction::ALL.iter().any(|&way| way.offset() == offset && moves >> way as u8 & 1 == 1)
    };
    let are_joined =
        |(ax, ay): (i32, i32), (bx, by): (i32, i32)| match ((ax - bx).abs(), (ay - by).abs()) {
            (0, 1) | (1, 0) => true,
            // This step passes between the centre and the corner cell that the two have in common.
            (1, 1) => movement == Movement::EightCuttingCorners || reaches((ax + bx, ay + by)),
            _ => false,
        };
    Direction::ALL.map(|from| {
        let joined = Direction::ALL.into_iter().filter(|to| {
            reaches(from.offset()) && reaches(to.offset()) && are_joined(from.offset(), to.offset())
        });
        joined.fold(0, |set, to| set | 1 << to as u8)
    })
}

/// The step with this offset, as a set; empty for no offset.
fn only(offset: (i32, i32)) -> u8 {
    Direction::ALL.iter().find(|way| way.offset() == offset).map_or(0, |&way| 1 << way as u8)
}

/// The steps that follow `arrived` in open country. Of all the shortest paths there, this keeps the one
/// that goes diagonally first, or with four neighbours vertically.
pub(crate) fn natural_moves(arrived: Direction, movement: Movement) -> u8 {
    let (dx, dy) = arrived.offset();
    match movement {
        Movement::Four if dy != 0 => only((0, dy)) | only((1, 0)) | only((-1, 0)),
        _ => only((dx, dy)) | only((dx, 0)) | only((0, dy)),
    }
}

/// The legal steps that a shortest path may need after `arrived`: the natural ones, and those that an
/// obstacle forces (Harabor and Grastien 2011 and 2012).
///
/// `around` is the cell's legal steps. With four neighbours, its upper half is those of the cell before.
pub(crate) fn onward_moves(around: u8, arrived: Option<Direction>, movement: Movement) -> u8 {
    let legal = if movement == Movement::Four { around & 0xF } else { around };
    let Some(arrived) = arrived else { return legal };
    let ((dx, dy), can) = (arrived.offset(), |offset| legal & only(offset) != 0);
    let forced = |(sx, sy): (i32, i32)| match (movement, arrived.is_diagonal()) {
        (Movement::Four, _) if around >> 4 & only((sx, sy)) == 0 => only((sx, sy)),
        (Movement::Eight, false) if can((sx, sy)) && !can((sx - dx, sy - dy)) => {
            only((sx, sy)) | only((sx + dx, sy + dy))
        }
        (Movement::EightCuttingCorners, false) if !can((sx, sy)) => only((sx + dx, sy + dy)),
        (Movement::EightCuttingCorners, true) if !can(((sx - dx) / 2, (sy - dy) / 2)) => {
            only((sx, sy))
        }
        _ => 0,
    };
    legal & (natural_moves(arrived, movement) | forced((dy, -dx)) | forced((-dy, dx)))
}
