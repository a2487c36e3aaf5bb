//! What each study builds, and how it solves a problem.

use std::sync::Arc;
use std::time::Instant;

use anyhow::{Context, Result};
use hsearch_solvers::{Algorithm, scramble};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use search_abstraction::{Abstraction, Chain, Rules, Share, Vector};
use search_classic::{AStar, Automaton, IdaStar};
use search_core::{Domain, Estimate, Heuristic, Outcome};
use search_hierarchical::{HierarchicalIdaStar, OnDemand, Switchback};
use search_pdb::{RuleTable, RuleTables, Table, predict_expansions};
use search_puzzles::Pancakes;
use search_puzzles::cube::{Cube, EdgeSpace, RubiksCube};
use search_puzzles::hanoi::{Hanoi, HanoiTable};
use search_tiles::{Board, Puzzle, Shape, Shuffler};

/// One way to solve a study's problems.
pub(super) struct Variant {
    pub(super) name: String,
    pub(super) entries: u64,
    pub(super) build_seconds: f64,
    pub(super) predicted: Option<f64>,
    /// Solves the problem that has this seed.
    pub(super) solve: Box<dyn Fn(u64) -> Result<Work> + Send + Sync>,
}

/// What one problem took.
pub(super) struct Work {
    pub(super) cost: Option<u32>,
    pub(super) expanded: u64,
    /// The abstract states that a hierarchy stored.
    pub(super) stored: u64,
}

impl<S> From<Outcome<S, u32>> for Work {
    fn from(outcome: Outcome<S, u32>) -> Self {
        Self { cost: outcome.cost(), expanded: outcome.stats.expanded, stored: 0 }
    }
}

impl Variant {
    fn new(
        name: impl ToString,
        entries: usize,
        began: Instant,
        solve: impl Fn(u64) -> Result<Work> + Send + Sync + 'static,
    ) -> Self {
        let build_seconds = began.elapsed().as_secs_f64();
        Self {
            name: name.to_string(),
            entries: entries as u64,
            build_seconds,
            predicted: None,
            solve: Box::new(solve),
        }
    }
}

/// The table in which `alike` are not told apart.
fn table(rules: &Rules, alike: &[u8], share: Option<&Share>) -> Result<RuleTable> {
    RuleTable::build(rules, Abstraction::identity(rules).merging(0, alike), share, u64::MAX)
        .context("the table is too large")
}

pub(super) fn sizes() -> Result<Vec<Variant>> {
    const PANCAKES: u8 = 9;
    const BOUND: u32 = 8;
    /// The nodes that one whole iteration of IDA* expands below a stack.
    fn iteration(stack: &mut Vector, last: usize, slack: u32, table: &RuleTable) -> u64 {
        if table.distance(stack) > slack {
            return 0;
        }
        let flips = Pancakes.actions(stack).filter(|&flip| flip != last && slack > 0);
        let below = |flip| {
            Pancakes.apply(stack, flip);
            let nodes = iteration(stack, flip, slack - 1, table);
            Pancakes.undo(stack, flip);
            nodes
        };
        1 + flips.map(below).sum::<u64>()
    }
    let rules = Pancakes::rules(PANCAKES.into())?;
    let variant = |kept: u8| {
        let began = Instant::now();
        let table = table(&rules, &Vec::from_iter(0..PANCAKES - kept), None)?;
        let flips = f64::from(PANCAKES - 1);
        let tree = [1.0].into_iter().chain((0..).map(|depth| flips * (flips - 1.0).powi(depth)));
        let predicted = Some(predict_expansions(tree, table.table().histogram(), BOUND as usize));
        let variant = Variant::new(
            format!("{kept} pancakes"),
            table.table().bytes().len(),
            began,
            move |seed| {
                let mut stack: Vector = (0..PANCAKES).collect();
                stack.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
                Ok(Work {
                    cost: None,
                    expanded: iteration(&mut stack, 0, BOUND, &table),
                    stored: 0,
                })
            },
        );
        Ok(Variant { predicted, ..variant })
    };
    (2..=6).map(variant).collect()
}

pub(super) fn many_small() -> Result<Vec<Variant>> {
    let variant = |(count, edges): (usize, usize)| {
        let (began, spaces) =
            (Instant::now(), (0..count).map(|at| EdgeSpace::new(at * 12 / count, edges)));
        let tables: Vec<_> = spaces.map(|space| (Table::build(&space, |_| {}), space)).collect();
        let entries = tables.iter().map(|(table, _)| table.bytes().len()).sum();
        Variant::new(format!("{count} of {edges} edges"), entries, began, move |seed| {
            let cube = Cube::SOLVED.after(&scramble(7, &mut ChaCha8Rng::seed_from_u64(seed)));
            let largest = |cube: &Cube| {
                tables
                    .iter()
                    .map(|(table, space)| table.distance(space.index(cube)))
                    .fold(0, u32::max)
            };
            let problem = RubiksCube.problem(cube).guided_by(Estimate(largest));
            Ok(IdaStar::with(Automaton::learn(&RubiksCube, 2)).solve(&problem).into())
        })
    };
    Ok([(1, 5), (3, 4), (6, 4), (12, 4)].map(variant).into())
}

