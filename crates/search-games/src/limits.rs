//! When a search must answer.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use search_core::{Budget, Meter};

use crate::Ending;

/// Stops searches from another thread. Its clones are the same signal.
#[derive(Clone, Debug, Default)]
pub struct StopSignal(Arc<AtomicBool>);

impl StopSignal {
    /// Has every search that was given this signal answer now.
    pub fn stop(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`stop`](Self::stop) has been called.
    pub fn is_stopped(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// How far and how long to search. The default has no limit but [`MAX_DEPTH`](Self::MAX_DEPTH).
///
/// ```
/// use std::time::Duration;
/// use search_games::{Limits, StopSignal};
///
/// let signal = StopSignal::default();
/// let limits = Limits::time(Duration::from_millis(10)).with_depth(12).with_stop(signal.clone());
/// assert_eq!(limits.depth, 12);
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// How many moves to look ahead. It is taken to be from 1 to [`MAX_DEPTH`](Self::MAX_DEPTH).
    pub depth: u8,
    /// The time, and as expansions the positions visited. A search's memory does not grow.
    pub budget: Budget,
    /// A way to end the search early.
    pub stop: Option<StopSignal>,
}

impl Default for Limits {
    fn default() -> Self {
        Self { depth: Self::MAX_DEPTH, budget: Budget::UNLIMITED, stop: None }
    }
}

impl Limits {
    /// The deepest that a search goes, quiescence aside.
    pub const MAX_DEPTH: u8 = 250;

    /// Looks `depth` moves ahead, however long that takes.
    pub fn depth(depth: u8) -> Self {
        Self::default().with_depth(depth)
    }

    /// Looks as far ahead as `time` allows.
    pub fn time(time: Duration) -> Self {
        Self::default().with_budget(Budget::UNLIMITED.with_time(time))
    }

    /// Limits the depth too.
    #[must_use]
    pub fn with_depth(self, depth: u8) -> Self {
        Self { depth, ..self }
    }

    /// Replaces the budget.
    #[must_use]
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Heeds a signal too.
    #[must_use]
    pub fn with_stop(self, signal: StopSignal) -> Self {
        Self { stop: Some(signal), ..self }
    }

    pub(crate) fn last_depth(&self) -> u8 {
        self.depth.clamp(1, Self::MAX_DEPTH)
    }
}

/// Counts a search's work, and says when its limits are reached.
pub(crate) struct Watch {
    pub(crate) nodes: u64,
    pub(crate) leaves: u64,
    /// How often a value has rested on an estimate. If an iteration adds none, its value is exact.
    pub(crate) guesses: u64,
    next_look: u64,
    meter: Meter,
    stop: Option<StopSignal>,
}

impl Watch {
    /// Few enough positions that even a slow game overshoots a deadline by microseconds.
    const INTERVAL: u64 = 64;

    pub(crate) fn start(limits: &Limits) -> Self {
        let (meter, stop) = (Meter::start(&limits.budget, 0), limits.stop.clone());
        Self { nodes: 0, leaves: 0, guesses: 0, next_look: 0, meter, stop }
    }

    /// Counts one more position, if the limits allow it.
    #[inline(always)]
    pub(crate) fn visit(&mut self) -> Result<(), Ending> {
        if self.nodes >= self.next_look {
            self.look()?;
        }
        self.nodes += 1;
        Ok(())
    }

    #[cold]
    fn look(&mut self) -> Result<(), Ending> {
        if self.stop.as_ref().is_some_and(StopSignal::is_stopped) {
            return Err(Ending::Stopped);
        }
        self.meter.check(self.nodes, || 0).map_err(Ending::BudgetExhausted)?;
        self.next_look = self.nodes + self.meter.allowance(self.nodes).min(Self::INTERVAL);
        Ok(())
    }
}
