//! Sequential ordering: the cheapest path through all cities, where costs differ by direction and some
//! cities must come before others. A table remembers the visits to some cities and forgets the rest.
//!
//! `cargo run --release -p search-pdb --example sequential_ordering`

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use search_classic::AStar;
use search_core::{Problem, Successors, When};
use search_pdb::{AbstractSpace, Lookup, Max, Table};

const CITIES: usize = 11;
/// In each pair, the first city must be visited before the second.
const PRECEDENCES: [(usize, usize); 4] = [(3, 1), (2, 7), (9, 4), (8, 10)];

/// A bit for each city.
type Cities = usize;
type Costs = [[u32; CITIES]; CITIES];
const ALL: Cities = (1 << CITIES) - 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Tour {
    visited: Cities,
    city: usize,
}

/// Whether a city may come next, as far as the visits to the `known` cities show.
fn may_visit(city: usize, visited: Cities, known: Cities) -> bool {
    let is_ahead = |other: usize| (known & !visited) >> other & 1 == 1;
    visited >> city & 1 == 0
        && !PRECEDENCES.iter().any(|&(earlier, later)| later == city && is_ahead(earlier))
}

fn moves(costs: &Costs, tour: Tour) -> impl Iterator<Item = (Tour, u32)> {
    (0..CITIES)
        .filter(move |&city| may_visit(city, tour.visited, ALL))
        .map(move |city| (Tour { visited: tour.visited | 1 << city, city }, costs[tour.city][city]))
}

/// The abstraction: the visits to `count` cities from `first` on. The others may be passed at any time.
struct SomeCities<'c> {
    costs: &'c Costs,
    first: usize,
    count: usize,
}

impl SomeCities<'_> {
    fn known(&self) -> Cities {
        ((1 << self.count) - 1) << self.first
    }

    fn index(&self, tour: &Tour) -> usize {
        ((tour.visited & self.known()) >> self.first) * CITIES + tour.city
    }
}

impl AbstractSpace for SomeCities<'_> {
    fn entries(&self) -> usize {
        CITIES << self.count
    }
    fn goals(&self) -> impl Iterator<Item = usize> {
        (0..CITIES).map(|city| self.index(&Tour { visited: ALL, city }))
    }
    fn predecessors(&self, index: usize) -> impl Iterator<Item = (usize, u32)> {
        let to = index % CITIES;
        let visited = (index / CITIES) << self.first & !(1 << to);
        let arrives = may_visit(to, visited, self.known())
            && self.index(&Tour { visited: visited | 1 << to, city: to }) == index;
        (0..CITIES)
            .filter(move |&city| arrives && city != to)
            .map(move |city| (self.index(&Tour { visited, city }), self.costs[city][to]))
    }
}

/// The least cost of the rest of a tour, by trying every order that is allowed.
fn brute_force(costs: &Costs, tour: Tour) -> u32 {
    moves(costs, tour).map(|(next, cost)| cost + brute_force(costs, next)).min().unwrap_or(0)
}

fn main() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let costs: Costs = [(); CITIES].map(|()| [(); CITIES].map(|()| random.random_range(1..100)));
    let spaces = [1, 4].map(|first| SomeCities { costs: &costs, first, count: 7 });
    let tables = spaces.each_ref().map(|space| Table::build(space, |_| {}));
    let heuristic = Max([0, 1].map(|at| {
        let space = &spaces[at];
        Lookup(&tables[at], |tour: &Tour| space.index(tour))
    }));

    let (domain, start) =
        (Successors::new(|&tour: &Tour| moves(&costs, tour)), Tour { visited: 1, city: 0 });
    let problem = || Problem::new(&domain, start, When(|tour: &Tour| tour.visited == ALL));
    let blind = AStar::hashed(&domain).solve(&problem());
    let guided = AStar::hashed(&domain).solve(&problem().guided_by(heuristic));

    let order = Vec::from_iter(guided.path.states.iter().map(|tour| tour.city));
    let (least, before, after) =
        (brute_force(&costs, start), blind.stats.expanded, guided.stats.expanded);
    println!(
        "{order:?} costs {least}; {before} expansions without the tables, and {after} with them"
    );
    let place = |city: usize| order.iter().position(|&other| other == city);
    assert!(order.len() == CITIES && (0..CITIES).all(|city| place(city).is_some()));
    assert!(PRECEDENCES.iter().all(|&(earlier, later)| place(earlier) < place(later)));
    assert_eq!(order.windows(2).map(|two| costs[two[0]][two[1]]).sum::<u32>(), least);
    assert!(guided.cost() == Some(least) && after < before);
}

#[test]
fn runs() {
    main();
}
