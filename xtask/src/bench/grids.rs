//! Grid workloads, and optimal search on them.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};
use hsearch_experiments::{Table, figure};
use hsearch_solvers::{Algorithm, Settings, Solver};
use search_core::{Cost, Distance, Domain};
use search_grid::{Cell, Grid, Length, Map, Query, Rules, Scenario, generate};
use tempfile::TempDir;

use super::{Arguments, Contender, Timing, geometric_mean, peer};
use crate::verify::find_files;
use crate::verify::grids::read_scenario;

/// A map and problems on it, in memory for us and as files for a peer.
pub(super) struct Workload {
    pub(super) name: String,
    pub(super) grid: Grid,
    pub(super) queries: Vec<Query>,
    map_file: PathBuf,
    scratch: TempDir,
}

impl Workload {
    /// The scenarios in the benchmarks' `speed` folder, or generated ones.
    pub(super) fn all(arguments: &Arguments) -> Result<Vec<Self>> {
        let Some(root) = &arguments.benchmarks else {
            let maps = [
                ("rooms", generate::rooms(512, 512, 15, 1)?),
                ("terrain", generate::terrain(512, 512, 64, 1)?),
                ("maze", generate::maze(192, 192, 8, 1)?),
            ];
            return maps.iter().map(|(name, map)| Self::new(name, map, None)).collect();
        };
        let mut workloads = Vec::new();
        for file in find_files(&root.join("speed"), ".scen")? {
            let (map, scenario) = read_scenario(root, &file)?;
            let name = map.file_stem().unwrap_or_default().to_string_lossy();
            workloads.push(Self::new(&name, &Map::read(&map)?, Some(scenario.queries))?);
        }
        ensure!(!workloads.is_empty(), "{}: there are no scenarios in `speed`", root.display());
        Ok(workloads)
    }

    fn new(name: &str, map: &Map, queries: Option<Vec<Query>>) -> Result<Self> {
        let (grid, scratch) = (Grid::new(map, &Rules::default()), tempfile::tempdir()?);
        let map_file = scratch.path().join("bench.map");
        map.write(&map_file)?;
        let queries = queries.unwrap_or_else(|| {
            let (width, height) = (map.width(), map.height());
            let query = |(start, goal)| Query {
                bucket: 0,
                map: name.into(),
                width,
                height,
                start,
                goal,
                length: 0.0,
            };
            generate::solvable_pairs(&grid, 1).take(100).map(query).collect()
        });
        Ok(Self { name: name.to_owned(), grid, queries, map_file, scratch })
    }

    /// One of our algorithms on `queries`.
    pub(super) fn ours<'a>(&'a self, settings: &Settings, queries: &'a [Query]) -> Contender<'a> {
        let mut solver = Solver::dense(&self.grid, settings);
        Box::new(move || {
            queries.iter().try_fold(Timing::default(), |sum, query| {
                Ok(sum.with(&solver.solve(&self.grid.problem(query.start, query.goal)?)?))
            })
        })
    }

    /// The `--realtime` peer on `queries`.
    pub(super) fn peer(
        &self,
        program: &Path,
        algorithm: &str,
        lookahead: u32,
        queries: &[Query],
    ) -> Result<Contender<'_>> {
        let scenario = self.scratch.path().join("bench.scen");
        Scenario { queries: queries.to_vec() }.write(&scenario)?;
        let (mut command, count) = (Command::new(program), queries.len());
        command.arg(algorithm).arg(lookahead.to_string()).arg(&self.map_file).arg(scenario);
        Ok(Box::new(move || peer::time(&mut command, count)))
    }

    /// A search that is given closures, on every query. It returns the cost in `Length`'s units.
    fn with_closures<'a>(&'a self, search: impl Fn(&Query) -> Option<u64> + 'a) -> Contender<'a> {
        Box::new(move || {
            let began = Instant::now();
            let units: u64 = self.queries.iter().filter_map(&search).sum();
            let cost = units as f64 / Length::STRAIGHT.to_bits() as f64;
            Ok(Timing { seconds: began.elapsed().as_secs_f64(), cost })
        })
    }
}

pub(super) fn speed(arguments: &Arguments) -> Result<()> {
    let mut names = vec!["astar", "astar from closures", "pathfinding"];
    names.extend(arguments.realtime.as_ref().map(|_| "peer A*"));
    let mut table = Table::new(&["Map"], &names);
    let mut columns = vec![Vec::new(); names.len()];
    for workload in Workload::all(arguments)? {
        let Workload { grid, queries, .. } = &workload;
        let moves = |&cell: &Cell| {
            grid.actions(&cell).map(move |direction| {
                let mut next = cell;
                let cost = grid.apply(&mut next, direction).0.to_bits();
                (next, cost)
            })
        };
        let estimate = |goal: Cell| move |cell: &Cell| grid.distance(cell, &goal).to_bits();
        let mut contenders = vec![
            workload.ours(&Settings::new(Algorithm::AStar), queries),
            workload.with_closures(|q| {
                search_classic::astar(q.start, moves, estimate(q.goal), |c| *c == q.goal).cost()
            }),
            workload.with_closures(|q| {
                Some(
                    pathfinding::prelude::astar(&q.start, moves, estimate(q.goal), |c| {
                        *c == q.goal
                    })?
                    .1,
                )
            }),
        ];
        if let Some(program) = &arguments.realtime {
            contenders.push(workload.peer(program, "astar", 1, queries)?);
        }
        let timings = arguments.race(&mut contenders)?;
        for ((timing, column), name) in timings.iter().zip(&mut columns).zip(&names) {
            ensure!((timing.cost / timings[0].cost - 1.0).abs() < 1e-5, "{name} found other costs");
            column.push(timing.seconds * 1e6 / queries.len() as f64);
        }
        let latest = columns.iter().filter_map(|column| column.last().copied().map(figure));
        table.row(std::iter::once(workload.name.clone()).chain(latest));
    }
    let means: Vec<f64> = columns.iter().map(|column| geometric_mean(column)).collect();
    let speeds = means.iter().map(|mean| format!("{}x", figure(means[means.len() - 1] / mean)));
    table.row(std::iter::once("speed, geometric mean".to_owned()).chain(speeds));
    print!("Optimal grid search, µs a query\n{table}");
    Ok(())
}
