//! Nodes, time and table size for each sliding-tile heuristic.

use anyhow::{Result, ensure};
use hsearch_solvers::tiles::{
    GoalName, HeuristicName, TableMaker, TileHeuristic, TileSolver, learn_duplicates, mebibytes,
};
use hsearch_solvers::{Algorithm, Settings};
use search_classic::{Automaton, IdaStar};
use search_io::{FileError, Text};
use search_tiles::tables::Partition;
use search_tiles::{Board, Instances, Puzzle, Shape, Shuffler};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::folder::{Folder, Identity, Input};
use crate::page::Page;
use crate::plot::{Axis, Plot};
use crate::runner::{Design, check_size, complete};
use crate::statistics::{Interval, mean};
use crate::{Finished, Options, Table, figure};

/// One way of searching.
struct Variant {
    heuristic: HeuristicName,
    reflects: bool,
    has_automaton: bool,
    /// Korf and Felner's mean nodes over 1,000 random 15-puzzles, and those of later work.
    published: Option<f64>,
}

impl Variant {
    fn name(&self) -> String {
        let reflection = if self.reflects { " + reflection" } else { "" };
        format!(
            "{}{reflection}{}",
            self.heuristic,
            if self.has_automaton { " + automaton" } else { "" }
        )
    }

    /// From the weakest that can finish on boards of this shape to the strongest.
    fn all(goal: &Board) -> Vec<Self> {
        let is_fifteen = goal.shape() == Shape::FIFTEEN;
        let plain = |heuristic, published: Option<f64>| Self {
            heuristic,
            reflects: false,
            has_automaton: false,
            published: published.filter(|_| is_fifteen),
        };
        let tables = |sizes: &str, published| {
            plain(HeuristicName::Tables(Some(sizes.to_owned())), published)
        };
        let quick = Partition::quick(goal).ok().map(|partition| partition.to_string());
        let mut all = Vec::new();
        if goal.shape().cells() <= 16 || quick.is_none() {
            all.extend([
                plain(HeuristicName::Manhattan, Some(401e6)),
                plain(HeuristicName::LinearConflict, None),
            ]);
        }
        if is_fifteen {
            all.extend([tables("5-5-5", Some(3.09e6)), tables("6-6-3", Some(618e3))]);
        }
        if let Some(best) = if is_fifteen { Some("7-8") } else { quick.as_deref() } {
            all.push(tables(best, Some(136e3)));
            all.push(Self { reflects: true, ..tables(best, Some(36.7e3)) });
            all.push(Self { reflects: true, has_automaton: true, ..tables(best, None) });
        }
        all
    }
}

#[derive(Serialize, Deserialize)]
struct Run {
    heuristic: String,
    problem: usize,
    id: u64,
    cost: f64,
    expanded: u64,
    generated: u64,
    seconds: f64,
}

#[derive(Serialize)]
struct Summary {
    heuristic: String,
    problems: usize,
    cost: f64,
    generated: f64,
    generated_low: Option<f64>,
    generated_high: Option<f64>,
    published_generated: Option<f64>,
    seconds: f64,
    table_bytes: usize,
}

struct Runs<'a> {
    puzzle: &'a Puzzle,
    boards: &'a [(u64, Board)],
    variants: Vec<(String, TileHeuristic<'a>, IdaStar<Automaton>)>,
}

impl Design for Runs<'_> {
    /// A variant's place, and a board's.
    type Task = (usize, usize);
    type Row = Run;
    type Key = (String, usize);
    type Worker = ();

    fn tasks(&self) -> Vec<Self::Task> {
        (0..self.variants.len())
            .flat_map(|variant| (0..self.boards.len()).map(move |board| (variant, board)))
            .collect()
    }

    fn task_key(&self, &(variant, board): &Self::Task) -> Self::Key {
        (self.variants[variant].0.clone(), board + 1)
    }

    fn row_key(run: &Run) -> Self::Key {
        (run.heuristic.clone(), run.problem)
    }

    fn run(&self, (): &mut (), &(variant, at): &Self::Task) -> Result<Run> {
        let ((name, heuristic, ida), (id, board)) = (&self.variants[variant], self.boards[at]);
        let answer = TileSolver::new(self.puzzle, heuristic, ida, &Settings::new(Algorithm::Ida))
            .solve(board)?;
        Ok(Run {
            heuristic: name.clone(),
            problem: at + 1,
            id,
            cost: answer.cost.unwrap_or_default(),
            expanded: answer.stats.expanded,
            generated: answer.stats.generated,
            seconds: answer.time.as_secs_f64(),
        })
    }
}

