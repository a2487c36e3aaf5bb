//! The speed of sliding-tile search, and of building its tables.

use std::fs::File;
use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};
use hsearch_experiments::{Table, figure};
use hsearch_solvers::units::mebibytes;
use hsearch_solvers::{Algorithm, HeuristicName, Job, Request, Space, TableStore};
use search_tiles::tables::{Partition, Tables};
use search_tiles::{Board, Puzzle, Shape, Shuffler};

use super::{Arguments, Contender, Timing, peer};
use crate::verify::tiles::read;

/// The boards for each job: the published ones, or seeded stand-ins of about their difficulty.
pub(super) struct Boards {
    pub(super) six: Vec<Board>,
    pub(super) hundred: Vec<Board>,
    pub(super) large: Vec<Board>,
}

impl Boards {
    pub(super) fn new(arguments: &Arguments) -> Result<Self> {
        let Some(root) = &arguments.benchmarks else {
            let [small, large] = [Shape::FIFTEEN, Shape::TWENTY_FOUR]
                .map(|shape| Puzzle::new(Board::blank_first(shape)));
            let (mut small, mut large) = (Shuffler::new(&small, 1), Shuffler::new(&large, 1));
            let six = (0..6).map(|_| small.walk_onwards(120)).collect();
            let hundred = (0..100).map(|_| small.uniform()).collect();
            return Ok(Self {
                six,
                hundred,
                large: (0..3).map(|_| large.walk_onwards(100)).collect(),
            });
        };
        let pick = |name, ids: &[u64]| -> Result<Vec<Board>> {
            let chosen = read(root, name)?
                .into_iter()
                .filter(|board| ids.is_empty() || ids.contains(&board.id));
            let boards: Vec<Board> = chosen.map(|published| published.board).collect();
            ensure!(!boards.is_empty(), "{}: tiles/{name}.txt is missing", root.display());
            Ok(boards)
        };
        Ok(Self {
            six: pick("korf100", &[2, 4, 5, 6, 8, 9])?,
            hundred: pick("korf100", &[])?,
            large: pick("korf_felner50", &[25, 38, 40])?,
        })
    }

    /// The `--ida` peer on the six boards.
    pub(super) fn yardstick<'a>(&'a self, arguments: &'a Arguments) -> Option<Contender<'a>> {
        let program = arguments.ida.as_ref()?;
        Some(Box::new(move || {
            let input = tempfile::NamedTempFile::new()?;
            let lines =
                self.six.iter().map(|board| format!("0 {}\n", board.to_string().replace('/', " ")));
            std::fs::write(&input, lines.collect::<String>())?;
            peer::time(Command::new(program).stdin(File::open(&input)?), self.six.len())
        }))
    }
}

/// IDA\* on some boards, with the `tables` in a file or else as in the textbook.
pub(super) fn job(boards: &[Board], tables: Option<PathBuf>, threads: usize) -> Result<Job> {
    let mut request = Request::new(Algorithm::Ida);
    request.heuristic =
        Some(tables.map_or(HeuristicName::offered("manhattan"), HeuristicName::File));
    request.threads = threads;
    Ok(Space::tiles(Puzzle::new(Board::blank_first(boards[0].shape())), boards.to_vec())
        .job(&request)?)
}

/// A contender that is timed by its searches.
pub(super) fn searches(job: Job) -> Contender<'static> {
    Box::new(move || Timing::of(&job))
}

/// A contender that is timed as a whole.
fn whole<'a, T>(mut job: impl FnMut() -> Result<T> + 'a) -> Contender<'a> {
    Box::new(move || {
        let began = Instant::now();
        job()?;
        Ok(Timing { seconds: began.elapsed().as_secs_f64(), cost: 0.0 })
    })
}

