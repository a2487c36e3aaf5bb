//! One agent on one problem: the rows of `runs.csv`.

use std::sync::OnceLock;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use hsearch_solvers::{Algorithm, Amount, Event, Request, Solver, Space};
use search_core::{Cost, Status};
use search_grid::{Cell, Grid, JumpPoints, Length, Movement, Rules, generate};
use search_realtime::Lookahead;
use serde::{Deserialize, Serialize};

use super::LOOKAHEADS;
use super::maps::{MapSet, NamedMap};
use crate::derive_seed;
use crate::runner::{Design, reuse};

/// The most moves of one walk that are timed one by one.
pub(super) const TIMED_MOVES: usize = 1_000_000;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Run {
    pub(super) set: String,
    map: String,
    problem: u32,
    pub(super) algorithm: String,
    pub(super) lookahead: u32,
    pub(super) cost: f64,
    pub(super) optimal: f64,
    pub(super) episodes: u64,
    pub(super) seconds: f64,
    start_x: u32,
    start_y: u32,
    goal_x: u32,
    goal_y: u32,
    expanded: u64,
    /// PALMA only: the figures of the paper's Table 2.
    pub(super) components: Option<f64>,
    pub(super) successors: Option<f64>,
    pub(super) most_successors: Option<u64>,
    /// Each map's first problem only.
    pub(super) worst_move_seconds: Option<f64>,
}

impl Run {
    /// The runs of one agent at one lookahead on one set.
    pub(super) fn block<'r>(
        runs: &'r [Self],
        set: &MapSet,
        agent: Algorithm,
        lookahead: u32,
    ) -> Vec<&'r Self> {
        runs.iter()
            .filter(|run| {
                run.lookahead == lookahead && run.algorithm == agent.name() && run.set == set.name
            })
            .collect()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Task {
    map: usize,
    algorithm: Algorithm,
    lookahead: u32,
    problem: u32,
}

#[derive(Clone, Copy)]
struct Query {
    start: Cell,
    goal: Cell,
    optimal: Length,
}

pub(super) struct Runs<'a> {
    maps: Vec<(&'a MapSet, &'a NamedMap)>,
    /// For each map, drawn and solved optimally by the first thread that needs them.
    queries: Vec<OnceLock<Vec<Query>>>,
    agents: &'a [Algorithm],
    problems: u32,
    seed: u64,
}

/// The last space and agent that a thread used, each with what it was made for.
#[derive(Default)]
pub(super) struct Worker {
    space: Option<(usize, Space)>,
    solver: Option<((usize, Algorithm, u32), Solver)>,
}

impl<'a> Runs<'a> {
    pub(super) fn new(
        sets: &'a [MapSet],
        agents: &'a [Algorithm],
        problems: u32,
        seed: u64,
    ) -> Self {
        let maps: Vec<_> =
            sets.iter().flat_map(|set| set.maps.iter().map(move |map| (set, map))).collect();
        Self {
            queries: maps.iter().map(|_| OnceLock::new()).collect(),
            maps,
            agents,
            problems,
            seed,
        }
    }

    fn draw_queries(&self, grid: &Grid, set: &MapSet, map: &NamedMap) -> Vec<Query> {
        let seed = derive_seed(self.seed, &format!("problems {}/{}", set.name, map.name));
        let mut search = JumpPoints::new(grid);
        let solve = |(start, goal)| {
            Some(Query {
                start,
                goal,
                optimal: search.solve(&grid.problem(start, goal).ok()?).cost()?,
            })
        };
        generate::solvable_pairs(grid, seed).take(self.problems as usize).map_while(solve).collect()
    }
}

