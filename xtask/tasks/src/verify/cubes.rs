//! Cubes against their published lengths.

use std::path::Path;

use anyhow::Result;
use hsearch_solvers::{Algorithm, Detail, Machine, Request, Space, TableStore};
use search_io::Text;
use search_puzzles::cube::{Cube, Turn, TwoPhase};

use super::{Arguments, Tally};

const MOST_BYTES: u64 = 1 << 20;

/// The cubes of `rubik/by_length.txt` under `root`, each with its fewest turns, if there is such a file.
pub(crate) fn read(root: &Path) -> Result<Vec<(usize, Cube)>> {
    let file = root.join("rubik").join("by_length.txt");
    if !file.exists() {
        return Ok(Vec::new());
    }
    let text = Text::read(file, MOST_BYTES)?;
    let cube = |line: search_io::Line<'_>| {
        let (length, turns) =
            line.text().split_once(' ').ok_or_else(|| line.error("expected a length and turns"))?;
        let turns = Turn::parse_all(turns).map_err(|error| line.error(error))?;
        Ok((length.parse().map_err(|error| line.error(error))?, Cube::SOLVED.after(&turns)))
    };
    text.lines().map(cube).collect()
}

/// The number of turns in the answer to `request`, if they solve `cube`.
fn solve(cube: Cube, mut request: Request) -> Result<Option<usize>> {
    (request.detail, request.threads) = (Detail::Moves, Machine::cores());
    let moves = Space::cubes([cube]).job(&request)?.solver().solve(0)?.moves;
    let turns = Turn::parse_all(&moves.unwrap_or_default().join(" "))?;
    Ok((cube.after(&turns) == Cube::SOLVED).then_some(turns.len()))
}

/// A few of 16 turns with the small table, or with `--all` those of up to 17 with the large one. And `subgoals` on some of
/// every length.
pub(super) fn check(arguments: &Arguments, tally: &mut Tally) -> Result<()> {
    let cubes = read(&arguments.folder)?;
    let (most_turns, table) =
        if arguments.all { (17, "symmetric:large") } else { (16, "symmetric:small") };
    let mut optimal = Request::new(Algorithm::Ida).guided_by(table);
    // A table of its own, so that a fault of the builder cannot hide behind the cache.
    let folder = tempfile::tempdir()?;
    optimal.tables = TableStore::new(Machine::cores());
    optimal.tables.cache = Some(hsearch_solvers::Cache::at(folder.path()));
    let near = Vec::from_iter(cubes.iter().filter(|cube| cube.0 <= most_turns));
    for &&(length, cube) in arguments.sample(&near, 1) {
        let found = solve(cube, optimal.clone())?;
        tally.expect(found == Some(length), || format!("a cube of {length} turns takes {found:?}"));
    }
    for &(length, cube) in arguments.sample(&cubes, 10) {
        let found = solve(cube, Request::new(Algorithm::Subgoals))?;
        let is_short = found.is_some_and(|turns| (length..=TwoPhase::MOST_TURNS).contains(&turns));
        tally.expect(is_short, || format!("subgoals takes {found:?} turns for a cube of {length}"));
    }
    Ok(())
}
