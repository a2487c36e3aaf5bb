//! Optimal grid search against the lengths in MovingAI scenarios.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use search_classic::AStar;
use search_grid::{Cost, Grid, JumpPoints, Length, Map, Query, Rules, Scenario};

use super::{Arguments, Tally, find_files};

pub(super) fn check(arguments: &Arguments, tally: &mut Tally) -> Result<()> {
    for file in find_files(&arguments.folder, ".scen")? {
        // The lengths published for Warcraft III are not right answers: many have a blocked end.
        if file
            .parent()
            .and_then(Path::file_name)
            .is_some_and(|set| set.to_string_lossy().starts_with("wc3"))
        {
            continue;
        }
        let (map, scenario) = read_scenario(&arguments.folder, &file)?;
        let grid = Grid::new(&Map::read(map)?, &Rules::default());
        let (mut best_first, mut jumps) = (AStar::dense(&grid), JumpPoints::new(&grid));
        let mut check = |name: &str, query: &Query, cost: Option<Length>| {
            // Files round to two decimals or to six digits.
            let tolerance = (query.length * 6e-6).max(0.0051);
            tally.expect(
                cost.is_some_and(|cost| (cost.to_f64() - query.length).abs() <= tolerance),
                || {
                    let (file, start, goal) = (file.display(), query.start, query.goal);
                    format!(
                        "{file}: by {name}, {start} to {goal} costs {cost:?}, not {}",
                        query.length
                    )
                },
            );
        };
        let pose = |query: &Query| {
            grid.problem(query.start, query.goal).with_context(|| file.display().to_string())
        };
        for query in &scenario.queries {
            check("jump points", query, jumps.solve(&pose(query)?).cost());
        }
        for query in arguments.sample(&scenario.queries, 25) {
            check("A*", query, best_first.solve(&pose(query)?).cost());
        }
    }
    Ok(())
}

/// A scenario and its map's file, which is beside it or else anywhere under `root`.
pub(crate) fn read_scenario(root: &Path, file: &Path) -> Result<(PathBuf, Scenario)> {
    let scenario = Scenario::read(file)?;
    let first =
        scenario.queries.first().with_context(|| format!("{}: no queries", file.display()))?;
    let beside = file.with_file_name(first.map_name());
    let mut candidates = std::iter::once(beside.clone()).chain(find_files(root, ".map")?);
    let map = candidates.find(|map| map.file_name() == beside.file_name() && map.exists());
    Ok((
        map.with_context(|| {
            format!("{}: its map {} is missing", file.display(), first.map_name())
        })?,
        scenario,
    ))
}
