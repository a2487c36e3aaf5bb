//! Alpha-beta against minimax, and under its limits.

use std::fmt::Debug;
use std::num::NonZeroU8;
use std::time::Duration;

use rand::Rng;
use search_conformance::{Random, for_each_seed};
use search_core::{Budget, Limit};
use search_games::games::{
    ChineseCheckers, ConnectFour, MoveOrder, MultiOthello, Othello, RandomTree, TicTacToe,
};
use search_games::{
    AlphaBeta, Ending, Game, Limits, Notation, Player, Refinement, Refinements, Score, StopSignal,
    Value, minimax,
};

use crate::{Tangle, random_position};

/// None, each alone, all, and a random few; never quiescence. Tiny tables replace their entries.
pub(crate) fn value_preserving(random: &mut Random) -> Vec<Refinements> {
    let alone = Refinement::ALL.iter().map(|&one| Refinements::NONE.with(one));
    let some = Refinement::ALL
        .iter()
        .fold(Refinements::NONE, |set, &one| if random.random() { set.with(one) } else { set });
    let sets = alone.chain([Refinements::ALL, some]).map(|set| set.without(Refinement::Quiescence));
    sets.map(|set| set.with_table_bytes(64 << random.random_range(0..10))).collect()
}

/// Checks the value, and that the line really leads to it.
pub(crate) fn check<G: Game<Move: Debug> + Clone>(
    game: &G,
    state: &G::State,
    depth: u8,
    random: &mut Random,
) {
    let (plain, mover) = (minimax(game, state, &Limits::depth(depth)), game.turn(state));
    let draw = game.bounds().map_or(0, |bounds| bounds.sum.div_euclid(game.players().into()));
    // Whether a draw is proven depends on what was pruned.
    let canonical = |value| match value {
        Value::Finished { result: 0, .. } => Value::Estimate(draw),
        other => other,
    };
    for refinements in value_preserving(random) {
        let mut search = AlphaBeta::with(game.clone(), refinements).unwrap();
        // What other searches leave in the table must not matter.
        search.choose(
            &game.play(state, plain.line[0]),
            &Limits::depth(random.random_range(1..=depth)),
        );
        let decision = search.choose(state, &Limits::depth(depth));
        assert_eq!(canonical(decision.value), canonical(plain.value), "{refinements:?}");
        let end = decision.line.iter().fold(state.clone(), |state, chosen| {
            assert!(game.moves(&state).any(|legal| legal == *chosen));
            game.play(&state, *chosen)
        });
        let reached = match game.result(&end, mover) {
            Some(result) => Value::Finished { result, plies: Some(decision.line.len() as u16) },
            None => Value::Estimate(game.evaluate(&end, mover)),
        };
        assert_eq!(
            canonical(reached),
            canonical(plain.value),
            "{refinements:?}: {:?}",
            decision.line
        );
    }
}

#[test]
fn equals_minimax_on_tangles_with_any_number_of_players() {
    for_each_seed(1500, |random| {
        let game = Tangle::new(random.random_range(2..5), random);
        check(&game, &0, random.random_range(1..8), random);
    });
}

#[test]
fn equals_minimax_on_random_trees() {
    for_each_seed(60, |random| {
        let order =
            [MoveOrder::Best, MoveOrder::Random, MoveOrder::Worst][random.random_range(0..3)];
        let tree = RandomTree::new(
            2,
            NonZeroU8::new(random.random_range(1..6)).unwrap(),
            order,
            random.random(),
        )
        .unwrap();
        check(&tree, &tree.root(), random.random_range(1..6), random);
    });
}

#[test]
fn equals_minimax_on_the_real_games() {
    fn on<G: Notation<Move: Debug> + Clone>(game: G, deepest: u8) {
        for_each_seed(25, |random| {
            check(&game, &random_position(&game, random), random.random_range(1..=deepest), random)
        });
    }
    on(TicTacToe, 7);
    on(ConnectFour, 6);
    on(Othello, 4);
    on(MultiOthello::new(3).unwrap(), 4);
    on(ChineseCheckers::new(2).unwrap(), 2);
    on(ChineseCheckers::new(5).unwrap(), 2);
}

#[test]
fn ordering_decides_the_leaves_as_knuth_and_moore_proved() {
    for (b, depth) in (1..=6u64).flat_map(|b| (1..=6u32).map(move |depth| (b, depth))) {
        let leaves = |order| {
            let tree = RandomTree::new(2, NonZeroU8::new(b as u8).unwrap(), order, b).unwrap();
            AlphaBeta::with(tree, Refinements::NONE)
                .unwrap()
                .choose(&tree.root(), &Limits::depth(depth as u8))
                .leaves
        };
        assert_eq!(leaves(MoveOrder::Best), b.pow(depth.div_ceil(2)) + b.pow(depth / 2) - 1);
        assert_eq!(leaves(MoveOrder::Worst), b.pow(depth));
    }
}

