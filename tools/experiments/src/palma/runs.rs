//! One agent on one problem: the rows of `runs.csv`.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use hsearch_solvers::{Algorithm, AnyAgent, Settings, Solver};
use search_core::{Cost, Event, Status};
use search_grid::{Cell, Grid, GridProblem, JumpPoints, Length, Movement, Rules, generate};
use search_realtime::{Agent, Lookahead, Step};
use serde::{Deserialize, Serialize};

use super::LOOKAHEADS;
use super::maps::{MapSet, NamedMap};
use crate::derive_seed;
use crate::runner::Design;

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

/// The last grid and agent that a thread used, each with what it was made for.
#[derive(Default)]
pub(super) struct Worker {
    grid: Option<(usize, Grid)>,
    solver: Option<((usize, Algorithm, u32), Solver<Grid>)>,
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
        // The paper does not state its corner rule. This one fits its Table 1 best.
        let rules = Rules::default().with_movement(Movement::EightCuttingCorners);
        let grid = &*reuse(&mut worker.grid, task.map, || Grid::new(&map.map, &rules));
        let settings =
            Settings::new(task.algorithm).with_lookahead(Lookahead::new(task.lookahead)?);
        let made_for = (task.map, task.algorithm, task.lookahead);
        let solver = reuse(&mut worker.solver, made_for, || Solver::dense(grid, &settings));

        let queries = self.queries[task.map].get_or_init(|| self.draw_queries(grid, set, map));
        let Query { start, goal, optimal } =
            *queries.get(task.problem as usize - 1).with_context(|| {
                format!(
                    "{}/{}: no two passable cells are joined, so there is no problem to pose",
                    set.name, map.name
                )
            })?;
        let problem = grid.problem(start, goal)?;
        let answer = solver.solve(&problem)?;
        ensure!(
            answer.status == Status::Solved,
            "{} failed from {start} to {goal}",
            task.algorithm
        );

        // The extra figures come from walking again, so that taking them does not slow the timed walk.
        let agent = solver.agent().context("the algorithm is not an agent")?;
        let shape =
            if task.algorithm == Algorithm::Palma { Some(shape(agent, &problem)?) } else { None };
        let worst_move = if task.problem == 1 { Some(worst_move(agent, &problem)?) } else { None };
        Ok(Run {
            set: set.name.clone(),
            map: map.name.clone(),
            problem: task.problem,
            algorithm: task.algorithm.to_string(),
            lookahead: task.lookahead,
            cost: answer.cost.unwrap_or_default(),
            optimal: optimal.to_f64(),
            episodes: answer.stats.episodes,
            seconds: answer.time.as_secs_f64(),
            start_x: start.x,
            start_y: start.y,
            goal_x: goal.x,
            goal_y: goal.y,
            expanded: answer.stats.expanded,
            components: shape.map(|shape| shape.components as f64 / answer.stats.episodes as f64),
            successors: shape.map(|shape| shape.successors as f64 / answer.stats.expanded as f64),
            most_successors: shape.map(|shape| shape.most_successors),
            worst_move_seconds: worst_move.map(|time| time.as_secs_f64()),
        })
    }
}

/// What `cache` holds if it was made for `key`, and otherwise a new one.
fn reuse<K: PartialEq, T>(cache: &mut Option<(K, T)>, key: K, make: impl FnOnce() -> T) -> &mut T {
    cache.take_if(|(held, _)| *held != key);
    &mut cache.get_or_insert_with(|| (key, make())).1
}

/// Sums over one walk of PALMA.
#[derive(Clone, Copy, Default)]
struct Shape {
    components: u64,
    successors: u64,
    most_successors: u64,
}

fn shape(agent: &mut AnyAgent<Grid>, problem: &GridProblem<'_>) -> Result<Shape> {
    let (mut shape, mut of_this_state) = (Shape::default(), 0);
    let mut count = |event: Event<'_, Cell, Length>| match event {
        Event::Expanded(_) => of_this_state = 0,
        Event::Generated(_) => {
            of_this_state += 1;
            shape.successors += 1;
            shape.most_successors = shape.most_successors.max(of_this_state);
        }
        _ => {}
    };
    if let AnyAgent::Palma(palma) = agent {
        palma.start(problem)?;
        while let Step::Moved(_) = palma.step_observed(problem, &mut count) {}
        shape.components = palma.pruning_stats().components;
    }
    Ok(shape)
}

/// The longest that one move took. The walk is the same each time, so each move counts with the
/// best of three timings, which leaves out the moments when the system ran something else.
fn worst_move(agent: &mut AnyAgent<Grid>, problem: &GridProblem<'_>) -> Result<Duration> {
    let mut times: Vec<Duration> = Vec::new();
    for _ in 0..3 {
        agent.start(problem)?;
        for at in 0..TIMED_MOVES {
            let began = Instant::now();
            let Step::Moved(_) = agent.step(problem) else { break };
            let time = began.elapsed();
            match times.get_mut(at) {
                Some(best) => *best = time.min(*best),
                None => times.push(time),
            }
        }
    }
    Ok(times.into_iter().max().unwrap_or_default())
}
