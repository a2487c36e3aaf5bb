//! Multiple sequence alignment. An alignment is a path through a lattice, and costs the sum of what its
//! pairs of rows cost. So the tables of the pairs' own best alignments add up to a heuristic.
//!
//! `cargo run --release -p search-pdb --example alignment`

use std::collections::HashMap;

use search_classic::AStar;
use search_core::{Problem, Successors, Target};
use search_pdb::{AbstractSpace, Lookup, Sum, Table};

const SEQUENCES: [&[u8]; 4] = [b"GATTACAGATTC", b"GCTTAGATTC", b"ATTACCGATC", b"GATACAGTTTC"];
const PAIRS: [[usize; 2]; 6] = [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]];
const GAP: u8 = b'-';

/// How many letters of each sequence have been placed.
type Placed = [usize; 4];

fn pair_cost(a: u8, b: u8) -> u32 {
    if a == b {
        0
    } else if a == GAP || b == GAP {
        3
    } else {
        2
    }
}

/// The column that leads from one state to the next.
fn column(from: &Placed, to: &Placed) -> [u8; 4] {
    std::array::from_fn(|row| if to[row] > from[row] { SEQUENCES[row][from[row]] } else { GAP })
}

fn column_cost(letters: [u8; 4]) -> u32 {
    PAIRS.iter().map(|&[a, b]| pair_cost(letters[a], letters[b])).sum()
}

/// A column takes the next letter of some sequences, and has gaps in the rest.
fn moves(&from: &Placed) -> impl Iterator<Item = (Placed, u32)> + use<> {
    (1..16)
        .map(move |rows| std::array::from_fn(|row| from[row] + (rows >> row & 1)))
        .filter(|to: &Placed| to.iter().zip(SEQUENCES).all(|(&count, all)| count <= all.len()))
        .map(move |to| (to, column_cost(column(&from, &to))))
}

/// The abstraction: two of the sequences, with the others forgotten.
struct Pair([&'static [u8]; 2]);

impl Pair {
    fn index(&self, i: usize, j: usize) -> usize {
        i * (self.0[1].len() + 1) + j
    }
}

impl AbstractSpace for Pair {
    fn entries(&self) -> usize {
        self.index(self.0[0].len(), self.0[1].len()) + 1
    }
    fn goals(&self) -> impl Iterator<Item = usize> {
        [self.entries() - 1].into_iter()
    }
    fn predecessors(&self, index: usize) -> impl Iterator<Item = (usize, u32)> {
        let [first, second] = self.0;
        let (i, j) = (index / (second.len() + 1), index % (second.len() + 1));
        [(1, 0), (0, 1), (1, 1)].into_iter().filter_map(move |(down, across)| {
            let (i, j) = (i.checked_sub(down)?, j.checked_sub(across)?);
            let a = if down == 1 { first[i] } else { GAP };
            let b = if across == 1 { second[j] } else { GAP };
            Some((self.index(i, j), pair_cost(a, b)))
        })
    }
}

/// The least cost from a state to the end, by trying every column at every state of the lattice.
fn brute_force(from: Placed, known: &mut HashMap<Placed, u32>) -> u32 {
    known.get(&from).copied().unwrap_or_else(|| {
        let least = moves(&from).map(|(to, cost)| cost + brute_force(to, known)).min().unwrap_or(0);
        *known.entry(from).or_insert(least)
    })
}

fn main() {
    let pairs = PAIRS.map(|rows| Pair(rows.map(|row| SEQUENCES[row])));
    let tables = pairs.each_ref().map(|pair| Table::build(pair, |_| {}));
    let lookups: [_; 6] = std::array::from_fn(|at| {
        let (pair, [a, b]) = (&pairs[at], PAIRS[at]);
        Lookup(&tables[at], move |placed: &Placed| pair.index(placed[a], placed[b]))
    });

    let lattice = Successors::new(moves);
    let problem = Problem::new(&lattice, [0; 4], Target(SEQUENCES.map(<[u8]>::len)));
    let outcome = AStar::hashed(&lattice).solve(&problem.guided_by(Sum(lookups)));

    let columns =
        Vec::from_iter(outcome.path.states.windows(2).map(|two| column(&two[0], &two[1])));
    for (row, sequence) in SEQUENCES.iter().enumerate() {
        let aligned = String::from_iter(columns.iter().map(|letters| char::from(letters[row])));
        println!("{aligned}");
        assert_eq!(aligned.replace(char::from(GAP), "").as_bytes(), *sequence);
    }
    let mut known = HashMap::new();
    let least = brute_force([0; 4], &mut known);
    println!("cost {least}; A* expanded {} of {} states", outcome.stats.expanded, known.len());
    assert_eq!(outcome.cost(), Some(least));
    assert_eq!(columns.into_iter().map(column_cost).sum::<u32>(), least);
}

#[test]
fn runs() {
    main();
}
