//! `hsearch grid`

use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::Result;
use hsearch_solvers::{Algorithm, Answer, Solver, explore, search_between};
use search_bidirectional::Bidirectional;
use search_core::Distance;
use search_grid::{Cell, FileError, Grid, Map, Movement, Passable, Query, Rules, Scenario, Text};

use crate::Verdict;
use crate::options::Globals;
use crate::output::{Batch, Entry};
use crate::parameters::{Parameters, algorithm_parser, applicable};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hsearch grid data/rooms.map --from 1,1 --to 60,60
  hsearch grid data/maze.map --scen data/maze.map.scen --algorithm palma --lookahead 10")]
pub(crate) struct Arguments {
    /// A MovingAI .map file
    map: PathBuf,
    /// The start. X is the column, and 0,0 the top left
    #[arg(
        long,
        value_name = "X,Y",
        requires = "to",
        required_unless_present = "scen",
        allow_hyphen_values = true
    )]
    from: Option<Cell>,
    /// The goal
    #[arg(long, value_name = "X,Y", requires = "from", allow_hyphen_values = true)]
    to: Option<Cell>,
    /// A MovingAI .scen file of problems
    #[arg(long, value_name = "FILE", conflicts_with_all = ["from", "to"])]
    scen: Option<PathBuf>,
    /// The algorithm [default: the fastest optimal one]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = algorithm_parser(|known| known.is_general() || known.is_bidirectional()))]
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
    /// Hide the map from an agent, which takes cells to be free until it comes this near them
    #[arg(long, value_name = "RADIUS")]
    sense: Option<NonZeroU32>,
}

impl Arguments {
    pub(crate) fn run(&self, globals: &Globals) -> Result<Verdict> {
        let movement = match (self.four_connected, self.cut_corners) {
            (true, _) => Movement::Four,
            (false, true) => Movement::EightCuttingCorners,
            (false, false) => Movement::Eight,
        };
        let rules = Rules::default().with_movement(movement).with_passable(self.passable);
        let grid = Grid::new(&Map::read(&self.map)?, &rules);
        tracing::debug!("{}: {} by {} cells", self.map.display(), grid.width(), grid.height());

        let mut entries = Vec::new();
        if let Some((start, goal)) = self.from.zip(self.to) {
            grid.problem(start, goal).map_err(|error| FileError::new(&self.map, error))?;
            entries.push(Entry { id: 1, problem: Ok((start, goal)) });
        }
        if let Some(file) = &self.scen {
            entries = self.read_scenario(file, &grid)?;
        }
        let algorithm = self.algorithm.unwrap_or(Algorithm::AStar);
        let settings = self.parameters.settings(algorithm, globals, entries.len());
        let sense = applicable("sense", self.sense, algorithm.is_agent(), algorithm);
        if settings.algorithm.is_bidirectional() {
            return Batch::new(globals, &settings).solve(
                &entries,
                || Bidirectional::dense(&grid),
                |search, &(start, goal)| {
                    let began = Instant::now();
                    let outcome = search_between(
                        search,
                        &grid.problem(start, goal)?,
                        |a, b| grid.distance(a, b),
                        &settings,
                    )?;
                    Ok(Answer::new(&outcome, began.elapsed(), settings.wants_path))
                },
            );
        }
        let init = || Solver::dense(&grid, &settings);
        Batch::new(globals, &settings).solve(&entries, init, |solver, &(start, goal)| {
            match sense.zip(solver.agent()) {
                Some((radius, agent)) => explore(agent, &grid, (start, goal), radius, &settings),
                None => Ok(solver.solve(&grid.problem(start, goal)?)?),
            }
        })
    }

    fn read_scenario(&self, file: &Path, grid: &Grid) -> Result<Vec<Entry<(Cell, Cell)>>> {
        let text = Text::read(file, Scenario::MAX_FILE_BYTES)?;
        let map_name = self.map.file_name().unwrap_or_default();
        let mut has_warned = false;
        let entries = (1..).zip(Scenario::rows(&text)?).map(|(id, (line, query))| {
            let check = |query: Query| {
                if !map_name.eq_ignore_ascii_case(query.map_name())
                    && !std::mem::replace(&mut has_warned, true)
                {
                    let (theirs, ours) = (search_io::quoted(query.map_name()), self.map.display());
                    tracing::warn!(
                        "{}",
                        line.error(format!("the row is for {theirs}, but the map is {ours}"))
                    );
                }
                let (theirs, ours) = ((query.width, query.height), (grid.width(), grid.height()));
                if theirs != ours {
                    let cause = format!(
                        "the row is for a map of width {} and height {}, but this one is {} by {}",
                        theirs.0, theirs.1, ours.0, ours.1
                    );
                    return Err(line.error(cause));
                }
                grid.problem(query.start, query.goal).map_err(|error| line.error(error))?;
                Ok((query.start, query.goal))
            };
            Entry { id, problem: query.and_then(check).map_err(|error| error.to_string()) }
        });
        Ok(entries.collect())
    }
}
