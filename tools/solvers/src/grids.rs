//! Any named algorithm on a grid, with costs, landmarks, and several starts and goals.

use std::num::NonZeroU32;
use std::time::Instant;

use anyhow::{Result, ensure};
use search_bidirectional::Bidirectional;
use search_classic::{AStar, Dense, IdaStar, Landmarks};
use search_core::{
    Blind, Cost, Distance, Domain, Estimate, Event, Goal, Heuristic, Meter, Observer, Outcome,
    Path, Problem, Status, Weight,
};
use search_grid::{Cell, EndpointError, Grid, JumpPoints, Length, Scenario, Text, WeightedGrid};
use search_realtime::{Agent, AgentError, Step};

use crate::both_ways::watch_between;
use crate::trials::explore;
use crate::{Algorithm, Answer, AnyAgent, Settings, Solver};

/// A grid, and what holds for every query on it.
#[non_exhaustive]
pub struct Arena {
    /// The grid.
    pub grid: WeightedGrid,
    /// A sharper heuristic for A\* and jump point search.
    pub landmarks: Option<Landmarks<Length>>,
    /// How far agents see, if they do not know the map.
    pub sense: Option<NonZeroU32>,
    /// Whether the nearest reachable cell will do for a goal that cannot be reached.
    pub settles_for_nearest: bool,
}

/// A query: from any of the starts to any of the goals.
#[derive(Clone, Debug)]
pub struct Trip {
    /// Where a path may start.
    pub starts: Vec<Cell>,
    /// Where it may end.
    pub goals: Vec<Cell>,
}

impl Trip {
    /// The query with one of each.
    pub fn between(start: Cell, goal: Cell) -> Self {
        Self { starts: vec![start], goals: vec![goal] }
    }
}

impl Arena {
    /// The grid, with nothing more.
    pub fn new(grid: WeightedGrid) -> Self {
        Self { grid, landmarks: None, sense: None, settles_for_nearest: false }
    }

    /// Whether the trip's cells may be starts and goals.
    pub fn check(&self, trip: &Trip) -> Result<(), EndpointError> {
        let goals = if self.settles_for_nearest && !trip.goals.is_empty() {
            &trip.starts
        } else {
            &trip.goals
        };
        self.grid.problem_between(&trip.starts, goals).map(drop)
    }

    /// The goals to search for, and the cell that stands in if none can be reached.
    fn aim(&self, Trip { starts, goals }: &Trip) -> (Vec<Cell>, Option<Cell>) {
        let (grid, is_reachable) =
            (self.grid.grid(), |goal: &Cell| starts.iter().any(|s| self.grid.may_reach(s, goal)));
        if !self.settles_for_nearest {
            return (goals.clone(), None);
        }
        let pairs = starts.iter().flat_map(|&start| goals.iter().map(move |&goal| (start, goal)));
        let misses =
            pairs.filter_map(|(start, goal)| Some((grid.nearest_reachable(start, goal)?, goal)));
        match misses.min_by_key(|(cell, goal)| grid.distance(cell, goal)) {
            Some((cell, goal)) if cell != goal => (vec![cell], Some(cell)),
            _ => (goals.iter().copied().filter(is_reachable).collect(), None),
        }
    }
}

/// Warns if a row of the scenario names another map than the file that it is used with.
pub fn warn_of_other_map(scenario: &Text, map: &std::path::Path) {
    let mut rows = Scenario::rows(scenario)
        .into_iter()
        .flatten()
        .filter_map(|(line, query)| Some((line, query.ok()?)));
    let name = map.file_name().unwrap_or_default();
    if let Some((line, query)) =
        rows.find(|(_, query)| !name.eq_ignore_ascii_case(query.map_name()))
    {
        let (theirs, ours) = (search_io::quoted(query.map_name()), map.display());
        tracing::warn!("{}", line.error(format!("the row is for {theirs}, but the map is {ours}")));
    }
}

