//! Limits on a search.

use std::fmt;
use std::time::{Duration, Instant};

/// How much one call to a search may spend. The default has no limits.
///
/// ```
/// use std::time::Duration;
/// use search_core::Budget;
///
/// let frame = Budget::UNLIMITED.with_expansions(5_000).with_time(Duration::from_millis(2));
/// assert_eq!(frame.expansions, Some(5_000));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Budget {
    /// The most states to expand.
    pub expansions: Option<u64>,
    /// The longest to run.
    pub time: Option<Duration>,
    /// The most bytes for the search's own tables. What states hold on the heap is not counted.
    pub memory: Option<usize>,
}

impl Budget {
    /// No limits.
    pub const UNLIMITED: Self = Self { expansions: None, time: None, memory: None };

    /// Limits the states expanded.
    #[must_use]
    pub const fn with_expansions(self, expansions: u64) -> Self {
        Self { expansions: Some(expansions), ..self }
    }

    /// Limits the time taken.
    #[must_use]
    pub const fn with_time(self, time: Duration) -> Self {
        Self { time: Some(time), ..self }
    }

    /// Limits the bytes held.
    #[must_use]
    pub const fn with_memory(self, bytes: usize) -> Self {
        Self { memory: Some(bytes), ..self }
    }
}

/// The part of a [`Budget`] that ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// [`Budget::expansions`].
    Expansions,
    /// [`Budget::time`].
    Time,
    /// [`Budget::memory`].
    Memory,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Expansions => "expansion limit",
            Self::Time => "time limit",
            Self::Memory => "memory limit",
        })
    }
}

/// A [`Budget`] being spent, for those who write algorithms.
///
/// A check is one comparison; time and memory are looked at every few dozen expansions, and the
/// clock is never read unless the budget has a time.
#[derive(Clone, Debug)]
pub struct Meter {
    next_look: u64,
    last_expansion: u64,
    deadline: Option<Instant>,
    memory: Option<usize>,
}

impl Meter {
    const INTERVAL: u64 = 64;

    /// Starts spending, for a search that has already expanded `expanded` states.
    pub fn start(budget: &Budget, expanded: u64) -> Self {
        Self {
            next_look: expanded,
            last_expansion: expanded.saturating_add(budget.expansions.unwrap_or(u64::MAX)),
            deadline: budget.time.and_then(|time| Instant::now().checked_add(time)),
            memory: budget.memory,
        }
    }

    /// Whether a search that has expanded `expanded` states and holds `bytes` may go on.
    #[inline]
    pub fn check(&mut self, expanded: u64, bytes: impl FnOnce() -> usize) -> Result<(), Limit> {
        if expanded < self.next_look { Ok(()) } else { self.look(expanded, bytes) }
    }

    /// How many expansions may follow a check that passed, before the next is due. At least one.
    pub fn allowance(&self, expanded: u64) -> u64 {
        self.next_look.saturating_sub(expanded).max(1)
    }

    #[cold]
    fn look(&mut self, expanded: u64, bytes: impl FnOnce() -> usize) -> Result<(), Limit> {
        if expanded >= self.last_expansion {
            return Err(Limit::Expansions);
        }
        if self.memory.is_some_and(|memory| bytes() > memory) {
            return Err(Limit::Memory);
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Limit::Time);
        }
        let watched = self.memory.is_some() || self.deadline.is_some();
        let interval = if watched { Self::INTERVAL } else { u64::MAX };
        self.next_look = expanded.saturating_add(interval).min(self.last_expansion);
        Ok(())
    }
}
