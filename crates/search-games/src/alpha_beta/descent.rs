//! The recursion. Values are the mover's, and may lie outside the window, where they are bounds.
//!
//! `TO_END` is solving: there is no horizon, and values are the game's own results. `FAST` says that
//! the code is being compiled for a processor with bit counting and wide shifts, which is what
//! bitboards spend their time on; the game's methods are inlined into it.

use super::table::Finding;
use super::{AlphaBeta, Refinement};
use crate::decision::extend_line;
use crate::value::Scale;
use crate::{Ending, Game};

/// With fewer moves left than this, solving a position costs less than sorting or storing it.
const FEW_MOVES_LEFT: u8 = 5;

/// The values that matter: those above `alpha` and below `beta`.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub(super) alpha: i32,
    pub(super) beta: i32,
}

impl Window {
    pub(super) const WHOLE: Self = Self { alpha: -Scale::INFINITY, beta: Scale::INFINITY };

    /// The null window that asks only whether a value is above `alpha`.
    pub(super) fn above(alpha: i32) -> Self {
        Self { alpha, beta: alpha + 1 }
    }

    fn is_null(self) -> bool {
        self.alpha + 1 == self.beta
    }

    /// As the same side sees it if `sign` is 1, and as the other does if it is -1.
    #[inline(always)]
    pub(super) fn times(self, sign: i32) -> Self {
        if sign > 0 { self } else { Self { alpha: -self.beta, beta: -self.alpha } }
    }
}

/// Where in the tree a position is.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// The moves from the root.
    pub(super) ply: u16,
    /// The moves to the horizon.
    pub(super) depth: u8,
    /// 1 if the root's player is to move, and else -1.
    pub(super) sign: i32,
}

type Backed = Result<i32, Ending>;

impl<G: Game> AlphaBeta<G> {
    /// The root's value. If that is above alpha, the first of `lines` has its line.
    pub(super) fn search_root<const TO_END: bool>(
        &mut self,
        state: &G::State,
        depth: u8,
        window: Window,
    ) -> Backed {
        self.candidates.clear();
        self.lines[0].clear();
        let place = Place { ply: 0, depth, sign: 1 };
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("popcnt")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("avx2")
        {
            return self.search::<TO_END, true>(state, place, window);
        }
        self.search::<TO_END, false>(state, place, window)
    }

