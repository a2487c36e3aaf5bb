//! Optimal tile solutions against published lengths and node counts.

use std::path::Path;

use anyhow::Result;
use hsearch_solvers::{Algorithm, Amount, HeuristicName, Machine, Request, Space, TableStore};
use search_classic::{AStar, IdaStar};
use search_core::{Cost, Estimate, Predecessors, Problem, Real, Successors, Target};
use search_tiles::tables::{Collection, Partition};
use search_tiles::{Board, Instances, Puzzle, Text};

use super::{Arguments, Tally};

/// A published board, with its optimal length and perhaps a count of nodes.
#[derive(Clone, Copy)]
pub(crate) struct Published {
    pub(crate) id: u64,
    pub(crate) board: Board,
    pub(crate) length: f64,
    pub(crate) nodes: u64,
}

/// The boards of `tiles/NAME.txt` under `root`, if there is such a file. Their goal is blank-first.
pub(crate) fn read(root: &Path, name: &str) -> Result<Vec<Published>> {
    let file = root.join("tiles").join(name).with_extension("txt");
    if !file.exists() {
        return Ok(Vec::new());
    }
    let instances =
        Instances::parse(&Text::read(file, Instances::MAX_FILE_BYTES)?, None)?.instances;
    let note = |notes: &[u64], at: usize| notes.get(at).copied().unwrap_or(0);
    let published = instances.into_iter().map(|line| {
        Ok(Published {
            id: line.id,
            board: line.board?,
            length: note(&line.notes, 0) as f64,
            nodes: note(&line.notes, 1),
        })
    });
    published.collect()
}

pub(super) fn check_lengths(arguments: &Arguments, tally: &mut Tally) -> Result<()> {
    let mut fifteens = read(&arguments.folder, "korf100")?;
    fifteens.extend(arguments.sample(&read(&arguments.folder, "fifteen80")?, 1));
    // Most of these take hours, so even `--all` stops at those of a few minutes.
    let mut twenty_fours = read(&arguments.folder, "korf_felner50")?;
    twenty_fours
        .retain(|board| board.nodes < if arguments.all { 2_000_000_000 } else { 100_000_000 });
    for (boards, sizes) in [(fifteens, "7-8"), (twenty_fours, "6-6-6-6")] {
        let Some(first) = boards.first() else { continue };
        let puzzle = Puzzle::new(Board::blank_first(first.board.shape()));
        // Tables of their own, so that a fault of the builder cannot hide behind the cache.
        let file = tempfile::NamedTempFile::new()?.into_temp_path();
        TableStore::new(Machine::cores())
            .build(&Partition::parse(sizes, puzzle.goal())?)?
            .save(&file)?;
        check_with(&file, &boards, tally)?;
    }
    Ok(())
}

/// The easiest 24-puzzles, by the collection that is the quicker to build.
pub(super) fn check_collections(arguments: &Arguments, tally: &mut Tally) -> Result<()> {
    let mut boards = read(&arguments.folder, "korf_felner50")?;
    boards.retain(|board| board.nodes < if arguments.all { 3_000_000_000 } else { 100_000_000 });
    let Some(preset) = boards.first().and_then(|first| Collection::preset(first.board.shape(), 6))
    else {
        return Ok(());
    };
    let file = tempfile::NamedTempFile::new()?.into_temp_path();
    TableStore::new(Machine::cores()).build(&preset)?.database().save(&file)?;
    check_with(&file, &boards, tally)
}

/// Solves each board with the tables in `file`, on every core.
fn check_with(file: &Path, boards: &[Published], tally: &mut Tally) -> Result<()> {
    let mut request = Request::new(Algorithm::Ida);
    request.heuristic = Some(HeuristicName::File(file.to_owned()));
    request.threads = Machine::cores();
    for &Published { id, board, length, .. } in boards {
        let puzzle = Puzzle::new(Board::blank_first(board.shape()));
        let job = Space::tiles(puzzle, [board]).job(&request)?;
        let cost = job.solver().solve(0)?.cost.map(Amount::to_f64);
        tally.expect(cost == Some(length), || {
            format!("board {id} takes {cost:?} moves, not {length}")
        });
    }
    Ok(())
}

/// The boards whose published counts differ from those of an independent IDA*, and that one's.
const RECOUNTED: [(u64, u64); 3] = [(22, 750_745_755), (88, 6_320_047_980), (89, 166_571_021)];

pub(super) fn check_korfs_counts(arguments: &Arguments, tally: &mut Tally) -> Result<()> {
    let mut boards = read(&arguments.folder, "korf100")?;
    boards.retain(|board| arguments.all || board.nodes < 30_000_000);
    for Published { id, board, nodes, .. } in boards {
        let puzzle = Puzzle::new(Board::blank_first(board.shape()));
        let job = Space::tiles(puzzle, [board])
            .job(&Request::new(Algorithm::Ida).guided_by("manhattan"))?;
        let answer = job.solver().solve(0)?;
        let generated = answer.stats.generated;
        let recounted = RECOUNTED.iter().find(|known| known.0 == id).map(|known| known.1);
        recounted.inspect(|_| {
            println!("board {id} generates {generated} nodes; Korf's table has {nodes}")
        });
        let nodes = recounted.unwrap_or(nodes);
        tally.expect(generated == nodes, || {
            format!("board {id} generates {generated} nodes, not {nodes}")
        });
    }
    Ok(())
}

/// Three of Korf's boards, with tile t costing 1 + 1/(1 + t): IDA* must find A*'s cost in at most ten times its expansions.
pub(super) fn check_weighted(arguments: &Arguments, tally: &mut Tally) -> Result<()> {
    let cost = |tile: u8| 1.0 + 1.0 / (1.0 + f64::from(tile));
    let real = |number: f64| Real::new(number).unwrap_or(Real::MAX);
    let boards = read(&arguments.folder, "korf100")?;
    for &Published { id, board, .. } in boards.iter().filter(|one| [12, 55, 79].contains(&one.id)) {
        let puzzle = Puzzle::new(Board::blank_first(board.shape()));
        let slides = Successors::new(|board: &Board| {
            let priced = |(next, _): (Board, u32)| (next, real(cost(next.tiles()[board.blank()])));
            Vec::from_iter(puzzle.predecessors(board).map(priced))
        });
        let manhattan = Estimate(|board: &Board| {
            let steps = |cell: usize, home: usize| {
                ((cell % 4).abs_diff(home % 4) + (cell / 4).abs_diff(home / 4)) as f64
            };
            let tiles = board.tiles().iter().enumerate().filter(|&(_, &tile)| tile != 0);
            real(tiles.map(|(cell, &tile)| cost(tile) * steps(cell, tile.into())).sum())
        });
        let problem = Problem::new(&slides, board, Target(*puzzle.goal())).guided_by(manhattan);
        let (astar, ida) = (AStar::hashed(&slides).solve(&problem), IdaStar::new().solve(&problem));
        let ratio = ida.stats.expanded as f64 / astar.stats.expanded as f64;
        println!("on weighted board {id} IDA* expands {ratio:.1} times as many states as A*");
        let is_same = astar
            .cost()
            .zip(ida.cost())
            .is_some_and(|(a, b)| (a.to_f64() - b.to_f64()).abs() < 1e-9);
        tally.expect(is_same && ratio <= 10.0, || {
            format!("weighted board {id} costs {:?}, not {:?}", ida.cost(), astar.cost())
        });
    }
    Ok(())
}
