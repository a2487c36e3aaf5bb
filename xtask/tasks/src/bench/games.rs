//! Solving games, and playing them.

use std::marker::PhantomData;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use hsearch_experiments::{Table, figure};
use minimax::{IterativeOptions, IterativeSearch, Strategy, Winner};
use rand::SeedableRng;
use rand::seq::IteratorRandom;
use rand_chacha::ChaCha8Rng;
use search_games::games::{Chess, ChineseCheckers, ConnectFour, MultiOthello, Othello};
use search_games::{AlphaBeta, Game, Limits, Maxn, Notation, Player, Refinements, Score};

use super::{Arguments, Contender, Timing, counting, percentiles};
use crate::verify::games::{CONNECT_FOUR_SETS, Known, connect_four_set, ffo_endgames};

const TABLE_BYTES: usize = 64 << 20;

fn search<G: Game>(game: G) -> Result<AlphaBeta<G>> {
    Ok(AlphaBeta::with(game, Refinements::ALL.with_table_bytes(TABLE_BYTES))?)
}

/// Unfinished positions after `plies` seeded random moves.
fn openings<G: Notation>(game: &G, plies: usize, count: usize) -> Vec<G::State> {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut step = |state: G::State| {
        let next = game.play(&state, game.moves(&state).choose(&mut random)?);
        game.result(&next, Player(0)).is_none().then_some(next)
    };
    let games =
        std::iter::repeat_with(|| (0..plies).try_fold(game.start(), |state, _| step(state)));
    games.flatten().take(count).collect()
}

pub(super) fn solving(arguments: &Arguments) -> Result<()> {
    fn states<S>(known: Vec<Known<S>>) -> Vec<S> {
        known.into_iter().map(|known| known.state).collect()
    }
    let mut table = Table::new(&["Positions"], &["Count", "Seconds", "µs each", "Nodes each"]);
    if let Some(root) = &arguments.benchmarks {
        for set in CONNECT_FOUR_SETS {
            let positions = states(connect_four_set(root, set)?);
            table.row(solve_all(
                arguments,
                &format!("Connect Four, {set}"),
                ConnectFour,
                &positions,
            )?);
        }
        table.row(solve_all(
            arguments,
            "Othello, FFO 1 to 19",
            Othello,
            &states(ffo_endgames(root)?),
        )?);
    } else {
        table.row(solve_all(
            arguments,
            "Connect Four, 14 random moves",
            ConnectFour,
            &openings(&ConnectFour, 14, 1000),
        )?);
        table.row(solve_all(
            arguments,
            "Othello, 44 random moves",
            Othello,
            &openings(&Othello, 44, 20),
        )?);
    }
    print!("Exact scores, each from an empty table of 64 MiB\n{table}");
    Ok(())
}

fn solve_all<G: Game>(
    arguments: &Arguments,
    name: &str,
    game: G,
    positions: &[G::State],
) -> Result<Vec<String>> {
    let mut search = search(game)?;
    let mut solve = |state| {
        search.forget();
        search.solve(state, &Limits::default()).nodes
    };
    let Timing { seconds, cost } =
        arguments.race(&mut [counting(|| Ok(positions.iter().map(&mut solve).sum()))])?[0];
    let count = positions.len() as f64;
    let figures = [seconds, seconds * 1e6 / count, cost / count].map(figure);
    Ok([name.to_owned(), count.to_string()].into_iter().chain(figures).collect())
}

pub(super) fn playing(arguments: &Arguments) -> Result<()> {
    let mut table =
        Table::new(&["Game"], &["Depth", "`minimax`", "Ours", "Speed", "Ours, no hints", "Speed"]);
    table.row(beside_minimax(
        arguments,
        "Connect Four",
        ConnectFour,
        14,
        &openings(&ConnectFour, 2, 8),
    )?);
    table.row(beside_minimax(arguments, "Othello", Othello, 9, &openings(&Othello, 20, 8))?);
    println!(
        "Iterative deepening on the same rules and evaluation, seconds for 8 positions\n{table}"
    );

    let mut table = Table::new(&["Game"], &["Median", "99th percentile", "Worst"]);
    table.row(overshoot_of_alpha_beta("Connect Four", ConnectFour)?);
    table.row(overshoot_of_alpha_beta("Othello", Othello)?);
    table.row(overshoot_of_alpha_beta("Chess", Chess)?);
    table.row(overshoot_of_alpha_beta(
        "Chinese Checkers for 6, paranoid",
        ChineseCheckers::new(6)?,
    )?);
    let game = MultiOthello::new(3)?;
    table.row(overshoot("Othello for 3, maxn", &game, |state, limits| {
        Ok(Maxn::new(game).choose(state, limits).map(drop)?)
    })?);
    print!("A deadline of 10 ms is overshot by, in ms, over 300 moves\n{table}");
    Ok(())
}

fn overshoot_of_alpha_beta<G: Notation + Copy>(name: &str, game: G) -> Result<Vec<String>> {
    let mut search = search(game)?;
    overshoot(name, &game, |state, limits| {
        search.choose(state, limits);
        Ok(())
    })
}

