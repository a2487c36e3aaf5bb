//! `hsearch grid`

mod pictures;

use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use hsearch_solvers::Algorithm;
use hsearch_solvers::grids::{Arena, GridSolver, Trip, warn_of_other_map};
use search_grid::{
    Cell, FileError, Grid, Map, Movement, Passable, Query, Rules, Scenario, Terrain, TerrainCost,
    WeightedGrid,
};

use crate::Verdict;
use crate::input::read_text;
use crate::options::Globals;
use crate::output::{Batch, Entry};
use crate::parameters::{Parameters, algorithm_parser, applicable, measure_landmarks};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hsearch grid data/rooms.map --from 1,1 --to 60,60 --svg path.svg
  hsearch grid data/maze.map --scen data/maze.map.scen --algorithm palma --lookahead 10
  hsearch grid data/garden.txt --cost W=4 --algorithm palma --replay walk.html")]
pub(crate) struct Arguments {
    /// A MovingAI .map file, a PNG image with dark walls, or a picture in text with # for walls
    map: PathBuf,
    /// The start. X is the column, and 0,0 the top left. Repeat it for several [default: the map's one S]
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true)]
    from: Vec<Cell>,
    /// The goal. Repeat it for the nearest of several [default: the map's one G]
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true)]
    to: Vec<Cell>,
    /// A MovingAI .scen file of problems
    #[arg(long, value_name = "FILE", conflicts_with_all = ["from", "to"])]
    scen: Option<PathBuf>,
    /// The algorithm [default: the fastest optimal one]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = algorithm_parser(Algorithm::takes_grids))]
    algorithm: Option<Algorithm>,
    #[command(flatten)]
    parameters: Parameters,
    /// Allow a diagonal step past a blocked cell
    #[arg(long, conflicts_with = "four_connected")]
    cut_corners: bool,
    /// Allow straight steps only
    #[arg(long)]
    four_connected: bool,
    /// The terrain letters that can be walked on
    #[arg(long, value_name = "CHARS", default_value = ".GS")]
    passable: Passable,
    /// What crossing a terrain costs, such as W=3,T=0.5; it becomes passable [default: 1]
    #[arg(long, value_name = "LETTER=COST", value_delimiter = ',', value_parser = terrain_cost)]
    cost: Vec<(Terrain, TerrainCost)>,
    /// If the goal is blocked or cut off, go to the nearest cell that can be reached
    #[arg(long)]
    nearest: bool,
    /// Guide astar or jps by so many landmarks, which are measured first
    #[arg(long, value_name = "N")]
    landmarks: Option<u8>,
    /// Hide the map from an agent, which takes cells to be free until it comes this near them
    #[arg(long, value_name = "RADIUS")]
    sense: Option<NonZeroU32>,
    #[command(flatten)]
    pictures: pictures::Arguments,
}

fn terrain_cost(text: &str) -> Result<(Terrain, TerrainCost)> {
    let mut letters = text.trim().chars();
    let (letter, cost) =
        letters.next().zip(letters.as_str().strip_prefix('=')).context("expected LETTER=COST")?;
    Ok((Terrain::from_letter(letter)?, cost.parse()?))
}

/// If `flag` has given no cells, adds the one that is marked with this terrain's letter. That cell is then ground.
fn take_mark(cells: &mut Vec<Cell>, flag: &str, map: &mut Map, mark: Terrain) -> Result<()> {
    if cells.is_empty() {
        cells.extend(map.cells().filter(|&cell| map.get(cell) == Some(mark)).take(2));
        ensure!(
            cells.len() == 1,
            "give {flag} X,Y or --scen FILE, or mark one cell of the map with {}",
            mark.letter()
        );
        map.set(cells[0], Terrain::Ground);
    }
    Ok(())
}

impl Arguments {
    pub(crate) fn run(&self, globals: &Globals) -> Result<Verdict> {
        let mut map = Map::read(&self.map)?;
        tracing::debug!("{}: {} by {} cells", self.map.display(), map.width(), map.height());
        let mut trip = Trip { starts: self.from.clone(), goals: self.to.clone() };
        if self.scen.is_none() {
            take_mark(&mut trip.starts, "--from", &mut map, Terrain::Swamp)?;
            take_mark(&mut trip.goals, "--to", &mut map, Terrain::Grass)?;
        }
        let mut arena = Arena::new(self.grid(&map)?);
        arena.settles_for_nearest = self.nearest;
        let entries = match &self.scen {
            Some(file) => self.read_scenario(file, &arena)?,
            None => {
                arena.check(&trip).map_err(|error| FileError::new(&self.map, error))?;
                vec![Entry { id: 1, problem: Ok(trip) }]
            }
        };
        let can_jump = arena.grid.is_plain() && self.to.len() <= 1 && !self.parameters.has_weight();
        let algorithm =
            self.algorithm.unwrap_or(if can_jump { Algorithm::Jps } else { Algorithm::AStar });
        let settings = self.parameters.settings(algorithm, globals, entries.len());
        arena.sense = applicable("sense", self.sense, algorithm.is_agent(), algorithm);
        let first = entries.iter().find_map(|entry| entry.problem.as_ref().ok());
        if let Some(trip) = first {
            let seed = trip.starts[0];
            arena.landmarks =
                measure_landmarks(&arena.grid, &seed, self.landmarks, &settings, globals)?;
            self.pictures.draw(self, &arena, trip, &settings, globals)?;
        }
        let init = || GridSolver::new(&arena, &settings);
        Batch::new(globals, &settings).solve(&entries, init, |solver, trip| solver.solve(trip))
    }

    fn grid(&self, map: &Map) -> Result<WeightedGrid> {
        let movement = match (self.four_connected, self.cut_corners) {
            (true, _) => Movement::Four,
            (false, true) => Movement::EightCuttingCorners,
            (false, false) => Movement::Eight,
        };
        let passable =
            self.cost.iter().fold(self.passable, |passable, &(terrain, _)| passable.with(terrain));
        let rules = Rules::default().with_movement(movement).with_passable(passable);
        let mut grid = WeightedGrid::new(Grid::new(map, &rules));
        for &(terrain, cost) in &self.cost {
            let times = self.cost.iter().filter(|(other, _)| *other == terrain).count();
            ensure!(times == 1, "--cost has {} twice", terrain.letter());
            for cell in map.cells().filter(|&cell| map.get(cell) == Some(terrain)) {
                grid.set_cost(cell, cost);
            }
        }
        Ok(grid)
    }

    fn read_scenario(&self, file: &Path, arena: &Arena) -> Result<Vec<Entry<Trip>>> {
        let (text, grid) = (read_text(file, Scenario::MAX_FILE_BYTES)?, arena.grid.grid());
        warn_of_other_map(&text, &self.map);
        let entries = (1..).zip(Scenario::rows(&text)?).map(|(id, (line, query))| {
            let check = |query: Query| {
                query.check(grid).map_err(|error| line.error(error))?;
                let trip = Trip::between(query.start, query.goal);
                arena.check(&trip).map_err(|error| line.error(error))?;
                Ok(trip)
            };
            Entry { id, problem: query.and_then(check).map_err(|error| error.to_string()) }
        });
        Ok(entries.collect())
    }
}
