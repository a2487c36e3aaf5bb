//! The tree that IDA\* searches, and what a search of a part of it finds.

use search_core::{Cost, Domain, Goal, Heuristic, Limit, Meter, Path, Problem, Stats, Status};

use super::Pruning;

/// With more goals than this, every state is tested.
const FEW_GOALS: usize = 64;

/// The paths from a problem's starts that a pruning allows.
pub(super) struct Tree<'t, D: Domain, G, H: Heuristic<D>, P> {
    pub(super) problem: &'t Problem<'t, D, G, H>,
    pub(super) pruning: &'t P,
    /// The starts from which a goal may be reached.
    pub(super) roots: Vec<Root<D, H::Memo>>,
    /// No goal has a larger estimate, so other states need no goal test.
    pub(super) goal_h: D::Cost,
}

/// A start, and its memo.
pub(super) struct Root<D: Domain, M> {
    pub(super) state: D::State,
    pub(super) memo: M,
}

/// A node whose f is within an iteration's bound, and all that is under it.
pub(super) struct Subtree<D: Domain, M> {
    /// Its root's place among the tree's.
    pub(super) root: usize,
    /// The moves from there.
    pub(super) moves: Vec<D::Action>,
    pub(super) memo: M,
    /// The bound, less the cost of those moves.
    pub(super) slack: D::Cost,
    /// A hash of its root and its moves, which is the same in every iteration.
    pub(super) key: u64,
    /// The least estimate that the last iteration saw in it, or in the subtree that it was a part of.
    pub(super) promise: D::Cost,
}

/// A search that stands at the top of a [`Subtree`].
pub(super) struct Entry<D: Domain, P: Pruning<D>> {
    pub(super) state: D::State,
    pub(super) scratch: P::Scratch,
    pub(super) trail: P::Trail,
}

/// Why the search of a subtree stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    /// Everything within the bound has been seen.
    Exhausted,
    Solved,
    OverBudget(Limit),
    /// Another thread has made the rest pointless.
    Abandoned,
}

/// What the search of a subtree found.
pub(super) struct Findings<D: Domain> {
    pub(super) ending: Ending,
    pub(super) excess: Excess<D::Cost>,
    /// The least estimate of a node within the bound, if the search keeps it. Otherwise the largest cost.
    pub(super) least_h: D::Cost,
    /// The moves from the subtree's top to where the search stopped, last first.
    pub(super) actions: Vec<D::Action>,
}

impl<D: Domain> Default for Findings<D> {
    fn default() -> Self {
        Self {
            ending: Ending::Exhausted,
            excess: Excess::NONE,
            least_h: Cost::MAX,
            actions: Vec::new(),
        }
    }
}

/// The least by which an f was over the bound, dead ends aside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Excess<C> {
    least: C,
    /// Whether some f was too large for the cost type.
    has_overflowed: bool,
}

impl<C: Cost> Excess<C> {
    pub(super) const NONE: Self = Self { least: C::MAX, has_overflowed: false };

    /// Whether a child is cut off, in which case it is noted. `slack` is the bound less its parent's g.
    #[inline(always)]
    pub(super) fn cuts_off(&mut self, slack: C, cost: C, h: C) -> bool {
        let rest = cost.plus(h);
        let is_over = rest > slack;
        if is_over && (rest.minus(slack) < self.least || rest == C::MAX) {
            self.note(slack, cost, h);
        }
        is_over
    }

    /// The same, with no branch that depends on the answer.
    #[inline(always)]
    pub(super) fn sifts_out(&mut self, slack: C, cost: C, h: C) -> bool {
        let rest = cost.plus(h);
        let is_over = rest > slack;
        // One comparison, which is seldom true.
        if std::hint::select_unpredictable(is_over, rest.minus(slack), C::MAX) < self.least
            || rest == C::MAX
        {
            self.note(slack, cost, h);
        }
        is_over
    }

    #[inline(always)]
    fn note(&mut self, slack: C, cost: C, h: C) {
        std::hint::cold_path();
        let rest = cost.plus(h);
        if rest < C::MAX {
            self.least = self.least.min(rest.minus(slack));
        } else {
            self.has_overflowed |= cost.max(h) < C::MAX;
        }
    }

    pub(super) fn merge(&mut self, other: Self) {
        self.least = self.least.min(other.least);
        self.has_overflowed |= other.has_overflowed;
    }

