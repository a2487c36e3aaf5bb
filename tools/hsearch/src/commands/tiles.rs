//! `hsearch tiles`

use std::io::IsTerminal;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;
use hsearch_pictures::tile_replay;
use hsearch_solvers::puzzles::{Guide, solve_rules};
use hsearch_solvers::tiles::{
    GoalName, HeuristicName, TileHeuristic, TileSolver, learn_duplicates, solve_both_ways,
};
use hsearch_solvers::{Algorithm, Answer, Cache, Recipe, Settings};
use search_classic::IdaStar;
use search_core::{Budget, Outcome, Path, Stats, Status};
use search_pdb::Header;
use search_tiles::tables::{Partition, Tables};
use search_tiles::{Board, FileError, Instances, LinearConflict, Puzzle, Shape, Text};

use crate::Verdict;
use crate::input::read_text;
use crate::options::{Format, Globals};
use crate::output::{Batch, Entry, print, write_picture};
use crate::parameters::{Parameters, algorithm_parser, applicable};

/// The most cells of a board that is solved optimally without being asked.
const MOST_CELLS: usize = 25;
/// How far a larger board is tried, in case it is nearly solved: a second or two.
const TRY_EXPANSIONS: u64 = 20_000_000;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Pruning {
    /// Never take back the last move, as in the textbook
    Parent,
    /// Also skip move sequences that an earlier one duplicates
    Automaton,
}

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hsearch tiles \"8 6 7/2 5 4/3 _ 1\"
  hsearch tiles --instances data/fifteen.txt --heuristic pdb:5-5-5 --format csv")]
pub(crate) struct Arguments {
    /// The tiles, row by row, with 0 or _ for the blank [default: rows on standard input]
    board: Vec<String>,
    /// A file with a board on each line, or - for standard input
    #[arg(long, value_name = "FILE", conflicts_with = "board")]
    instances: Option<PathBuf>,
    /// The width and the height, if the board is not square and has no rows
    #[arg(long, value_name = "WxH")]
    size: Option<Shape>,
    /// blank-last, blank-first, or a board
    #[arg(long, default_value = "blank-last")]
    goal: GoalName,
    /// The algorithm [default: the fastest optimal one]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = algorithm_parser(Algorithm::takes_tiles))]
    algorithm: Option<Algorithm>,
    /// manhattan, direct-conflict, regressed-conflict[:DEPTH], linear-conflict, dynamic-pairs, or
    /// pdb:PARTITION such as pdb:6-6-3; from both ends also abstraction, cached-abstraction or
    /// switchback [default: manhattan for rta, lrta and both ends, else the fastest overall]
    #[arg(long, value_name = "NAME")]
    heuristic: Option<HeuristicName>,
    /// A file of tables from `hsearch pdb build --out`
    #[arg(long, value_name = "FILE")]
    pdb: Option<PathBuf>,
    /// What ida skips [default: parent if ida is named and has no tables, else automaton]
    #[arg(long, value_name = "RULE")]
    pruning: Option<Pruning>,
    /// Let any number of tiles in a line slide as one move: at 4x4, Macro-15. The algorithms and
    /// heuristics are then those of `hsearch psvn`
    #[arg(long = "macro", conflicts_with_all = ["heuristic", "pruning"])]
    slides_lines: bool,
    /// Write a page that plays the solution
    #[arg(long, value_name = "FILE.html", conflicts_with = "instances")]
    replay: Option<PathBuf>,
    #[command(flatten)]
    parameters: Parameters,
}

