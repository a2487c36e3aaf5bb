//! Boards: parity, ranks, and reading them.

use std::collections::BTreeSet;

use search_conformance::{check_domain, check_predecessors, distances};
use search_tiles::{
    Board, Instances, Puzzle, Rank, RankError, ReachableRanking, Shape, Shuffler, Text, Tile,
};

fn small_puzzles() -> impl Iterator<Item = Puzzle> {
    let goals = ["1 0", "2 1 0 3", "1 2/3 0", "0 3/2 1", "4 0 2/1 5 3", "1 2/0 4/3 5"];
    let shapes = [(2, 1), (1, 4), (2, 2), (2, 2), (3, 2), (2, 3)];
    goals
        .into_iter()
        .zip(shapes)
        .map(|(goal, (w, h))| Puzzle::new(Board::parse(goal, Shape::new(w, h).ok()).unwrap()))
}

#[test]
fn parity_and_the_half_size_rank_agree_with_search() {
    for puzzle in small_puzzles() {
        let (shape, reachable) = (puzzle.shape(), distances(&puzzle, puzzle.goal()));
        check_domain(&puzzle, reachable.keys().copied());
        check_predecessors(&puzzle, reachable.keys().copied());
        let ranking = ReachableRanking::new(&puzzle).unwrap();
        assert_eq!(ranking.count(), reachable.len() as u128);
        for rank in (0..(1..=shape.cells() as u128).product()).map(Rank) {
            let board = Board::unrank(shape, rank).unwrap();
            assert_eq!(board.rank(), Ok(rank));
            assert_eq!(
                Board::lexicographic_unrank(shape, board.lexicographic_rank().unwrap()),
                Ok(board)
            );
            assert_eq!(board.can_reach(puzzle.goal()), reachable.contains_key(&board));
            let again = ranking.rank(&board).and_then(|half| ranking.unrank(half));
            assert_eq!(
                again,
                if reachable.contains_key(&board) { Ok(board) } else { Err(RankError::Parity) }
            );
        }
    }
}

#[test]
fn a_rank_that_cannot_fit_is_an_error() {
    let board = Board::blank_last(Shape::NINETY_NINE);
    assert_eq!(board.rank(), Err(RankError::Overflow { bits: 128 }));
    assert!(board.pattern_rank(&[Tile(1), Tile(99)]).is_ok_and(|rank| rank.0 < 9900));
    assert!(Board::blank_first(Shape::TWENTY_FOUR).rank().unwrap().narrow::<u64>().is_err());
}

#[test]
fn shuffling_reaches_every_solvable_board_and_no_other() {
    for puzzle in small_puzzles() {
        let reachable: BTreeSet<Board> = distances(&puzzle, puzzle.goal()).into_keys().collect();
        let mut shuffler = Shuffler::new(&puzzle, 1);
        assert_eq!((0..5000).map(|_| shuffler.uniform()).collect::<BTreeSet<_>>(), reachable);
        assert!(
            reachable.contains(&shuffler.walk(99))
                && reachable.contains(&shuffler.walk_onwards(99))
        );
    }
}

#[test]
fn boards_are_read_as_people_type_them() {
    let expected = Board::new(Shape::EIGHT, &[1u8, 2, 3, 4, 5, 6, 7, 0, 8]);
    for text in [
        "1 2 3 4 5 6 7 0 8",
        "1,2,3,4,5,6,7,0,8",
        "1 2 3/4 5 6/7 _ 8",
        "[[1,2,3],[4,5,6],[7,0,8]]",
        "123456708",
        "1.0 2.0 3.0 4.0 5.0 6.0 7.0e+00 0.0 8.0",
        "123/456/7_8",
        "1\t2\t3\n4\t5\t6\n7\tx\t8\n",
        "1;2;3;4;5;6;7;0;8",
        "1;2;3\n4;5;6\n7;0;8",
        "| 1 | 2 | 3 |\n| 4 | 5 | 6 |\n| 7 | _ | 8 |",
    ] {
        assert_eq!(text.parse(), expected, "{text}");
    }
    assert_eq!("1 2/3 4/5 0".parse::<Board>().unwrap().shape().to_string(), "2x3");
}

