//! Pruning against plain maxn.

use std::fmt::Debug;
use std::num::NonZeroU8;

use rand::Rng;
use search_conformance::for_each_seed;
use search_core::Budget;
use search_games::games::{ChineseCheckers, MoveOrder, MultiOthello, RandomTree, TicTacToe};
use search_games::{Bounds, Game, Limits, Maxn, Notation, Player, Pruning, Score, minimax};

use crate::{Knot, Tangle, random_position};

/// Returns the leaves with no, immediate and shallow pruning.
fn check<G: Game<Move: Debug> + Clone>(game: &G, state: &G::State, depth: u8) -> [u64; 3] {
    let search = |pruning| Maxn::new(game.clone()).with_pruning(pruning).without_deepening();
    let [plain, immediate, shallow] = [Pruning::Off, Pruning::Immediate, Pruning::Shallow]
        .map(|pruning| search(pruning).choose(state, &Limits::depth(depth)).unwrap());
    for pruned in [&immediate, &shallow] {
        assert_eq!((&pruned.value, &pruned.line), (&plain.value, &plain.line));
    }
    let (deepened, mover) = (
        Maxn::new(game.clone()).choose(state, &Limits::depth(depth)).unwrap(),
        game.turn(state).index(),
    );
    assert_eq!(deepened.value[mover], plain.value[mover]);
    [plain.leaves, immediate.leaves, shallow.leaves]
}

fn tree(players: u8, branching: u8, order: MoveOrder, seed: u64) -> RandomTree {
    RandomTree::new(players, NonZeroU8::new(branching).unwrap(), order, seed).unwrap()
}

#[test]
fn pruning_keeps_the_value_and_the_line_on_tangles_and_saves_leaves() {
    let mut sums = [0; 3];
    for_each_seed(2000, |random| {
        let leaves =
            check(&Tangle::new(random.random_range(2..6), random), &0, random.random_range(1..7));
        sums = std::array::from_fn(|at| sums[at] + leaves[at]);
    });
    assert!(sums[0] > sums[1] && sums[1] > sums[2], "{sums:?}");
}

#[test]
fn pruning_keeps_the_value_and_the_line_on_random_trees_and_the_real_games() {
    for_each_seed(40, |random| {
        let players = random.random_range(2..=6);
        let tree = tree(players, random.random_range(1..5), MoveOrder::Random, random.random());
        check(&tree, &tree.root(), 5);
        let (othello, checkers) =
            (MultiOthello::new(players).unwrap(), ChineseCheckers::new(players).unwrap());
        check(&othello, &random_position(&othello, random), 3);
        check(&checkers, &random_position(&checkers, random), 2);
    });
}

#[test]
fn with_two_players_maxn_is_minimax() {
    for_each_seed(20, |random| {
        let (tree, limits) = (tree(2, 3, MoveOrder::Random, random.random()), Limits::depth(5));
        let score = minimax(&tree, &tree.root(), &limits).value.score();
        assert_eq!(Maxn::new(tree).choose(&tree.root(), &limits).unwrap().value, [score, -score]);
    });
}

#[test]
fn shallow_pruning_meets_its_best_and_worst_cases() {
    for (players, b) in (2..=6).flat_map(|players| (2..=4).map(move |b| (players, b))) {
        // The first child is searched whole, and of each other child only its first.
        let mut best = [1, u64::from(b)];
        for depth in 2..=5 {
            best = [best[1], best[1] + u64::from(b - 1) * best[0]];
            let leaves = |order| {
                check(&tree(players, b, order, 7), &tree(players, b, order, 7).root(), depth)[2]
            };
            assert_eq!(
                [leaves(MoveOrder::Best), leaves(MoveOrder::Worst)],
                [best[1], u64::from(b).pow(depth.into())]
            );
        }
    }
}