    #[inline(always)]
    #[allow(unsafe_code, reason = "code for a processor's own features can be called no other way")]
    fn search<const TO_END: bool, const FAST: bool>(
        &mut self,
        state: &G::State,
        place: Place,
        window: Window,
    ) -> Backed {
        #[cfg(target_arch = "x86_64")]
        if FAST {
            // SAFETY: `FAST` comes only from `search_root`, which has found these features.
            return unsafe { self.search_fast::<TO_END>(state, place, window) };
        }
        self.search_portably::<TO_END>(state, place, window)
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "popcnt,bmi1,bmi2,avx2")]
    fn search_fast<const TO_END: bool>(
        &mut self,
        state: &G::State,
        place: Place,
        window: Window,
    ) -> Backed {
        self.expand::<TO_END, true>(state, place, window)
    }

    fn search_portably<const TO_END: bool>(
        &mut self,
        state: &G::State,
        place: Place,
        window: Window,
    ) -> Backed {
        self.expand::<TO_END, false>(state, place, window)
    }

    /// The value of an unfinished position above the horizon.
    #[inline(always)]
    fn expand<const TO_END: bool, const FAST: bool>(
        &mut self,
        state: &G::State,
        place: Place,
        window: Window,
    ) -> Backed {
        let is_root = place.ply == 0;
        if !is_root && let Some(bound) = self.bound_by_outlook::<TO_END>(state, place, window) {
            return Ok(bound);
        }
        let first = self.candidates.len();
        self.list_moves::<TO_END>(state);
        let count = self.candidates.len() - first;
        let depth =
            if TO_END { self.game.moves_left(state).unwrap_or(place.depth) } else { place.depth };
        let is_worth_care = if TO_END { count > 1 && depth >= FEW_MOVES_LEFT } else { depth > 1 };

        let key = if is_worth_care { self.key::<TO_END>(state) } else { None };
        let finding = key.and_then(|key| self.table.get(key));
        if let Some(finding) =
            finding.filter(|finding| !is_root && (TO_END || finding.depth == depth))
        {
            let value = if TO_END {
                finding.value
            } else {
                Scale::shifted(finding.value, -i32::from(place.ply))
            };
            // A value inside the window is searched again, which keeps the principal variation whole.
            if (finding.is(Finding::AT_LEAST) && value >= window.beta)
                || (finding.is(Finding::AT_MOST) && value <= window.alpha)
            {
                self.watch.guesses += u64::from(finding.is(Finding::GUESSED));
                self.candidates.truncate(first);
                return Ok(value);
            }
        }
        if key.is_some() && depth > 2 {
            self.prefetch_children::<TO_END>(state, first);
        }
        let known = finding.map_or(Finding::NO_MOVE, |finding| finding.best);
        let unsorted = first + usize::from(self.put_previous_best_first::<TO_END>(first, known));

        let (guesses, mut alpha) = (self.watch.guesses, window.alpha);
        let (mut best, mut best_move) = (-Scale::INFINITY, known);
        for at in first..first + count {
            if at == unsorted && is_worth_care {
                self.sort_moves(state, at);
            }
            let candidate = self.candidates[at];
            let (chosen, whole) = (candidate.chosen, Window { alpha, beta: window.beta });
            let mut asked = match at > first
                && is_worth_care
                && self.refinements.has(Refinement::NullWindows)
            {
                true => Window::above(alpha),
                false => whole,
            };
            let value = loop {
                let value = self.after::<TO_END, FAST>(state, chosen, place, asked)?;
                if asked.beta == whole.beta || value <= alpha || value >= whole.beta {
                    break value;
                }
                asked = whole;
            };
            if !TO_END {
                self.previous.clear();
            }
            best = best.max(value);
            if value > alpha {
                (alpha, best_move) = (value, candidate.number);
                if value < window.beta || is_root {
                    extend_line(&mut self.lines, place.ply, chosen);
                }
                if value >= window.beta {
                    break;
                }
            }
        }
        self.candidates.truncate(first);
        if count == 0 {
            return Ok(if TO_END { 0 } else { place.sign * self.scale.draw });
        }
        if let Some(key) = key {
            let flags = (u8::from(best > window.alpha) * Finding::AT_LEAST)
                | (u8::from(best < window.beta) * Finding::AT_MOST)
                | (u8::from(self.watch.guesses > guesses) * Finding::GUESSED);
            let value = if TO_END { best } else { Scale::shifted(best, place.ply.into()) };
            self.table.put(key, Finding { value, depth, best: best_move, flags });
        }
        Ok(best)
    }

    /// What making a move is worth to the mover.
    #[inline(always)]
    fn after<const TO_END: bool, const FAST: bool>(
        &mut self,
        state: &G::State,
        chosen: G::Move,
        place: Place,
        window: Window,
    ) -> Backed {
        self.watch.visit()?;
        let (child, ply, depth) = (self.game.play(state, chosen), place.ply + 1, place.depth - 1);
        if !window.is_null() {
            self.lines[usize::from(ply)].clear();
        }
        if let Some(result) = self.game.result(&child, self.scale.player) {
            self.watch.leaves += 1;
            return Ok(place.sign
                * if TO_END { Scale::result(result) } else { self.scale.finished(result, ply) });
        }
        let below = Place { ply, depth, sign: self.scale.sign(&self.game, &child) };
        let turn = place.sign * below.sign;
        let value = match depth {
            0 if TO_END => Err(Ending::DepthReached),
            0 => self.at_horizon(&child, below, window.times(turn)),
            _ => self.search::<TO_END, FAST>(&child, below, window.times(turn)),
        };
        Ok(turn * value?)
    }

    /// The least and the most that the game's result can be, for the side of this `sign`.
    #[inline(always)]
    pub(super) fn outlook(&self, state: &G::State, sign: i32) -> (i32, i32) {
        let (least, most) = match self.refinements.has(Refinement::Knowledge) {
            true => self.game.outlook(state, self.scale.player).into_inner(),
            false => (i32::MIN, i32::MAX),
        };
        let Window { alpha, beta } =
            Window { alpha: Scale::result(least), beta: Scale::result(most) }.times(sign);
        (alpha, beta)
    }

    /// A bound that the game's outlook puts on the value, if it lies outside the window.
    #[inline(always)]
    fn bound_by_outlook<const TO_END: bool>(
        &self,
        state: &G::State,
        place: Place,
        window: Window,
    ) -> Option<i32> {
        // Short of the end, an outlook says nothing of estimates: only how large a win or loss can be.
        if !TO_END && window.alpha <= Scale::DECISIVE && window.beta >= -Scale::DECISIVE {
            return None;
        }
        let (mut least, mut most) = self.outlook(state, place.sign);
        if !TO_END {
            least = self.scale.finished(least.min(-1), place.ply + 1);
            most = self.scale.finished(most.max(1), place.ply + 1);
        }
        if most <= window.alpha { Some(most) } else { (least >= window.beta).then_some(least) }
    }

    /// The position's key in the table, which holds values for each root player and both scales.
    #[inline(always)]
    pub(super) fn key<const TO_END: bool>(&self, state: &G::State) -> Option<u64> {
        let view = u64::from(self.scale.player.0) * 2 + u64::from(TO_END);
        let key = if self.table.is_empty() { None } else { self.game.key(state) };
        key.map(|key| key ^ view.wrapping_mul(0xD6E8_FEB8_6659_FD93))
    }
}
