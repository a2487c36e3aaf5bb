//! Exact results, and the games' knowledge, against plain search to the end.

use std::collections::HashMap;
use std::hash::Hash;

use rand::Rng;
use rand::seq::IteratorRandom;
use search_conformance::for_each_seed;
use search_games::games::{ConnectFour, MultiOthello, Othello, TicTacToe};
use search_games::{AlphaBeta, Ending, Game, Limits, Notation, Player, Score, Value};

use crate::alpha_beta::value_preserving;
use crate::random_game;

/// The result for `player` against all the others, with that of every position below.
fn plain<G: Game<State: Eq + Hash>>(
    game: &G,
    state: &G::State,
    player: Player,
    known: &mut HashMap<G::State, Score>,
) -> Score {
    if let Some(result) = game.result(state, player).or(known.get(state).copied()) {
        return result;
    }
    let results =
        game.moves(state).map(|chosen| plain(game, &game.play(state, chosen), player, known));
    let result = if game.turn(state) == player { results.max() } else { results.min() }.unwrap();
    known.insert(state.clone(), result);
    result
}

#[test]
fn tic_tac_toe_is_a_draw() {
    let decision = AlphaBeta::new(TicTacToe).solve(&TicTacToe.start(), &Limits::default());
    assert_eq!(
        (decision.ending, decision.value),
        (Ending::Exact, Value::Finished { result: 0, plies: None })
    );
}

#[test]
fn endgames_get_the_plain_result_and_a_move_that_keeps_it() {
    fn on<G: Notation<State: Eq + Hash> + Clone>(game: G, most_left: u8) {
        for_each_seed(30, |random| {
            let left = random.random_range(1..=most_left);
            let is_late = |state: &G::State| {
                game.moves_left(state) <= Some(left) && game.result(state, Player(0)).is_none()
            };
            let state = std::iter::repeat_with(|| random_game(&game, random))
                .flatten()
                .find(is_late)
                .unwrap();
            let (mover, known) = (game.turn(&state), &mut HashMap::new());
            let result = plain(&game, &state, mover, known);
            for refinements in value_preserving(random) {
                let decision = AlphaBeta::with(game.clone(), refinements)
                    .unwrap()
                    .solve(&state, &Limits::default());
                assert_eq!(
                    (decision.ending, decision.value.score()),
                    (Ending::Exact, result),
                    "{refinements:?}"
                );
                assert_eq!(
                    plain(&game, &game.play(&state, decision.line[0]), mover, known),
                    result
                );
            }
        });
    }
    on(ConnectFour, 14);
    on(Othello, 8);
    on(MultiOthello::new(3).unwrap(), 6);
}

#[test]
fn connect_fours_outlook_and_useful_moves_hold_in_every_position_of_many_endgames() {
    let game = ConnectFour;
    for_each_seed(150, |random| {
        // Careful players, so that the game lasts and threats pile up.
        let mut step = |board| {
            let next = game.useful_moves(&board).map(|chosen| game.play(&board, chosen));
            next.filter(|next| game.result(next, Player(0)).is_none()).choose(random)
        };
        let late =
            std::iter::repeat_with(|| (0..27).try_fold(game.start(), |board, _| step(board)))
                .flatten()
                .next()
                .unwrap();
        let known = &mut HashMap::new();
        plain(&game, &late, Player(0), known);
        for (board, result) in known.clone() {
            assert!(game.outlook(&board, Player(0)).contains(&result), "\n{}", game.draw(&board));
            assert!(game.useful_moves(&board).any(|chosen| plain(
                &game,
                &game.play(&board, chosen),
                Player(0),
                known
            ) == result));
        }
    });
}
