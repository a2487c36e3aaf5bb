//! The rules of a game, and what it may tell a search beyond them.

use std::iter;
use std::ops::RangeInclusive;

/// How good something is for a player: the higher the better.
///
/// Alpha-beta and minimax clamp an estimate to ±500,000,000, and every search a result to ±500,000.
pub type Score = i32;

/// A seat at the game, counted from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Player(pub u8);

impl Player {
    /// The seat as an array index.
    #[inline]
    pub fn index(self) -> usize {
        usize::from(self.0)
    }

    /// The next of `players` seats, and after the last the first.
    ///
    /// # Panics
    ///
    /// With overflow checks on, for seat 255, which no game has.
    #[inline]
    #[must_use]
    pub fn next(self, players: u8) -> Self {
        Self(if self.0 + 1 < players { self.0 + 1 } else { 0 })
    }

    /// Every one of `players` seats.
    pub fn all(players: u8) -> impl Iterator<Item = Self> + Clone {
        (0..players).map(Self)
    }
}

/// What the players' [estimates](Game::evaluate) of one position always obey.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Bounds {
    /// Together they come to at most this.
    pub sum: Score,
    /// Each is at least this.
    pub least: Score,
    /// Each is at most this.
    pub most: Score,
}

/// A game of turns with no chance and nothing hidden.
///
/// Four methods are the rules. Add [`evaluate`](Self::evaluate) and [`key`](Self::key) for a strong
/// player; the rest make a search faster. Turns may come in any order: a player may move twice, and
/// a pass is a move like any other.
pub trait Game {
    /// A position, with whose turn it is.
    type State: Clone;
    /// A move.
    type Move: Copy + PartialEq;

    /// Who moves next.
    fn turn(&self, state: &Self::State) -> Player;

    /// The legal moves of an unfinished game, always in the same order; the likely best should come
    /// first. A position with no move and no [`result`](Self::result) counts as a draw.
    fn moves(&self, state: &Self::State) -> impl Iterator<Item = Self::Move>;

    /// The position after one of the state's [`moves`](Self::moves).
    ///
    /// # Panics
    ///
    /// It may panic if `chosen` is not one of the state's moves.
    fn play(&self, state: &Self::State, chosen: Self::Move) -> Self::State;

    /// How a finished game went for `player`: above zero for a win, and below for a loss. A larger
    /// win is better than a smaller, and any win than any estimate. `None` while the game goes on.
    ///
    /// # Panics
    ///
    /// It may panic if `player` has no seat at the game.
    fn result(&self, state: &Self::State, player: Player) -> Option<Score>;

    /// How many play.
    fn players(&self) -> u8 {
        2
    }

    /// An estimate of how well `player` stands in an unfinished game.
    ///
    /// A draw is worth 0, or with [`bounds`](Self::bounds) an equal share of their sum.
    ///
    /// # Panics
    ///
    /// It may panic if `player` has no seat at the game.
    fn evaluate(&self, _state: &Self::State, _player: Player) -> Score {
        0
    }

    /// A number that only positions with the same future share, for the transposition table. It
    /// need not look random; a good 64-bit hash will also do.
    fn key(&self, _state: &Self::State) -> Option<u64> {
        None
    }

    /// How promising a move is for the mover. Moves are tried from the highest down.
    ///
    /// # Panics
    ///
    /// It may panic if `chosen` is not one of the state's moves.
    #[inline]
    fn priority(&self, state: &Self::State, chosen: Self::Move) -> i32 {
        let (mover, child) = (self.turn(state), self.play(state, chosen));
        match self.result(&child, mover) {
            Some(result) => result.signum() * i32::MAX,
            None => self.evaluate(&child, mover),
        }
    }

    /// For quiescence: the moves, such as captures, that would upset the position's estimate.
    fn noisy_moves(&self, _state: &Self::State) -> impl Iterator<Item = Self::Move> {
        iter::empty()
    }

    /// For quiescence: whether the mover is under a threat, such as check, and so cannot rely on
    /// having a quiet move that is worth the position's estimate.
    fn must_respond(&self, _state: &Self::State) -> bool {
        false
    }

    /// The [`result`](Self::result)s that best play can still bring `player`, in an unfinished game.
    /// A game that is only won, drawn or lost should say `-1..=1`, so that search ends at a sure win.
    fn outlook(&self, _state: &Self::State, _player: Player) -> RangeInclusive<Score> {
        Score::MIN..=Score::MAX
    }

    /// For solving: about how many moves are left, in a game that always ends within 250. If it is
    /// given, [`solve`](crate::AlphaBeta::solve) searches straight to the end.
    fn moves_left(&self, _state: &Self::State) -> Option<u8> {
        None
    }

    /// For solving: some of the moves, with at least one of the best among them.
    fn useful_moves(&self, state: &Self::State) -> impl Iterator<Item = Self::Move> {
        self.moves(state)
    }

    /// For [`Maxn`](crate::Maxn), which can prune only with these.
    fn bounds(&self) -> Option<Bounds> {
        None
    }

    /// The [`bounds`](Self::bounds) of the positions up to `plies` moves from `state`. Where the scores
    /// grow as the game goes on, tighter ones let [`Maxn`](crate::Maxn) prune far more. Those who win
    /// within the horizon then share the tighter sum.
    fn bounds_within(&self, _state: &Self::State, _plies: u8) -> Option<Bounds> {
        self.bounds()
    }
}
