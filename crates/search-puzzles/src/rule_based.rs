//! Puzzles that are simply rules.

use search_abstraction::{Rule, Rules, Term};

use crate::PuzzleError;
use crate::error::check_range;

/// TopSpin: `tokens` tokens on a ring, of which any `turned` neighbours can be reversed. Turning the
/// ring is free, so each rotation of 0, 1, 2 and so on is a goal.
///
/// # Errors
///
/// Unless `tokens` is from 2 to 64, and `turned` from 2 to `tokens`.
#[allow(
    clippy::missing_panics_doc,
    reason = "the sizes are checked to be within the limits of rules"
)]
pub fn top_spin(tokens: usize, turned: usize) -> Result<Rules, PuzzleError> {
    check_range("the number of tokens", tokens, 2..=64)?;
    check_range("the size of the turnstile", turned, 2..=tokens)?;
    let reverse = |first: usize| {
        let moves: Vec<_> = (0..turned)
            .map(|at| ((first + at) % tokens, (first + turned - 1 - at) % tokens))
            .collect();
        Rule::moving(tokens, &moves)
    };
    let rotation =
        |first: usize| (0..tokens).map(|at| Term::Value(((first + at) % tokens) as u8)).collect();
    let rules = Rules::new(
        vec![tokens],
        vec![0; tokens],
        (0..tokens).map(reverse).collect(),
        (0..tokens).map(rotation).collect(),
    );
    let rules = rules.expect("the sizes were checked");
    let is_even = |ring: &[u8]| {
        (0..ring.len())
            .map(|at| ring[..at].iter().filter(|&&t| t > ring[at]).count())
            .sum::<usize>()
            % 2
            == 0
    };
    // A reversal is turned / 2 swaps, and a rotation tokens − 1. If both are even, so must the start be.
    Ok(if (turned / 2).is_multiple_of(2) && tokens % 2 == 1 {
        rules.solvable_only_if(is_even)
    } else {
        rules
    })
}

/// The arrow puzzle: `count` arrows point up (1) or down (0), and a move flips two neighbours. The
/// goal is all up.
///
/// # Errors
///
/// If `count` is 0 or over 256.
#[allow(
    clippy::missing_panics_doc,
    reason = "the sizes are checked to be within the limits of rules"
)]
pub fn arrows(count: usize) -> Result<Rules, PuzzleError> {
    check_range("the number of arrows", count, 1..=256)?;
    let flip = |(at, both): (usize, u8)| {
        let mut rule = Rule::moving(count, &[]).when(at, both & 1).when(at + 1, both >> 1);
        rule.actions[at..at + 2]
            .copy_from_slice(&[Term::Value(!both & 1), Term::Value(!both >> 1 & 1)]);
        rule
    };
    let flips =
        (0..count - 1).flat_map(|at| (0..4).map(move |both| (at, both))).map(flip).collect();
    let rules = Rules::new(vec![2], vec![0; count], flips, vec![vec![Term::Value(1); count]])
        .expect("the size was checked");
    Ok(rules.solvable_only_if(|arrows| arrows.iter().filter(|&&arrow| arrow == 0).count() % 2 == 0))
}
