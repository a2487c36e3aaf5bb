//! `hsearch puzzle`

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use hsearch_solvers::Algorithm;
use hsearch_solvers::puzzles::{
    CubeRecipe, HanoiRecipe, scramble, search_hierarchically, search_optimally, solve_cube,
};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use search_abstraction::{Chain, Vector};
use search_core::Distance;
use search_io::quoted;
use search_puzzles::cube::{Cube, RubiksCube, Turn};
use search_puzzles::hanoi::{Hanoi, Towers};
use search_puzzles::sokoban::{Level, Position, PushBound};
use search_puzzles::{Gap, Pancakes, arrows, top_spin};
use serde_json::{Value, json};

use crate::Verdict;
use crate::method::{Method, Moves};
use crate::options::Globals;
use crate::output::Entry;

#[derive(clap::Subcommand)]
pub(crate) enum Arguments {
    /// Sort a stack by flipping its top
    #[command(after_help = "Example:\n  hsearch puzzle pancake 3 1 4 5 2")]
    Pancake {
        /// The sizes, from the top, counted from 0 or from 1
        #[arg(required = true)]
        stack: Vec<String>,
        #[command(flatten)]
        method: Method,
    },
    /// Sort a ring by reversing runs of it
    #[command(after_help = "Example:\n  hsearch puzzle topspin 4 3 2 1 8 7 6 5")]
    Topspin {
        /// The tokens, counted from 0 or from 1
        #[arg(required = true)]
        ring: Vec<String>,
        /// How many tokens a move reverses
        #[arg(long, value_name = "N", default_value_t = 4)]
        turnstile: usize,
        #[command(flatten)]
        method: Method,
    },
    /// Bring every disc to the last peg
    #[command(after_help = "Example:\n  hsearch puzzle hanoi --discs 8 --pegs 4")]
    Hanoi {
        /// Each disc's peg, from the smallest disc. Pegs count from 0
        #[arg(required_unless_present = "discs")]
        start: Vec<String>,
        /// Start with this many discs on peg 0
        #[arg(long, value_name = "N", conflicts_with = "start", value_parser = clap::value_parser!(u8).range(1..=31))]
        discs: Option<u8>,
        /// 3 or 4
        #[arg(long, value_name = "N", default_value_t = 4)]
        pegs: usize,
        #[command(flatten)]
        method: Method,
    },
    /// Turn every arrow up, two neighbours at a time
    #[command(after_help = "Example:\n  hsearch puzzle arrows 0 1 1 0")]
    Arrows {
        /// 1 for up and 0 for down
        #[arg(required = true)]
        row: Vec<String>,
        #[command(flatten)]
        method: Method,
    },
    /// Solve Rubik's cube in the fewest face turns
    #[command(after_help = "Example:\n  hsearch puzzle rubik \"R U R' F2\" --algorithm dijkstra")]
    Rubik {
        /// The turns that scrambled it
        #[arg(required_unless_present = "random")]
        scramble: Vec<String>,
        /// Scramble it with this many random turns
        #[arg(long, value_name = "N", conflicts_with = "scramble")]
        random: Option<u8>,
        #[command(flatten)]
        method: Method,
    },
    /// Solve Sokoban levels in the fewest pushes
    #[command(after_help = "Example:\n  hsearch puzzle sokoban data/cellar.xsb --level 1")]
    Sokoban {
        /// A file of levels in the .xsb format
        file: PathBuf,
        /// Solve only this level, counted from 1
        #[arg(long, value_name = "N")]
        level: Option<u64>,
        #[command(flatten)]
        method: Method,
    },
}

