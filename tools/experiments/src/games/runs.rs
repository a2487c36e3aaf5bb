//! Searches of random trees, and games between searches.

use std::num::NonZeroU8;

use anyhow::{Context, Result};
use rand::SeedableRng;
use rand::seq::IteratorRandom;
use rand_chacha::ChaCha8Rng;
use search_games::games::{ConnectFour, MoveOrder, MultiOthello, Othello, RandomTree};
use search_games::{AlphaBeta, Limits, Maxn, Notation, Player, Refinements, minimax};
use serde::{Deserialize, Serialize};

use crate::derive_seed;
use crate::runner::Design;

/// Each branching factor, with a depth at which its whole tree has about 100,000 leaves or more.
pub(super) const TREES: [(u8, u8); 4] = [(2, 14), (3, 10), (5, 8), (8, 6)];
pub(super) const DEEPEST: u8 = 6;
/// The depth of every match's other players.
pub(super) const OPPONENT_DEPTH: u8 = 2;
const RANDOM_ROUNDS: u8 = 2;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Search {
    Minimax,
    AlphaBeta,
    Maxn,
}

#[derive(Clone, Copy)]
pub(super) enum Study {
    Tree(u8, MoveOrder),
    ConnectFour,
    Othello,
    OthelloForThree,
}

/// Each line of the report: its name, what is searched, and how.
pub(super) const SERIES: [(&str, Study, Search); 13] = [
    ("minimax", Study::Tree(2, MoveOrder::Random), Search::Minimax),
    ("alpha-beta, worst order", Study::Tree(2, MoveOrder::Worst), Search::AlphaBeta),
    ("alpha-beta, random order", Study::Tree(2, MoveOrder::Random), Search::AlphaBeta),
    ("alpha-beta, best order", Study::Tree(2, MoveOrder::Best), Search::AlphaBeta),
    ("shallow, 2 players, random order", Study::Tree(2, MoveOrder::Random), Search::Maxn),
    ("shallow, 2 players, best order", Study::Tree(2, MoveOrder::Best), Search::Maxn),
    ("shallow, 3 players, worst order", Study::Tree(3, MoveOrder::Worst), Search::Maxn),
    ("shallow, 3 players, random order", Study::Tree(3, MoveOrder::Random), Search::Maxn),
    ("shallow, 3 players, best order", Study::Tree(3, MoveOrder::Best), Search::Maxn),
    ("Connect Four, alpha-beta", Study::ConnectFour, Search::AlphaBeta),
    ("Othello, alpha-beta", Study::Othello, Search::AlphaBeta),
    ("Othello for 3, maxn", Study::OthelloForThree, Search::Maxn),
    ("Othello for 3, paranoid", Study::OthelloForThree, Search::AlphaBeta),
];

#[derive(Serialize, Deserialize)]
pub(super) struct Run {
    pub(super) series: String,
    /// Trees only.
    pub(super) branching: Option<u8>,
    pub(super) depth: u8,
    problem: u32,
    /// In a game, those of all the searches of the player that is studied.
    pub(super) leaves: u64,
    /// Games only: 1 for a win, and a share of that for a draw.
    pub(super) points: Option<f64>,
}

pub(super) struct Task {
    series: usize,
    branching: Option<u8>,
    depth: u8,
    problem: u32,
}

pub(super) struct Plan {
    pub(super) problems: u32,
    pub(super) seed: u64,
}

impl Design for Plan {
    type Task = Task;
    type Row = Run;
    type Key = (String, Option<u8>, u8, u32);
    type Worker = ();