#[test]
fn a_bad_board_names_the_tile() {
    for (text, message) in [
        ("1 2 3 4 5 6 7 7 0", "tile 7 is repeated, and tile 8 is missing"),
        ("1 2 3 4 5 6 7 8 9", "tile 9 is too large for a 3x3 board, and the blank (0) is missing"),
        ("1 2 3 4 6 7 8 0", "a 3x3 board has 9 cells, but this has 8, and tile 5 is missing"),
        ("1 2 3/4 5/6 7 0", "row 2 has 2 tiles, but the first has 3"),
        ("1 2 3 4 5 0", "6 tiles do not make a square board"),
        ("1 2 three 0", "`three` is not a tile"),
        ("1 2 -3 0", "`-3` is not a tile"),
    ] {
        let error = text.parse::<Board>().unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn a_file_has_ids_notes_and_bad_lines() {
    let text = "Some boards\nid,tiles\n7 1 2 3 4 5 6 7 0 8 1 44\n\n1 2 3 4 5 6 0 7 8\n1 2 3 0\n9 123456708 1\n";
    let file = Instances::parse(&Text::new("a.txt", text), None).unwrap();
    assert_eq!(file.instances.iter().map(|line| line.id).collect::<Vec<_>>(), [7, 2, 3, 9]);
    assert_eq!(file.instances[0].notes, [1, 44]);
    assert_eq!(file.instances[0].board, file.instances[3].board);
    let error = file.instances[2].board.as_ref().unwrap_err().to_string();
    assert!(error.starts_with("a.txt:6: a 3x3 board has 9 cells, but this has 4"), "{error}");
}

#[test]
fn a_first_line_with_a_typo_is_not_taken_for_a_title() {
    let file =
        Instances::parse(&Text::new("a.txt", "l 2 3 4 5 6 7 0 8\n1 2 3 4 5 6 7 0 8\n"), None)
            .unwrap();
    assert!(file.instances[0].board.is_err() && file.instances[1].board.is_ok());
}

#[test]
fn a_line_that_could_be_misread_is_reported() {
    use search_tiles::{Instances, Shape, Text};
    let read = |text: &str, shape| Instances::parse(&Text::new("f", text), shape);
    let are_boards = |text: &str| -> Vec<bool> {
        read(text, None).unwrap().instances.iter().map(|line| line.board.is_ok()).collect()
    };
    assert_eq!(are_boards("1234567O8\n123456708"), [false, true]);
    assert_eq!(
        are_boards("1 1 2 3 4 5 6 7 0 8\n2 1 2 3 4 5 6 0 7 8\n5 1 2 3 4 6 7 8 0"),
        [true, true, false]
    );
    assert_eq!(are_boards("1 2 3 4 5 6 7 0 8 # easy\n1 2 3 4 5 6 0 7 8 // not hard"), [true, true]);
    let drawn = "5 1 2 3/4 5 6/7 8 9/10 0 11";
    assert_eq!(read(drawn, None).unwrap().shape, Shape::new(3, 4).unwrap());
    assert!(read(drawn, Shape::new(4, 3).ok()).is_err());
    assert!(read("9 1 2 3 4 5 6 7 0 8 10 11", None).unwrap_err().to_string().contains("square"));
}

#[test]
fn packed_boards_move_and_measure_as_plain_ones_do() {
    use search_core::{Distance, Heuristic};
    use search_tiles::{Board, PackedPuzzle, Puzzle, Shape, Shuffler};
    for (width, height) in [(4, 4), (3, 3), (2, 8), (5, 3), (7, 1)] {
        let puzzle = Puzzle::new(Board::blank_last(Shape::new(width, height).unwrap()));
        let (packed, mut shuffler) =
            (PackedPuzzle::new(&puzzle).unwrap(), Shuffler::new(&puzzle, 1));
        for _ in 0..50 {
            let (board, other) = (shuffler.walk(99), shuffler.walk(50));
            let [word, target] = [board, other].map(|board| packed.pack(&board).unwrap());
            let children: Vec<_> = search_conformance::successors(&packed, &word)
                .into_iter()
                .map(|(child, cost)| (packed.unpack(child), cost))
                .collect();
            assert_eq!(children, search_conformance::successors(&puzzle, &board));
            let steps = puzzle.distance(&board, &other);
            assert_eq!(
                [packed.distance(&word, &target), packed.manhattan(target).estimate(&word)],
                [steps; 2]
            );
        }
    }
}
