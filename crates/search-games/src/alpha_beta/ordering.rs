//! Listing a position's moves, and putting the likely best first.

use super::table::Finding;
use super::{AlphaBeta, Refinement};
use crate::Game;

/// A move that waits to be searched.
#[derive(Clone, Copy)]
pub(super) struct Candidate<M> {
    pub(super) chosen: M,
    /// Its place as generated, which is how the table knows it.
    pub(super) number: u8,
    pub(super) priority: i32,
}

/// Adds `moves` to `candidates`.
#[inline(always)]
pub(super) fn list<M>(candidates: &mut Vec<Candidate<M>>, moves: impl Iterator<Item = M>) {
    let mut number = 0u8;
    for chosen in moves {
        candidates.push(Candidate { chosen, number, priority: 0 });
        number = number.saturating_add(1);
    }
}

impl<G: Game> AlphaBeta<G> {
    #[inline(always)]
    pub(super) fn list_moves<const TO_END: bool>(&mut self, state: &G::State) {
        if TO_END && self.refinements.has(Refinement::Knowledge) {
            list(&mut self.candidates, self.game.useful_moves(state));
        } else {
            list(&mut self.candidates, self.game.moves(state));
        }
    }

    /// Brings to `first` the move on the previous iteration's line, or else the one that the table has
    /// `known` to be best. Returns whether there was such a move.
    #[inline(always)]
    pub(super) fn put_previous_best_first<const TO_END: bool>(
        &mut self,
        first: usize,
        known: u8,
    ) -> bool {
        let moves = &mut self.candidates[first..];
        let at = match if TO_END { None } else { self.previous.pop() } {
            Some(previous) => moves.iter().position(|candidate| candidate.chosen == previous),
            None if known == Finding::NO_MOVE
                || !self.refinements.has(Refinement::PreviousOrder) =>
            {
                None
            }
            None => Some(usize::from(known)).filter(|&at| at < moves.len()),
        };
        if let Some(at) = at {
            (0..at).rev().for_each(|before| moves.swap(before, before + 1));
        }
        at.is_some()
    }

    /// Starts loading the table's entries for the children of the moves from `first` on, so that the
    /// waits for memory overlap with each other and with the sorting.
    #[inline(always)]
    pub(super) fn prefetch_children<const TO_END: bool>(&self, state: &G::State, first: usize) {
        for candidate in &self.candidates[first..] {
            if let Some(key) = self.key::<TO_END>(&self.game.play(state, candidate.chosen)) {
                self.table.prefetch(key);
            }
        }
    }

    /// Sorts the moves from `first` on by priority, keeping the order of equals.
    #[inline(always)]
    pub(super) fn sort_moves(&mut self, state: &G::State, first: usize) {
        let moves = &mut self.candidates[first..];
        if moves.len() < 2 || !self.refinements.has(Refinement::StaticOrder) {
            return;
        }
        // By insertion, because the lists are short and mostly in order.
        for next in 0..moves.len() {
            let candidate = Candidate {
                priority: self.game.priority(state, moves[next].chosen),
                ..moves[next]
            };
            let mut at = next;
            while at > 0 && moves[at - 1].priority < candidate.priority {
                moves[at] = moves[at - 1];
                at -= 1;
            }
            moves[at] = candidate;
        }
    }
}
