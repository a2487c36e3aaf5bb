//! The largest tile tables, beside another build of the command.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use hsearch_experiments::{Table, figure};
use hsearch_solvers::units::mebibytes;
use hsearch_solvers::{Recipe, TableStore};
use search_tiles::tables::{Collection, Partition};
use search_tiles::{Board, Shape};

use super::tiles::{Boards, job, searches};
use super::{Arguments, Contender, Timing, peer};
use crate::verify::tiles::read;

/// The published 24-puzzles that are solved: those with fewer nodes than this.
const MOST_NODES: u64 = 3_000_000_000;

/// Builds tables into `file` on two threads, and says what that took.
fn build<R: Recipe>(recipe: &R, file: &Path) -> Result<()> {
    let began = Instant::now();
    let tables = TableStore::new(2).build(recipe)?;
    recipe.save(&tables, file)?;
    let (size, seconds) =
        (mebibytes(R::bytes(&tables) as u64), figure(began.elapsed().as_secs_f64()));
    println!("{} takes {size}, and {seconds} s on two threads", recipe.identity().0);
    Ok(())
}

/// The `--earlier` command on `boards`, with the tables in a file.
fn earlier<'a>(program: &'a Path, boards: &'a [Board], tables: &'a Path) -> Contender<'a> {
    Box::new(move || {
        let input = tempfile::NamedTempFile::new()?;
        std::fs::write(
            &input,
            boards.iter().map(|board| format!("{board}\n")).collect::<String>(),
        )?;
        let mut command = Command::new(program);
        command.args(["tiles", "--goal", "blank-first", "--threads", "1", "--format", "csv"]);
        peer::time(
            command.arg("--instances").arg(input.path()).arg("--pdb").arg(tables),
            boards.len(),
        )
    })
}

pub(super) fn speed(arguments: &Arguments) -> Result<()> {
    let Boards { hundred, mut large, .. } = Boards::new(arguments)?;
    if let Some(root) = &arguments.benchmarks {
        let published = read(root, "korf_felner50")?.into_iter();
        large = published.filter(|one| one.nodes < MOST_NODES).map(|one| one.board).collect();
    }
    let folder = tempfile::tempdir()?;
    let [seven_eight, sixes, collection] =
        ["7-8", "6-6-6-6", "collection"].map(|name| folder.path().join(name));
    build(&Partition::parse("7-8", &Board::blank_first(Shape::FIFTEEN))?, &seven_eight)?;
    build(&Partition::parse("6-6-6-6", &Board::blank_first(Shape::TWENTY_FOUR))?, &sixes)?;
    build(&Collection::preset(Shape::TWENTY_FOUR, 7).context("there is no preset")?, &collection)?;

    let mut table = Table::new(&["Job"], &["Seconds", "--earlier", "Our speed"]);
    let mut add = |name: String, ours: Timing, theirs: Option<Timing>| {
        ensure!(theirs.is_none_or(|theirs| theirs.cost == ours.cost), "{name}: the lengths differ");
        let theirs = theirs.map_or(f64::NAN, |theirs| theirs.seconds);
        table.row([name, figure(ours.seconds), figure(theirs), figure(theirs / ours.seconds)]);
        Ok(())
    };
    let program = arguments.earlier.as_deref();
    let mut contenders = vec![searches(job(&hundred, Some(seven_eight.clone()), 1)?)];
    contenders.extend(program.map(|program| earlier(program, &hundred, &seven_eight)));
    let timings = arguments.race(&mut contenders)?;
    add("100 15-puzzles, 7-8".to_owned(), timings[0], timings.get(1).copied())?;

    // These take minutes, so each board is solved once, and the two take turns board by board.
    let mut solver = job(&large, Some(collection), 1)?.solver();
    let (mut ours, mut theirs) = (Timing::default(), program.map(|_| Timing::default()));
    for (place, board) in large.iter().enumerate() {
        ours = ours.with(&solver.solve(place)?);
        if let Some((program, sum)) = program.zip(theirs.as_mut()) {
            let one = earlier(program, std::slice::from_ref(board), &sixes)()?;
            *sum = Timing { seconds: sum.seconds + one.seconds, cost: sum.cost + one.cost };
        }
    }
    add(format!("{} 24-puzzles, the collection against 6-6-6-6", large.len()), ours, theirs)?;
    print!("{table}");
    Ok(())
}
