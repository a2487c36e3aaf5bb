//! The problems, and the ways to solve them.

use std::collections::BTreeSet;
use std::time::Instant;

use anyhow::{Context, Result};
use hsearch_solvers::puzzles::search_optimally;
use hsearch_solvers::tiles::{
    HeuristicName, TileHeuristic, TileSolver, learn_duplicates, solve_both_ways,
};
use hsearch_solvers::{Algorithm, Answer, Settings, Solver, TableMaker, search_between};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use search_abstraction::Vector;
use search_bidirectional::Bidirectional;
use search_core::{Distance, Domain};
use search_grid::{Grid, Rules, generate};
use search_puzzles::{Gap, Pancakes};
use search_tiles::{Board, Puzzle, Shape, Shuffler};
use serde::{Deserialize, Serialize};

use crate::derive_seed;
use crate::runner::Design;

pub(super) const EIGHT: &str = "8-puzzle";
pub(super) const LONGEST: usize = 21;

/// Shah's five approaches, and then his future work: each one's name, algorithm and heuristic.
pub(super) const APPROACHES: [(&str, Algorithm, Option<HeuristicName>); 9] = [
    ("blind", Algorithm::BiBlind, Some(HeuristicName::Manhattan)),
    ("front-to-end", Algorithm::BiFrontToEnd, Some(HeuristicName::Manhattan)),
    ("front-to-front", Algorithm::BiFrontToFront, None),
    (
        "abstract front-to-end",
        Algorithm::BiFrontToEnd,
        Some(HeuristicName::Abstraction { is_cached: false }),
    ),
    (
        "abstract front-to-front",
        Algorithm::BiFrontToFront,
        Some(HeuristicName::Abstraction { is_cached: false }),
    ),
    ("fast front-to-front", Algorithm::BiFrontToFront, Some(HeuristicName::Manhattan)),
    (
        "cached abstract front-to-end",
        Algorithm::BiFrontToEnd,
        Some(HeuristicName::Abstraction { is_cached: true }),
    ),
    ("Switchback front-to-end", Algorithm::BiFrontToEnd, Some(HeuristicName::Switchback)),
    ("BAE*", Algorithm::Bae, Some(HeuristicName::Manhattan)),
];

pub(super) const DOMAINS: [&str; 3] =
    ["15-puzzle, 300 random moves", "16 pancakes", "rooms, 256x256"];
const MODERN: [Algorithm; 4] = [Algorithm::AStar, Algorithm::Mm, Algorithm::Nbs, Algorithm::Bae];

#[derive(Serialize, Deserialize)]
pub(super) struct Run {
    pub(super) domain: String,
    pub(super) algorithm: String,
    /// The optimal length of an 8-puzzle, and otherwise 0.
    pub(super) length: usize,
    problem: usize,
    pub(super) cost: f64,
    pub(super) expanded: u64,
    pub(super) abstract_expanded: u64,
    pub(super) seconds: f64,
}

#[derive(Clone, Copy)]
pub(super) enum Task {
    Eight { approach: usize, length: usize, problem: usize },
    Modern { domain: usize, algorithm: Algorithm, problem: usize },
}

pub(super) struct Plan {
    eight: Puzzle,
    /// By optimal length.
    boards: Vec<Vec<Board>>,
    grid: Grid,
    modern_problems: usize,
    seed: u64,
}

impl Plan {
    pub(super) fn new(problems: usize, seed: u64) -> Result<Self> {
        let eight = Puzzle::new(Board::blank_last(Shape::EIGHT));
        let (mut boards, mut seen) = (vec![vec![*eight.goal()]], BTreeSet::from([*eight.goal()]));
        for length in 0..LONGEST {
            let mut next = Vec::new();
            boards[length].iter().for_each(|board| {
                eight.for_each_successor(board, |&child, _| {
                    next.extend(seen.insert(child).then_some(child))
                })
            });
            boards.push(next);
        }
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        for level in &mut boards {
            level.shuffle(&mut random);
            level.truncate(problems);
        }
        let grid = Grid::new(&generate::rooms(256, 256, 16, seed)?, &Rules::default());
        Ok(Self { eight, boards, grid, modern_problems: problems.div_ceil(5), seed })
    }

