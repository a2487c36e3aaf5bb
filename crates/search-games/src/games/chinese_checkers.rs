//! Chinese Checkers, on the star of 121 holes.

use std::fmt;
use std::iter;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use super::bits::mix;
use super::{MAX_PLAYERS, PlayerCountError, check_players, lead};
use crate::notation::{PASS, mark};
use crate::{Bounds, Game, Notation, Player, Score};

const HOLES: usize = 121;
/// The rounds after which a game is decided by who has come furthest.
const MAX_ROUNDS: u16 = 150;
/// More than the steps that one player's ten pieces can be from their goal.
const FAR: Score = 160;

/// Chinese Checkers for 2 to 6, with ten pieces each.
///
/// A piece steps to a neighbouring hole, or hops over one piece after another. A player wins when the
/// opposite point is full and one of the pieces there is its own, so that staying at home blocks
/// nobody. After 150 rounds the player who has come furthest wins.
///
/// A hole is named by its row, `A` to `Q` from the top, and its place in the row; a move as `C1-E5`.
#[derive(Clone, Copy)]
pub struct ChineseCheckers {
    players: u8,
    /// Each player's own point of the star, clockwise from the top.
    homes: &'static [usize],
    star: &'static Star,
}

impl fmt::Debug for ChineseCheckers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ChineseCheckers").field("players", &self.players).finish_non_exhaustive()
    }
}

/// A move of [`ChineseCheckers`], between holes that are numbered row by row. A pass stays put.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Hop {
    /// Where the piece was.
    #[cfg_attr(
        feature = "serde",
        serde(deserialize_with = "super::serialized::below::<_, HOLES>")
    )]
    pub from: u8,
    /// Where it comes to rest.
    #[cfg_attr(
        feature = "serde",
        serde(deserialize_with = "super::serialized::below::<_, HOLES>")
    )]
    pub to: u8,
}

/// A position of [`ChineseCheckers`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ChineseCheckersBoard {
    pieces: [u128; MAX_PLAYERS],
    /// The steps from each player's pieces to the tip of its goal, together.
    steps: [i16; MAX_PLAYERS],
    plies: u16,
    winner: Option<Player>,
}

impl ChineseCheckersBoard {
    /// Whose piece is in a hole.
    pub fn piece(&self, hole: u8) -> Option<Player> {
        Player::all(MAX_PLAYERS as u8)
            .find(|player| self.pieces[player.index()].unbounded_shr(hole.into()) & 1 == 1)
    }

    fn taken(&self) -> u128 {
        self.pieces.iter().sum()
    }
}

/// The board's geometry. A hole has three coordinates that add up to zero; the second is its row.
struct Star {
    holes: Vec<[i8; 3]>,
    neighbours: Vec<u128>,
    /// For each hole, the holes that a hop goes over and lands in.
    hops: Vec<Vec<(u8, u8)>>,
    points: [u128; 6],
    /// The steps from each hole to the tip of each point.
    steps: [[i16; HOLES]; 6],
}

static STAR: LazyLock<Star> = LazyLock::new(|| {
    const DIRECTIONS: [[i8; 3]; 6] =
        [[1, -1, 0], [1, 0, -1], [0, 1, -1], [-1, 1, 0], [-1, 0, 1], [0, -1, 1]];
    const TIPS: [[i8; 3]; 6] =
        [[4, -8, 4], [8, -4, -4], [4, 4, -8], [-4, 8, -4], [-8, 4, 4], [-4, -4, 8]];
    let in_star = |hole: &[i8; 3]| hole.iter().all(|&c| c <= 4) || hole.iter().all(|&c| c >= -4);
    let plane = (-8..=8).flat_map(|y| (-8..=8).map(move |x| [x, y, -x - y]));
    let holes: Vec<[i8; 3]> = plane.filter(in_star).collect();
    let along = |from: &[i8; 3], direction: [i8; 3], steps: i8| {
        let to: [i8; 3] = std::array::from_fn(|axis| from[axis] + steps * direction[axis]);
        holes.iter().position(|&hole| hole == to).map(|at| at as u8)
    };
    let apart = |a: [i8; 3], b: [i8; 3]| {
        (0..3).map(|axis| i16::from(a[axis] - b[axis]).abs()).sum::<i16>() / 2
    };
    let steps = TIPS.map(|tip| std::array::from_fn(|hole| apart(holes[hole], tip)));
    let neighbours = |hole| {
        DIRECTIONS.iter().filter_map(|&way| along(hole, way, 1)).map(|to| 1 << to).sum::<u128>()
    };
    let hops = |hole| {
        DIRECTIONS.iter().filter_map(|&way| along(hole, way, 1).zip(along(hole, way, 2))).collect()
    };
    Star {
        neighbours: holes.iter().map(neighbours).collect(),
        hops: holes.iter().map(hops).collect(),
        points: steps.map(|to_tip: [i16; HOLES]| {
            (0..HOLES).filter(|&hole| to_tip[hole] < 4).map(|hole| 1 << hole).sum()
        }),
        holes: holes.clone(),
        steps,
    }
});

fn holes_of(mut set: u128) -> impl Iterator<Item = u8> {
    iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as u8);
        set &= set.wrapping_sub(1);
        lowest
    })
}

impl Star {
    /// Where the piece in `from` can go, among the `others`.
    fn reach(&self, from: u8, others: u128) -> u128 {
        let (mut reached, mut pending) = (1u128 << from, 1u128 << from);
        while let Some(hole) = holes_of(pending).next() {
            pending &= pending - 1;
            for &(over, to) in &self.hops[usize::from(hole)] {
                let landing = (others >> over & 1) << to & !(others | reached);
                (reached, pending) = (reached | landing, pending | landing);
            }
        }
        (reached ^ 1 << from) | (self.neighbours[usize::from(from)] & !others)
    }

