//! The problems, and the ways to solve them.

use std::collections::BTreeSet;

use anyhow::{Context, Result};
use hsearch_solvers::{Algorithm, Answer, Request, Space};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use search_core::Domain;
use search_grid::{Grid, Rules, generate};
use search_tiles::{Board, Puzzle, Shape, Shuffler};
use serde::{Deserialize, Serialize};

use crate::derive_seed;
use crate::runner::Design;

pub(super) const EIGHT: &str = "8-puzzle";
pub(super) const LONGEST: usize = 21;

/// Shah's five approaches, and then his future work: each one's name, algorithm and heuristic.
pub(super) const APPROACHES: [(&str, Algorithm, &str); 9] = [
    ("blind", Algorithm::BiBlind, "none"),
    ("front-to-end", Algorithm::BiFrontToEnd, "manhattan"),
    (PLAIN, Algorithm::BiFrontToFront, "manhattan"),
    ("abstract front-to-end", Algorithm::BiFrontToEnd, "abstraction"),
    ("abstract front-to-front", Algorithm::BiFrontToFront, "abstraction"),
    ("fast front-to-front", Algorithm::BiFrontToFront, "manhattan"),
    ("cached abstract front-to-end", Algorithm::BiFrontToEnd, "cached-abstraction"),
    ("Switchback front-to-end", Algorithm::BiFrontToEnd, "switchback"),
    ("BAE*", Algorithm::Bae, "manhattan"),
];

/// The approach that runs as in the report: on plain boards, with Manhattan distance tile by tile.
const PLAIN: &str = "front-to-front";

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
        let (name, algorithm, heuristic) = APPROACHES[approach];
        let mut request = Request::new(algorithm).guided_by(heuristic);
        request.parameters.packed = Some(name != PLAIN);
        Space::tiles(self.eight.clone(), [board]).job(&request)?.solver().solve(0)
    }

    fn solve_modern(&self, domain: usize, algorithm: Algorithm, problem: usize) -> Result<Answer> {
        let seed = derive_seed(self.seed, &format!("{domain} {problem}"));
        let (space, heuristic) = if domain == 0 {
            let puzzle = Puzzle::new(Board::blank_last(Shape::FIFTEEN));
            let board = Shuffler::new(&puzzle, seed).walk(300);
            (Space::tiles(puzzle, [board]), "manhattan")
        } else if domain == 1 {
            let mut stack: Vec<u8> = (0..16).collect();
            stack.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
            (Space::pancakes([stack])?, "gap")
        } else {
            let pair = generate::solvable_pairs(&self.grid, seed)
                .next()
                .context("the map has no pair of cells")?;
            (Space::grid(self.grid.clone(), [pair])?, "octile")
        };
        space.job(&Request::new(algorithm).guided_by(heuristic))?.solver().solve(0)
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
            (self.task_key(task), cost.context("a solvable problem was not solved")?.to_f64());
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
