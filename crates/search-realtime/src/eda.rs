//! EDA\*: exponential deepening A\* (Sharon, Felner and Sturtevant, AAAI 2014).
//!
//! The agent follows a depth-first search that enters each state at most once an iteration and
//! never passes an f bound. The bound starts at h(start) and is multiplied by a constant C after
//! each iteration. It needs an undirected domain, learns no estimates, and ends on any finite one.
//!
//! An episode simulates `lookahead` steps of that search, backtracking included. The agent then
//! walks to where they ended, by the shortest path through the states that the episode entered or
//! saw. If they ended where they began, the next episode follows at once.

use std::fmt;
use std::hash::Hash;

use derive_where::derive_where;
use search_core::{
    Cost, Domain, Edge, Goal, Heuristic, Indexed, Limit, Meter, Observer, Problem, StateId, Weight,
};
use search_store::{Dense, Hashed, Registry};

use crate::local::{Local, LocalSpace, Overlay, Paths, Reach, STRETCH, Slot};
use crate::walker::{Change, Walker};
use crate::{Agent, AgentError, Lookahead, Progress, Step};

/// The parameters of [`Eda`].
#[derive(Clone, Copy, Debug)]
pub struct EdaOptions {
    lookahead: Lookahead,
    growth: Weight,
}

impl EdaOptions {
    /// EDA\*(8), simulating `lookahead` steps an episode.
    pub fn new(lookahead: Lookahead) -> Self {
        Self { lookahead, growth: Weight::EIGHT }
    }

    /// EDA\*(`growth`). The bound always rises at least to the least f that it cut off.
    #[must_use]
    pub fn with_growth(self, growth: Weight) -> Self {
        Self { growth, ..self }
    }
}

/// The EDA\* agent.
///
/// ```
/// use search_grid::{Cell, Grid, Map, Rules};
/// use search_realtime::{Agent, Budget, Eda, EdaOptions, Lookahead, Status};
///
/// let grid = Grid::new(&Map::from_rows(&[".@.", ".@.", "..."])?, &Rules::default());
/// let mut agent = Eda::dense(&grid, EdaOptions::new(Lookahead::new(10)?));
/// let outcome = agent.run(&grid.problem(Cell::new(0, 0), Cell::new(2, 0))?, &Budget::UNLIMITED)?;
/// assert_eq!(outcome.status, Status::Solved);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive_where(Clone; R)]
pub struct Eda<D: Domain, R = Dense> {
    options: EdaOptions,
    space: LocalSpace<D::Cost, R, Iteration>,
    walker: Walker<D>,
    /// The depth-first search's path from the start: each state, and its g.
    trail: Vec<Edge<D::Cost>>,
    iteration: Iteration,
    bound: D::Cost,
    /// The least f over the bound in this iteration.
    least_cut: Option<D::Cost>,
    paths: Paths<D::Cost>,
    /// The moves left of this episode's path, last first.
    plan: Vec<StateId>,
    /// The steps that the episode has simulated, if a limit has cut it short.
    simulated: u32,
}

impl<D: Domain, R> fmt::Debug for Eda<D, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Eda").field("progress", &self.walker.progress).finish_non_exhaustive()
    }
}

/// An iteration's number, from 1. A state's note is the last iteration that entered it.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Iteration(u64);

struct Entries;

impl<C: Cost> Overlay<C> for Entries {
    type Note = Iteration;

    /// Iterations are numbered on from query to query, so an old note is as good as a blank one.
    #[inline(always)]
    fn meet(_entered: &mut Iteration, _is_new: bool, estimate: impl FnOnce() -> C) -> C {
        estimate()
    }
}

impl<D: Indexed> Eda<D> {
    /// An agent that keeps what it knows of each state in an array, allocated now.
    pub fn dense(domain: &D, options: EdaOptions) -> Self {
        Self::new(domain, options, Dense)
    }
}

