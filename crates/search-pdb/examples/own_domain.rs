//! A domain of one's own, with a pattern database: a row of dials, of which a move turns two neighbours.
//!
//! `cargo run --release -p search-pdb --example own_domain`

use search_classic::AStar;
use search_core::{Domain, Problem, Target};
use search_pdb::{AbstractSpace, Lookup, Table};

const POSITIONS: u8 = 4;

/// A lock with this many dials. A move turns one dial and the next, if there is one, a notch forward.
struct Lock(usize);

fn turn(dials: &mut [u8], first: usize, notches: u8) {
    dials.iter_mut().skip(first).take(2).for_each(|dial| *dial = (*dial + notches) % POSITIONS);
}

impl Domain for Lock {
    type State = Vec<u8>;
    type Action = usize;
    type Undo = usize;
    type Cost = u32;

    fn actions<'d>(&'d self, _: &Vec<u8>) -> impl Iterator<Item = usize> + use<'d> {
        0..self.0
    }
    fn apply(&self, dials: &mut Vec<u8>, first: usize) -> (u32, usize) {
        turn(dials, first, 1);
        (1, first)
    }
    fn undo(&self, dials: &mut Vec<u8>, first: usize) {
        turn(dials, first, POSITIONS - 1);
    }
}

/// The abstraction: the first few dials, with the others forgotten. A state is its number.
struct FirstDials(usize);

fn number(dials: &[u8]) -> usize {
    dials.iter().rev().fold(0, |number, &dial| number * usize::from(POSITIONS) + usize::from(dial))
}

impl AbstractSpace for FirstDials {
    fn entries(&self) -> usize {
        usize::from(POSITIONS).pow(self.0 as u32)
    }
    fn goals(&self) -> impl Iterator<Item = usize> {
        [0].into_iter()
    }
    fn predecessors(&self, index: usize) -> impl Iterator<Item = (usize, u32)> {
        (0..self.0).map(move |first| {
            let dial =
                |at: usize| (index / usize::from(POSITIONS).pow(at as u32)) as u8 % POSITIONS;
            let mut dials: Vec<u8> = (0..self.0).map(dial).collect();
            turn(&mut dials, first, POSITIONS - 1);
            (number(&dials), 1)
        })
    }
}

fn main() {
    let lock = Lock(8);
    let problem = || Problem::new(&lock, vec![1, 3, 0, 2, 3, 1, 2, 1], Target(vec![0; 8]));
    let blind = AStar::hashed(&lock).solve(&problem());

    let table = Table::build(&FirstDials(6), |_| {});
    let guided = problem().guided_by(Lookup(&table, |dials: &Vec<u8>| number(&dials[..6])));
    let guided = AStar::hashed(&lock).solve(&guided);

    let (moves, before, after) = (guided.path.cost, blind.stats.expanded, guided.stats.expanded);
    println!("{moves} moves; {before} expansions without the table, and {after} with it");
    assert!(guided.cost() == blind.cost() && after < before);
}

#[test]
fn runs() {
    main();
}