#[test]
fn quiescence_equals_a_plain_search_of_noisy_moves() {
    fn plain(game: &Tangle, at: usize, depth: u8, root: Player) -> Score {
        let below = |(_, to)| plain(game, to, depth.saturating_sub(1), root);
        let values: Vec<Score> = match depth {
            0 => game.noisy_moves(&at).map(below).chain([game.evaluate(&at, root)]).collect(),
            _ => game.moves(&at).map(below).collect(),
        };
        if game.turn(&at) == root { values.into_iter().max() } else { values.into_iter().min() }
            .unwrap()
    }
    for_each_seed(300, |random| {
        let (mut game, depth) = (Tangle::new(2, random), random.random_range(1..5));
        game.nodes.iter_mut().for_each(|knot| knot.results = None);
        let mut search =
            AlphaBeta::with(game.clone(), Refinements::ALL.with_table_bytes(4096)).unwrap();
        let expected = plain(&game, 0, depth, game.turn(&0));
        assert_eq!(search.choose(&0, &Limits::depth(depth)).value, Value::Estimate(expected));
    });
}

#[test]
fn a_faster_win_is_preferred_and_ends_the_search() {
    // X wins at once in the third row; several earlier moves would win later.
    let board = TicTacToe.read_position(".O./..O/XX.").unwrap();
    for refinements in [Refinements::NONE, Refinements::ALL] {
        let decision =
            AlphaBeta::with(TicTacToe, refinements).unwrap().choose(&board, &Limits::default());
        assert_eq!(
            (decision.line, decision.value),
            (vec![8], Value::Finished { result: 1, plies: Some(1) })
        );
    }
    let decision = AlphaBeta::new(ConnectFour)
        .choose(&ConnectFour.read_position("4455").unwrap(), &Limits::default());
    assert_eq!(
        (decision.ending, decision.value),
        (Ending::Exact, Value::Finished { result: 18, plies: Some(3) })
    );
}

#[test]
fn a_search_that_is_cut_short_answers_from_its_last_whole_iteration() {
    let (start, mut search) = (Othello.start(), AlphaBeta::new(Othello));
    for nodes in [0, 1, 3, 50, 700, 20_000] {
        search.forget();
        let cut = search.choose(
            &start,
            &Limits::default().with_budget(Budget::UNLIMITED.with_expansions(nodes)),
        );
        assert_eq!((cut.ending, cut.nodes), (Ending::BudgetExhausted(Limit::Expansions), nodes));
        assert!(Othello.moves(&start).any(|legal| Some(legal) == cut.best()));
        if cut.depth > 0 {
            search.forget();
            let whole = search.choose(&start, &Limits::depth(cut.depth));
            assert_eq!((cut.line, cut.value), (whole.line, whole.value));
        }
    }
    let hurried = search.choose(&start, &Limits::time(Duration::ZERO));
    assert_eq!((hurried.ending, hurried.line.len()), (Ending::BudgetExhausted(Limit::Time), 1));
}

#[test]
fn a_signal_from_another_thread_stops_an_endless_search() {
    let signal = StopSignal::default();
    let limits = Limits::default().with_stop(signal.clone());
    let search =
        std::thread::spawn(move || AlphaBeta::new(Othello).choose(&Othello.start(), &limits));
    signal.stop();
    let decision = search.join().unwrap();
    assert!(decision.ending == Ending::Stopped && decision.best().is_some());
}

#[test]
fn forgetting_gives_the_counts_of_a_new_search_however_often_it_is_done() {
    let mut search = AlphaBeta::with(ConnectFour, Refinements::ALL.with_table_bytes(256)).unwrap();
    let first = search.choose(&ConnectFour.start(), &Limits::depth(3));
    for _ in 0..5000 {
        search.forget();
        assert_eq!(search.choose(&ConnectFour.start(), &Limits::depth(3)), first);
    }
}

#[test]
fn a_clone_searches_as_its_original_does() {
    let (start, limits) = (ConnectFour.start(), Limits::depth(6));
    let mut original = AlphaBeta::new(ConnectFour);
    let first = original.choose(&start, &limits);
    let second = original.clone().choose(&start, &limits);
    assert!(second.nodes < first.nodes);
    assert_eq!(second, original.choose(&start, &limits));
}
