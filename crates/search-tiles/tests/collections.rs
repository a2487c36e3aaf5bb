//! Collections of partitions, against breadth-first search and against single partitions.

use rand::Rng;
use search_classic::{Automaton, IdaStar};
use search_conformance::{check_heuristic, check_path, distances, for_each_seed, successors};
use search_core::Heuristic;
use search_tiles::tables::{
    Collection, CollectionHeuristic, CollectionTables, Partition, TableError, TableHeuristic,
    Tables,
};
use search_tiles::{Board, Puzzle, Shape, Shuffler};

fn build(partitions: &[&str], goal: &Board) -> CollectionTables {
    let partitions =
        Vec::from_iter(partitions.iter().map(|text| Partition::parse(text, goal).unwrap()));
    CollectionTables::build(&Collection::new(&partitions).unwrap(), None, |_| {}).unwrap()
}

#[test]
fn it_is_admissible_consistent_and_incremental_for_any_goal_that_it_takes() {
    let mut goals = 0;
    for (usual, partitions) in [
        ("1 2 3/4 5 6/7 8 0", &["4-4", "1,2,3/4,5,6/7,8", "1,4/2,5/3,6/7/8"][..]),
        ("0 1 2 3/4 5 6 7", &["3-4", "1,2,3/4,5/6,7", "1,5/2,6/3,7/4"]),
    ] {
        let usual = Puzzle::new(usual.parse().unwrap());
        let (tables, mut shuffler) = (build(partitions, usual.goal()), Shuffler::new(&usual, 1));
        for goal in [*usual.goal(), shuffler.walk_onwards(1), shuffler.walk_onwards(2)] {
            let puzzle = Puzzle::new(goal);
            let heuristic = CollectionHeuristic::for_start(&tables, &puzzle, &shuffler.uniform());
            assert_eq!(
                heuristic.as_ref().err(),
                tables.collection().check_goal(&goal).err().as_ref()
            );
            let Ok(heuristic) = heuristic else { continue };
            goals += 1;
            let optimal = distances(&puzzle, &goal);
            let sample = || {
                optimal.iter().step_by(optimal.len() / 1000).map(|(&board, &cost)| (board, cost))
            };
            check_heuristic(&puzzle, &heuristic, sample());
            let ida = IdaStar::with(Automaton::learn(&puzzle, 6));
            for (board, cost) in sample() {
                let h = heuristic.estimate(&board);
                assert!(
                    successors(&puzzle, &board)
                        .iter()
                        .all(|(child, _)| heuristic.estimate(child).abs_diff(h) == 1)
                );
                assert_eq!(
                    ida.solve(&puzzle.problem(board).unwrap().guided_by(&heuristic)).cost(),
                    Some(cost)
                );
            }
        }
    }
    assert!(goals >= 4, "{goals}");
}

#[test]
fn it_finds_one_partitions_lengths_in_fewer_nodes() {
    let puzzle = Puzzle::new(Board::blank_first(Shape::FIFTEEN));
    let many = build(
        &[
            "5-5-5",
            "1,2,3,4,5/6,7,10,11,15/8,9,12,13,14",
            "1,4,5/2,3,6,7/8,9,12,13/10,11,14,15",
            "1,2,3/4,5,6,7/8,9,10,11/12,13,14,15",
        ],
        puzzle.goal(),
    );
    let one =
        Tables::build(&Partition::parse("5-5-5", puzzle.goal()).unwrap(), None, |_| {}).unwrap();
    let (single, ida) =
        (TableHeuristic::<4>::new(&one, &puzzle).unwrap(), IdaStar::labelled(&puzzle));
    let mut expanded = [0, 0];
    for_each_seed(10, |random| {
        let board = Shuffler::new(&puzzle, random.random()).walk_onwards(80);
        let heuristic = CollectionHeuristic::for_start(&many, &puzzle, &board).unwrap();
        let problem = puzzle.problem(board).unwrap();
        let outcomes = [
            ida.solve(&problem.clone().guided_by(&single)),
            ida.solve(&problem.guided_by(&heuristic)),
        ];
        assert_eq!(outcomes[0].cost(), outcomes[1].cost());
        check_path(&puzzle, &board, &outcomes[1].path);
        expanded = [0, 1].map(|at| expanded[at] + outcomes[at].stats.expanded);

        // Along a long walk, no partition is left out.
        let (mut board, mut memo) = (board, heuristic.init(&board));
        for _ in 0..300 {
            let ways = Vec::from_iter(search_core::Domain::actions(&puzzle, &board));
            let (_, slide) = search_core::Domain::apply(
                &puzzle,
                &mut board,
                ways[random.random_range(0..ways.len())],
            );
            heuristic.update(&mut memo, &board, &slide);
        }
        assert_eq!(heuristic.value(&memo), heuristic.estimate(&board));
    });
    assert!(2 * expanded[1] < expanded[0], "{expanded:?}");
}

#[test]
fn the_presets_serve_every_goal_and_fit_their_sizes() {
    let goal = Board::blank_first(Shape::TWENTY_FOUR);
    for (tiles, most_bytes) in [(6, 512 << 20), (7, 4 << 30)] {
        let preset = Collection::preset(goal.shape(), tiles).unwrap();
        assert!(CollectionTables::estimate(&preset).table_bytes < most_bytes);
        for blank in 0..25 {
            let mut tiles = goal.tiles().to_vec();
            tiles.swap(0, blank);
            assert_eq!(preset.check_goal(&Board::new(goal.shape(), &tiles).unwrap()), Ok(()));
        }
    }
}

#[test]
fn a_file_is_written_as_the_fixture_is_and_is_no_single_partition() {
    let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/collection-v1.pdb");
    let goal = Board::blank_last(Shape::EIGHT);
    let (tables, folder) =
        (build(&["1,2,3/4,5,6/7,8", "1,4/2,5/3,6/7/8"], &goal), tempfile::tempdir().unwrap());
    tables.database().save(folder.path().join("a")).unwrap();
    assert_eq!(std::fs::read(folder.path().join("a")).unwrap(), std::fs::read(fixture).unwrap());
    assert_eq!(CollectionTables::open(fixture).unwrap().collection(), tables.collection());
    assert!(Tables::open(fixture).unwrap_err().cause().contains("not a partition"));
    assert_eq!(Collection::new(&[]), Err(TableError::TableCount(0)));
}