pub(super) fn speed(arguments: &Arguments) -> Result<()> {
    let boards = Boards::new(arguments)?;
    let [small, large] =
        [Shape::FIFTEEN, Shape::TWENTY_FOUR].map(|shape| Puzzle::new(Board::blank_first(shape)));
    let build = |puzzle: &Puzzle, sizes, threads| {
        TableStore::new(threads).build(&Partition::parse(sizes, puzzle.goal())?)
    };
    let folder = tempfile::tempdir()?;
    let save = |tables: Tables, name| -> Result<Option<PathBuf>> {
        tables.save(folder.path().join(name))?;
        Ok(Some(folder.path().join(name)))
    };
    let seven_eight = job(&boards.hundred, save(build(&small, "7-8", 2)?, "7-8")?, 1)?;
    let sixes = save(build(&large, "6-6-6-6", 2)?, "6-6-6-6")?;
    let three = job(&boards.large, sixes.clone(), 1)?;
    let hard = &boards.large[1..2];

    // Each job, with the best public program for it and that program's time in yardsticks.
    type Row<'a> = (&'a str, Contender<'a>, Option<(&'a str, f64)>);
    let jobs: Vec<Row<'_>> = vec![
        (
            "IDA*, Manhattan, six boards",
            searches(job(&boards.six, None, 1)?),
            Some(("eaburns/search", 1.0 / 0.65)),
        ),
        ("100 boards, 7-8 ready", searches(seven_eight.clone()), Some(("Kociemba", 0.33))),
        (
            "100 boards from nothing",
            whole(|| {
                Timing::of(&job(&boards.hundred, save(build(&small, "6-6-3", 1)?, "6-6-3")?, 1)?)
            }),
            Some(("slidy", 8.6)),
        ),
        (
            "Build 6-6-3: two 6-tile tables",
            whole(|| build(&small, "6-6-3", 1)),
            Some(("Kociemba", 2.0 * 29.0 / 0.81)),
        ),
        ("Build 7-8, two threads", whole(|| build(&small, "7-8", 2)), None),
        ("Open and check 7-8", whole(|| Ok(Tables::open(folder.path().join("7-8"))?)), None),
        ("Three 24-puzzles, 6-6-6-6 ready", searches(three.clone()), Some(("clausecker", 39.0))),
        (
            "Build 6-6-6-6: two tables",
            whole(|| build(&large, "6-6-6-6", 1)),
            Some(("clausecker", 2.0 * 70.0 / 0.81)),
        ),
        ("One 24-puzzle", searches(job(hard, sixes.clone(), 1)?), None),
        ("The same, two threads", searches(job(hard, sixes, 2)?), None),
    ];
    let (labels, mut contenders): (Vec<_>, Vec<_>) =
        jobs.into_iter().map(|(name, job, peer)| ((name, peer), job)).unzip();
    contenders.splice(0..0, boards.yardstick(arguments));
    let mut timings = arguments.race(&mut contenders)?;
    let yardstick = arguments.ida.as_ref().map_or(f64::NAN, |_| timings.remove(0).seconds);

    let mut table = Table::new(
        &["Job"],
        &["Seconds", "Yardsticks", "Best peer", "Its yardsticks", "Our speed"],
    );
    for ((name, peer), timing) in labels.into_iter().zip(&timings) {
        let (peer, theirs) =
            peer.filter(|_| arguments.benchmarks.is_some()).unwrap_or(("-", f64::NAN));
        let ours = timing.seconds / yardstick;
        table.row([
            name.to_owned(),
            figure(timing.seconds),
            figure(ours),
            peer.to_owned(),
            figure(theirs),
            figure(theirs / ours),
        ]);
    }
    print!(
        "Sliding tiles. A yardstick is the --ida peer's time on the six boards: {} s\n{table}",
        figure(yardstick)
    );
    println!("Two threads are {:.2} times as fast as one", timings[8].seconds / timings[9].seconds);
    let size = |job: &Job| job.prepare().map(|bytes| mebibytes(bytes as u64));
    println!("7-8 takes {}, and 6-6-6-6 {}", size(&seven_eight)?, size(&three)?);
    Ok(())
}