/// Something that can be drawn.
#[derive(Clone, Copy, Debug)]
pub enum Sight {
    /// A cell was expanded.
    Expanded(Cell),
    /// A cell's estimate is now this much above the heuristic's.
    Learned(Cell, Length),
    /// A cell was pruned.
    Pruned(Cell),
    /// Two cells were joined by a bridge.
    Bridged(Cell, Cell),
    /// The agent stepped to a cell, and has now walked this far.
    Moved(Cell, Length),
}

/// An algorithm and its memory, for one trip after another. Each kind of search is made when it is first
/// needed, outside the time of any answer.
pub struct GridSolver<'a> {
    arena: &'a Arena,
    settings: Settings,
    jumps: Option<JumpPoints>,
    best_first: Option<AStar<WeightedGrid>>,
    both_ways: Option<Bidirectional<WeightedGrid>>,
    /// For one start and one goal with no costs, where it is faster.
    plain: Option<Solver<Grid>>,
    weighted: Option<Solver<WeightedGrid>>,
}

impl<'a> GridSolver<'a> {
    /// A solver for the algorithm that `settings` name.
    pub fn new(arena: &'a Arena, settings: &Settings) -> Self {
        Self {
            arena,
            settings: *settings,
            jumps: None,
            best_first: None,
            both_ways: None,
            plain: None,
            weighted: None,
        }
    }

    /// Solves one trip. It fails if the algorithm cannot take it.
    pub fn solve(&mut self, trip: &Trip) -> Result<Answer> {
        let (Arena { grid, landmarks, sense, .. }, settings) = (self.arena, &self.settings);
        let ((goals, nearest), starts, algorithm) =
            (self.arena.aim(trip), &trip.starts[..], settings.algorithm);
        let mut answer = match (starts, &goals[..]) {
            (&[start], &[goal])
                if grid.is_plain()
                    && algorithm.is_general()
                    && (landmarks.is_none() || algorithm.is_agent()) =>
            {
                let solver = self.plain.get_or_insert_with(|| Solver::dense(grid.grid(), settings));
                match sense.zip(solver.agent()) {
                    Some((radius, agent)) => {
                        explore(agent, grid.grid(), (start, goal), radius, settings)?
                    }
                    None => solver.solve(&grid.grid().problem(start, goal)?)?,
                }
            }
            _ if algorithm.is_agent() || algorithm == Algorithm::Ida => {
                ensure!(sense.is_none(), "--sense needs one start, one goal and no costs");
                let solver = self.weighted.get_or_insert_with(|| Solver::dense(grid, settings));
                solver.solve(&grid.problem_between(starts, &goals)?)?
            }
            _ => self.search(starts, &goals, &mut ())?.0,
        };
        answer.nearest = nearest;
        Ok(answer)
    }