impl Arguments {
    pub(crate) fn run(&self, globals: &Globals) -> Result<Verdict> {
        let (shape, entries) = self.read_boards()?;
        let puzzle = Puzzle::new(self.goal.board(shape)?);
        let solvable: Vec<Board> = entries
            .iter()
            .flat_map(|entry| &entry.problem)
            .filter(|board| board.can_reach(puzzle.goal()))
            .copied()
            .collect();
        explain_unsolvable(&entries, &puzzle);

        if self.slides_lines {
            return self.run_macro(&puzzle, &entries, globals);
        }

        let algorithm = self.algorithm.unwrap_or(Algorithm::Ida);
        let mut settings = self.parameters.settings(algorithm, globals, entries.len());
        let is_only_a_try = shape.cells() > MOST_CELLS && self.algorithm.is_none();
        if is_only_a_try && settings.budget.time.is_none() && settings.budget.expansions.is_none() {
            settings.budget.expansions = Some(TRY_EXPANSIONS);
        }
        let is_guided = algorithm.is_guided();
        applicable("heuristic", self.heuristic.as_ref(), is_guided, algorithm);
        applicable("pdb", self.pdb.as_ref(), is_guided && !algorithm.is_bidirectional(), algorithm);
        applicable("pruning", self.pruning, algorithm == Algorithm::Ida, algorithm);
        if algorithm.is_bidirectional() {
            let name =
                self.heuristic.clone().filter(|_| is_guided).unwrap_or(HeuristicName::Manhattan);
            let batch = self.batch(&puzzle, &name, &mut settings, globals)?;
            return batch.solve(
                &entries,
                || (),
                |(), &board| {
                    solve_both_ways(&puzzle, board, &name, &settings, &globals.table_maker())
                },
            );
        }
        let (name, tables) = if is_guided {
            self.choose_heuristic(&puzzle, algorithm, &solvable, globals)?
        } else {
            (HeuristicName::Manhattan, None)
        };
        // With no board to search, the tables are not built, and any heuristic will do.
        let stand_in =
            if solvable.is_empty() && tables.is_none() { &HeuristicName::Manhattan } else { &name };
        let heuristic = TileHeuristic::new(stand_in, tables.as_ref(), &puzzle).map_err(
            |error| match &self.pdb {
                Some(file) => FileError::new(file, error).into(),
                None => error,
            },
        )?;
        let is_textbook = self.algorithm.is_some() && tables.is_none();
        let has_automaton = self.pruning.map_or(!is_textbook, |rule| rule == Pruning::Automaton);
        let automaton = learn_duplicates(
            &puzzle,
            has_automaton && algorithm == Algorithm::Ida && !solvable.is_empty(),
        );

        // A few boards keep the threads busy only if each search is shared among them.
        let mut batch = self.batch(&puzzle, &name, &mut settings, globals)?;
        if algorithm == Algorithm::Ida && solvable.len() < 2 * globals.threads() {
            (settings.threads, batch.threads) = (globals.threads(), 1);
        }
        let init = || TileSolver::new(&puzzle, &heuristic, &automaton, &settings);
        batch.solve(&entries, init, |solver, &board| {
            let answer = solver.solve(board)?;
            if is_only_a_try && matches!(answer.status, Status::BudgetExhausted(_)) {
                tracing::error!(
                    "this {shape} board is too big to solve optimally. `--algorithm subgoals` \
                     finds a longer solution at once, and `--algorithm ida` keeps trying"
                );
            }
            Ok(answer)
        })
    }

    /// The batch for a puzzle. For people it prints the goal, and has a lone board's moves shown.
    fn batch(
        &self,
        puzzle: &Puzzle,
        name: &HeuristicName,
        settings: &mut Settings,
        globals: &Globals,
    ) -> Result<Batch> {
        let mut batch = Batch::new(globals, settings).guided_by(name);
        batch.shows_moves = self.instances.is_none() && globals.format == Format::Table;
        settings.wants_path |= batch.shows_moves;
        self.add_replay(&mut batch, puzzle, settings);
        if globals.format == Format::Table {
            print(&format!("goal: {}\n", puzzle.goal()))?;
        }
        Ok(batch)
    }

