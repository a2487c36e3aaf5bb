//! Slides 70 to 72: one large table for Rubik's cube, against the largest of several small ones.

use hsearch_solvers::scramble;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use search_classic::{Automaton, IdaStar};
use search_pdb::{AbstractSpace, Lookup, MaxOf, Table};
use search_puzzles::cube::{Cube, EdgeSpace, RubiksCube};

use super::{Prepared, Published, Study, Variant};

pub(super) const STUDY: Study = Study {
    name: "many",
    heading: "One big table against the largest of several small ones (slide 71)",
    method: "IDA* on Rubik's cube, 12 random turns from solved. The slide does not give its abstractions or its \
             \"easy\" problems. Our tables have the places of six or seven edges and the flips of some of those, \
             and are each 1.2 times as large as his. The gain is the nodes of one table over those of several.",
    is_random: true,
    variants,
    columns: &[
        ("Generated", |row, _| row.generated),
        ("His", |row, _| row.his_generated),
        ("Gain", |row, one| Some(one.generated? / row.generated?)),
        ("His gain", |row, one| Some(one.his_generated? / row.his_generated?)),
        ("Seconds", |row, _| Some(row.seconds)),
    ],
};

const TURNS: usize = 12;
/// The entries of all the tables of each of his variants.
const HIS_ENTRIES: u64 = 106_444_800;

fn variants() -> Vec<Variant> {
    let variant = |(count, edges, flips, generated): (usize, usize, usize, u64)| Variant {
        name: format!("{count} of {edges} edges, {flips} flips"),
        his: Published { entries: HIS_ENTRIES, generated: Some(generated), ..Published::default() },
        prepare: Box::new(move || Ok(prepare(count, edges, flips, TURNS))),
    };
    let all = [
        (1, 7, 5, 61_465_541),
        (2, 7, 4, 5_329_829),
        (4, 7, 3, 3_096_919),
        (6, 6, 5, 2_639_969),
        (8, 7, 2, 2_654_689),
    ];
    all.map(variant).into()
}

/// So many tables, whose first edges are evenly spread.
fn prepare(count: usize, edges: usize, flips: usize, turns: usize) -> Prepared {
    let table = |at: usize| {
        let space =
            SomeFlips { edges: EdgeSpace::new(at * 12 / count, edges), forgotten: edges - flips };
        (Table::build(&space, |_| {}), space)
    };
    let tables: Vec<_> = (0..count).into_par_iter().map(table).collect();
    let entries = tables.iter().map(|(table, _)| table.bytes().len() as u64).sum();
    let solve = move |seed| {
        let cube = Cube::SOLVED.after(&scramble(turns, &mut ChaCha8Rng::seed_from_u64(seed)));
        let lookups =
            tables.iter().map(|(table, space)| Lookup(table, |cube: &Cube| space.index(cube)));
        let problem = RubiksCube.problem(cube).guided_by(MaxOf(lookups.collect()));
        Ok(IdaStar::with(Automaton::learn(&RubiksCube, 2)).solve(&problem).into())
    };
    Prepared { entries, solve: Box::new(solve) }
}

/// Some edges, without the flips of the last few. Those are the lowest bits of an index.
struct SomeFlips {
    edges: EdgeSpace,
    forgotten: usize,
}

impl SomeFlips {
    #[inline]
    fn index(&self, cube: &Cube) -> usize {
        self.edges.index(cube) >> self.forgotten
    }
}

impl AbstractSpace for SomeFlips {
    fn entries(&self) -> usize {
        self.edges.entries() >> self.forgotten
    }
    fn goals(&self) -> impl Iterator<Item = usize> {
        std::iter::once(self.index(&Cube::SOLVED))
    }
    #[inline]
    fn predecessors(&self, index: usize) -> impl Iterator<Item = (usize, u32)> {
        let parents = self.edges.predecessors(index << self.forgotten);
        parents.map(|(parent, cost)| (parent >> self.forgotten, cost))
    }
    fn has_unit_costs(&self) -> bool {
        true
    }
    fn is_undirected(&self) -> bool {
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn forgetting_flips_gives_the_least_distance_over_them() {
        let whole = Table::build(&EdgeSpace::new(5, 3), |_| {});
        let some = Table::build(&SomeFlips { edges: EdgeSpace::new(5, 3), forgotten: 2 }, |_| {});
        assert_eq!(some.bytes(), whole.compressed_lossily(4).unwrap().bytes());
    }

    #[test]
    fn one_table_and_several_find_the_same_cost_in_the_same_memory() {
        let [one, four] = [prepare(1, 3, 3, 4), prepare(4, 3, 1, 4)];
        assert_eq!(one.entries, four.entries);
        assert_eq!([one, four].map(|tables| (tables.solve)(1).unwrap().cost), [Some(4); 2]);
    }
}