    /// The bound after `bound`, if any child was cut off. It is the largest cost if it overflowed.
    pub(super) fn next_bound(self, bound: C) -> Option<C> {
        // With floats, a tiny excess can be lost in the sum, and the bound must rise.
        (self != Self::NONE).then(|| bound.plus(self.least).max(bound.next_up()))
    }
}

/// What one thread may spend, and its counts so far.
pub(super) struct Spending<'s> {
    pub(super) meter: &'s mut Meter,
    pub(super) stats: &'s mut Stats,
    /// Whether another thread has made the rest of the subtree pointless.
    pub(super) is_abandoned: &'s dyn Fn() -> bool,
}

impl Spending<'_> {
    /// How many more expansions a search that holds `bytes` may make before it asks again.
    #[inline]
    pub(super) fn allowance(&mut self, expanded: u64, bytes: usize) -> Result<u64, Ending> {
        if (self.is_abandoned)() {
            return Err(Ending::Abandoned);
        }
        self.meter.check(expanded, || bytes).map_err(Ending::OverBudget)?;
        Ok(self.meter.allowance(expanded))
    }
}

impl<'t, D, G, H, P> Tree<'t, D, G, H, P>
where
    D: Domain<Action: Clone>,
    G: Goal<D>,
    H: Heuristic<D>,
    P: Pruning<D>,
{
    pub(super) fn new(problem: &'t Problem<'t, D, G, H>, pruning: &'t P) -> Self {
        let (domain, heuristic) = (problem.domain(), problem.heuristic());
        let goals = problem.goal().as_list().filter(|goals| goals.len() <= FEW_GOALS);
        let is_cut_off = |start: &D::State| {
            goals.is_some_and(|goals| goals.iter().all(|goal| domain.is_cut_off(start, goal)))
        };
        let mut roots = Vec::new();
        for state in problem.viable_starts().filter(|start| !is_cut_off(start)) {
            roots.push(Root { state: state.clone(), memo: heuristic.init(state) });
        }
        // For an admissible heuristic and goals that can be listed, it is zero.
        let goal_h = goals.filter(|_| !roots.is_empty()).map_or(Cost::MAX, |goals| {
            let in_reach = goals.iter().filter(|goal| domain.contains(goal));
            in_reach.map(|goal| problem.estimate(goal)).fold(Cost::ZERO, Ord::max)
        });
        Self { problem, pruning, roots, goal_h }
    }

    /// The least estimate of a root that is no dead end.
    pub(super) fn first_bound(&self) -> Option<D::Cost> {
        let estimates = self.roots.iter().map(|root| self.problem.heuristic().value(&root.memo));
        estimates.min().filter(|&h| h < Cost::MAX)
    }

    /// Makes the moves that lead to `subtree`, unless the pruning now skips one.
    pub(super) fn enter(&self, subtree: &Subtree<D, H::Memo>) -> Option<Entry<D, P>> {
        let (domain, mut scratch) = (self.problem.domain(), P::Scratch::default());
        let mut state = self.roots[subtree.root].state.clone();
        let mut trail = self.pruning.start(&mut scratch, &state);
        for action in &subtree.moves {
            domain.apply(&mut state, action.clone());
            trail = self.pruning.follow(&mut scratch, domain, trail, action, &state)?;
        }
        Some(Entry { state, scratch, trail })
    }

    /// The path that `actions` make from a root: all of it if it is solved, and otherwise as far as the
    /// last state of least h.
    pub(super) fn replay(
        &self,
        root: usize,
        actions: Vec<D::Action>,
        status: Status,
    ) -> Path<D::State, D::Cost> {
        let (mut state, mut memo) = (self.roots[root].state.clone(), self.roots[root].memo);
        let (heuristic, is_solved) = (self.problem.heuristic(), status == Status::Solved);
        let (mut states, mut g) = (vec![state.clone()], D::Cost::ZERO);
        let (mut least_h, mut length, mut cost) = (heuristic.value(&memo), 1, g);
        for action in actions {
            let (step, undo) = self.problem.domain().apply(&mut state, action);
            if !is_solved {
                heuristic.update(&mut memo, &state, &undo);
            }
            g = g.plus(step);
            states.push(state.clone());
            if heuristic.value(&memo) <= least_h {
                (least_h, length, cost) = (heuristic.value(&memo), states.len(), g);
            }
        }
        states.truncate(length);
        Path { states, cost }
    }
}
