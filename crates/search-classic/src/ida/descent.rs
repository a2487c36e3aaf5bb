//! The search of a subtree, depth first and one child at a time.
//!
//! It moves one state in place and allocates nothing for a node. It recurses, because the processor
//! predicts where a return goes and cannot predict where a loop over an explicit stack resumes. Past
//! [`MOST_STACK`] bytes of recursion [such a loop](super::deep) takes over, so a path may be as long as memory allows.

use search_core::{Cost, Domain, Event, Goal, Heuristic, Meter, Observer, Stats};

use super::Pruning;
use super::deep::Place;
use super::tree::{Ending, Entry, Findings, Spending, Subtree, Tree};

/// The most expansions between two looks at the call stack and the limits.
const INTERVAL: u64 = 64;
/// The bytes of the call stack after which a descent goes on without recursion.
const MOST_STACK: usize = 64 << 10;

/// Searches `subtree`, whose top is `entry`.
pub(super) fn search<D: Domain<Action: Clone>, H: Heuristic<D>, P: Pruning<D>>(
    tree: &Tree<'_, D, impl Goal<D>, H, P>,
    (subtree, entry): (&Subtree<D, H::Memo>, Entry<D, P>),
    bound: D::Cost,
    Spending { meter, stats, is_abandoned }: Spending<'_>,
    observer: &mut impl Observer<D::State, D::Cost>,
) -> Findings<D> {
    let mut descent = Descent {
        domain: tree.problem.domain(),
        heuristic: tree.problem.heuristic(),
        goal: tree.problem.goal(),
        pruning: tree.pruning,
        stats: *stats,
        spending: Spending { meter, stats, is_abandoned },
        observer,
        state: entry.state,
        scratch: entry.scratch,
        bound,
        fuel: 0,
        goal_h: tree.goal_h,
        stack_top: stack_position(),
        findings: Findings::default(),
    };
    let _ = descent.visit(subtree.slack, entry.trail, subtree.memo);
    descent.stats.expanded -= descent.fuel;
    *descent.spending.stats = descent.stats;
    descent.findings
}

/// About where the call stack ends.
#[inline(always)]
fn stack_position() -> usize {
    let mark = 0u8;
    std::ptr::from_ref(std::hint::black_box(&mark)).addr()
}

/// The descent is over; [`Findings::ending`] says why.
pub(super) struct Stop;

pub(super) struct Descent<'a, D: Domain, G, H: Heuristic<D>, P: Pruning<D>, O> {
    pub(super) domain: &'a D,
    pub(super) heuristic: &'a H,
    goal: &'a G,
    pub(super) pruning: &'a P,
    spending: Spending<'a>,
    stats: Stats,
    observer: &'a mut O,
    pub(super) state: D::State,
    scratch: P::Scratch,
    bound: D::Cost,
    /// Expansions that have been allowed, and counted, but not yet made.
    fuel: u64,
    goal_h: D::Cost,
    stack_top: usize,
    pub(super) findings: Findings<D>,
}