pub(super) fn compression() -> Result<Vec<Variant>> {
    let hanoi = Hanoi::new(4, 10)?;
    let variant = |(discs, group, is_lossless): (usize, u32, bool)| {
        let (began, whole) = (Instant::now(), Hanoi::new(4, discs)?.build_table(|_| {}));
        let table = if is_lossless {
            whole.compressed_losslessly(group)
        } else {
            whole.compressed_lossily(group)
        };
        let table = table.context("the distances do not fit a byte")?;
        let name =
            format!("{discs} discs, {group} to 1{}", if is_lossless { ", lossless" } else { "" });
        Ok(Variant::new(name, table.bytes().len(), began, move |seed| {
            let mut random = ChaCha8Rng::seed_from_u64(seed);
            let pegs: Vec<u8> = (0..hanoi.discs()).map(|_| random.random_range(0..3)).collect();
            Ok(AStar::hashed(&hanoi)
                .solve(&hanoi.problem(&pegs)?.guided_by(HanoiTable::new(&hanoi, &table, discs)))
                .into())
        }))
    };
    [(6, 1, false), (7, 4, false), (8, 16, false), (9, 64, false), (7, 4, true)]
        .into_iter()
        .map(variant)
        .collect()
}

/// A tile puzzle as rules, to be shared by a study's variants.
struct Tiles {
    puzzle: Puzzle,
    rules: Rules,
}

impl Tiles {
    fn new(shape: Shape) -> Arc<Self> {
        let puzzle = Puzzle::new(Board::blank_first(shape));
        Arc::new(Self { rules: puzzle.rules(), puzzle })
    }

    fn start(&self, seed: u64) -> Vector {
        Shuffler::new(&self.puzzle, seed).uniform().into()
    }

    fn solve(&self, seed: u64, heuristic: impl Heuristic<Rules>) -> Result<Work> {
        Ok(AStar::hashed(&self.rules)
            .solve(&self.rules.problem(self.start(seed))?.guided_by(heuristic))
            .into())
    }

    fn solve_on_demand(&self, seed: u64, oracle: impl Heuristic<Rules> + OnDemand) -> Result<Work> {
        let (work, effort) = (self.solve(seed, &oracle)?, oracle.effort());
        Ok(Work { expanded: work.expanded + effort.stats.expanded, stored: effort.entries, ..work })
    }

    fn with_tables(self: &Arc<Self>, name: &str, began: Instant, tables: RuleTables) -> Variant {
        let (tiles, entries) = (
            self.clone(),
            tables.tables().map(|table| table.table().histogram().iter().sum::<u64>()).sum::<u64>(),
        );
        Variant::new(name, entries as usize, began, move |seed| tiles.solve(seed, &tables))
    }
}

pub(super) fn adding() -> Result<Vec<Variant>> {
    let (tiles, halves) = (Tiles::new(Shape::EIGHT), [[1, 2, 3, 4], [5, 6, 7, 8]]);
    let half = |at: usize, adds: bool| {
        let share = Share { kind: 0, values: halves[at].into(), takes_the_rest: at == 0 };
        table(&tiles.rules, &halves[1 - at], adds.then_some(&share))
    };
    Ok(vec![
        tiles.with_tables(
            "the larger",
            Instant::now(),
            RuleTables::new(vec![vec![half(0, false)?], vec![half(1, false)?]]),
        ),
        tiles.with_tables(
            "the sum",
            Instant::now(),
            RuleTables::new(vec![vec![half(0, true)?, half(1, true)?]]),
        ),
    ])
}

pub(super) fn on_demand() -> Result<Vec<Variant>> {
    let tiles = Tiles::new(Shape::new(4, 3)?);
    let levels: Vec<_> = (4..10)
        .map(|last| Abstraction::identity(&tiles.rules).merging(0, &Vec::from_iter(1..=last)))
        .collect();
    let chain = Arc::new(Chain::new(&tiles.rules, &levels).context("the levels are not a chain")?);
    let whole = tiles.with_tables(
        "table",
        Instant::now(),
        RuleTables::new(vec![vec![table(&tiles.rules, &[1, 2, 3, 4], None)?]]),
    );
    let hida = {
        let (tiles, chain) = (tiles.clone(), chain.clone());
        Variant::new(Algorithm::Hida, 0, Instant::now(), move |seed| {
            tiles.solve_on_demand(seed, HierarchicalIdaStar::new(&*chain))
        })
    };
    let switchback = Variant::new(Algorithm::Switchback, 0, Instant::now(), move |seed| {
        tiles.solve_on_demand(seed, Switchback::new(&*chain, &tiles.start(seed)))
    });
    Ok(vec![whole, hida, switchback])
}
