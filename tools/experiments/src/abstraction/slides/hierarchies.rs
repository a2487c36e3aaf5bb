//! Slide 56: how much of a table hierarchical search needs for one problem.

use std::cell::RefCell;
use std::collections::HashSet;

use anyhow::{Context, Result};
use rand::SeedableRng;
use rand::seq::{IteratorRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;
use search_abstraction::{Abstraction, Chain, Hierarchy, Rule, Rules, Term, Vector};
use search_classic::{IdaStar, Transpositions};
use search_core::{Domain, Goal, Problem};
use search_hierarchical::{Asking, HierarchicalIdaStar, OnDemand};
use search_puzzles::Pancakes;
use search_tiles::{Board, PackedPuzzle, Puzzle, Shape, Shuffler, Tile, TileHierarchy};

use super::{BUDGET, Prepared, Published, Study, Variant, Work};

pub(super) const STUDY: Study = Study {
    name: "on-demand",
    heading: "The share of a table that hierarchical search needs (slide 56)",
    method: "Hierarchical IDA* from nothing, on random problems of our own. The first level is as large as his \
             table, and each level above tells one piece fewer apart. On the two tile puzzles the tiles nearest \
             home are made alike first. TopSpin's starts are only 13 random moves from the goal, since a shuffled \
             ring can take many minutes, and so they need less of the table. The slide does not say what it counts as needed, so we give both the \
             entries that the search asks for and the states that are stored at all levels.",
    is_random: true,
    variants,
    columns: &[
        ("Table", |row, _| Some(row.entries)),
        ("% asked", |row, _| Some(100.0 * row.asked? / row.entries)),
        ("% stored", |row, _| Some(100.0 * row.share_of_table?)),
        ("His %", |row, _| Some(100.0 * row.his_needed? / row.his_entries?)),
    ],
};

/// The tiles that the first level makes alike. The other eight and the blank are told apart.
const ALIKE_TILES: usize = 7;
/// The pancakes that it tells apart, and the tokens beside the one that the ring is read from.
const KEPT_PIECES: usize = 7;
/// The random moves that make a start of TopSpin.
const WALK: usize = 13;
/// Of the base level's transposition table.
const TABLE_BYTES: usize = 64 << 20;

/// The ways to put `pieces` in different `places`.
fn arrangements(places: usize, pieces: usize) -> u64 {
    (0..pieces).map(|placed| (places - placed) as u64).product()
}

fn variants() -> Vec<Variant> {
    let variant =
        |name: &str, entries, [his_entries, needed]: [u64; 2], solve: fn(u64) -> _| Variant {
            name: name.to_owned(),
            his: Published { entries: his_entries, needed: Some(needed), ..Published::default() },
            prepare: Box::new(move || Ok(Prepared { entries, solve: Box::new(solve) })),
        };
    let of_tiles = arrangements(16, 16 - ALIKE_TILES);
    vec![
        variant("15-puzzle", of_tiles, [4_151_347_000, 2_657_000], fifteen),
        variant("Macro-15", of_tiles, [4_151_347_000, 787_000], macro_fifteen),
        variant(
            "(17,4)-TopSpin, 13 moves",
            arrangements(16, KEPT_PIECES),
            [57_657_000, 3_423_000],
            |seed| top_spin(17, KEPT_PIECES, seed),
        ),
        variant("14 pancakes", arrangements(14, KEPT_PIECES), [17_297_000, 229_000], |seed| {
            pancakes(14, KEPT_PIECES, seed)
        }),
    ]
}

/// A random board of the 15-puzzle, and its tiles from the one that is nearest home.
fn shuffled(seed: u64) -> (Puzzle, Board, Vec<u8>) {
    let puzzle = Puzzle::new(Board::blank_first(Shape::FIFTEEN));
    let board = Shuffler::new(&puzzle, seed).uniform();
    let mut placed: Vec<(u8, u8)> = (0..).zip(board.tiles().iter().copied()).collect();
    placed.retain(|&(_, tile)| tile != 0);
    placed
        .sort_by_key(|&(cell, tile)| (cell / 4).abs_diff(tile / 4) + (cell % 4).abs_diff(tile % 4));
    (puzzle, board, placed.into_iter().map(|(_, tile)| tile).collect())
}

fn fifteen(seed: u64) -> Result<Work> {
    let (puzzle, board, tiles) = shuffled(seed);
    let packed = PackedPuzzle::new(&puzzle).context("the boards do not fit a word")?;
    let start = packed.pack(&board).context("the board is of another shape")?;
    let tiles = Vec::from_iter(tiles.into_iter().map(Tile));
    let hierarchy = TileHierarchy::new(&packed, packed.goal(), &tiles, ALIKE_TILES..tiles.len());
    Ok(solve(packed.problem(start), &hierarchy))
}

fn macro_fifteen(seed: u64) -> Result<Work> {
    let (puzzle, board, tiles) = shuffled(seed);
    solve_rules(&puzzle.macro_rules(), board.into(), &tiles, ALIKE_TILES)
}

fn pancakes(count: u8, kept: usize, seed: u64) -> Result<Work> {
    let (sizes, mut stack) = (Vec::from_iter(0..count), Vector::from_iter(0..count));
    stack.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
    solve_rules(&Pancakes::rules(count.into())?, stack, &sizes, sizes.len() - kept)
}

fn top_spin(tokens: usize, kept: usize, seed: u64) -> Result<Work> {
    let (rules, mut random) = (top_spin_rules(tokens)?, ChaCha8Rng::seed_from_u64(seed));
    let others = Vec::from_iter(0..tokens as u8 - 1);
    let mut ring = Vector::from(&others[..]);
    let mut before = ring.clone();
    for _ in 0..WALK {
        let onward = rules.owned_successors(&ring).filter(|(next, _)| *next != before);
        let (next, _) = onward.choose(&mut random).context("the ring has no move")?;
        before = std::mem::replace(&mut ring, next);
    }
    solve_rules(&rules, ring, &others, others.len() - kept)
}

/// TopSpin with a turnstile of four, as the tokens that follow the last one. Turning the ring changes
/// nothing then, which makes the table as small as his.
fn top_spin_rules(tokens: usize) -> Result<Rules> {
    let last = tokens - 1;
    let reversal = |first: usize| {
        let moved = |from: usize| match (from + tokens - first) % tokens {
            offset @ 0..4 => (first + 3 - offset) % tokens,
            _ => from,
        };
        let from_last = |from: usize| (from, (moved(from) + last - moved(last)) % tokens);
        Rule::moving(last, &Vec::from_iter((0..last).map(from_last).filter(|(a, b)| a != b)))
    };
    let goal = (0..last as u8).map(Term::Value).collect();
    Ok(Rules::new(vec![last], vec![0; last], (0..tokens).map(reversal).collect(), vec![goal])?)
}

/// The first level makes the first `alike` of the `pieces` alike, and each level above one more.
fn solve_rules(rules: &Rules, start: Vector, pieces: &[u8], alike: usize) -> Result<Work> {
    let level = |count: usize| Abstraction::identity(rules).merging(0, &pieces[..count]);
    let levels = Vec::from_iter((alike..pieces.len()).map(level));
    let chain = Chain::new(rules, &levels).context("the levels are not a chain")?;
    Ok(solve(rules.problem(start)?, &chain))
}

fn solve<H: Hierarchy<Space: Domain<Cost = u32, Action: Clone>>>(
    problem: Problem<'_, H::Space, impl Goal<H::Space>>,
    hierarchy: &H,
) -> Work {
    let (oracle, asked) = (HierarchicalIdaStar::new(hierarchy), RefCell::new(HashSet::new()));
    let estimate = |state: &<H::Space as Domain>::State| {
        asked.borrow_mut().insert(hierarchy.raise(0, state));
        oracle.distance(state)
    };
    let problem = problem.guided_by(Asking::new(&oracle, estimate));
    let work =
        Work::from(IdaStar::with(Transpositions::new(TABLE_BYTES)).search(&problem, &BUDGET));
    let effort = oracle.effort();
    Work {
        expanded: work.expanded + effort.stats.expanded,
        generated: work.generated + effort.stats.generated,
        asked: asked.borrow().len() as u64,
        stored: effort.entries,
        ..work
    }
}

#[cfg(test)]
mod tests {
    use search_pdb::{RuleSpace, Table};

    use super::*;

    fn histogram(rules: Rules) -> Vec<u64> {
        Table::build(&RuleSpace::new(rules).unwrap(), |_| {}).histogram().to_vec()
    }

    #[test]
    fn top_spin_from_one_token_has_the_distances_of_the_whole_ring() {
        let rotations = histogram(top_spin_rules(8).unwrap()).into_iter().map(|rings| 8 * rings);
        assert_eq!(Vec::from_iter(rotations), histogram(search_puzzles::top_spin(8, 4).unwrap()));
    }

    #[test]
    fn the_first_levels_have_the_sizes_on_the_slide() {
        for variant in variants() {
            assert_eq!((variant.prepare)().unwrap().entries / 1000, variant.his.entries / 1000);
        }
    }

    #[test]
    fn any_first_level_gives_the_same_cost_and_is_asked_for_no_more_than_it_has() {
        for solve in [|kept| pancakes(7, kept, 1), |kept| top_spin(8, kept, 1)] {
            let [coarse, fine] = [3, 5].map(|kept| solve(kept).unwrap());
            assert!(coarse.cost.is_some() && coarse.cost == fine.cost);
            assert!((1..=arrangements(7, 3)).contains(&coarse.asked) && fine.asked < fine.stored);
        }
    }
}
