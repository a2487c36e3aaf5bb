//! IDA\*: iterative-deepening A\* (Korf 1985).
//!
//! Each iteration is a depth-first search that turns back where f = g + h is over a bound. The
//! first bound is h(start), and each next one is the least f that was over the last. It needs an
//! admissible heuristic, which need not be consistent, and finds an optimal path in memory that is
//! linear in the path's length. It remembers no states, so it suits spaces with few paths to each.

mod descent;
mod parallel;

use std::hash::Hash;

use search_core::{
    Budget, Cost, Domain, Goal, Heuristic, Labelled, Meter, Observer, Outcome, Path, Problem,
    Stats, Status,
};

use search_store::{Automaton, CycleCheck, Pruning};

use descent::{Alone, Ending, Findings, Root, descend};

/// An IDA\* search, and its way of not trying the same thing twice.
///
/// Nodes are counted as Korf did: the start once, and each child before its f is tested, summed
/// over the iterations.
///
/// ```
/// use search_classic::{Automaton, Budget, IdaStar};
/// use search_tiles::{Board, Manhattan, Puzzle};
///
/// let board: Board = "8 6 7/2 5 4/3 0 1".parse()?;
/// let puzzle = Puzzle::new(Board::blank_last(board.shape()));
/// let problem = puzzle.problem(board)?.guided_by(Manhattan::new(&puzzle));
///
/// let textbook = IdaStar::labelled(&puzzle).solve(&problem);
/// let pruning = IdaStar::with(Automaton::learn(&puzzle, 8));
/// let faster = pruning.search_in_parallel(&problem, &Budget::UNLIMITED, 2);
/// assert_eq!(faster.cost(), textbook.cost());
/// # Ok::<(), search_tiles::BoardError>(())
/// ```
#[derive(Clone, Debug)]
pub struct IdaStar<P> {
    pruning: P,
}

impl<S> IdaStar<CycleCheck<S>> {
    /// A search for any domain. It never enters a state that is on its current path.
    pub fn new() -> Self {
        Self::with(CycleCheck::default())
    }
}

impl<S> Default for IdaStar<CycleCheck<S>> {
    fn default() -> Self {
        Self::new()
    }
}

impl IdaStar<Automaton> {
    /// The textbook search, for a domain with labelled moves: it skips only what two moves show to
    /// be useless, such as taking back the last one.
    pub fn labelled(domain: &impl Labelled<State: Eq + Hash>) -> Self {
        Self::with(Automaton::learn(domain, 2))
    }
}

impl<P> IdaStar<P> {
    /// A search that skips what `pruning` says to.
    pub fn with(pruning: P) -> Self {
        Self { pruning }
    }

    /// Searches until there is an answer.
    pub fn solve<D: Domain<Action: Clone>>(
        &self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
    ) -> Outcome<D::State, D::Cost>
    where
        P: Pruning<D>,
    {
        self.search(problem, &Budget::UNLIMITED)
    }

    /// Searches within `budget`. If that runs out, the partial path is the one that the search was
    /// on, as far as its least h.
    pub fn search<D: Domain<Action: Clone>>(
        &self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
        budget: &Budget,
    ) -> Outcome<D::State, D::Cost>
    where
        P: Pruning<D>,
    {
        self.search_observed(problem, budget, &mut ())
    }

    /// [`search`](Self::search), telling `observer` of each state expanded and generated.
    pub fn search_observed<D: Domain<Action: Clone>>(
        &self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
        budget: &Budget,
        observer: &mut impl Observer<D::State, D::Cost>,
    ) -> Outcome<D::State, D::Cost>
    where
        P: Pruning<D>,
    {
        let mut alone = Alone(Meter::start(budget, 0));
        deepen(problem, |root, bound, stats| {
            descend(problem, &self.pruning, root, (bound, stats), &mut alone, observer)
        })
    }
}

/// Runs `iterate` from each start under one bound after another, until an iteration ends the search.
fn deepen<D: Domain<Action: Clone>, H: Heuristic<D>>(
    problem: &Problem<'_, D, impl Goal<D>, H>,
    mut iterate: impl FnMut(&Root<D::State, H::Memo>, D::Cost, Stats) -> Findings<D>,
) -> Outcome<D::State, D::Cost> {
    let root =
        |state: &D::State| Root { state: state.clone(), memo: problem.heuristic().init(state) };
    let roots: Vec<_> = problem.viable_starts().map(root).collect();
    let mut stats = Stats::default();
    stats.generated = roots.len() as u64;
    let estimates = roots.iter().map(|root| problem.heuristic().value(&root.memo));
    let mut next_bound = estimates.fold(D::Cost::MAX, Ord::min);
    while next_bound < D::Cost::MAX {
        let bound = std::mem::replace(&mut next_bound, D::Cost::MAX);
        for root in &roots {
            let findings = iterate(root, bound, stats);
            (stats, next_bound) = (findings.stats, next_bound.min(findings.next_bound));
            let status = match findings.ending {
                Ending::Exhausted | Ending::Abandoned => continue,
                Ending::Solved => Status::Solved,
                Ending::OverBudget(limit) => Status::BudgetExhausted(limit),
            };
            return Outcome::new(status, replay(problem, root, findings.actions), stats);
        }
    }
    Outcome::new(Status::Unreachable, Path::default(), stats)
}

/// The path that `actions`, last first, make from `root`, as far as the last state of least h.
fn replay<D: Domain, H: Heuristic<D>>(
    problem: &Problem<'_, D, impl Goal<D>, H>,
    root: &Root<D::State, H::Memo>,
    actions: Vec<D::Action>,
) -> Path<D::State, D::Cost> {
    let (mut state, mut memo, heuristic) = (root.state.clone(), root.memo, problem.heuristic());
    let (mut states, mut g) = (vec![state.clone()], D::Cost::ZERO);
    let (mut least_h, mut length, mut cost) = (heuristic.value(&memo), 1, g);
    for action in actions.into_iter().rev() {
        let (step, undo) = problem.domain().apply(&mut state, action);
        heuristic.update(&mut memo, &state, &undo);
        g = g.plus(step);
        states.push(state.clone());
        if heuristic.value(&memo) <= least_h {
            (least_h, length, cost) = (heuristic.value(&memo), states.len(), g);
        }
    }
    states.truncate(length);
    Path { states, cost }
}
