//! A game of one's own, for any number of players: take a coin from either end of a row. Whoever takes
//! a 1 moves again, and the richest wins.
//!
//! `cargo run --release -p search-games --example own_game`

use std::time::Duration;

use search_games::{Game, Limits, Maxn, Paranoid, Player, Score};

const COINS: [Score; 16] = [4, 1, 7, 2, 9, 1, 3, 8, 5, 1, 6, 2, 7, 4, 1, 5];
const PLAYERS: u8 = 3;

struct Coins;

#[derive(Clone)]
struct Table {
    left: &'static [Score],
    purses: [Score; PLAYERS as usize],
    turn: Player,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum End {
    First,
    Last,
}

impl Game for Coins {
    type State = Table;
    type Move = End;

    fn players(&self) -> u8 {
        PLAYERS
    }
    fn turn(&self, table: &Table) -> Player {
        table.turn
    }
    fn moves(&self, _: &Table) -> impl Iterator<Item = End> {
        [End::First, End::Last].into_iter()
    }
    fn play(&self, &Table { left, mut purses, turn }: &Table, end: End) -> Table {
        let last = left.len() - 1;
        let (coin, left) =
            if end == End::First { (left[0], &left[1..]) } else { (left[last], &left[..last]) };
        purses[turn.index()] += coin;
        Table { left, purses, turn: if coin == 1 { turn } else { turn.next(PLAYERS) } }
    }
    fn result(&self, table: &Table, player: Player) -> Option<Score> {
        table.left.is_empty().then(|| self.evaluate(table, player))
    }
    /// The lead over the richest of the others.
    fn evaluate(&self, table: &Table, player: Player) -> Score {
        let others = Player::all(PLAYERS).filter(|&other| other != player);
        table.purses[player.index()]
            - others.map(|other| table.purses[other.index()]).max().unwrap_or(0)
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut table = Table { left: &COINS, purses: [0; PLAYERS as usize], turn: Player(0) };
    let (mut wary, selfish, limits) =
        (Paranoid::new(Coins), Maxn::new(Coins), Limits::time(Duration::from_millis(50)));
    loop {
        let best = match table.turn {
            Player(0) => wary.choose(&table, &limits).best(),
            _ => selfish.choose(&table, &limits)?.best(),
        };
        let Some(end) = best else { break };
        println!("{:?}: player {} takes the {end:?}", table.left, table.turn.0);
        table = Coins.play(&table, end);
    }
    println!("the purses are {:?}", table.purses);
    assert_eq!(table.purses.iter().sum::<Score>(), COINS.iter().sum());
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
