//! One iteration of IDA\*: a depth-first search under a bound.
//!
//! It moves one state in place and allocates nothing for a node. It recurses, because the processor
//! predicts where a return goes and cannot predict where a loop over an explicit stack resumes; the
//! call stack is extended as needed, so a path may still be as long as memory allows.

use search_core::{Cost, Domain, Event, Goal, Heuristic, Limit, Meter, Observer, Problem, Stats};

use super::Pruning;

/// The most expansions between two looks at the call stack and the overseer.
const INTERVAL: u64 = 64;
const STACK_FOR_INTERVAL: usize = 256 << 10;
const STACK_SEGMENT: usize = 8 << 20;

/// Why a descent stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    /// Everything within the bound has been seen.
    Exhausted,
    Solved,
    OverBudget(Limit),
    /// Another thread has made the rest pointless.
    Abandoned,
}

/// What a descent found.
pub(super) struct Findings<D: Domain> {
    pub(super) ending: Ending,
    pub(super) stats: Stats,
    /// The least f that was over the bound.
    pub(super) next_bound: D::Cost,
    /// The moves to where the descent stopped, last first.
    pub(super) actions: Vec<D::Action>,
}

/// Decides how much of the tree a descent covers.
pub(super) trait Overseer {
    /// Whether to look under the child that the descent has come to.
    #[inline(always)]
    fn admits(&mut self) -> bool {
        true
    }

    /// Called on coming back from a child that was admitted.
    #[inline(always)]
    fn leave(&mut self) {}

    /// How many more nodes may be expanded before asking again: at least one.
    fn allowance(&mut self, expanded: u64, bytes: usize) -> Result<u64, Ending>;
}

/// The overseer of a search on one thread.
pub(super) struct Alone(pub(super) Meter);

impl Overseer for Alone {
    fn allowance(&mut self, expanded: u64, bytes: usize) -> Result<u64, Ending> {
        self.0.check(expanded, || bytes).map_err(Ending::OverBudget)?;
        Ok(self.0.allowance(expanded))
    }
}

/// Where descents begin.
pub(super) struct Root<S, M> {
    pub(super) state: S,
    pub(super) memo: M,
}

/// One iteration, for a search that has done `stats` so far.
pub(super) fn descend<D: Domain<Action: Clone>, H: Heuristic<D>, P: Pruning<D>>(
    problem: &Problem<'_, D, impl Goal<D>, H>,
    pruning: &P,
    root: &Root<D::State, H::Memo>,
    (bound, stats): (D::Cost, Stats),
    overseer: &mut impl Overseer,
    observer: &mut impl Observer<D::State, D::Cost>,
) -> Findings<D> {
    let h = problem.heuristic().value(&root.memo);
    let mut findings =
        Findings { ending: Ending::Exhausted, stats, next_bound: h, actions: Vec::new() };
    if h > bound {
        return findings;
    }
    let mut scratch = P::Scratch::default();
    let trail = pruning.start(&mut scratch, &root.state);
    let mut descent = Descent {
        domain: problem.domain(),
        heuristic: problem.heuristic(),
        goal: problem.goal(),
        pruning,
        overseer,
        observer,
        state: root.state.clone(),
        scratch,
        memos: Vec::new(),
        moves: Vec::new(),
        fuel: 0,
        least_excess: D::Cost::MAX,
        extra_stack: 0,
        findings,
    };
    let _ = if H::WAITS_FOR_MEMORY {
        descent.memos.push(root.memo);
        descent.visit_at_once(bound, trail, 0)
    } else {
        descent.visit_in_turn(bound, trail, root.memo)
    };
    findings = descent.findings;
    findings.stats.expanded -= descent.fuel;
    // With floats, a tiny excess can be lost in the sum, and the bound must rise.
    findings.next_bound = bound.plus(descent.least_excess).max(bound.next_up());
    findings
}

/// The descent is over; [`Findings::ending`] says why.
struct Stop;

#[derive(Clone)]
struct Child<A, C> {
    action: A,
    cost: C,
    h: C,
    /// Where its memo is.
    place: usize,
}

