//! The tile heuristics that serve plain and packed boards alike.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use search_core::Heuristic;
use search_io::FileError;
use search_tiles::tables::{Partition, TableError, TableHeuristic, Tables};
use search_tiles::{Conflicts, DynamicPairs, LinearConflict, Misplaced, Puzzle};

use super::{Boards, Tiling};
use crate::heuristics::{Borrower, Call, Choice, Wish};
use crate::job::Order;
use crate::tables::{Deferred, Shelved};
use crate::{Algorithm, HeuristicName, Recipe};

/// The puzzle whose goal is the query's start. A heuristic for it estimates the cost from that start.
fn reversed<D: Tiling>(call: &Call<'_, Boards, D>) -> Puzzle {
    Puzzle::new(call.problem.domain().board(call.problem.start()))
}

/// The heuristic that `make` gives for the goal, and for each start.
fn computed<D: Tiling, H: Heuristic<Puzzle> + Send + Sync + 'static>(
    wish: &Wish<'_, Boards>,
    name: &str,
    make: impl Fn(&Puzzle) -> Result<H> + Send + Sync + 'static,
) -> Result<Choice<Boards, D>> {
    let to_goal = make(&wish.model.puzzle)?;
    let choice = Choice::<_, D>::new(name, move |call, borrower| {
        call.problem.domain().lend(&to_goal, borrower)
    });
    Ok(choice.backward(move |call, borrower| {
        call.problem.domain().lend(&call.untimed(|| make(&reversed(call)))?, borrower)
    }))
}

pub(super) fn misplaced<D: Tiling>(wish: &Wish<'_, Boards>) -> Result<Choice<Boards, D>> {
    computed(wish, wish.name, |puzzle| Ok(Misplaced::new(puzzle)))
}

pub(super) fn linear_conflict<D: Tiling>(wish: &Wish<'_, Boards>) -> Result<Choice<Boards, D>> {
    computed(wish, wish.name, |puzzle| Ok(LinearConflict::new(puzzle)))
}

/// `direct-conflict`, which is depth 0, and `regressed-conflict`, which alone is the fixed point.
pub(super) fn conflicts<D: Tiling>(wish: &Wish<'_, Boards>) -> Result<Choice<Boards, D>> {
    const DIRECT: &str = "direct-conflict";
    let depth = wish.parse_argument(str::parse::<u32>, "a depth")?;
    let depth = depth.or((wish.name == DIRECT).then_some(0));
    let name = match depth {
        Some(0) => DIRECT.to_owned(),
        Some(depth) => format!("{}:{depth}", wish.name),
        None => wish.name.to_owned(),
    };
    computed(wish, &name, move |puzzle| Ok(Conflicts::to_depth(puzzle, depth.unwrap_or(u32::MAX))))
}

pub(super) fn dynamic_pairs<D: Tiling>(wish: &Wish<'_, Boards>) -> Result<Choice<Boards, D>> {
    let make = |puzzle: &Puzzle| {
        DynamicPairs::new(puzzle)
            .with_context(|| format!("it takes boards of up to {} cells", DynamicPairs::MAX_CELLS))
    };
    Ok(computed(wish, wish.name, make)?.inconsistent())
}

pub(super) fn abstraction<D: Tiling>(wish: &Wish<'_, Boards>) -> Result<Choice<Boards, D>> {
    let (algorithm, is_cached) = (wish.order.algorithm, wish.name.starts_with("cached"));
    if !algorithm.is_guided() {
        // The name is right, and has no effect.
        return Ok(Choice::blind());
    }
    let takers =
        if is_cached { "bi-front-to-end" } else { "bi-front-to-end and bi-front-to-front" };
    let is_taken = algorithm == Algorithm::BiFrontToEnd
        || (algorithm == Algorithm::BiFrontToFront && !is_cached);
    ensure!(is_taken, "it is for {takers}");
    ensure!(
        !matches!(wish.order.heuristic, Some(HeuristicName::Max(_))),
        "it cannot be part of a maximum"
    );
    D::abstraction(wish)
}

/// Whether a partition is written as its tiles, and not as its sizes.
fn lists_tiles(text: &str) -> bool {
    text.contains([',', '/'])
}

/// The partition that `pdb:TEXT` stands for. `pdb` alone is one that is quick to build.
fn partition(text: Option<&str>, puzzle: &Puzzle) -> Result<Partition, TableError> {
    text.map_or_else(
        || Partition::quick(puzzle.goal()),
        |text| Partition::parse(text, puzzle.goal()),
    )
}