    fn solve_eight(&self, approach: usize, board: Board) -> Result<Answer> {
        let (settings, maker) =
            (Settings::new(APPROACHES[approach].1), TableMaker { threads: 1, memory_limit: None });
        if let Some(name) = &APPROACHES[approach].2 {
            return solve_both_ways(&self.eight, board, name, &settings, &maker);
        }
        // As in the report: plain boards, and Manhattan distance tile by tile.
        let (puzzle, began) = (&self.eight, Instant::now());
        let problem = puzzle.problem(board)?;
        let outcome = search_between(
            &mut Bidirectional::hashed(puzzle),
            &problem,
            |a, b| puzzle.distance(a, b),
            &settings,
        )?;
        Ok(Answer::without_path(&outcome, began.elapsed()))
    }

    fn solve_modern(&self, domain: usize, algorithm: Algorithm, problem: usize) -> Result<Answer> {
        let (settings, seed) =
            (Settings::new(algorithm), derive_seed(self.seed, &format!("{domain} {problem}")));
        let is_one_way = !algorithm.is_bidirectional();
        if domain == 0 {
            let (puzzle, name) =
                (Puzzle::new(Board::blank_last(Shape::FIFTEEN)), &HeuristicName::Manhattan);
            let board = Shuffler::new(&puzzle, seed).walk(300);
            if is_one_way {
                return TileSolver::new(
                    &puzzle,
                    &TileHeuristic::new(name, None, &puzzle)?,
                    &learn_duplicates(&puzzle, false),
                    &settings,
                )
                .solve(board);
            }
            return solve_both_ways(
                &puzzle,
                board,
                name,
                &settings,
                &TableMaker { threads: 1, memory_limit: None },
            );
        }
        if domain == 1 {
            let mut stack: Vector = (0..16).collect();
            stack.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
            let (problem, began) = (Pancakes.problem(&stack)?.guided_by(Gap), Instant::now());
            let outcome = match is_one_way {
                true => search_optimally(&problem, &settings),
                false => search_between(
                    &mut Bidirectional::hashed(&Pancakes),
                    &problem,
                    |a, b| Pancakes.distance(a, b),
                    &settings,
                )?,
            };
            return Ok(Answer::without_path(&outcome, began.elapsed()));
        }
        let (start, goal) = generate::solvable_pairs(&self.grid, seed)
            .next()
            .context("the map has no pair of cells")?;
        let (problem, mut search) =
            (self.grid.problem(start, goal)?, Bidirectional::dense(&self.grid));
        if is_one_way {
            return Ok(Solver::dense(&self.grid, &settings).solve(&problem)?);
        }
        let began = Instant::now();
        let outcome =
            search_between(&mut search, &problem, |a, b| self.grid.distance(a, b), &settings)?;
        Ok(Answer::without_path(&outcome, began.elapsed()))
    }
}

impl Design for Plan {
    type Task = Task;
    type Row = Run;
    type Key = (String, String, usize, usize);
    type Worker = ();

    fn tasks(&self) -> Vec<Task> {
        let mut tasks = Vec::new();
        for (approach, length) in (0..APPROACHES.len())
            .flat_map(|approach| (1..=LONGEST).map(move |length| (approach, length)))
        {
            tasks.extend((1..=self.boards[length].len()).map(|problem| Task::Eight {
                approach,
                length,
                problem,
            }));
        }
        for (domain, algorithm) in
            (0..DOMAINS.len()).flat_map(|domain| MODERN.map(|algorithm| (domain, algorithm)))
        {
            tasks.extend((1..=self.modern_problems).map(|problem| Task::Modern {
                domain,
                algorithm,
                problem,
            }));
        }
        tasks
    }
    fn task_key(&self, &task: &Task) -> Self::Key {
        match task {
            Task::Eight { approach, length, problem } => {
                (EIGHT.to_owned(), APPROACHES[approach].0.to_owned(), length, problem)
            }
            Task::Modern { domain, algorithm, problem } => {
                (DOMAINS[domain].to_owned(), algorithm.to_string(), 0, problem)
            }
        }
    }
    fn row_key(run: &Run) -> Self::Key {
        (run.domain.clone(), run.algorithm.clone(), run.length, run.problem)
    }
    fn run(&self, (): &mut (), task: &Task) -> Result<Run> {
        let Answer { cost, stats, time, .. } = match *task {
            Task::Eight { approach, length, problem } => {
                self.solve_eight(approach, self.boards[length][problem - 1])?
            }
            Task::Modern { domain, algorithm, problem } => {
                self.solve_modern(domain, algorithm, problem)?
            }
        };
        let ((domain, algorithm, length, problem), cost) =
            (self.task_key(task), cost.context("a solvable problem was not solved")?);
        Ok(Run {
            domain,
            algorithm,
            length,
            problem,
            cost,
            expanded: stats.expanded,
            abstract_expanded: stats.abstract_expanded,
            seconds: time.as_secs_f64(),
        })
    }
}