/// Node 4's first leaf gives player 2 five of the nine, so player 0 gets at most four there, and it
/// already has five at the root. Deep pruning would skip node 6.
fn deep_trap(skipped: [Score; 3]) -> Tangle {
    let choice = |turn, next: &[usize]| Knot {
        turn: Player(turn),
        next: next.to_vec(),
        estimates: vec![3; 3],
        results: None,
    };
    // A leaf's one move leads back to itself.
    let leaf =
        |at, estimates: [Score; 3]| Knot { estimates: estimates.to_vec(), ..choice(0, &[at]) };
    let nodes = vec![
        choice(0, &[1, 2]),
        leaf(1, [5, 2, 2]),
        choice(1, &[4, 3]),
        leaf(3, [7, 2, 0]),
        choice(2, &[5, 6]),
        leaf(5, [1, 3, 5]),
        leaf(6, skipped),
    ];
    Tangle { players: 3, nodes, bounds: Some(Bounds { sum: 9, least: 0, most: 9 }) }
}

#[test]
fn deep_pruning_would_be_wrong_with_three_players() {
    let value =
        |skipped| Maxn::new(deep_trap(skipped)).choose(&0, &Limits::depth(3)).unwrap().value;
    // The leaf can never be the root's value, and yet it decides which is.
    assert_eq!(value([3, 3, 3]), [5, 2, 2]);
    assert_eq!(value([2, 1, 6]), [7, 2, 0]);
}

#[test]
fn a_broken_bound_is_reported() {
    for scores in [[4, 4, 4], [-1, 0, 0]] {
        let error = Maxn::new(deep_trap(scores)).choose(&0, &Limits::depth(3)).unwrap_err();
        assert_eq!(error.scores, scores);
        assert!(error.to_string().ends_with("each from 0 to 9, and at most 9 together"));
    }
}

#[test]
fn a_move_is_ready_with_no_budget_and_the_faster_win_is_taken() {
    let (search, board) = (Maxn::new(TicTacToe), TicTacToe.read_position(".O./..O/XX.").unwrap());
    let nothing = Limits::default().with_budget(Budget::UNLIMITED.with_expansions(0));
    assert_eq!(search.choose(&board, &nothing).unwrap().line, [0]);
    assert_eq!(search.choose(&board, &Limits::default()).unwrap().line, [8]);
}

/// Othello with only the bounds of a full board.
struct FullBoardBounds(MultiOthello);

impl Game for FullBoardBounds {
    type State = <MultiOthello as Game>::State;
    type Move = <MultiOthello as Game>::Move;

    fn players(&self) -> u8 {
        self.0.players()
    }
    fn turn(&self, board: &Self::State) -> Player {
        self.0.turn(board)
    }
    fn moves(&self, board: &Self::State) -> impl Iterator<Item = Self::Move> {
        self.0.moves(board)
    }
    fn play(&self, board: &Self::State, chosen: Self::Move) -> Self::State {
        self.0.play(board, chosen)
    }
    fn result(&self, board: &Self::State, player: Player) -> Option<Score> {
        self.0.result(board, player)
    }
    fn evaluate(&self, board: &Self::State, player: Player) -> Score {
        self.0.evaluate(board, player)
    }
    fn bounds(&self) -> Option<Bounds> {
        self.0.bounds()
    }
}

#[test]
fn the_bound_of_the_discs_at_the_horizon_keeps_the_value_and_saves_nodes() {
    let mut sums = [[0; 2]; 3];
    for_each_seed(300, |random| {
        let players = random.random_range(2..=4);
        let game = MultiOthello::new(players).unwrap();
        let (board, depth) = (random_position(&game, random), random.random_range(1..=4));
        let limits = Limits::depth(depth);
        let tight = Maxn::new(game).choose(&board, &limits).unwrap();
        let loose = Maxn::new(FullBoardBounds(game)).choose(&board, &limits).unwrap();
        assert_eq!(tight.line, loose.line);
        // Those who win share all that there is to have, which is the sum of the bounds.
        let end = tight.line.iter().fold(board, |board, &chosen| game.play(&board, chosen));
        if game.result(&end, Player(0)).is_none() || game.moves_left(&board) <= Some(tight.depth) {
            assert_eq!(tight.value, loose.value);
        }
        let sum = &mut sums[usize::from(players - 2)];
        *sum = [sum[0] + tight.nodes, sum[1] + loose.nodes];
    });
    assert!(sums[..2].iter().all(|[tight, loose]| tight < loose), "{sums:?}");
    assert!(sums[2][0] <= sums[2][1], "{sums:?}");
}