pub(super) fn tables<D: Tiling>(wish: &Wish<'_, Boards>) -> Result<Choice<Boards, D>> {
    let (store, text) = (wish.order.tables.clone(), wish.argument.map(str::to_owned));
    let to_goal = partition(wish.argument, &wish.model.puzzle)?;
    let reflects = wish.order.parameters.reflection.unwrap_or(true);
    let listed = wish.argument.filter(|text| lists_tiles(text));
    // Scripts have seen a bidirectional search's partition named as it was written.
    let name = listed
        .filter(|_| wish.order.algorithm.is_bidirectional())
        .map_or(to_goal.to_string(), str::to_owned);
    let (choice, is_listed) = (of_tables(&name, store.obtain(to_goal), reflects), listed.is_some());
    Ok(choice.backward(move |call, borrower| {
        let puzzle = reversed(call);
        let from_start = call.untimed(|| partition(text.as_deref(), &puzzle))?;
        let mut lend = |tables: &Deferred<Tables>| {
            lend(call, call.wait_for(tables)?, &puzzle, reflects, borrower)
        };
        // Sizes give the same tables for many starts, and a list of tiles gives others for each.
        if is_listed {
            store.for_one_query(from_start).map_or(Ok(()), |tables| lend(&tables))
        } else {
            lend(&store.obtain(from_start))
        }
    }))
}

/// The tables in a file. They also serve the way back, if a turn or a flip of the board takes the
/// start's blank to the goal's.
pub(super) fn open_tables<D: Tiling>(
    model: &Boards,
    file: &Path,
    order: &Order,
) -> Result<Choice<Boards, D>> {
    let shelved = order.tables.open_with(
        format!("tiles {file:?}"),
        file,
        |file| Tables::open(file),
        Partition::bytes,
    )?;
    let tables = shelved.wait(None)?;
    fits(tables, &model.puzzle).map_err(|error| FileError::new(file, error))?;
    // Two partitions of the same sizes have the same name.
    if let Some(asked @ HeuristicName::Offered { name, argument: Some(tiles) }) = &order.heuristic
        && name == "pdb"
        && lists_tiles(tiles)
    {
        let is_same = partition(Some(tiles), &model.puzzle)? == *tables.partition();
        ensure!(
            is_same,
            FileError::new(
                file,
                format!("the tables are pdb:{}, but --heuristic is {asked}", tables.partition())
            )
        );
    }
    let (sizes, reflects) =
        (tables.partition().to_string(), order.parameters.reflection.unwrap_or(true));
    Ok(of_tables(&sizes, shelved.clone(), reflects).backward(move |call, borrower| {
        let (tables, puzzle) = (call.wait_for(&shelved)?, reversed(call));
        fits(tables, &puzzle).map_or(Ok(()), |()| lend(call, tables, &puzzle, reflects, borrower))
    }))
}

fn fits(tables: &Tables, puzzle: &Puzzle) -> Result<(), TableError> {
    TableHeuristic::<{ Partition::MAX_CELLS }>::new(tables, puzzle).map(drop)
}

fn of_tables<D: Tiling>(
    sizes: &str,
    tables: Arc<Shelved<Tables>>,
    reflects: bool,
) -> Choice<Boards, D> {
    let waited_for = tables.clone();
    let choice = Choice::<Boards, D>::new(format!("pdb:{sizes}"), move |call, borrower| {
        lend(call, call.wait_for(&tables)?, &call.model.puzzle, reflects, borrower)
    });
    choice.waiting_for(waited_for)
}

/// Up to four patterns get a smaller memo, and so a faster search.
fn lend<D: Tiling>(
    call: &Call<'_, Boards, D>,
    tables: &Tables,
    puzzle: &Puzzle,
    reflects: bool,
    borrower: Borrower<'_, D>,
) -> Result<()> {
    fn with_room<'t, const PATTERNS: usize>(
        tables: &'t Tables,
        puzzle: &Puzzle,
        reflects: bool,
    ) -> Result<TableHeuristic<'t, PATTERNS>, TableError> {
        let heuristic = TableHeuristic::new(tables, puzzle)?;
        Ok(if reflects { heuristic } else { heuristic.without_reflection() })
    }
    let domain = call.problem.domain();
    if tables.partition().patterns().len() <= 4 {
        domain.lend(&call.untimed(|| with_room::<4>(tables, puzzle, reflects))?, borrower)
    } else {
        domain.lend(
            &call.untimed(|| with_room::<{ Partition::MAX_CELLS }>(tables, puzzle, reflects))?,
            borrower,
        )
    }
}