    fn name(&self, hole: u8) -> String {
        let row = self.holes[usize::from(hole)][1];
        let place = self.holes[..=hole.into()].iter().filter(|other| other[1] == row).count();
        format!("{}{place}", char::from(b'A' + (row + 8) as u8))
    }
}

impl ChineseCheckers {
    /// The game for 2 to 6 players.
    ///
    /// # Errors
    ///
    /// If `players` is not from 2 to 6.
    pub fn new(players: u8) -> Result<Self, PlayerCountError> {
        let homes: &[usize] = match check_players(players)? {
            2 => &[0, 3],
            3 => &[0, 2, 4],
            4 => &[0, 1, 3, 4],
            _ => &[0, 1, 2, 3, 4, 5][..players.into()],
        };
        Ok(Self { players, homes, star: &STAR })
    }

    fn goal(&self, player: Player) -> usize {
        (self.homes[player.index()] + 3) % 6
    }

    fn gain(&self, player: Player, Hop { from, to }: Hop) -> i16 {
        let steps = &self.star.steps[self.goal(player)];
        steps[usize::from(from)] - steps[usize::from(to)]
    }
}

impl Game for ChineseCheckers {
    type State = ChineseCheckersBoard;
    type Move = Hop;

    fn players(&self) -> u8 {
        self.players
    }

    fn turn(&self, board: &ChineseCheckersBoard) -> Player {
        Player((board.plies % u16::from(self.players)) as u8)
    }

    fn moves(&self, board: &ChineseCheckersBoard) -> impl Iterator<Item = Hop> {
        let taken = board.taken();
        let of_piece = move |from| {
            holes_of(self.star.reach(from, taken ^ 1 << from)).map(move |to| Hop { from, to })
        };
        let mut hops = holes_of(board.pieces[self.turn(board).index()]).flat_map(of_piece);
        iter::once(hops.next().unwrap_or(Hop { from: 0, to: 0 })).chain(hops)
    }

    fn play(&self, board: &ChineseCheckersBoard, hop: Hop) -> ChineseCheckersBoard {
        let (mover, mut next) = (self.turn(board), *board);
        next.pieces[mover.index()] ^= 1 << hop.from ^ 1 << hop.to;
        next.steps[mover.index()] -= self.gain(mover, hop);
        next.plies += 1;
        let taken = next.taken();
        next.winner = Player::all(self.players).find(|&player| {
            let goal = self.star.points[self.goal(player)];
            goal & !taken == 0 && goal & next.pieces[player.index()] != 0
        });
        next
    }

    fn result(&self, board: &ChineseCheckersBoard, player: Player) -> Option<Score> {
        match board.winner {
            Some(winner) => Some(if winner == player { 1 } else { -1 }),
            None => (board.plies >= MAX_ROUNDS * u16::from(self.players)).then(|| {
                lead(self.players, player, |any| -Score::from(board.steps[any.index()])).signum()
            }),
        }
    }

    /// How many steps the player is ahead of each of the others, added up.
    fn evaluate(&self, board: &ChineseCheckersBoard, player: Player) -> Score {
        Score::from(
            board.steps.iter().sum::<i16>() - i16::from(self.players) * board.steps[player.index()],
        )
    }

    fn key(&self, board: &ChineseCheckersBoard) -> Option<u64> {
        let words = board.pieces[..self.players.into()]
            .iter()
            .flat_map(|&set| [set as u64, (set >> 64) as u64]);
        Some(words.fold(board.plies.into(), mix))
    }

    /// The longest move forward, and among those the one from furthest behind.
    fn priority(&self, board: &ChineseCheckersBoard, hop: Hop) -> i32 {
        let mover = self.turn(board);
        i32::from(
            32 * self.gain(mover, hop) + self.star.steps[self.goal(mover)][usize::from(hop.from)],
        )
    }

    fn outlook(&self, _: &ChineseCheckersBoard, _: Player) -> RangeInclusive<Score> {
        -1..=1
    }

    fn bounds(&self) -> Option<Bounds> {
        let most = FAR * Score::from(self.players - 1);
        Some(Bounds { sum: 0, least: -most, most })
    }
}

impl Notation for ChineseCheckers {
    fn start(&self) -> ChineseCheckersBoard {
        let mut board = ChineseCheckersBoard {
            pieces: [0; MAX_PLAYERS],
            steps: [0; MAX_PLAYERS],
            plies: 0,
            winner: None,
        };
        for (player, &home) in Player::all(self.players).zip(self.homes) {
            let (pieces, steps) = (self.star.points[home], &self.star.steps[self.goal(player)]);
            board.pieces[player.index()] = pieces;
            board.steps[player.index()] =
                holes_of(pieces).map(|hole| steps[usize::from(hole)]).sum();
        }
        board
    }

    fn move_name(&self, _: &ChineseCheckersBoard, Hop { from, to }: Hop) -> String {
        if from == to {
            PASS.to_owned()
        } else {
            format!("{}-{}", self.star.name(from), self.star.name(to))
        }
    }

    fn draw(&self, board: &ChineseCheckersBoard) -> String {
        let mut rows = vec![[' '; 25]; 17];
        for (hole, &[x, y, _]) in (0..).zip(&self.star.holes) {
            rows[(y + 8) as usize][(2 * x + y + 12) as usize] = board.piece(hole).map_or('.', mark);
        }
        ('A'..)
            .zip(rows)
            .map(|(letter, row)| format!("{letter} {}\n", String::from_iter(row).trim_end()))
            .collect()
    }

    fn player_name(&self, player: Player) -> String {
        mark(player).into()
    }
}
