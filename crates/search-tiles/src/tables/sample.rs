//! A sample of the nodes that IDA\* would expand from one start.
//!
//! Raising the bound by one multiplies the tree by about the same factor each time. So a node whose f is one
//! lower is taken to weigh that many times as much, and no bound need be known. About as many nodes are kept at
//! each depth, drawn in proportion to their weights under the mean of all the partitions.

use search_core::Domain;

use super::lookup::{Lookup, Position, SPAN};
use crate::{Board, Direction, Puzzle};

/// The nodes at each depth, and the depths. Most of a tree's nodes are nearer to its root than that.
const WIDTH: usize = 128;
const DEPTH: usize = 28;
/// The factor, which is the 24-puzzle's branching factor. The choice hardly depends on it.
const GROWTH: f64 = 2.37;
/// A pattern's share of the partitions is counted in so many parts. `powf` is avoided, since it differs among platforms.
const PARTS: usize = 128;

#[derive(Clone)]
struct Node {
    board: Board,
    last_move: Option<Direction>,
    positions: Vec<Position>,
    distances: Vec<u8>,
    /// How many of the tree's nodes it stands for.
    count: f64,
    /// What they weigh together.
    weight: f64,
}

/// Some nodes, with each pattern's distance.
pub(super) struct Sample {
    /// By pattern and then node.
    distances: Vec<Vec<u8>>,
    /// For each node, the part of its weight that does not depend on the heuristic.
    weights: Vec<f32>,
    /// For each estimate, the other part.
    of_estimate: [f32; 256],
}

/// The patterns, and what each adds to the mean of the partitions.
struct Mean<'m, 't> {
    lookups: &'m [Lookup<'t>],
    of_tile: Vec<Vec<usize>>,
    /// For each pattern, the factor by which a node's weight falls if its distance rises.
    discounts: Vec<f64>,
}

impl Sample {
    /// A sample for judging `sums`, each of which is a partition, as places in `lookups`.
    pub(super) fn new(
        puzzle: &Puzzle,
        start: &Board,
        lookups: &[Lookup<'_>],
        sums: &[Vec<usize>],
    ) -> Self {
        let (mean, cells) = (Mean::new(lookups, sums), start.cells_of_tiles());
        let found = lookups.iter().map(|lookup| lookup.find(&cells));
        let (positions, distances): (_, Vec<u8>) =
            found.map(|(position, distance)| (position, distance as u8)).unzip();
        let typical = sums[0].iter().map(|&place| usize::from(distances[place])).sum::<usize>();
        let of_estimate = std::array::from_fn(|h| {
            (power(GROWTH, typical) / power(GROWTH, h)).clamp(1e-15, 1e15) as f32
        });
        let mut sample =
            Self { distances: vec![Vec::new(); lookups.len()], weights: Vec::new(), of_estimate };
        let mut level = vec![Node {
            board: *start,
            last_move: None,
            positions,
            distances,
            count: 1.0,
            weight: 1.0,
        }];
        for depth in 0..DEPTH {
            let mut next = Vec::new();
            for node in &level {
                sample.weights.push((node.count / power(GROWTH, depth)) as f32);
                sample
                    .distances
                    .iter_mut()
                    .zip(&node.distances)
                    .for_each(|(all, &one)| all.push(one));
                let is_onward = |way: &Direction| Some(way.opposite()) != node.last_move;
                next.extend(
                    puzzle
                        .actions(&node.board)
                        .filter(is_onward)
                        .map(|way| mean.child(puzzle, node, way)),
                );
            }
            level = thinned(next);
        }
        sample
    }

    /// What each node weighs under one partition. Their total is in proportion to the size of its tree.
    pub(super) fn tree_of(&self, sum: &[usize]) -> Vec<f32> {
        let mut estimates = vec![0u8; self.weights.len()];
        for &place in sum {
            estimates
                .iter_mut()
                .zip(&self.distances[place])
                .for_each(|(h, &part)| *h = h.saturating_add(part));
        }
        self.weights
            .iter()
            .zip(estimates)
            .map(|(weight, h)| weight * self.of_estimate[usize::from(h)])
            .collect()
    }
}

impl<'m, 't> Mean<'m, 't> {
    fn new(lookups: &'m [Lookup<'t>], sums: &[Vec<usize>]) -> Self {
        let (mut uses, mut of_tile) = (vec![0; lookups.len()], vec![Vec::new(); SPAN]);
        sums.iter().flatten().for_each(|&place| uses[place] += 1);
        for (place, lookup) in lookups.iter().enumerate() {
            lookup.tiles.iter().for_each(|&tile| of_tile[usize::from(tile)].push(place));
        }
        // A rise adds two to f.
        let of_part = (0..PARTS.ilog2()).fold(1.0 / (GROWTH * GROWTH), |factor, _| factor.sqrt());
        let discount = |uses: usize| power(of_part, (PARTS * uses + sums.len() / 2) / sums.len());
        Self { lookups, of_tile, discounts: uses.into_iter().map(discount).collect() }
    }

    fn child(&self, puzzle: &Puzzle, parent: &Node, way: Direction) -> Node {
        let mut child = Node { last_move: Some(way), ..parent.clone() };
        let (_, slide) = puzzle.apply(&mut child.board, way);
        let places = &self.of_tile[usize::from(slide.tile)];
        let begin = |&place: &usize| {
            let bit = self.lookups[place].slide_and_locate(
                &mut child.positions[place],
                slide.from,
                slide.to,
            );
            self.lookups[place].prefetch(bit);
            (place, bit)
        };
        for (place, bit) in Vec::from_iter(places.iter().map(begin)) {
            let is_further = self.lookups[place].is_further(&mut child.positions[place], bit);
            child.distances[place] =
                child.distances[place].wrapping_add_signed(if is_further { 1 } else { -1 });
            child.weight *= if is_further { self.discounts[place] } else { 1.0 };
        }
        child
    }
}

/// About [`WIDTH`] of the nodes, taken at even steps of weight. One that is kept stands for the light ones around it.
fn thinned(mut nodes: Vec<Node>) -> Vec<Node> {
    let step = nodes.iter().map(|node| node.weight).sum::<f64>() / WIDTH as f64;
    let mut until_next = step / 2.0;
    nodes.retain_mut(|node| {
        if node.weight >= step {
            return true;
        }
        until_next -= node.weight;
        let is_kept = until_next < 0.0;
        if is_kept {
            until_next += step;
            (node.count, node.weight) = (node.count * step / node.weight, step);
        }
        is_kept
    });
    nodes
}

fn power(base: f64, exponent: usize) -> f64 {
    std::iter::repeat_n(base, exponent).product()
}
