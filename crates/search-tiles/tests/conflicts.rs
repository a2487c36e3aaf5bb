//! The derived conflict heuristics.

use std::collections::BTreeSet;

use search_classic::IdaStar;
use search_conformance::{check_heuristic, distances, successors};
use search_core::{Heuristic, Successors};
use search_tiles::{Board, Conflicts, Manhattan, Puzzle, Shape, Shuffler, Tile, derive_conflicts};

#[test]
fn each_depth_is_admissible_on_every_board_for_three_goals() {
    std::thread::scope(|scope| {
        for goal in ["123456780", "012345678", "123804765"] {
            scope.spawn(|| {
                let puzzle = Puzzle::new(goal.parse().unwrap());
                let optimal = distances(&puzzle, puzzle.goal());
                for heuristic in [
                    Conflicts::direct(&puzzle),
                    Conflicts::to_depth(&puzzle, 1),
                    Conflicts::regressed(&puzzle),
                ] {
                    check_heuristic(
                        &puzzle,
                        &heuristic,
                        optimal.iter().map(|(&board, &cost)| (board, cost)),
                    );
                    for board in optimal.keys().step_by(11) {
                        let h = heuristic.estimate(board);
                        assert!(
                            successors(&puzzle, board)
                                .iter()
                                .all(|(child, _)| heuristic.estimate(child).abs_diff(h) == 1)
                        );
                    }
                }
            });
        }
    });
}

#[test]
fn the_fixed_point_is_every_pair_that_needs_more_than_manhattan_distance() {
    let puzzle = Puzzle::new("5 1 2 3/4 0 6 7/8 9 10 11".parse().unwrap());
    let steps = |a: usize, b: usize| ((a % 4).abs_diff(b % 4) + (a / 4).abs_diff(b / 4)) as u32;
    let two_tiles = Successors::new(|&[a, b]: &[usize; 2]| {
        let moves = (0..12).flat_map(move |cell| [[cell, b], [a, cell]]);
        moves
            .filter(move |&[c, d]| c != d && steps(a, c) + steps(b, d) == 1)
            .map(|cells| (cells, 1u32))
    });
    let home = |tile| puzzle.goal().tiles().iter().position(|&other| other == tile).unwrap();
    let mut expected = BTreeSet::new();
    for (a, b) in (1..12).flat_map(|a| (a + 1..12).map(move |b| (a, b))) {
        let needs_more =
            |&([c, d], cost): &([usize; 2], u32)| cost > steps(c, home(a)) + steps(d, home(b));
        let conflicts = distances(&two_tiles, &[home(a), home(b)]).into_iter().filter(needs_more);
        expected.extend(conflicts.map(|(cells, _)| ([Tile(a), Tile(b)], cells)));
    }
    let derived =
        derive_conflicts(&puzzle, u32::MAX).into_iter().map(|rule| (rule.tiles, rule.cells));
    assert_eq!(derived.collect::<BTreeSet<_>>(), expected);
}

#[test]
fn the_papers_example_takes_20_moves_and_each_level_saves_nodes() {
    let puzzle = Puzzle::new("123804765".parse().unwrap());
    let (example, ida) = ("824371650".parse().unwrap(), IdaStar::labelled(&puzzle));
    assert_eq!(Manhattan::new(&puzzle).estimate(&example), 12);
    let mut shuffler = Shuffler::new(&puzzle, 1);
    let boards: Vec<Board> = (0..100).map(|_| shuffler.walk(100)).collect();
    fn nodes(puzzle: &Puzzle, boards: &[Board], heuristic: impl Heuristic<Puzzle>) -> u64 {
        let solve = |&board| {
            IdaStar::labelled(puzzle).solve(&puzzle.problem(board).unwrap().guided_by(&heuristic))
        };
        boards.iter().map(|board| solve(board).stats.generated).sum()
    }
    let levels = [
        nodes(&puzzle, &boards, Manhattan::new(&puzzle)),
        nodes(&puzzle, &boards, Conflicts::direct(&puzzle)),
        nodes(&puzzle, &boards, Conflicts::regressed(&puzzle)),
    ];
    assert!(levels.is_sorted_by(|a, b| a > b), "{levels:?}");
    assert_eq!(
        ida.solve(&puzzle.problem(example).unwrap().guided_by(Conflicts::regressed(&puzzle)))
            .cost(),
        Some(20)
    );
}

#[test]
fn incremental_estimates_hold_on_a_large_board() {
    let puzzle = Puzzle::new(Board::blank_last(Shape::new(7, 6).unwrap()));
    let mut shuffler = Shuffler::new(&puzzle, 1);
    let boards = (0..600).map(|moves| (shuffler.walk_onwards(moves), moves));
    check_heuristic(&puzzle, &Conflicts::regressed(&puzzle), boards);
}
