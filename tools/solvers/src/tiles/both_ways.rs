//! The bidirectional algorithms on a board, under any heuristic.

use std::time::Instant;

use anyhow::{Context, Result, ensure};
use search_abstraction::Hierarchy;
use search_bidirectional::{
    AbstractFrontToEnd, AbstractFrontToFront, Bidirectional, FastFrontToFront, FrontToEnd,
};
use search_core::{Distance, Estimate, Outcome, Status};
use search_hierarchical::Switchback;
use search_tiles::{Board, PackedBoard, PackedPuzzle, Puzzle, Tile, TileHierarchy};

use super::solver::unpack;
use super::{HeuristicName, TileHeuristic};
use crate::both_ways::by_levels;
use crate::both_ways::search_both_ways;
use crate::{Algorithm, Answer, Settings, TableMaker};

/// Solves a board from both ends. The backward side gets the same kind of heuristic, made for the
/// board; the time leaves out building it.
pub fn solve_both_ways(
    puzzle: &Puzzle,
    board: Board,
    name: &HeuristicName,
    settings: &Settings,
    maker: &TableMaker,
) -> Result<Answer> {
    let (problem, algorithm, packed) =
        (puzzle.problem(board)?, settings.algorithm, PackedPuzzle::new(puzzle));
    let answer = |began: Instant, outcome: Outcome<Board, u32>| {
        Ok(Answer::new(&outcome, began.elapsed(), settings.wants_path))
    };
    match name {
        HeuristicName::Manhattan => {}
        HeuristicName::Abstraction { is_cached: false } => {
            ensure!(
                matches!(algorithm, Algorithm::BiFrontToEnd | Algorithm::BiFrontToFront),
                "{name} is for bi-front-to-end and bi-front-to-front"
            );
        }
        HeuristicName::Abstraction { .. } => {
            ensure!(algorithm == Algorithm::BiFrontToEnd, "{name} is for bi-front-to-end")
        }
        _ => ensure!(
            algorithm != Algorithm::BiFrontToFront,
            "{algorithm} takes the heuristics manhattan and abstraction, not {name}"
        ),
    }
    ensure!(
        algorithm != Algorithm::Bae || *name != HeuristicName::DynamicPairs,
        "bae needs a consistent heuristic, and {name} is not"
    );
    if !board.can_reach(puzzle.goal()) {
        return answer(
            Instant::now(),
            Outcome::new(Status::Unreachable, Default::default(), Default::default()),
        );
    }
    if name.searches() || (*name == HeuristicName::Manhattan && packed.is_some()) {
        let (packed, began) = (
            packed.with_context(|| format!("{name} takes boards of up to 16 cells"))?,
            Instant::now(),
        );
        let start = packed.pack(&board).context("the board has another shape")?;
        return answer(began, unpack(&packed, solve_packed(&packed, start, name, settings)?));
    }
    let reversed = Puzzle::new(board);
    let tables = [name.tables(puzzle.goal(), maker)?, name.tables(&board, maker)?];
    let (forward, backward) = (
        TileHeuristic::new(name, tables[0].as_ref(), puzzle)?,
        TileHeuristic::new(name, tables[1].as_ref(), &reversed)?,
    );
    let estimates = FrontToEnd {
        to_goal: Estimate(|board: &Board| forward.estimate(board)),
        from_start: Estimate(|board: &Board| backward.estimate(board)),
    };
    let began = Instant::now();
    answer(
        began,
        search_both_ways(
            &mut Bidirectional::hashed(puzzle),
            &problem,
            estimates,
            &|a, b| puzzle.distance(a, b),
            settings,
            &mut (),
        )?,
    )
}

fn solve_packed(
    puzzle: &PackedPuzzle,
    start: PackedBoard,
    name: &HeuristicName,
    settings: &Settings,
) -> Result<Outcome<PackedBoard, u32>> {
    let (search, problem, goal) =
        (&mut Bidirectional::hashed(puzzle), &puzzle.problem(start), puzzle.goal());
    let is_front_to_front = settings.algorithm == Algorithm::BiFrontToFront;
    let between = &|a: &PackedBoard, b: &PackedBoard| puzzle.distance(a, b);
    match name {
        HeuristicName::Abstraction { is_cached } => {
            // Only the last four tiles are told apart, as in Shah's report.
            let alike: Vec<Tile> =
                (1..puzzle.shape().cells().saturating_sub(4) as u8).map(Tile).collect();
            let hierarchy = TileHierarchy::new(puzzle, goal, &alike, [alike.len()]);
            let image = |board: &PackedBoard| hierarchy.raise(0, board);
            if is_front_to_front {
                return by_levels(
                    search,
                    problem,
                    &mut AbstractFrontToFront::new(puzzle, image),
                    settings,
                    &mut (),
                );
            }
            let guide = AbstractFrontToEnd::new(puzzle, image, &start, &goal);
            by_levels(
                search,
                problem,
                &mut if *is_cached { guide.cached() } else { guide },
                settings,
                &mut (),
            )
        }
        HeuristicName::Switchback => {
            let [onward, back] = [(start, goal), (goal, start)]
                .map(|(from, to)| TileHierarchy::for_start(puzzle, from, to));
            let estimates = FrontToEnd {
                to_goal: Switchback::new(&onward, &start),
                from_start: Switchback::new(&back, &goal),
            };
            search_both_ways(search, problem, estimates, between, settings, &mut ())
        }
        _ if is_front_to_front => by_levels(
            search,
            problem,
            &mut FastFrontToFront::new(puzzle, &start, &goal),
            settings,
            &mut (),
        ),
        _ => search_both_ways(
            search,
            problem,
            FrontToEnd { to_goal: puzzle.manhattan(goal), from_start: puzzle.manhattan(start) },
            between,
            settings,
            &mut (),
        ),
    }
}
