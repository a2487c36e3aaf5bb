//! An algorithm's parameters.

use std::num::NonZeroU32;
use std::time::Duration;

use search_core::{Budget, Weight};
use search_realtime::{Horizon, Lookahead, Representative, RtaOptions};

use crate::Algorithm;

/// What a learning planner may prune.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prune {
    /// The state that it leaves, if that is expendable.
    Expendable,
    /// All that it has expanded, as PALMA does.
    Bridged,
}

/// An algorithm, its parameters, and what is wanted of each run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The algorithm.
    pub algorithm: Algorithm,
    /// The most states that an agent expands for a move. The default is 10, or for RTA\* and LRTA\* no limit.
    pub lookahead: Option<Lookahead>,
    /// How far RTA\* and LRTA\* look. The default is as far as a lookahead or a deadline allows, or else 1.
    pub horizon: Option<Horizon>,
    /// How long RTA\* and LRTA\* think about a move.
    pub deadline: Option<Duration>,
    /// The pruning to add to a learning planner.
    pub prune: Option<Prune>,
    /// The most times that an agent walks to the goal, keeping what it learns.
    pub trials: NonZeroU32,
    /// The seed for breaking ties.
    pub seed: u64,
    /// A\*'s w (by default 1), wLSS-LRTA\*'s w (8) or EDA\*'s C (8).
    pub weight: Option<Weight>,
    /// Where PALMA's bridges end.
    pub representative: Representative,
    /// The limits on each run.
    pub budget: Budget,
    /// The threads that one search may use. Only IDA\* uses more than one.
    pub threads: usize,
    /// Whether answers should have their paths.
    pub wants_path: bool,
}

impl Settings {
    /// The algorithm with its default parameters and no limits.
    pub fn new(algorithm: Algorithm) -> Self {
        Self {
            algorithm,
            lookahead: None,
            horizon: None,
            deadline: None,
            prune: None,
            trials: NonZeroU32::MIN,
            seed: 1,
            weight: None,
            representative: Representative::default(),
            budget: Budget::UNLIMITED,
            threads: 1,
            wants_path: false,
        }
    }

    /// The same settings with another lookahead.
    #[must_use]
    pub fn with_lookahead(self, lookahead: Lookahead) -> Self {
        Self { lookahead: Some(lookahead), ..self }
    }

    pub(crate) fn lookahead_or_default(&self) -> Lookahead {
        self.lookahead.or(Lookahead::new(10).ok()).unwrap_or(Lookahead::ONE)
    }

    pub(crate) fn rta_options(&self) -> RtaOptions {
        let is_limited = self.lookahead.is_some() || self.deadline.is_some();
        let horizon = self.horizon.unwrap_or(if is_limited { Horizon::MAX } else { Horizon::ONE });
        let options = if self.algorithm == Algorithm::Lrta {
            RtaOptions::lrta(horizon)
        } else {
            RtaOptions::rta(horizon)
        };
        let options = self.lookahead.map_or(options, |lookahead| options.with_lookahead(lookahead));
        self.deadline
            .map_or(options, |deadline| options.with_deadline(deadline))
            .with_seed(self.seed)
    }
}
