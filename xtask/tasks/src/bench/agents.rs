//! The speed and the memory of real-time agents.

use std::time::Instant;

use anyhow::Result;
use hsearch_experiments::{Table, figure};
use hsearch_solvers::{Algorithm, Request, Space};
use search_grid::{Cell, Grid, Map, Query, Rules, Terrain, generate};
use search_realtime::Lookahead;

use super::grids::Workload;
use super::{Arguments, Timing, allocations, geometric_mean};

const LOOKAHEADS: [u32; 4] = [1, 10, 100, 200];

/// Each agent, the peer's name for it, and how much optimal length its sample of a scenario may
/// add up to. The samples keep the peer to seconds on a maze.
const AGENTS: [(Algorithm, &str, f64); 3] = [
    (Algorithm::LssLrta, "lss", 36_000.0),
    (Algorithm::WlssLrta, "wlss", 100_000.0),
    (Algorithm::Palma, "palma", 400_000.0),
];

fn request(algorithm: Algorithm, lookahead: u32) -> Result<Request> {
    let mut request = Request::new(algorithm);
    request.parameters.lookahead = Some(Lookahead::new(lookahead)?);
    Ok(request)
}

pub(super) fn speed(arguments: &Arguments) -> Result<()> {
    let figures = ["Problems", "ms a problem", "Peer ms", "Speed", "Cost / peer's"];
    let shown = if arguments.realtime.is_some() { figures.len() } else { 2 };
    let mut table = Table::new(&["Agent", "Map", "Lookahead"], &figures[..shown]);
    let workloads = Workload::all(arguments)?;
    for (algorithm, peer_name, length) in AGENTS {
        let mut all = (Vec::new(), Vec::new());
        for workload in &workloads {
            let total: f64 = workload.queries.iter().map(|query| query.length).sum();
            let step = (total / length).ceil().max(1.0) as usize;
            let queries: Vec<Query> = workload.queries.iter().step_by(step).cloned().collect();
            let per_problem = |seconds: f64| figure(seconds * 1e3 / queries.len() as f64);
            let (mut speeds, mut costs) = (Vec::new(), Vec::new());
            for lookahead in LOOKAHEADS {
                let mut contenders =
                    vec![workload.ours(&request(algorithm, lookahead)?, &queries)?];
                if let Some(program) = &arguments.realtime {
                    contenders.push(workload.peer(program, peer_name, lookahead, &queries)?);
                }
                let timings = arguments.race(&mut contenders)?;
                let mut cells =
                    vec![algorithm.to_string(), workload.name.clone(), lookahead.to_string()];
                cells.extend([queries.len().to_string(), per_problem(timings[0].seconds)]);
                if let [ours, theirs] = timings[..] {
                    let (speed, cost) = (theirs.seconds / ours.seconds, ours.cost / theirs.cost);
                    cells.extend([
                        per_problem(theirs.seconds),
                        format!("{speed:.2}x"),
                        format!("{cost:.2}"),
                    ]);
                    speeds.push(speed);
                    costs.push(cost);
                }
                table.row(cells);
            }
            add_means(&mut table, algorithm, &workload.name, &speeds, &costs);
            all.0.extend(speeds);
            all.1.extend(costs);
        }
        add_means(&mut table, algorithm, "all maps", &all.0, &all.1);
    }
    print!("Real-time agents\n{table}");
    Ok(())
}

fn add_means(table: &mut Table, algorithm: Algorithm, map: &str, speeds: &[f64], costs: &[f64]) {
    if !speeds.is_empty() {
        let labels = [algorithm.name(), map, "geometric mean", "", "", ""].map(str::to_owned);
        let means =
            [format!("{:.2}x", geometric_mean(speeds)), format!("{:.2}", geometric_mean(costs))];
        table.row(labels.into_iter().chain(means));
    }
}

pub(super) fn memory() -> Result<()> {
    const SIDE: u32 = 256;
    let maze = Space::grid(
        Grid::new(&generate::maze(SIDE, SIDE, 4, 1)?, &Rules::default()),
        corners(SIDE),
    )?;
    let open = |side| {
        let grid = Grid::new(&Map::filled(side, side, Terrain::Ground)?, &Rules::default());
        anyhow::Ok(Space::grid(grid, [(Cell::new(9, 9), Cell::new(19, 14))])?)
    };
    let (small, large) = (open(64)?, open(4096)?);
    let figures = ["Peak bytes a cell", "Short query, 64² (µs)", "4096² (µs)", "Its allocations"];
    let mut table = Table::new(&["Agent", "Lookahead"], &figures);
    for algorithm in [Algorithm::LssLrta, Algorithm::WlssLrta, Algorithm::Eda, Algorithm::Palma] {
        for lookahead in [1, 200] {
            let request = request(algorithm, lookahead)?;
            let job = maze.job(&request)?;
            let (walked, usage) = allocations::measure(|| Timing::of(&job));
            walked?;
            let (on_small, _) = short_query(&small, &request)?;
            let (on_large, allocations) = short_query(&large, &request)?;
            let figures = [usage.peak_bytes as f64 / f64::from(SIDE * SIDE), on_small, on_large];
            let labels = [algorithm.to_string(), lookahead.to_string()];
            table.row(
                labels.into_iter().chain(figures.map(figure)).chain([allocations.to_string()]),
            );
        }
    }
    print!(
        "Agents' memory: corner to corner in a {SIDE}² maze, and ten steps on open ground\n{table}"
    );
    Ok(())
}

/// From each corner to the opposite one.
fn corners(side: u32) -> [(Cell, Cell); 4] {
    let last = side - 1;
    [(0, 0), (0, last), (last, 0), (last, last)]
        .map(|(x, y)| (Cell::new(x, y), Cell::new(last - x, last - y)))
}

/// The microseconds for one short query by an agent that has been used before, and how often a
/// thousand of them allocate.
fn short_query(space: &Space, request: &Request) -> Result<(f64, u64)> {
    let mut solver = space.job(request)?.solver();
    solver.solve(0)?;
    let began = Instant::now();
    let (solved, usage) =
        allocations::measure(|| (0..1000).try_for_each(|_| solver.solve(0).map(drop)));
    solved?;
    Ok((began.elapsed().as_secs_f64() * 1e3, usage.allocations))
}