    fn tasks(&self) -> Vec<Task> {
        let mut tasks = Vec::new();
        for (series, (_, study, _)) in SERIES.iter().enumerate() {
            let (sizes, problems): (Vec<_>, _) = match study {
                Study::Tree(_, order) => (
                    TREES
                        .iter()
                        .flat_map(|&(b, depth)| [(Some(b), depth - 2), (Some(b), depth)])
                        .collect(),
                    self.problems.div_ceil(if *order == MoveOrder::Random { 6 } else { 60 }),
                ),
                Study::ConnectFour | Study::Othello | Study::OthelloForThree => {
                    ((1..=DEEPEST).map(|depth| (None, depth)).collect(), self.problems)
                }
            };
            for (branching, depth) in sizes {
                tasks.extend((1..=problems).map(|problem| Task {
                    series,
                    branching,
                    depth,
                    problem,
                }));
            }
        }
        tasks
    }

    fn task_key(&self, task: &Task) -> Self::Key {
        (SERIES[task.series].0.to_owned(), task.branching, task.depth, task.problem)
    }

    fn row_key(run: &Run) -> Self::Key {
        (run.series.clone(), run.branching, run.depth, run.problem)
    }

    fn changed_count(&self) -> Option<&'static str> {
        Some("`leaves` of maxn in Othello")
    }

    fn run(&self, (): &mut (), task: &Task) -> Result<Run> {
        let (&Task { branching, depth, problem, .. }, (name, study, search)) =
            (task, SERIES[task.series]);
        let (leaves, points) = match study {
            Study::Tree(players, order) => {
                let moves = branching.and_then(NonZeroU8::new).context("a tree has no moves")?;
                let tree = RandomTree::new(
                    players,
                    moves,
                    order,
                    derive_seed(self.seed, &format!("tree {problem}")),
                )?;
                let (root, limits) = (tree.root(), Limits::depth(depth));
                let leaves = match search {
                    Search::Minimax => minimax(&tree, &root, &limits).leaves,
                    Search::AlphaBeta => {
                        AlphaBeta::with(tree, Refinements::NONE)?.choose(&root, &limits).leaves
                    }
                    Search::Maxn => {
                        Maxn::new(tree).without_deepening().choose(&root, &limits)?.leaves
                    }
                };
                (leaves, None)
            }
            Study::ConnectFour => self.play(ConnectFour, search, task)?,
            Study::Othello => self.play(Othello, search, task)?,
            Study::OthelloForThree => self.play(MultiOthello::new(3)?, search, task)?,
        };
        Ok(Run { series: name.to_owned(), branching, depth, problem, leaves, points })
    }
}

impl Plan {
    /// One game from a random opening, which is played once from each seat.
    fn play<G: Notation + Copy>(
        &self,
        game: G,
        search: Search,
        task: &Task,
    ) -> Result<(u64, Option<f64>)> {
        let players = game.players();
        let (opening, seat) = (
            (task.problem - 1) / u32::from(players),
            Player(((task.problem - 1) % u32::from(players)) as u8),
        );
        let mut random =
            ChaCha8Rng::seed_from_u64(derive_seed(self.seed, &format!("opening {opening}")));
        let mut state = game.start();
        for _ in 0..RANDOM_ROUNDS * players {
            state = game.play(
                &state,
                game.moves(&state).choose(&mut random).context("an opening has no move")?,
            );
        }
        let (mut alpha_beta, mut leaves) =
            (AlphaBeta::with(game, Refinements::ALL.with_table_bytes(1 << 18))?, 0);
        while game.result(&state, seat).is_none() {
            let is_studied = game.turn(&state) == seat;
            let limits = Limits::depth(if is_studied { task.depth } else { OPPONENT_DEPTH });
            let (best, searched) = if players > 2 && (search == Search::Maxn || !is_studied) {
                Maxn::new(game)
                    .choose(&state, &limits)
                    .map(|decision| (decision.best(), decision.leaves))?
            } else {
                let decision = alpha_beta.choose(&state, &limits);
                (decision.best(), decision.leaves)
            };
            leaves += if is_studied { searched } else { 0 };
            state = game.play(&state, best.context("a game has no move and no result")?);
        }
        let leads = |player| game.result(&state, player) >= Some(0);
        let leaders = Player::all(players).filter(|&player| leads(player)).count();
        Ok((leaves, Some(if leads(seat) { 1.0 / leaders as f64 } else { 0.0 })))
    }
}