struct Descent<'a, D: Domain, G, H: Heuristic<D>, P: Pruning<D>, V, O> {
    domain: &'a D,
    heuristic: &'a H,
    goal: &'a G,
    pruning: &'a P,
    overseer: &'a mut V,
    observer: &'a mut O,
    state: D::State,
    scratch: P::Scratch,
    /// For a heuristic that waits for memory: the root's memo, then those of the children of each
    /// node on the path, and then space to spare.
    memos: Vec<H::Memo>,
    /// Those children.
    moves: Vec<Child<D::Action, D::Cost>>,
    /// Expansions that have been allowed, and counted, but not yet made.
    fuel: u64,
    /// The least by which an f was over the bound.
    least_excess: D::Cost,
    extra_stack: usize,
    findings: Findings<D>,
}

impl<D, G, H, P, V, O> Descent<'_, D, G, H, P, V, O>
where
    D: Domain<Action: Clone>,
    G: Goal<D>,
    H: Heuristic<D>,
    P: Pruning<D>,
    V: Overseer,
    O: Observer<D::State, D::Cost>,
{
    /// Searches under the current state, whose f is within the bound, evaluating each child when its
    /// turn comes. The `slack` is the bound less its g.
    #[inline(never)]
    fn visit_in_turn(
        &mut self,
        slack: D::Cost,
        trail: P::Trail,
        memo: H::Memo,
    ) -> Result<(), Stop> {
        if !self.arrive(self.heuristic.value(&memo))? {
            return self.refuel(move |this| this.visit_in_turn(slack, trail, memo));
        }
        if P::HAS_LANES {
            // Written out, so that each label has branches of its own to be predicted.
            let [a, b, c, d] = self.pruning.lanes(self.domain, &self.state, trail);
            self.try_move(slack, trail, memo, a)?;
            self.try_move(slack, trail, memo, b)?;
            self.try_move(slack, trail, memo, c)?;
            self.try_move(slack, trail, memo, d)
        } else {
            for action in self.pruning.actions(self.domain, &self.state, trail) {
                self.try_move(slack, trail, memo, Some(action))?;
            }
            Ok(())
        }
    }

    #[inline(always)]
    fn try_move(
        &mut self,
        slack: D::Cost,
        trail: P::Trail,
        mut memo: H::Memo,
        action: Option<D::Action>,
    ) -> Result<(), Stop> {
        let Some(action) = action else { return Ok(()) };
        let cost = self.heuristic.foresee(&mut memo, self.domain, &mut self.state, &action, slack);
        self.heuristic.settle(&mut memo);
        if !self.is_within(slack, &action, cost, self.heuristic.value(&memo)) {
            return Ok(());
        }
        self.enter(trail, action, |this, trail| this.visit_in_turn(slack.minus(cost), trail, memo))
    }

    /// Like `visit_in_turn`, for the node whose memo is `memos[own]`. It starts evaluating every
    /// child before it needs any value, so that their cache misses overlap, and then
    /// takes the child with the least h first, which ends the last iteration sooner.
    #[inline(never)]
    fn visit_at_once(&mut self, slack: D::Cost, trail: P::Trail, own: usize) -> Result<(), Stop> {
        if !self.arrive(self.heuristic.value(&self.memos[own]))? {
            return self.refuel(move |this| this.visit_at_once(slack, trail, own));
        }
        let first = self.moves.len();
        for action in self.pruning.actions(self.domain, &self.state, trail) {
            let place = self.moves.len() + 1;
            if place == self.memos.len() {
                self.memos.extend_from_within(..);
            }
            let (above, below) = self.memos.split_at_mut(place);
            below[0] = above[own];
            let cost =
                self.heuristic.foresee(&mut below[0], self.domain, &mut self.state, &action, slack);
            self.moves.push(Child { action, cost, h: cost, place });
        }
        // The children within the bound are gathered at the front, the most promising first.
        let mut within = first;
        for at in first..self.moves.len() {
            let (Child { action, cost, .. }, memo) =
                (self.moves[at].clone(), &mut self.memos[at + 1]);
            self.heuristic.settle(memo);
            let h = self.heuristic.value(memo);
            if self.is_within(slack, &action, cost, h) {
                let mut rank = within;
                while rank > first && self.moves[rank - 1].h > h {
                    self.moves[rank] = self.moves[rank - 1].clone();
                    rank -= 1;
                }
                self.moves[rank] = Child { action, cost, h, place: at + 1 };
                within += 1;
            }
        }
        for at in first..within {
            let Child { action, cost, place, .. } = self.moves[at].clone();
            self.enter(trail, action, |this, trail| {
                this.visit_at_once(slack.minus(cost), trail, place)
            })?;
        }
        self.moves.truncate(first);
        Ok(())
    }

    /// Counts the expansion of a state whose estimate is `h`, or returns `false` if out of fuel.
    #[inline(always)]
    fn arrive(&mut self, h: D::Cost) -> Result<bool, Stop> {
        // An admissible estimate is zero at a goal, so other states need no goal test.
        if h == D::Cost::ZERO && self.is_goal() {
            return Err(Stop);
        }
        if self.fuel == 0 {
            return Ok(false);
        }
        self.fuel -= 1;
        self.observer.observe(Event::Expanded(&self.state));
        Ok(true)
    }

    #[cold]
    #[inline(never)]
    fn is_goal(&mut self) -> bool {
        let is_goal = self.goal.is_met(&self.state);
        if is_goal {
            self.findings.ending = Ending::Solved;
        }
        is_goal
    }

    #[cold]
    #[inline(never)]
    fn refuel(
        &mut self,
        visit_again: impl FnOnce(&mut Self) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let bytes = self.extra_stack + size_of_val(&self.memos[..]);
        let allowance = self.overseer.allowance(self.findings.stats.expanded, bytes);
        self.findings.ending = allowance.err().unwrap_or(Ending::Exhausted);
        self.fuel = allowance.map_err(|_| Stop)?.min(INTERVAL);
        self.findings.stats.expanded += self.fuel;
        let needed = STACK_FOR_INTERVAL + 1024 * size_of::<(D::Action, D::Undo, H::Memo)>();
        if stacker::remaining_stack().is_none_or(|left| left >= needed) {
            return visit_again(self);
        }
        self.extra_stack += needed + STACK_SEGMENT;
        let result = stacker::grow(needed + STACK_SEGMENT, || visit_again(self));
        self.extra_stack -= needed + STACK_SEGMENT;
        // Back on the full segment, the next expansion must look again.
        self.findings.stats.expanded -= std::mem::take(&mut self.fuel);
        result
    }

    /// Counts a child, and says whether its f is within the bound.
    #[inline(always)]
    fn is_within(&mut self, slack: D::Cost, action: &D::Action, cost: D::Cost, h: D::Cost) -> bool {
        self.findings.stats.generated += 1;
        if O::ACTIVE {
            let (_, undo) = self.domain.apply(&mut self.state, action.clone());
            self.observer.observe(Event::Generated(&self.state));
            self.domain.undo(&mut self.state, undo);
        }
        // Arranged so that the branch waits for nothing after h.
        let is_over = cost > slack || h > slack.minus(cost);
        if is_over {
            self.least_excess = self.least_excess.min(cost.plus(h).minus(slack));
        }
        !is_over
    }

    /// Makes a move and searches under the child, unless it is pruned.
    #[inline(always)]
    fn enter(
        &mut self,
        trail: P::Trail,
        action: D::Action,
        visit: impl FnOnce(&mut Self, P::Trail) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let (_, undo) = self.domain.apply(&mut self.state, action.clone());
        if let Some(trail) =
            self.pruning.follow(&mut self.scratch, self.domain, trail, &action, &self.state)
            && self.overseer.admits()
        {
            if visit(self, trail).is_err() {
                return Err(self.unwind(action));
            }
            self.overseer.leave();
        }
        self.domain.undo(&mut self.state, undo);
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn unwind(&mut self, action: D::Action) -> Stop {
        self.findings.actions.push(action);
        Stop
    }
}