    /// Solves a trip once, telling `spectator` all that it does. Returns the answer, and the path of a
    /// search that is no agent. IDA\* tells nothing.
    pub fn watch(
        &mut self,
        trip: &Trip,
        spectator: &mut dyn FnMut(Sight),
    ) -> Result<(Answer, Vec<Cell>)> {
        let (grid, (goals, _)) = (&self.arena.grid, self.arena.aim(trip));
        if let Some(mut agent) = AnyAgent::new(grid, &self.settings, || Dense) {
            let problem = grid.problem_between(&trip.starts, &goals)?;
            return Ok((watch_agent(&mut agent, &problem, &self.settings, spectator)?, Vec::new()));
        }
        self.search(&trip.starts, &goals, &mut |event: Event<'_, Cell, Length>| {
            if let Event::Expanded(&cell) = event {
                spectator(Sight::Expanded(cell));
            }
        })
    }

    fn search(
        &mut self,
        starts: &[Cell],
        goals: &[Cell],
        observer: &mut impl Observer<Cell, Length>,
    ) -> Result<(Answer, Vec<Cell>)> {
        let (Arena { grid, landmarks, .. }, settings) = (self.arena, &self.settings);
        let (Settings { algorithm, budget, .. }, to_any) =
            (settings, grid.problem_between(starts, goals)?);
        ensure!(algorithm.takes_grids(), "{algorithm} takes no grids");
        let landmarks = landmarks.as_ref().filter(|_| !algorithm.is_blind());
        ensure!(goals.len() == 1 || landmarks.is_none(), "landmarks need a single goal");
        let began;
        let outcome = if *algorithm == Algorithm::Jps {
            ensure!(
                grid.is_plain() && goals.len() == 1,
                "jps needs a single goal and no costs; astar takes any"
            );
            let search = self.jumps.get_or_insert_with(|| JumpPoints::new(grid.grid()));
            let problem = starts[1..]
                .iter()
                .copied()
                .fold(grid.grid().problem(starts[0], goals[0])?, Problem::or_from);
            began = Instant::now();
            match landmarks.map(|landmarks| landmarks.sharpen(&problem)).transpose()? {
                Some(problem) => {
                    search.start(&problem);
                    search.resume_observed(&problem, budget, observer)
                }
                None => {
                    search.start(&problem);
                    search.resume_observed(&problem, budget, observer)
                }
            }
        } else if algorithm.is_bidirectional() {
            let search = self.both_ways.get_or_insert_with(|| Bidirectional::dense(grid));
            began = Instant::now();
            watch_between(search, &to_any, |a, b| grid.distance(a, b), settings, observer)?
        } else if *algorithm == Algorithm::Ida {
            began = Instant::now();
            IdaStar::new().search(&to_any, budget)
        } else {
            let search = self.best_first.get_or_insert_with(|| {
                AStar::dense(grid).weighted(settings.weight.unwrap_or(Weight::ONE))
            });
            let sharper =
                landmarks.map(|landmarks| landmarks.toward(grid, &goals[0], Blind)).transpose()?;
            let estimate = |cell: &Cell| match &sharper {
                _ if algorithm.is_blind() => Length::ZERO,
                Some(sharper) => sharper.estimate(cell).max(to_any.estimate(cell)),
                None => to_any.estimate(cell),
            };
            let problem = to_any.by_ref().guided_by(Estimate(estimate));
            began = Instant::now();
            search.start(&problem);
            search.resume_observed(&problem, budget, observer)
        };
        Ok((Answer::new(&outcome, began.elapsed(), settings.wants_path), outcome.path.states))
    }
}

fn watch_agent(
    agent: &mut AnyAgent<WeightedGrid>,
    problem: &Problem<'_, WeightedGrid, impl Goal<WeightedGrid>, impl Heuristic<WeightedGrid>>,
    settings: &Settings,
    spectator: &mut dyn FnMut(Sight),
) -> Result<Answer, AgentError> {
    let (began, mut meter) = (Instant::now(), Meter::start(&settings.budget, 0));
    agent.start(problem)?;
    let status = loop {
        if let Some(status) = agent.progress().status {
            break status;
        }
        if let Err(limit) = meter.check(agent.progress().stats.expanded, || agent.bytes()) {
            break Status::BudgetExhausted(limit);
        }
        let mut observer = |event: Event<'_, Cell, Length>| match event {
            Event::Expanded(&cell) => spectator(Sight::Expanded(cell)),
            Event::Learned(&cell, Length::MAX) => spectator(Sight::Pruned(cell)),
            Event::Learned(cell, h) => {
                spectator(Sight::Learned(*cell, h.minus(problem.estimate(cell))))
            }
            Event::Pruned(&cell) => spectator(Sight::Pruned(cell)),
            Event::Bridged(&from, &to, _) => spectator(Sight::Bridged(from, to)),
            _ => {}
        };
        match agent.step_within(problem, &mut meter, &mut observer) {
            Ok(Step::Moved(cell)) => spectator(Sight::Moved(cell, agent.progress().cost)),
            Ok(Step::Stopped(status)) => break status,
            Err(limit) => break Status::BudgetExhausted(limit),
        }
    };
    let path = Path::<Cell, _> { states: Vec::new(), cost: agent.progress().cost };
    Ok(Answer::without_path(&Outcome::new(status, path, agent.progress().stats), began.elapsed()))
}
