//! Othello's rule on a bitboard, with A1 as bit 0. The four directions of each shift are an array, so
//! that they become one vector operation where the processor has it.

const STEPS: [u32; 4] = [1, 8, 7, 9];
/// A disc on the left or right edge can be flanked only within its column.
const INSIDE: u64 = 0x7E7E_7E7E_7E7E_7E7E;
const FLANKABLE: [u64; 4] = [INSIDE, u64::MAX, INSIDE, INSIDE];

/// The unbroken runs of `others` that start next to one of `from`, in the direction of `shift`.
#[inline(always)]
fn runs(from: u64, others: u64, step: u32, shift: impl Fn(u64, u32) -> u64) -> u64 {
    let pairs = others & shift(others, step);
    let mut run = others & shift(from, step);
    run |= others & shift(run, step);
    run |= pairs & shift(run, 2 * step);
    run | pairs & shift(run, 2 * step)
}

/// The union of what `along` gives for each line's step and flankable discs.
#[inline(always)]
fn in_all_lines(others: u64, along: impl Fn(u32, u64) -> u64) -> u64 {
    let mut found = 0;
    for at in 0..STEPS.len() {
        found |= along(STEPS[at], others & FLANKABLE[at]);
    }
    found
}

/// The empty squares on which `mine` would flank some of `others`.
#[inline(always)]
pub(super) fn legal_squares(mine: u64, others: u64) -> u64 {
    let ends = in_all_lines(
        others,
        #[inline(always)]
        |step, others| {
            runs(mine, others, step, |x, by| x << by) << step
                | runs(mine, others, step, |x, by| x >> by) >> step
        },
    );
    ends & !(mine | others)
}

/// The discs of `others` that a new one on `placed` flanks.
#[inline(always)]
pub(super) fn flanked(mine: u64, others: u64, placed: u64) -> u64 {
    in_all_lines(
        others,
        #[inline(always)]
        |step, others| {
            let (up, down) = (
                runs(placed, others, step, |x, by| x << by),
                runs(placed, others, step, |x, by| x >> by),
            );
            (if up << step & mine != 0 { up } else { 0 })
                | (if down >> step & mine != 0 { down } else { 0 })
        },
    )
}