    /// Has the batch write the page of --replay, if that was asked for.
    fn add_replay(&self, batch: &mut Batch, puzzle: &Puzzle, settings: &mut Settings) {
        let Some(file) = self.replay.clone() else { return };
        let (shape, algorithm) = (puzzle.shape(), settings.algorithm);
        settings.wants_path = true;
        batch.also =
            Some(Box::new(move |answer| match tile_replay(shape, algorithm.name(), answer)? {
                Some(page) => write_picture(&file, &page),
                None => {
                    tracing::warn!(
                        "there are no moves to replay, so {} is not written",
                        file.display()
                    );
                    Ok(())
                }
            }));
    }

    fn run_macro(
        &self,
        puzzle: &Puzzle,
        entries: &[Entry<Board>],
        globals: &Globals,
    ) -> Result<Verdict> {
        let algorithm = self.algorithm.unwrap_or(Algorithm::AStar);
        ensure!(
            algorithm.is_optimal(),
            "--macro takes only the optimal algorithms, not {algorithm}"
        );
        let (mut settings, rules) =
            (self.parameters.settings(algorithm, globals, entries.len()), puzzle.macro_rules());
        let guide = self.pdb.clone().map_or(Guide::Growing, Guide::File);
        let mut batch = Batch::new(globals, &settings);
        self.add_replay(&mut batch, puzzle, &mut settings);
        batch.solve(
            entries,
            || (),
            |(), &board| {
                if !board.can_reach(puzzle.goal()) {
                    let outcome: Outcome<Board, u32> =
                        Outcome::new(Status::Unreachable, Path::default(), Stats::default());
                    return Ok(Answer::new(&outcome, Duration::ZERO, settings.wants_path));
                }
                let solution =
                    solve_rules(&rules, board.into(), &guide, &settings, &globals.table_maker())?;
                Ok(Answer::new(&solution.outcome, solution.time, settings.wants_path))
            },
        )
    }

    fn read_boards(&self) -> Result<(Shape, Vec<Entry<Board>>)> {
        let of_tables = || {
            Header::read(self.pdb.as_ref()?)
                .ok()?
                .description
                .puzzle
                .rsplit(' ')
                .next()?
                .parse::<Shape>()
                .ok()
        };
        let shape = self.size.or(self.goal.shape());
        let is_not_square = |shape: &Shape| Shape::square(shape.cells()) != Some(*shape);
        let shape = shape.or_else(|| of_tables().filter(is_not_square));
        if let Some(file) = &self.instances {
            let text = read_text(file, Instances::MAX_FILE_BYTES)?;
            let Instances { shape, instances, .. } = Instances::parse(&text, shape)?;
            let entries = instances
                .into_iter()
                .map(|line| Entry { id: line.id, problem: line.board.map_err(|e| e.to_string()) });
            return Ok((shape, entries.collect()));
        }
        let text = if self.board.is_empty() || self.board == ["-"] {
            ensure!(
                !self.board.is_empty() || !std::io::stdin().is_terminal(),
                "give a board, or --instances FILE"
            );
            let input = Text::from_reader("standard input", std::io::stdin().lock(), 1 << 16)?;
            input.lines().map(|line| format!("{}\n", line.text())).collect()
        } else {
            self.board.join(" ")
        };
        ensure!(!text.trim().is_empty(), "the board is empty; give its tiles, or --instances FILE");
        ensure!(
            text.lines().count() < 2 || text.lines().any(|row| Board::parse(row, shape).is_err()),
            "each line is a board; to solve them all, give `--instances -`"
        );
        let board = Board::parse(&text, shape)?;
        Ok((board.shape(), vec![Entry { id: 1, problem: Ok(board) }]))
    }

