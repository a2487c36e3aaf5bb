//! What abstract searches have spent, and limits on that.

use search_core::{Budget, Limit, Meter, Stats};

/// The work behind a heuristic's answers so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Effort {
    /// Summed over the abstract levels.
    pub stats: Stats,
    /// The states that are stored, at all levels.
    pub entries: u64,
    /// The limit that was reached. From then on the heuristic does no more work, and gives zero
    /// where it does not already know better.
    pub limit: Option<Limit>,
}

/// A heuristic that searches.
pub trait OnDemand {
    /// Limits its work from now on, since one answer can take very long.
    fn limit(&self, budget: &Budget);

    /// The work so far.
    fn effort(&self) -> Effort;
}

pub(crate) struct Account {
    meter: Meter,
    pub(crate) effort: Effort,
    /// Roughly what one stored state takes, with its share of the tables around it.
    entry_bytes: usize,
}

impl Account {
    pub(crate) fn new<S>() -> Self {
        Self {
            meter: Meter::start(&Budget::UNLIMITED, 0),
            effort: Effort::default(),
            entry_bytes: size_of::<S>() + 40,
        }
    }

    pub(crate) fn limit(&mut self, budget: &Budget) {
        (self.meter, self.effort.limit) = (Meter::start(budget, self.effort.stats.expanded), None);
    }

    /// Counts an expansion, unless the budget has run out.
    #[inline]
    pub(crate) fn spend(&mut self) -> Result<(), Limit> {
        let Effort { stats, entries, limit } = &mut self.effort;
        *limit = limit.or_else(|| {
            self.meter.check(stats.expanded, || *entries as usize * self.entry_bytes).err()
        });
        stats.expanded += u64::from(limit.is_none());
        limit.map_or(Ok(()), Err)
    }
}
