//! The horizon, and the search of noisy moves beyond it. There the mover may take the position's
//! estimate in place of any move, unless it must respond to a threat.

use super::descent::{Place, Window};
use super::ordering::list;
use super::{AlphaBeta, Refinement};
use crate::value::Scale;
use crate::{Ending, Game};

/// The most noisy moves in a row, so that the search ends even if they do not.
const MAX_NOISY_PLIES: u8 = 32;

impl<G: Game> AlphaBeta<G> {
    /// The value of an unfinished position at the horizon.
    #[inline(always)]
    pub(super) fn at_horizon(
        &mut self,
        state: &G::State,
        place: Place,
        window: Window,
    ) -> Result<i32, Ending> {
        let depth = if self.refinements.has(Refinement::Quiescence) { MAX_NOISY_PLIES } else { 0 };
        self.settle(state, Place { depth, ..place }, window)
    }

    /// Inlined, so that a game with no noisy moves pays nothing for them.
    #[inline(always)]
    fn settle(&mut self, state: &G::State, place: Place, window: Window) -> Result<i32, Ending> {
        self.watch.leaves += 1;
        self.watch.guesses += 1;
        let mut standing =
            place.sign * Scale::estimate(self.game.evaluate(state, self.scale.player));
        let first = self.candidates.len();
        if place.depth > 0 && self.game.must_respond(state) {
            list(&mut self.candidates, self.game.moves(state));
            standing = if self.candidates.len() > first { -Scale::INFINITY } else { standing };
        } else if place.depth > 0 && standing < window.beta {
            list(&mut self.candidates, self.game.noisy_moves(state));
        }
        if self.candidates.len() == first {
            return Ok(standing);
        }
        self.follow_noise(state, first, standing, place, window)
    }

    /// The best of `standing` and the moves that are listed from `first` on.
    fn follow_noise(
        &mut self,
        state: &G::State,
        first: usize,
        standing: i32,
        place: Place,
        window: Window,
    ) -> Result<i32, Ending> {
        self.sort_moves(state, first);
        let (mut best, ply) = (standing, place.ply + 1);
        for at in first..self.candidates.len() {
            self.watch.visit()?;
            let child = self.game.play(state, self.candidates[at].chosen);
            best = best.max(match self.game.result(&child, self.scale.player) {
                Some(result) => place.sign * self.scale.finished(result, ply),
                None => {
                    let below = Place {
                        ply,
                        depth: place.depth - 1,
                        sign: self.scale.sign(&self.game, &child),
                    };
                    let (turn, alpha) = (place.sign * below.sign, window.alpha.max(best));
                    turn * self.settle(&child, below, Window { alpha, ..window }.times(turn))?
                }
            });
            if best >= window.beta {
                break;
            }
        }
        self.candidates.truncate(first);
        Ok(best)
    }
}