fn overshoot<G: Notation>(
    name: &str,
    game: &G,
    mut choose: impl FnMut(&G::State, &Limits) -> Result<()>,
) -> Result<Vec<String>> {
    let mut late = Vec::new();
    for state in openings(game, 6, 300) {
        let began = Instant::now();
        choose(&state, &Limits::time(Duration::from_millis(10)))?;
        late.push(began.elapsed().as_secs_f64() * 1e3 - 10.0);
    }
    Ok(std::iter::once(name.to_owned()).chain(percentiles(late).map(figure)).collect())
}

fn beside_minimax<G>(
    arguments: &Arguments,
    name: &str,
    game: G,
    depth: u8,
    positions: &[G::State],
) -> Result<Vec<String>>
where
    G: Game<Move: Eq> + Copy + Default,
{
    fn ours<'a, G: Game + 'a>(
        game: G,
        depth: u8,
        positions: &'a [G::State],
    ) -> Result<Contender<'a>> {
        let mut search = search(game)?;
        Ok(counting(move || {
            let mut choose = |state| {
                search.forget();
                search.choose(state, &Limits::depth(depth)).nodes
            };
            Ok(positions.iter().map(&mut choose).sum())
        }))
    }
    // The peer has several ways to search, and its fastest counts.
    let usual = IterativeOptions::new().with_table_byte_size(TABLE_BYTES);
    let two_at_a_time = usual.with_double_step_increment();
    let ways =
        [usual, two_at_a_time, two_at_a_time.with_aspiration_window(5), two_at_a_time.with_mtdf()];
    let mut contenders = vec![ours(game, depth, positions)?, ours(Bare(game), depth, positions)?];
    contenders.extend(ways.map(|options| -> Contender<'_> {
        Box::new(move || {
            let mut sum = Timing::default();
            for state in positions {
                let mut peer = IterativeSearch::new(ForPeer::<G>(PhantomData), options);
                peer.set_max_depth(depth);
                let began = Instant::now();
                ensure!(peer.choose_move(state).is_some(), "the peer found no move");
                sum.seconds += began.elapsed().as_secs_f64();
            }
            Ok(sum)
        })
    }));
    let seconds: Vec<f64> =
        arguments.race(&mut contenders)?.iter().map(|timing| timing.seconds).collect();
    let peer = seconds[2..].iter().copied().fold(f64::INFINITY, f64::min);
    let figures = [peer, seconds[0], peer / seconds[0], seconds[1], peer / seconds[1]].map(figure);
    Ok([name.to_owned(), depth.to_string()].into_iter().chain(figures).collect())
}

/// A game that tells us only what the peer can be told: its rules, its evaluation and its keys.
#[derive(Clone, Copy)]
struct Bare<G>(G);

impl<G: Game> Game for Bare<G> {
    type State = G::State;
    type Move = G::Move;

    #[inline(always)]
    fn turn(&self, state: &G::State) -> Player {
        self.0.turn(state)
    }
    #[inline(always)]
    fn moves(&self, state: &G::State) -> impl Iterator<Item = G::Move> {
        self.0.moves(state)
    }
    #[inline(always)]
    fn play(&self, state: &G::State, chosen: G::Move) -> G::State {
        self.0.play(state, chosen)
    }
    #[inline(always)]
    fn result(&self, state: &G::State, player: Player) -> Option<Score> {
        self.0.result(state, player)
    }
    #[inline(always)]
    fn evaluate(&self, state: &G::State, player: Player) -> Score {
        self.0.evaluate(state, player)
    }
    #[inline(always)]
    fn key(&self, state: &G::State) -> Option<u64> {
        self.0.key(state)
    }
}

/// One of our games, for the crate `minimax`.
struct ForPeer<G>(PhantomData<G>);

impl<G: Game + Default> minimax::Game for ForPeer<G> {
    type S = G::State;
    type M = G::Move;

    fn generate_moves(state: &G::State, moves: &mut Vec<G::Move>) -> Option<Winner> {
        Self::get_winner(state).or_else(|| {
            moves.extend(G::default().moves(state));
            None
        })
    }
    fn apply(state: &mut G::State, chosen: G::Move) -> Option<G::State> {
        Some(G::default().play(state, chosen))
    }
    fn get_winner(state: &G::State) -> Option<Winner> {
        let result = G::default().result(state, G::default().turn(state))?;
        Some(
            [Winner::PlayerJustMoved, Winner::Draw, Winner::PlayerToMove]
                [(result.signum() + 1) as usize],
        )
    }
    /// Its table takes both ends of a hash to be random, which our keys need not be.
    fn zobrist_hash(state: &G::State) -> u64 {
        let product = u128::from(G::default().key(state).unwrap_or(0)) * 0x9E37_79B9_7F4A_7C15;
        product as u64 ^ (product >> 64) as u64
    }
}

impl<G: Game + Default> minimax::Evaluator for ForPeer<G> {
    type G = Self;

    fn evaluate(&self, state: &G::State) -> minimax::Evaluation {
        G::default().evaluate(state, G::default().turn(state)) as minimax::Evaluation
    }
}
