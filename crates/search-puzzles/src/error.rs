//! What can be wrong with a puzzle or its state.

use std::ops::RangeInclusive;

/// Why a puzzle or a state cannot be made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its variant and its fields mean")]
pub enum PuzzleError {
    #[error("{what} must be from {} to {}, not {found}", range.start(), range.end())]
    Range { what: &'static str, range: RangeInclusive<usize>, found: usize },
    #[error("the pieces must be 0 to {last}, each once, and {missing} is missing")]
    NotAPermutation { last: usize, missing: usize },
    #[error("{} is not a turn: the turns are U, D, L, R, F and B, alone or with ', - or 2", search_io::quoted(.0))]
    NotATurn(String),
    #[error(
        "{} is not a turn: the turns are U, D, L, R, F and B, the wide ones such as Rw or r, the slices M, E and S, \
         and the rotations x, y and z, each alone or with ' or 2",
        search_io::quoted(.0)
    )]
    NotAMove(String),
}

pub(crate) fn check_range(
    what: &'static str,
    found: usize,
    range: RangeInclusive<usize>,
) -> Result<(), PuzzleError> {
    if range.contains(&found) { Ok(()) } else { Err(PuzzleError::Range { what, range, found }) }
}