    /// The heuristic's name, and its tables if there is a board to use them on.
    fn choose_heuristic(
        &self,
        puzzle: &Puzzle,
        algorithm: Algorithm,
        boards: &[Board],
        globals: &Globals,
    ) -> Result<(HeuristicName, Option<Tables>)> {
        let named = |partition: &Partition| HeuristicName::Tables(Some(partition.to_string()));
        if let Some(file) = &self.pdb {
            let tables = Tables::open(file)?;
            let name = named(tables.partition());
            if let Some(asked) = self
                .heuristic
                .as_ref()
                .filter(|&asked| *asked != HeuristicName::Tables(None) && *asked != name)
                && asked.partition(puzzle.goal())?.as_ref() != Some(tables.partition())
            {
                bail!(FileError::new(
                    file,
                    format!("the tables are {name}, but --heuristic is {asked}")
                ));
            }
            return Ok((name, Some(tables)));
        }
        let name =
            self.heuristic.clone().unwrap_or_else(|| default_heuristic(puzzle, algorithm, boards));
        let Some(partition) = name.partition(puzzle.goal()).with_context(|| name.to_string())?
        else {
            return Ok((name, None));
        };
        let tables =
            (!boards.is_empty()).then(|| globals.table_maker().obtain(&partition)).transpose()?;
        Ok((named(&partition), tables))
    }
}

/// Tables, unless they cannot be had or would take longer to build than the search takes without.
fn default_heuristic(puzzle: &Puzzle, algorithm: Algorithm, boards: &[Board]) -> HeuristicName {
    let (cells, goal) = (puzzle.shape().cells(), puzzle.goal());
    let is_cached =
        |partition: Partition| Cache::locate().is_ok_and(|cache| partition.file(&cache).exists());
    if algorithm.has_horizon() {
        return HeuristicName::Manhattan;
    }
    if algorithm != Algorithm::Ida || cells > MOST_CELLS || Partition::quick(goal).is_err() {
        return HeuristicName::LinearConflict;
    }
    if Partition::with_sizes(&[7, 8], goal).is_ok_and(is_cached) && boards.len() > 1 {
        return HeuristicName::Tables(Some("7-8".to_owned()));
    }
    if cells > 16 {
        let (ida, heuristic) = (IdaStar::labelled(puzzle), LinearConflict::new(puzzle));
        let budget = Budget::UNLIMITED.with_expansions(2_000_000 / boards.len().max(1) as u64);
        let is_easy = |&board: &Board| {
            puzzle.problem(board).is_ok_and(|problem| {
                ida.search(&problem.guided_by(&heuristic), &budget).solution().is_some()
            })
        };
        if boards.iter().all(is_easy) {
            return HeuristicName::LinearConflict;
        }
        tracing::info!(
            "an optimal solution of a well-shuffled {} board can take hours; `--algorithm subgoals` finds a longer one",
            puzzle.shape()
        );
    }
    HeuristicName::Tables(None)
}

/// Says, before any search, that some boards cannot be solved, and which usual goal they can reach.
fn explain_unsolvable(entries: &[Entry<Board>], puzzle: &Puzzle) {
    let boards = entries.iter().filter_map(|entry| Some((entry.id, entry.problem.as_ref().ok()?)));
    let unsolvable: Vec<_> = boards.filter(|(_, board)| !board.can_reach(puzzle.goal())).collect();
    let Some(&(id, _)) = unsolvable.first() else { return };
    let subject = match (entries.len(), unsolvable.len()) {
        (1, _) => "this board is".to_owned(),
        (_, 1) => format!("board {id} is"),
        (_, count) => format!("{count} boards are"),
    };
    let usual = [
        ("blank-last", Board::blank_last(puzzle.shape())),
        ("blank-first", Board::blank_first(puzzle.shape())),
    ];
    let other =
        usual.iter().find(|(_, goal)| unsolvable.iter().all(|(_, board)| board.can_reach(goal)));
    let hint = other.map(|(name, goal)| format!("; {goal} can be reached, with --goal {name}"));
    tracing::warn!(
        "{subject} unsolvable: no moves lead to {}{}",
        puzzle.goal(),
        hint.unwrap_or_default()
    );
}