impl<D: Domain<State: Eq + Hash>> Eda<D, Hashed<D>> {
    /// An agent that keeps what it knows in a hash table, for the states that it meets.
    pub fn hashed(domain: &D, options: EdaOptions) -> Self {
        Self::new(domain, options, Hashed::remembering_edges())
    }
}

impl<D: Domain, R: Registry<D>> Eda<D, R> {
    /// An agent that numbers states with `registry`.
    pub fn new(domain: &D, options: EdaOptions, registry: R) -> Self {
        Self {
            options,
            space: LocalSpace::new(domain, registry, Iteration(0)),
            walker: Walker::idle(),
            trail: Vec::new(),
            iteration: Iteration(0),
            bound: D::Cost::ZERO,
            least_cut: None,
            paths: Paths::new(),
            plan: Vec::new(),
            simulated: 0,
        }
    }

    fn begin_iteration(&mut self, start: StateId, bound: D::Cost) {
        self.iteration.0 += 1;
        (self.bound, self.least_cut) = (bound, None);
        self.space.nodes[start].note = self.iteration;
        self.trail.clear();
        self.trail.push(Edge { to: start, cost: D::Cost::ZERO });
    }

    fn advance(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
        mut meter: Option<&mut Meter>,
        observer: &mut impl Observer<D::State, D::Cost>,
    ) -> Result<Step<D::State>, Limit> {
        if self.walker.notice_change(problem, &mut self.space.nodes) == Change::Numbering {
            self.begin_afresh(problem);
        } else if self.trail.is_empty() && self.walker.progress.status.is_none() {
            // Not in `start`, where a heuristic that searches would spend from no meter.
            self.begin_iteration(self.walker.at, problem.estimate(problem.start()));
        }
        loop {
            if let Some(status) = self.walker.progress.status {
                return Ok(Step::Stopped(status));
            }
            if let Some(to) = self.plan.pop() {
                if let Some(step) = self.walker.move_to(problem, &mut self.space.nodes, to) {
                    return Ok(step);
                }
            } else if self.plan_episode(problem, &mut meter, observer)?.is_some() {
                if self.plan.is_empty() {
                    self.check(&mut meter)?;
                }
                continue;
            }
            // The search is over, or its way back is blocked. If the domain changed, begin another.
            if !self.walker.watch.take_doubt() {
                return Ok(self.walker.give_up());
            }
            self.begin_afresh(problem);
        }
    }

    #[cold]
    fn begin_afresh(&mut self, problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>) {
        self.plan.clear();
        self.simulated = 0;
        self.space.begin_afresh(problem.domain(), &mut self.walker);
        let here = self.walker.state(problem.domain(), &self.space.nodes);
        self.begin_iteration(self.walker.at, problem.estimate(&here));
    }

    fn check(&self, meter: &mut Option<&mut Meter>) -> Result<(), Limit> {
        meter.as_mut().map_or(Ok(()), |meter| {
            meter.check(self.walker.progress.stats.expanded, || self.bytes())
        })
    }

    /// Simulates one episode and plans the walk to its end. `None` if the search is over.
    fn plan_episode(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
        meter: &mut Option<&mut Meter>,
        observer: &mut impl Observer<D::State, D::Cost>,
    ) -> Result<Option<()>, Limit> {
        let domain = problem.domain();
        if self.options.lookahead == Lookahead::ONE {
            self.walker.progress.stats.episodes += 1;
            let end = self.simulate_step(problem, observer);
            self.plan.extend(end.filter(|&end| end != self.walker.at));
            return Ok(end.map(drop));
        }
        let mut end = self.walker.at;
        if self.simulated == 0 {
            self.walker.progress.stats.episodes += 1;
            self.space.begin_episode::<Entries>(end, |_| D::Cost::ZERO);
        } else if let Some(top) = self.trail.last() {
            end = top.to;
        }
        loop {
            self.space.relax(domain, &Entries, Reach::Anywhere, (end, D::Cost::ZERO), |seen| {
                seen.slots.put(seen.record, Local::new(seen.offer.to, D::Cost::ZERO));
            });
            let Some(next) = self.simulate_step(problem, observer) else { return Ok(None) };
            (end, self.simulated) = (next, self.simulated + 1);
            if self.simulated == self.options.lookahead.get()
                || self
                    .space
                    .nodes
                    .registry()
                    .with_state(domain, end, |state| problem.is_goal(state))
            {
                self.simulated = 0;
                return Ok(self.plan_walk(domain, end));
            }
            if (self.simulated as usize).is_multiple_of(STRETCH) {
                self.check(meter)?;
            }
        }
    }

