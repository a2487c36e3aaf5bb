//! Budgeted tree search (Helmert, Lattimore, Lelis, Orseau and Sturtevant, "Iterative Budgeted Exponential Search", 2019).
//!
//! With many distinct costs, IDA\*'s next bound admits only a few more nodes, and its work is quadratic. This search
//! looks for a bound under which the tree is two to eight times as large as the last: it raises the bound by a step
//! that it doubles, and bisects when an iteration overruns that budget. Its first step is the one that would give
//! three times the work, if the tree grows as it last did. A bound may now be above the optimum, so each iteration is
//! branch and bound, and ends only when no cheaper path is left.

use search_core::{
    Cost, Domain, Event, Goal, Heuristic, Limit, Meter, Observer, Outcome, Path, Stats, Status,
    Weight,
};

use super::Pruning;
use super::iterations::loose_cutoff;
use super::tree::Tree;

/// The iterations in a row that must fail to double the work, or may overrun their budget.
const PATIENCE: u32 = 4;
/// A search with fewer expansions is left to be IDA\*.
const LEAST_EXPANSIONS: u64 = 256;
/// What an iteration's work is meant to be, and may be, over that of the last that doubled it.
const AIM: f64 = 3.0;
const BUDGET: u64 = 8;

/// How the iterations have grown.
#[derive(Clone, Copy)]
pub(super) struct Growth<C> {
    /// The bound and the expansions of the last iteration that doubled the work.
    bound: C,
    work: u64,
    /// The iterations since.
    slow: u32,
    /// What to add to that bound next.
    step: C,
}

impl<C: Cost> Growth<C> {
    pub(super) fn new(bound: C) -> Self {
        Self { bound, work: 1, slow: 0, step: C::ZERO }
    }

    /// Notes an iteration that was finished.
    pub(super) fn record(&mut self, bound: C, work: u64) {
        let (rise, ratio) = (bound.minus(self.bound), work as f64 / self.work as f64);
        // In eighths, since a weight is at least 1.
        let eighths = 8.0 * AIM.ln() / ratio.max(1.0).ln();
        self.step = rise
            .times(Weight::new(eighths.clamp(1.0, 24.0)).unwrap_or(Weight::ONE))
            .halved()
            .halved()
            .halved();
        if ratio >= 2.0 {
            (self.bound, self.work, self.slow) = (bound, work, 0);
        } else {
            self.slow += 1;
        }
    }

    /// Whether IDA\* should give way, having made so many expansions.
    pub(super) fn has_stalled(&self, expanded: u64) -> bool {
        self.slow >= PATIENCE && expanded >= LEAST_EXPANSIONS
    }
}

/// Carries on from IDA\*, which has proved that no path costs less than `low`.
#[inline(never)]
pub(super) fn search<D: Domain<Action: Clone>>(
    tree: &Tree<'_, D, impl Goal<D>, impl Heuristic<D>, impl Pruning<D>>,
    (mut low, mut growth, stats): (D::Cost, Growth<D::Cost>, Stats),
    meter: &mut Meter,
    observer: &mut impl Observer<D::State, D::Cost>,
) -> Outcome<D::State, D::Cost> {
    let problem = tree.problem;
    let mut iteration = Iteration { bound: low, until: 0, excess: None, best: None, stats };
    // The least bound that has overrun the present budget, and the overruns in a row.
    let (mut high, mut overruns) = (None::<D::Cost>, 0);
    loop {
        if let Some(path) = iteration.best.take_if(|best| best.cost <= low) {
            return Outcome::new(Status::Solved, path, iteration.stats);
        }
        if low >= loose_cutoff(problem) {
            return Outcome::new(
                Status::BudgetExhausted(problem.cutoff_limit()),
                Path::default(),
                iteration.stats,
            );
        }
        // Next to `high`, a float's half may round up. And many overruns show that the tree under `low` is too large too.
        let between = |high: D::Cost| {
            Some(low.plus(high.minus(low).halved()))
                .filter(|&half| half < high && overruns < PATIENCE)
        };
        let halfway = high.map_or(Cost::MAX, |high| between(high).unwrap_or(low));
        let bound = growth.bound.plus(growth.step).min(halfway).min(problem.ceiling()).max(low);
        let before = iteration.stats.expanded;
        // The tree under `low` must be searched however large it is.
        iteration.until = if bound == low {
            u64::MAX
        } else {
            before.saturating_add(growth.work.saturating_mul(BUDGET))
        };
        (iteration.bound, iteration.excess) = (bound, None);
        meter.note_iteration(before, low.to_f64());
        match (0..tree.roots.len())
            .try_for_each(|root| iteration.descend(tree, root, meter, observer))
        {
            Ok(()) => {
                let Some(next) =
                    least(iteration.excess, iteration.best.as_ref().map(|best| best.cost))
                else {
                    return Outcome::new(Status::Unreachable, Path::default(), iteration.stats);
                };
                (low, overruns) = (next, 0);
                growth.record(bound, iteration.stats.expanded - before);
                high = high.filter(|_| growth.slow > 0);
            }
            Err(Interruption::OverBudget) => (high, overruns) = (Some(bound), overruns + 1),
            Err(Interruption::Limit(limit, path)) => {
                return Outcome::new(Status::BudgetExhausted(limit), path, iteration.stats)
                    .bounded_by(Some(low));
            }
        }
    }
}

