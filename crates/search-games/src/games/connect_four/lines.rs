//! Fours on a bitboard. A column takes seven bits, from the bottom up; the seventh stays clear, so
//! that no line runs from one column into the next.

/// The lowest cell of each column.
pub(super) const BOTTOM: u64 = 0x0408_1020_4081;
pub(super) const BOARD: u64 = BOTTOM * 0b11_1111;
/// The first, third and fifth rows.
pub(super) const ODD_ROWS: u64 = BOTTOM * 0b01_0101;
pub(super) const EVEN_ROWS: u64 = BOARD & !ODD_ROWS;

/// How far apart neighbours are: up, across, and on the two diagonals.
const STEPS: [u32; 4] = [1, 7, 6, 8];

#[inline(always)]
pub(super) const fn column(number: u8) -> u64 {
    0b11_1111 << (7 * number)
}

/// The union of what `along` gives for each direction's step.
#[inline(always)]
fn in_all_directions(along: impl Fn(u32) -> u64) -> u64 {
    along(STEPS[0]) | along(STEPS[1]) | along(STEPS[2]) | along(STEPS[3])
}

#[inline(always)]
pub(super) fn has_four(stones: u64) -> bool {
    let fours = in_all_directions(|step| {
        let pairs = stones & stones >> step;
        pairs & pairs >> (2 * step)
    });
    fours != 0
}

/// The cells, taken or not, that would make a four with three of `stones`.
#[inline(always)]
pub(super) fn completions(stones: u64) -> u64 {
    let cells = in_all_directions(|step| {
        let (before, after) = (stones << step, stones >> step);
        let (two_before, two_after) = (before & before << step, after & after >> step);
        (two_before & (after | before << (2 * step))) | (two_after & (before | after >> (2 * step)))
    });
    cells & BOARD
}

/// In each column, the cells below the lowest of `cells`; all six if it has none.
#[inline(always)]
pub(super) fn below(cells: u64) -> u64 {
    let stops = cells | BOTTOM << 6;
    (stops - BOTTOM) & !stops
}
