//! IDA\* on several threads, with the same answer as on one.
//!
//! Every thread walks the top of the tree, and numbers the nodes at one depth as it comes to them.
//! It looks under only those whose numbers it has drawn from a shared counter, so there is no queue
//! of work to build. An iteration ends before the next begins, so the path is optimal. A goal
//! stops the threads that are on later nodes, and those on earlier ones finish, so it is the path
//! that one thread would have found.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use search_core::{Budget, Domain, Goal, Heuristic, Meter, Outcome, Problem, Stats};

use super::descent::{Alone, Ending, Findings, Overseer, descend};
use super::{IdaStar, Pruning, deepen};

/// Until it has expanded this many states, a search is too small to be worth sharing.
const WARM_UP: u64 = 20_000;
/// Subtrees differ greatly in size, so each thread should have many.
const SUBTREES_A_THREAD: u64 = 1000;
/// The expansions between two looks at what the other threads have done.
const INTERVAL: u64 = 1024;

impl<P: Sync> IdaStar<P> {
    /// [`search`](Self::search) on `threads` threads. It finds the same path, but counts more
    /// nodes, and may overrun a limit on expansions by a thousand for each thread.
    pub fn search_in_parallel<D>(
        &self,
        problem: &Problem<'_, D, impl Goal<D> + Sync, impl Heuristic<D> + Sync>,
        budget: &Budget,
        threads: usize,
    ) -> Outcome<D::State, D::Cost>
    where
        D: Domain<State: Sync, Action: Clone + Send> + Sync,
        P: Pruning<D>,
    {
        let mut alone = Alone(Meter::start(budget, 0));
        let mut depth = 1;
        deepen(problem, |root, bound, stats| {
            if threads <= 1 || stats.expanded < WARM_UP {
                return descend(problem, &self.pruning, root, (bound, stats), &mut alone, &mut ());
            }
            let run = |shared: &Shared, depth, subtree| {
                let mut share = Share {
                    shared,
                    meter: alone.0.clone(),
                    height: depth,
                    passed: 0,
                    subtree,
                    reported: 0,
                };
                let findings = descend(
                    problem,
                    &self.pruning,
                    root,
                    (bound, Stats::default()),
                    &mut share,
                    &mut (),
                );
                match findings.ending {
                    Ending::Solved => shared.last_subtree.fetch_min(share.passed, Relaxed),
                    Ending::OverBudget(_) => shared.last_subtree.swap(0, Relaxed),
                    _ => 0,
                };
                (findings, share.passed)
            };
            // Walk the top alone, deeper and deeper, until it has enough subtrees under it.
            while let (Findings { ending: Ending::Exhausted, .. }, subtrees @ 1..) =
                run(&Shared::new(stats), depth, None)
                && subtrees < SUBTREES_A_THREAD * threads as u64
            {
                depth += 1 + depth / 8;
            }
            let shared = Shared::new(stats);
            let work = || run(&shared, depth, Some(shared.next_subtree.fetch_add(1, Relaxed)));
            let results = std::thread::scope(|scope| {
                let others: Vec<_> = (1..threads).map(|_| scope.spawn(work)).collect();
                let mut results = vec![work()];
                for other in others {
                    results.push(
                        other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                    );
                }
                results
            });
            merge(results, stats)
        })
    }
}

/// The threads' findings as one, for a search that had done `before`.
fn merge<D: Domain>(mut results: Vec<(Findings<D>, u64)>, before: Stats) -> Findings<D> {
    // The first goal in depth-first order counts, and failing that any limit that was hit.
    results.sort_by_key(|(Findings { ending, .. }, passed)| {
        (*ending != Ending::Solved, !matches!(ending, Ending::OverBudget(_)), *passed)
    });
    let (mut merged, _) = results.swap_remove(0);
    merged.stats += before;
    for (findings, _) in results {
        merged.stats += findings.stats;
        merged.next_bound = merged.next_bound.min(findings.next_bound);
    }
    merged
}

struct Shared {
    next_subtree: AtomicU64,
    /// A thread that has passed more subtrees than this can stop.
    last_subtree: AtomicU64,
    expanded: AtomicU64,
}

impl Shared {
    fn new(before: Stats) -> Self {
        Self {
            next_subtree: 0.into(),
            last_subtree: u64::MAX.into(),
            expanded: before.expanded.into(),
        }
    }
}

/// One thread's part in an iteration.
struct Share<'s> {
    shared: &'s Shared,
    meter: Meter,
    /// How far the current node is above the subtrees' roots.
    height: isize,
    /// How many of those roots this thread has come to.
    passed: u64,
    /// The subtree that it has drawn. With `None` it enters none, and only counts them.
    subtree: Option<u64>,
    reported: u64,
}

impl Share<'_> {
    #[cold]
    fn has_drawn_next(&mut self) -> bool {
        if self.subtree.is_some_and(|done| done < self.passed) {
            self.subtree = Some(self.shared.next_subtree.fetch_add(1, Relaxed));
        }
        self.passed += 1;
        self.subtree == Some(self.passed - 1)
    }
}

impl Overseer for Share<'_> {
    #[inline(always)]
    fn admits(&mut self) -> bool {
        let is_admitted = self.height != 1 || self.has_drawn_next();
        self.height -= isize::from(is_admitted);
        is_admitted
    }

    #[inline(always)]
    fn leave(&mut self) {
        self.height += 1;
    }

    fn allowance(&mut self, expanded: u64, bytes: usize) -> Result<u64, Ending> {
        if expanded >= self.reported + INTERVAL {
            if self.passed > self.shared.last_subtree.load(Relaxed) {
                return Err(Ending::Abandoned);
            }
            let new = expanded - std::mem::replace(&mut self.reported, expanded);
            let total = self.shared.expanded.fetch_add(new, Relaxed) + new;
            self.meter.check(total, || bytes).map_err(Ending::OverBudget)?;
        }
        Ok(INTERVAL)
    }
}