impl Arguments {
    pub(crate) fn run(&self, globals: &Globals) -> Result<Verdict> {
        match self {
            Self::Pancake { stack, method } => pancake(stack, method, globals),
            Self::Topspin { ring, turnstile, method } => {
                let (ring, first) = permutation(ring)?;
                let (rules, run) = (
                    top_spin(ring.len(), *turnstile)?,
                    method.prepare(Algorithm::AStar, globals, 1),
                );
                let moves = |path: &[Vector]| {
                    (
                        "reversals (each one's first place)",
                        list(path, |a, b| first_of_run(a, b, *turnstile)),
                    )
                };
                run.solve_rules(&rules, ring, |ring| counted_from(first, ring), moves)
            }
            Self::Hanoi { start, discs, pegs, method } => {
                let start =
                    discs.map_or_else(|| numbers(start), |discs| Ok(vec![0; discs.into()]))?;
                hanoi(&Hanoi::new(*pegs, start.len())?, &start, method, globals)
            }
            Self::Arrows { row, method } => {
                let (row, run) = (numbers(row)?, method.prepare(Algorithm::AStar, globals, 1));
                let moves = |path: &[Vector]| {
                    ("flips (each one's first place)", list(path, |a, b| first_of_run(a, b, 2)))
                };
                run.solve_rules(
                    &arrows(row.len())?,
                    row[..].into(),
                    |row| counted_from(0, row),
                    moves,
                )
            }
            Self::Rubik { scramble: text, random, method } => {
                let turns = match random {
                    Some(length) => {
                        scramble((*length).into(), &mut ChaCha8Rng::seed_from_u64(globals.seed))
                    }
                    None => Turn::parse_all(&text.join(" "))?,
                };
                rubik(&turns, method, globals)
            }
            Self::Sokoban { file, level, method } => sokoban(file, *level, method, globals),
        }
    }
}

fn pancake(stack: &[String], method: &Method, globals: &Globals) -> Result<Verdict> {
    let ((stack, first), run) = (permutation(stack)?, method.prepare(Algorithm::Ida, globals, 1));
    let to_json = |stack: &Vector| counted_from(first, stack);
    let flipped =
        |a: &Vector, b: &Vector| (0..a.len()).rfind(|&at| a[at] != b[at]).map_or(0, |at| at + 1);
    let moves = |path: &[Vector]| ("flips (how many pancakes)", list(path, flipped));
    if !run.takes_own("gap") {
        return run.solve_rules(&Pancakes::rules(stack.len())?, stack, to_json, moves);
    }
    let problem = Pancakes.problem(&stack)?.guided_by(Gap);
    if run.settings.algorithm.is_bidirectional() {
        return run.solve_both_ways(
            &problem,
            ("gap", &|a, b| Pancakes.distance(a, b)),
            to_json,
            moves,
        );
    }
    run.print("gap", run.time(|settings| search_optimally(&problem, settings), to_json, moves))
}

fn hanoi(hanoi: &Hanoi, start: &[u8], method: &Method, globals: &Globals) -> Result<Verdict> {
    let (problem, run) = (hanoi.problem(start)?, method.prepare(Algorithm::AStar, globals, 1));
    let to_json = |towers: &Towers| (0..hanoi.discs()).map(|disc| towers.peg(disc)).collect();
    let shift = |a: &Towers, b: &Towers| {
        let disc = (0..hanoi.discs()).find(|&disc| a.peg(disc) != b.peg(disc)).unwrap_or(0);
        format!("{}-{}", a.peg(disc), b.peg(disc))
    };
    let moves = |path: &[Towers]| ("moves (from peg to peg)", list(path, shift));
    if run.settings.algorithm.is_hierarchical() {
        let (rules, pegs) = (hanoi.rules(), hanoi.pegs());
        let as_vector = |towers: &Towers| -> Vector {
            (0..pegs * hanoi.discs())
                .map(|at| u8::from(usize::from(towers.peg(at / pegs)) == at % pegs))
                .collect()
        };
        let chain = Chain::for_start(&rules, &as_vector(problem.start()));
        let answer = run.time(
            |settings| search_hierarchically(&problem, &chain, as_vector, settings),
            to_json,
            moves,
        );
        return run.print("hierarchy", answer);
    }
    run.require_own("pdb")?;
    if run.settings.algorithm.is_bidirectional() {
        return run.solve_both_ways(&problem, ("none", &|_, _| 0), to_json, moves);
    }
    if run.settings.algorithm == Algorithm::Dijkstra {
        return run.print(
            "none",
            run.time(|settings| search_optimally(&problem, settings), to_json, moves),
        );
    }
    let tables = globals.table_maker().open_or_obtain(run.file(), &HanoiRecipe::suiting(hanoi)?)?;
    let problem = problem.guided_by(tables.heuristic(hanoi));
    run.print("pdb", run.time(|settings| search_optimally(&problem, settings), to_json, moves))
}