pub(crate) fn run(options: &Options) -> Result<Finished> {
    let (puzzle, boards) = boards(options)?;
    let variants = Variant::all(puzzle.goal());
    let listing: String = boards.iter().map(|(id, board)| format!("{id} {board}\n")).collect();
    let identity = Identity {
        experiment: "tiles".to_owned(),
        arguments: json!({ "goal": puzzle.goal().to_string(), "problems": boards.len() }),
        seed: options.seed,
        inputs: vec![Input::new("boards".to_owned(), &listing)],
    };
    let folder = Folder::open(options, identity)?;

    let maker = TableMaker { threads: options.threads, memory_limit: None };
    let tables = variants.iter().map(|variant| variant.heuristic.tables(puzzle.goal(), &maker));
    let tables = tables.collect::<Result<Vec<_>>>()?;
    let mut runs = Runs { puzzle: &puzzle, boards: &boards, variants: Vec::new() };
    for (variant, tables) in variants.iter().zip(&tables) {
        let heuristic = TileHeuristic::new(&variant.heuristic, tables.as_ref(), &puzzle)?;
        let heuristic = if variant.reflects { heuristic } else { heuristic.without_reflection() };
        let ida = if variant.has_automaton {
            learn_duplicates(&puzzle)
        } else {
            IdaStar::labelled(&puzzle)
        };
        runs.variants.push((variant.name(), heuristic, ida));
    }
    let rows = complete(&runs, &folder, options)?;

    let summarise =
        |((variant, tables), runs): ((&Variant, &Option<search_tiles::tables::Tables>), &[Run])| {
            let generated: Vec<f64> = runs.iter().map(|run| run.generated as f64).collect();
            let interval = Interval::of_mean(&generated, options.seed);
            Summary {
                heuristic: variant.name(),
                problems: runs.len(),
                cost: mean(runs.iter().map(|run| run.cost)),
                generated: mean(generated),
                generated_low: interval.map(|interval| interval.low),
                generated_high: interval.map(|interval| interval.high),
                published_generated: variant.published,
                seconds: mean(runs.iter().map(|run| run.seconds)),
                table_bytes: tables.as_ref().map_or(0, |tables| tables.database().bytes()),
            }
        };
    let summaries: Vec<Summary> =
        variants.iter().zip(&tables).zip(rows.chunks(boards.len())).map(summarise).collect();
    let source = if options.instances.is_some() {
        "from a file".to_owned()
    } else {
        format!("drawn with seed {}", options.seed)
    };
    let intro = format!(
        "IDA* on {} {} boards, {source}; the goal is {}, and the mean solution has {} moves.",
        boards.len(),
        puzzle.shape(),
        puzzle.goal(),
        figure(summaries[0].cost)
    );
    let table = table(&summaries);
    folder.finish(
        &summaries,
        &page(&intro, &table, rows.chunks(boards.len()))?,
        format!("{intro}\n\n{table}"),
    )
}

/// The puzzle, and each board with its id. A file's goal is the usual one that its boards can reach.
fn boards(options: &Options) -> Result<(Puzzle, Vec<(u64, Board)>)> {
    let Some(file) = &options.instances else {
        let goal = options.goal.as_ref().unwrap_or(&GoalName::BlankLast);
        let puzzle = Puzzle::new(goal.board(goal.shape().unwrap_or(Shape::FIFTEEN))?);
        let count = options.problems.unwrap_or(if options.full { 1000 } else { 10 });
        check_size(u64::from(count) * 7)?;
        let mut shuffler = Shuffler::new(&puzzle, options.seed);
        let boards = (1..=count.into()).map(|id| (id, shuffler.uniform())).collect();
        return Ok((puzzle, boards));
    };
    let shape = options.goal.as_ref().and_then(GoalName::shape);
    let Instances { shape, instances, .. } =
        Instances::parse(&Text::read(file, Instances::MAX_FILE_BYTES)?, shape)?;
    let chosen =
        instances.into_iter().take(options.problems.map_or(usize::MAX, |count| count as usize));
    let boards =
        chosen.map(|line| Ok((line.id, line.board?))).collect::<Result<Vec<_>, FileError>>()?;
    let is_reachable = |goal: &Board| boards.iter().all(|(_, board)| board.can_reach(goal));
    let named = options.goal.as_ref().map(|goal| goal.board(shape)).transpose()?;
    let goal = named
        .or([Board::blank_last(shape), Board::blank_first(shape)].into_iter().find(is_reachable));
    let goal = goal.unwrap_or(Board::blank_last(shape));
    ensure!(is_reachable(&goal), "{}: not all of these boards can reach {goal}", file.display());
    Ok((Puzzle::new(goal), boards))
}

fn table(summaries: &[Summary]) -> Table {
    let figures = ["Nodes generated", "95% interval", "Published", "ms", "M nodes/s", "Tables"];
    let mut table = Table::new(&["Heuristic"], &figures);
    for summary in summaries {
        table.row([
            summary.heuristic.clone(),
            figure(summary.generated),
            crate::table::interval(summary.generated_low, summary.generated_high),
            figure(summary.published_generated.unwrap_or(f64::NAN)),
            figure(summary.seconds * 1e3),
            figure(summary.generated / summary.seconds / 1e6),
            if summary.table_bytes == 0 {
                "-".to_owned()
            } else {
                mebibytes(summary.table_bytes as u64)
            },
        ]);
    }
    table
}

fn page<'r>(
    intro: &str,
    table: &Table,
    by_variant: impl Iterator<Item = &'r [Run]>,
) -> Result<String> {
    let x = Axis::linear("boards, from easiest to hardest");
    let mut nodes = Plot::new("Nodes", x, Axis::logarithmic("nodes generated"));
    let mut times = Plot::new("Time", x, Axis::logarithmic("ms"));
    for runs in by_variant {
        let ranked = |value: fn(&Run) -> f64| {
            let mut values: Vec<f64> = runs.iter().map(value).collect();
            values.sort_by(f64::total_cmp);
            (1..).map(f64::from).zip(values).step_by(runs.len().div_ceil(100))
        };
        nodes.line(&runs[0].heuristic, ranked(|run| run.generated as f64));
        times.line(&runs[0].heuristic, ranked(|run| run.seconds * 1e3));
    }
    let mut page = Page::new("Heuristics for sliding tiles");
    page.text(intro).section("Means for each board").table(table).text(
        "The published means are over 1,000 random 15-puzzles (Korf and Felner 2002, and later work). \
         Those tables forget where the blank is, and their patterns may have other shapes. Ours keep \
         the blank's region, and the search tries the child with the least estimate first. Node counts \
         are heavy-tailed, so a mean over a few boards is rough.",
    );
    page.section("Board by board").plots([nodes, times])?;
    Ok(page.finish())
}