/// The lower of two bounds, either of which may be missing.
fn least<C: Cost>(one: Option<C>, other: Option<C>) -> Option<C> {
    one.into_iter().chain(other).min()
}

enum Interruption<D: Domain> {
    /// The iteration's own budget has run out.
    OverBudget,
    /// The query's has, on this partial path.
    Limit(Limit, Path<D::State, D::Cost>),
}

/// A depth-first branch and bound.
struct Iteration<D: Domain> {
    bound: D::Cost,
    /// The count of expansions at which it gives up.
    until: u64,
    /// The least f that was over the bound. It is the largest cost if it overflowed.
    excess: Option<D::Cost>,
    /// The cheapest path that any iteration has found.
    best: Option<Path<D::State, D::Cost>>,
    stats: Stats,
}

/// A node on the path.
struct Frame<C, M, T, I> {
    g: C,
    memo: M,
    trail: T,
    untried: I,
}

impl<D: Domain<Action: Clone>> Iteration<D> {
    /// Whether a node with this g and h is to be entered.
    #[inline]
    fn admits(&mut self, g: D::Cost, h: D::Cost) -> bool {
        let f = g.plus(h);
        let is_over = f > self.bound || f == Cost::MAX;
        if is_over && h != Cost::MAX {
            self.excess = least(self.excess, Some(f));
        }
        !is_over && self.best.as_ref().is_none_or(|best| f < best.cost)
    }

    fn descend<H: Heuristic<D>, P: Pruning<D>, O: Observer<D::State, D::Cost>>(
        &mut self,
        tree: &Tree<'_, D, impl Goal<D>, H, P>,
        root_number: usize,
        meter: &mut Meter,
        observer: &mut O,
    ) -> Result<(), Interruption<D>> {
        let (problem, pruning, root) = (tree.problem, tree.pruning, &tree.roots[root_number]);
        let (domain, heuristic) = (problem.domain(), problem.heuristic());
        let (mut state, mut scratch) = (root.state.clone(), P::Scratch::default());
        let (mut frames, mut way) = (Vec::new(), Vec::<(D::Action, D::Undo)>::new());
        let path = |way: &[(D::Action, D::Undo)], status: Status| {
            tree.replay(root_number, way.iter().map(|(action, _)| action.clone()).collect(), status)
        };
        let stop = |way: &[(D::Action, D::Undo)], limit: Limit| {
            Interruption::Limit(limit, path(way, Status::BudgetExhausted(limit)))
        };
        let is_admitted = self.admits(Cost::ZERO, heuristic.value(&root.memo));
        let mut entered =
            is_admitted.then(|| (D::Cost::ZERO, root.memo, pruning.start(&mut scratch, &state)));
        loop {
            if let Some((g, memo, trail)) = entered.take() {
                let is_goal = heuristic.value(&memo) <= tree.goal_h && problem.is_goal(&state);
                if is_goal {
                    self.best = Some(path(&way, Status::Solved));
                } else if self.stats.expanded >= self.until {
                    return Err(Interruption::OverBudget);
                } else {
                    let bytes = || size_of_val(&frames[..]) + size_of_val(&way[..]);
                    meter.check(self.stats.expanded, bytes).map_err(|limit| stop(&way, limit))?;
                    self.stats.expanded += 1;
                    observer.observe_g(&state, g);
                    observer.observe(Event::Expanded(&state));
                }
                let untried = (!is_goal).then(|| pruning.actions(domain, &state, trail));
                frames.push(Frame { g, memo, trail, untried });
            }
            let Some(frame) = frames.last_mut() else { return Ok(()) };
            let Some(action) = frame.untried.as_mut().and_then(Iterator::next) else {
                frames.pop();
                way.pop().into_iter().for_each(|(_, undo)| domain.undo(&mut state, undo));
                continue;
            };
            let (mut memo, so_far, trail) = (frame.memo, frame.g, frame.trail);
            let cost =
                heuristic.foresee(&mut memo, domain, &mut state, &action, self.bound.minus(so_far));
            heuristic.settle(&mut memo);
            self.stats.generated += 1;
            if self.stats.generated.is_multiple_of(4 * Meter::SUCCESSORS as u64) {
                meter.check_now(|| size_of_val(&frames[..])).map_err(|limit| stop(&way, limit))?;
            }
            let is_admitted =
                cost != Cost::MAX && self.admits(so_far.plus(cost), heuristic.value(&memo));
            if is_admitted || O::ACTIVE {
                let (_, undo) = domain.apply(&mut state, action.clone());
                observer.observe(Event::Generated(&state));
                let trail = is_admitted
                    .then(|| pruning.follow(&mut scratch, domain, trail, &action, &state));
                entered = trail.flatten().map(|trail| (so_far.plus(cost), memo, trail));
                match entered {
                    Some(_) => way.push((action, undo)),
                    None => domain.undo(&mut state, undo),
                }
            }
        }
    }
}
