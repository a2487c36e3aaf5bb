//! `hsearch generate`

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::ValueEnum;
use hsearch_solvers::units;
use search_classic::{AStar, Cost};
use search_grid::{Grid, Map, Query, Rules, Scenario, generate};

use crate::Verdict;
use crate::options::Globals;
use crate::output::print;

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    /// Square rooms joined by doors
    Rooms,
    /// A maze with no loops
    Maze,
    /// A maze with 1% of its walls removed
    ThinnedMaze,
    /// Lakes, woods and cliffs
    Terrain,
}

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  hsearch generate maze --size 128x128 --out maze.map --queries 100"
)]
pub(crate) struct Arguments {
    /// The kind of map
    kind: Kind,
    /// The width and the height
    #[arg(long, value_name = "WxH", default_value = "64x64", value_parser = units::size)]
    size: (u32, u32),
    /// The width of a room [default: 7], a corridor [default: 4] or a lake [default: 24]
    #[arg(long, value_name = "CELLS", value_parser = clap::value_parser!(u32).range(1..))]
    scale: Option<u32>,
    /// The .map file to write, which must not exist [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Also write FILE.scen, with this many random solvable queries
    #[arg(long, value_name = "N", requires = "out", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    queries: Option<u32>,
}

impl Arguments {
    pub(crate) fn run(&self, globals: &Globals) -> Result<Verdict> {
        let ((width, height), seed) = (self.size, globals.seed);
        let maze = || generate::maze(width, height, self.scale.unwrap_or(4), seed);
        let map = match self.kind {
            Kind::Rooms => generate::rooms(width, height, self.scale.unwrap_or(7), seed)?,
            Kind::Maze => maze()?,
            Kind::ThinnedMaze => generate::thinned(&maze()?, 0.01, seed),
            Kind::Terrain => generate::terrain(width, height, self.scale.unwrap_or(24), seed)?,
        };
        let Some(file) = &self.out else {
            print(&map.to_string())?;
            return Ok(Verdict::Success);
        };
        let scenario_file = file.with_added_extension("scen");
        for file in std::iter::once(file).chain(self.queries.map(|_| &scenario_file)) {
            ensure!(!file.exists(), "{} exists; remove it or choose another --out", file.display());
        }
        let scenario = self.queries.map(|count| scenario(&map, file, count, seed)).transpose()?;
        map.write(file)?;
        scenario.map_or(Ok(()), |scenario| scenario.write(scenario_file))?;
        Ok(Verdict::Success)
    }
}

fn scenario(map: &Map, file: &Path, count: u32, seed: u64) -> Result<Scenario> {
    let grid = Grid::new(map, &Rules::default());
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    let mut search = AStar::dense(&grid);
    let mut queries = Vec::new();
    for (start, goal) in generate::solvable_pairs(&grid, seed).take(count as usize) {
        let length = search.solve(&grid.problem(start, goal)?).path.cost.to_f64();
        let (bucket, width, height) = ((length / 4.0) as u32, map.width(), map.height());
        queries.push(Query { bucket, map: name.to_string(), width, height, start, goal, length });
    }
    ensure!(!queries.is_empty(), "no two cells of this map are joined, so it has no queries");
    Ok(Scenario { queries })
}