fn rubik(turns: &[Turn], method: &Method, globals: &Globals) -> Result<Verdict> {
    let spell = |turns: &[Turn]| turns.iter().map(Turn::to_string).collect::<Vec<_>>().join(" ");
    let (cube, mut run) = (Cube::SOLVED.after(turns), method.prepare(Algorithm::Ida, globals, 1));
    run.require_own("pdb")?;
    run.settings.threads = globals.threads();
    tracing::info!("the scramble is {}", spell(turns));
    let to_json = |cube: &Cube| cube.cubies().collect();
    let moves = |path: &[Cube]| ("turns", spell(&Turn::along(path)));
    if run.settings.algorithm.is_bidirectional() {
        return run.solve_both_ways(&RubiksCube.problem(cube), ("none", &|_, _| 0), to_json, moves);
    }
    if run.settings.algorithm == Algorithm::Dijkstra {
        return run.print(
            "none",
            run.time(|settings| solve_cube(cube, search_core::Blind, settings), to_json, moves),
        );
    }
    let tables = globals.table_maker().open_or_obtain(run.file(), &CubeRecipe)?;
    run.print("pdb", run.time(|settings| solve_cube(cube, &tables, settings), to_json, moves))
}

fn sokoban(file: &Path, only: Option<u64>, method: &Method, globals: &Globals) -> Result<Verdict> {
    let levels = Level::read_all(file)?;
    let count = levels.len();
    let chosen = (1..).zip(levels).filter(|&(id, _)| only.is_none_or(|only| only == id));
    let entries: Vec<_> = chosen
        .map(|(id, level)| Entry { id, problem: level.map_err(|error| error.to_string()) })
        .collect();
    if entries.is_empty() {
        bail!("{}: --level must be from 1 to {count}", file.display());
    }
    let run = method.prepare(Algorithm::AStar, globals, entries.len());
    run.require_own("matching")?;
    ensure!(
        !run.settings.algorithm.is_bidirectional(),
        "Sokoban cannot be searched from both ends"
    );
    let to_json = |position: &Position| {
        position.boxes().iter().map(|square| json!(square.coordinates())).collect()
    };
    run.batch("matching", entries.len()).solve(
        &entries,
        || (),
        |(), level| {
            let search = |settings: &_| {
                search_optimally(&level.problem().guided_by(PushBound::new(level)), settings)
            };
            Ok(run.time(search, to_json, |path| -> Moves { ("steps", level.steps(path)) }))
        },
    )
}

/// The numbers in some arguments, which may each hold several.
fn numbers(words: &[String]) -> Result<Vec<u8>> {
    let words =
        words.iter().flat_map(|word| word.split(|c: char| c.is_whitespace() || ",[]".contains(c)));
    let number = |word: &str| {
        word.parse().with_context(|| format!("{} is not a number from 0 to 255", quoted(word)))
    };
    words.filter(|word| !word.is_empty()).map(number).collect()
}

/// The permutation, counted from 0, and the number that the user counted from.
fn permutation(words: &[String]) -> Result<(Vector, u8)> {
    let numbers = numbers(words)?;
    let first = u8::from(!numbers.contains(&0));
    let wanted = usize::from(first)..usize::from(first) + numbers.len();
    if let Some(missing) =
        wanted.clone().find(|&n| !numbers.iter().any(|&found| usize::from(found) == n))
    {
        bail!(
            "the pieces must be {first} to {}, each once, and {missing} is missing",
            wanted.end - 1
        );
    }
    Ok((numbers.iter().map(|number| number - first).collect(), first))
}

fn counted_from(first: u8, state: &Vector) -> Value {
    state.iter().map(|value| value + first).collect()
}

/// Where, counted from 1, the run of `length` places begins that a move changed. It may go round.
fn first_of_run(before: &Vector, after: &Vector, length: usize) -> usize {
    let places = before.len();
    let differs = |at: usize| before[at % places] != after[at % places];
    let is_run = |&at: &usize| {
        differs(at) && differs(at + length - 1) && !(at + length..at + places).any(differs)
    };
    let is_reversed = |&at: &usize| {
        (0..length).all(|n| before[(at + n) % places] == after[(at + length - 1 - n) % places])
    };
    (0..places).filter(is_run).find(is_reversed).or((0..places).find(is_run)).map_or(0, |at| at + 1)
}

/// A path's moves, as `name` calls them.
fn list<S, N: ToString>(path: &[S], name: impl Fn(&S, &S) -> N) -> String {
    path.windows(2).map(|pair| name(&pair[0], &pair[1]).to_string()).collect::<Vec<_>>().join(" ")
}