    /// Plans the walk to `end` through the episode's states, unless there is none.
    fn plan_walk(&mut self, domain: &D, end: StateId) -> Option<()> {
        // Only a step back over an edge that has since been removed can leave the states seen.
        let end = Some(self.space.slots.of(&self.space.nodes[end]))
            .filter(|&end| end != Slot::OUTSIDE)?;
        self.paths.search(domain, &Entries, &mut self.space, &[Slot::ROOT], [end].into_iter());
        let Some(way) = self.paths.back_from(end) else {
            self.walker.has_overflowed |= !self.walker.watch.has_doubt();
            return None;
        };
        let moves = way.filter(|label| !label.is_source);
        self.plan.extend(moves.map(|label| self.space.slots[label.slot].id));
        self.space.end_episode(Slot::OUTSIDE);
        Some(())
    }

    /// Goes on to the new neighbour with the least f within the bound, or else back. Returns the
    /// state that the search is then at, or `None` if an iteration ended with nothing cut off.
    #[inline]
    fn simulate_step(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
        observer: &mut impl Observer<D::State, D::Cost>,
    ) -> Option<StateId> {
        let domain = problem.domain();
        let Edge { to: at, cost: g } = *self.trail.last()?;
        self.space.report_expansion(domain, &Entries, observer, at);
        let mut best: Option<(D::Cost, Edge<D::Cost>)> = None;
        let (edges, ids, records) = self.space.nodes.expand(domain, at);
        edges.for_each(|Edge { to, cost }| {
            if records[to.index()].note != self.iteration {
                let g = g.plus(cost);
                let f = g.plus(ids.with_state(domain, to, |state| problem.estimate(state)));
                if best.is_none_or(|(least, _)| f < least) {
                    best = Some((f, Edge { to, cost: g }));
                }
            }
        });
        let stats = &mut self.walker.progress.stats;
        stats.expanded += 1;
        stats.generated += self.space.nodes.registry().degree(domain, at) as u64;

        if let Some((f, next)) = best {
            if f <= self.bound {
                self.space.nodes[next.to].note = self.iteration;
                self.trail.push(next);
                return Some(next.to);
            }
            self.least_cut = Some(self.least_cut.map_or(f, |least| least.min(f)));
        }
        self.trail.pop();
        if self.trail.is_empty() {
            self.begin_iteration(at, self.bound.times(self.options.growth).max(self.least_cut?));
        }
        self.trail.last().map(|top| top.to)
    }
}

impl<D: Domain, R: Registry<D>> Agent<D> for Eda<D, R> {
    fn start(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
    ) -> Result<(), AgentError> {
        self.space.begin_query(problem.domain());
        self.plan.clear();
        self.simulated = 0;
        self.walker.start(problem, &mut self.space.nodes)?;
        self.trail.clear();
        Ok(())
    }

    fn step_observed(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
        observer: &mut impl Observer<D::State, D::Cost>,
    ) -> Step<D::State> {
        Step::or_limit(self.advance(problem, None, observer))
    }

    fn step_within(
        &mut self,
        problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
        meter: &mut Meter,
        observer: &mut impl Observer<D::State, D::Cost>,
    ) -> Result<Step<D::State>, Limit> {
        self.advance(problem, Some(meter), observer)
    }

    fn has_plan(&self) -> bool {
        !self.plan.is_empty()
    }

    fn progress(&self) -> &Progress<D::Cost> {
        &self.walker.progress
    }

    fn bytes(&self) -> usize {
        self.space.bytes::<D>() + size_of_val(&self.trail[..])
    }
}
