//! The clever searches against the plain ones, and the games against their rules.

mod alpha_beta;
#[cfg(feature = "chess")]
mod chess;
mod maxn;
mod rules;
mod solving;

use rand::Rng;
use rand::seq::IteratorRandom;
use search_conformance::Random;
use search_games::{Bounds, Game, Notation, Player, Score};

/// Every position of one random game.
fn random_game<G: Notation>(game: &G, random: &mut Random) -> Vec<G::State> {
    let next = |state: &G::State| {
        let goes_on = game.result(state, Player(0)).is_none();
        goes_on.then(|| game.play(state, game.moves(state).choose(random).unwrap()))
    };
    std::iter::successors(Some(game.start()), next).collect()
}

/// One unfinished position of a random game.
fn random_position<G: Notation>(game: &G, random: &mut Random) -> G::State {
    let mut states = random_game(game, random);
    states.swap_remove(random.random_range(0..states.len() - 1))
}

/// A game on a small random graph. It has cycles, transpositions, repeated turns, early endings of
/// every size, noisy moves and many ties.
#[derive(Clone)]
struct Tangle {
    players: u8,
    nodes: Vec<Knot>,
    bounds: Option<Bounds>,
}

#[derive(Clone)]
struct Knot {
    turn: Player,
    next: Vec<usize>,
    estimates: Vec<Score>,
    results: Option<Vec<Score>>,
}

impl Tangle {
    fn new(players: u8, random: &mut Random) -> Self {
        let (size, ends) = (random.random_range(2..60), random.random_range(0.0..0.4));
        let (least, share) = (random.random_range(-3..=1), random.random_range(1..8));
        let knot = |at| {
            let (mut estimates, winner) =
                (vec![least; players.into()], random.random_range(0..=players));
            for _ in 0..3 {
                estimates[usize::from(random.random_range(0..players))] += share;
            }
            let margin = if winner == players { 0 } else { random.random_range(1..4) };
            let results =
                (0..players).map(|player| if player == winner { margin } else { -margin });
            Knot {
                turn: Player(random.random_range(0..players)),
                next: (0..random.random_range(1..5))
                    .map(|_| random.random_range(0..size))
                    .collect(),
                estimates,
                results: (at > 0 && random.random_bool(ends)).then(|| results.collect()),
            }
        };
        let nodes = (0..size).map(knot).collect();
        let bounds = Bounds {
            sum: least * Score::from(players) + 3 * share,
            least,
            most: least + 3 * share,
        };
        Self { players, nodes, bounds: Some(bounds) }
    }
}

impl Game for Tangle {
    type State = usize;
    type Move = (usize, usize);

    fn players(&self) -> u8 {
        self.players
    }
    fn turn(&self, &at: &usize) -> Player {
        self.nodes[at].turn
    }
    fn moves(&self, &at: &usize) -> impl Iterator<Item = (usize, usize)> {
        self.nodes[at].next.iter().copied().enumerate()
    }
    fn play(&self, _: &usize, (_, to): (usize, usize)) -> usize {
        to
    }
    fn result(&self, &at: &usize, player: Player) -> Option<Score> {
        Some(self.nodes[at].results.as_ref()?[player.index()])
    }
    fn evaluate(&self, &at: &usize, player: Player) -> Score {
        self.nodes[at].estimates[player.index()]
    }
    fn key(&self, &at: &usize) -> Option<u64> {
        Some(at as u64)
    }
    fn noisy_moves(&self, &at: &usize) -> impl Iterator<Item = (usize, usize)> {
        self.nodes[at].next.iter().copied().enumerate().filter(move |&(_, to)| to < at)
    }
    fn outlook(&self, _: &usize, _: Player) -> std::ops::RangeInclusive<Score> {
        -3..=3
    }
    fn bounds(&self) -> Option<Bounds> {
        self.bounds
    }
}