impl<D, G, H, P, O> Descent<'_, D, G, H, P, O>
where
    D: Domain<Action: Clone>,
    G: Goal<D>,
    H: Heuristic<D>,
    P: Pruning<D>,
    O: Observer<D::State, D::Cost>,
{
    /// Searches under the current state, whose f is within the bound. The `slack` is the bound less its g.
    #[inline(never)]
    fn visit(&mut self, slack: D::Cost, trail: P::Trail, memo: H::Memo) -> Result<(), Stop> {
        if !self.arrive(slack, self.heuristic.value(&memo))? {
            return self.visit_again(slack, trail, memo);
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
                self.watch_fan_out()?;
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
        let Some(cost) = self.evaluate(slack, &mut memo, &action) else { return Ok(()) };
        let (_, undo) = self.domain.apply(&mut self.state, action.clone());
        if let Some(trail) = self.admit(trail, &action)
            && self.visit(slack.minus(cost), trail, memo).is_err()
        {
            return Err(self.unwind(action));
        }
        self.domain.undo(&mut self.state, undo);
        Ok(())
    }

    /// Turns `memo` into a child's, and returns the move's cost if the child is within the bound.
    #[inline(always)]
    pub(super) fn evaluate(
        &mut self,
        slack: D::Cost,
        memo: &mut H::Memo,
        action: &D::Action,
    ) -> Option<D::Cost> {
        let cost = self.heuristic.foresee(memo, self.domain, &mut self.state, action, slack);
        self.heuristic.settle(memo);
        self.is_within(slack, action, cost, self.heuristic.value(memo)).then_some(cost)
    }

    /// Counts the expansion of a state whose estimate is `h`, or returns `false` if out of fuel.
    #[inline(always)]
    pub(super) fn arrive(&mut self, slack: D::Cost, h: D::Cost) -> Result<bool, Stop> {
        if h <= self.goal_h && self.is_goal() {
            return Err(Stop);
        }
        if self.fuel == 0 {
            return Ok(false);
        }
        self.fuel -= 1;
        if O::ACTIVE {
            self.observer.observe_g(&self.state, self.bound.minus(slack));
        }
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

    /// Goes on at a node that was out of fuel, by recursion if the call stack has room.
    #[cold]
    #[inline(never)]
    fn visit_again(&mut self, slack: D::Cost, trail: P::Trail, memo: H::Memo) -> Result<(), Stop> {
        if self.stack_top.abs_diff(stack_position()) > MOST_STACK {
            let result = self.visit_in_loop(Place { slack, trail, memo });
            // Back on the full stack, the next expansion must look again.
            self.stats.expanded -= std::mem::take(&mut self.fuel);
            return result;
        }
        self.refuel(0)?;
        self.visit(slack, trail, memo)
    }

    /// Asks for more expansions. `path_bytes` is what the path holds outside the call stack.
    pub(super) fn refuel(&mut self, path_bytes: usize) -> Result<(), Stop> {
        let allowance = self.spending.allowance(self.stats.expanded, path_bytes);
        // With large states, few frames fill the stack.
        let frames = MOST_STACK / (8 * size_of::<(D::Action, D::Undo, H::Memo)>()).max(1);
        let most = (frames as u64).clamp(1, INTERVAL);
        self.fuel = allowance.map_err(|ending| self.stop(ending))?.min(most);
        self.stats.expanded += self.fuel;
        Ok(())
    }

    /// Looks at the limits now and then, since a state may have very many children that are all cut off.
    #[inline(always)]
    pub(super) fn watch_fan_out(&mut self) -> Result<(), Stop> {
        let is_due = (self.stats.generated + 1).is_multiple_of(4 * Meter::SUCCESSORS as u64);
        if is_due { self.check_now() } else { Ok(()) }
    }

    #[cold]
    #[inline(never)]
    fn check_now(&mut self) -> Result<(), Stop> {
        self.spending.meter.check_now(|| 0).map_err(|limit| self.stop(Ending::OverBudget(limit)))
    }

    fn stop(&mut self, ending: Ending) -> Stop {
        self.findings.ending = ending;
        Stop
    }

    /// Counts a child, and says whether its f is within the bound.
    #[inline(always)]
    fn is_within(&mut self, slack: D::Cost, action: &D::Action, cost: D::Cost, h: D::Cost) -> bool {
        self.stats.generated += 1;
        if O::ACTIVE {
            let (_, undo) = self.domain.apply(&mut self.state, action.clone());
            self.observer.observe(Event::Generated(&self.state));
            self.domain.undo(&mut self.state, undo);
        }
        !self.findings.excess.cuts_off(slack, cost, h)
    }

    /// The trail of the state that `action` has just reached, unless it is not to be searched.
    #[inline(always)]
    pub(super) fn admit(&mut self, trail: P::Trail, action: &D::Action) -> Option<P::Trail> {
        self.pruning.follow(&mut self.scratch, self.domain, trail, action, &self.state)
    }

    #[cold]
    #[inline(never)]
    fn unwind(&mut self, action: D::Action) -> Stop {
        self.findings.actions.push(action);
        Stop
    }
}