impl Design for Runs<'_> {
    type Task = Task;
    type Row = Run;
    type Key = (String, String, String, u32, u32);
    type Worker = Worker;

    const BATCH: usize = 10;

    fn tasks(&self) -> Vec<Task> {
        let mut tasks = Vec::new();
        for map in 0..self.maps.len() {
            for (lookahead, algorithm) in LOOKAHEADS
                .into_iter()
                .flat_map(|k| self.agents.iter().map(move |&agent| (k, agent)))
            {
                tasks.extend((1..=self.problems).map(|problem| Task {
                    map,
                    algorithm,
                    lookahead,
                    problem,
                }));
            }
        }
        tasks
    }

    fn task_key(&self, task: &Task) -> Self::Key {
        let (set, map) = self.maps[task.map];
        (
            set.name.clone(),
            map.name.clone(),
            task.algorithm.to_string(),
            task.lookahead,
            task.problem,
        )
    }

    fn row_key(run: &Run) -> Self::Key {
        (run.set.clone(), run.map.clone(), run.algorithm.clone(), run.lookahead, run.problem)
    }

    fn run(&self, worker: &mut Worker, task: &Task) -> Result<Run> {
        let (set, map) = self.maps[task.map];
        let space = reuse(&mut worker.space, task.map, || {
            // The paper does not state its corner rule. This one fits its Table 1 best.
            let grid =
                Grid::new(&map.map, &Rules::default().with_movement(Movement::EightCuttingCorners));
            let queries = self.queries[task.map].get_or_init(|| self.draw_queries(&grid, set, map));
            Ok(Space::grid(grid, queries.iter().map(|query| (query.start, query.goal)))?)
        })?;
        let solver = reuse(&mut worker.solver, (task.map, task.algorithm, task.lookahead), || {
            let mut request = Request::new(task.algorithm);
            request.parameters.lookahead = Some(Lookahead::new(task.lookahead)?);
            Ok(space.job(&request)?.solver())
        })?;

        let place = task.problem as usize - 1;
        let Query { start, goal, optimal } = *self.queries[task.map]
            .get()
            .and_then(|queries| queries.get(place))
            .with_context(|| {
                format!(
                    "{}/{}: no two passable cells are joined, so there is no problem to pose",
                    set.name, map.name
                )
            })?;
        let answer = solver.solve(place)?;
        ensure!(
            answer.status == Status::Solved,
            "{} failed from {start} to {goal}",
            task.algorithm
        );

        // The extra figures come from walking again, so that taking them does not slow the timed walk.
        let shape =
            (task.algorithm == Algorithm::Palma).then(|| shape(solver, place)).transpose()?;
        let worst_move = (place == 0).then(|| worst_move(solver, place)).transpose()?;
        Ok(Run {
            set: set.name.clone(),
            map: map.name.clone(),
            problem: task.problem,
            algorithm: task.algorithm.to_string(),
            lookahead: task.lookahead,
            cost: answer.cost.map_or(0.0, Amount::to_f64),
            optimal: optimal.to_f64(),
            episodes: answer.stats.episodes,
            seconds: answer.time.as_secs_f64(),
            start_x: start.x,
            start_y: start.y,
            goal_x: goal.x,
            goal_y: goal.y,
            expanded: answer.stats.expanded,
            components: answer
                .components
                .map(|components| components as f64 / answer.stats.episodes as f64),
            successors: shape.map(|shape| shape.successors as f64 / answer.stats.expanded as f64),
            most_successors: shape.map(|shape| shape.most_successors),
            worst_move_seconds: worst_move.map(|time| time.as_secs_f64()),
        })
    }
}

/// Sums over one walk of PALMA.
#[derive(Clone, Copy, Default)]
struct Shape {
    successors: u64,
    most_successors: u64,
}

fn shape(solver: &mut Solver, place: usize) -> Result<Shape> {
    let (mut shape, mut of_this_state) = (Shape::default(), 0);
    solver.watch(place, &mut |event| {
        if let Event::Expanded(_) = event {
            of_this_state = 0;
        } else if let Event::Generated(_) = event {
            of_this_state += 1;
            shape.successors += 1;
            shape.most_successors = shape.most_successors.max(of_this_state);
        }
    })?;
    Ok(shape)
}

/// The longest that one move took. The walk is the same each time, so each move counts with the
/// best of three timings, which leaves out the moments when the system ran something else.
fn worst_move(solver: &mut Solver, place: usize) -> Result<Duration> {
    let mut best = solver.time_moves(place, TIMED_MOVES)?;
    for _ in 0..2 {
        let again = solver.time_moves(place, TIMED_MOVES)?;
        best.iter_mut().zip(again).for_each(|(best, time)| *best = time.min(*best));
    }
    Ok(best.into_iter().max().unwrap_or_default())
}
