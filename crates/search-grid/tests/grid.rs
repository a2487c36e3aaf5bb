//! Movement rules, components and generators.

use std::collections::BTreeSet;

use rand::Rng;
use search_conformance::{
    check_domain, check_heuristic, check_index, check_predecessors, distances, for_each_seed,
    random_rows, successors,
};
use search_core::{Cost, Domain, Toward};
use search_grid::{Cell, Grid, Length, Map, Movement, Rules, Terrain, generate};

const MOVEMENTS: [Movement; 3] = [Movement::Four, Movement::Eight, Movement::EightCuttingCorners];

fn grid(rows: &[impl AsRef<str>], movement: Movement) -> Grid {
    Grid::new(&Map::from_rows(rows).unwrap(), &Rules::default().with_movement(movement))
}

#[test]
fn random_grids_keep_the_contract_under_every_rule() {
    for_each_seed(60, |random| {
        let rows = random_rows(random, 14);
        for grid in MOVEMENTS.map(|movement| grid(&rows, movement)) {
            check_domain(&grid, grid.open_cells());
            check_index(&grid, grid.open_cells());
            check_predecessors(&grid, grid.open_cells());
            let corner = Cell::new(0, 0);
            let reached = distances(&grid, &corner);
            for cell in grid.open_cells() {
                assert_eq!(grid.may_reach(&corner, &cell), reached.contains_key(&cell));
            }
            check_heuristic(&grid, &Toward::new(&grid, corner), reached);
        }
    });
}

#[test]
fn an_edited_grid_equals_a_new_one() {
    for_each_seed(90, |random| {
        let rules = Rules::default().with_movement(MOVEMENTS[random.random_range(0..3)]);
        let mut map = Map::from_rows(&random_rows(random, 10)).unwrap();
        let mut edited = Grid::new(&map, &rules);
        for _ in 0..80 {
            let cell = Cell::new(
                random.random_range(0..map.width()),
                random.random_range(0..map.height()),
            );
            let is_open = random.random_ratio(3, 5);
            map.set(cell, if is_open { Terrain::Ground } else { Terrain::Wall });
            edited.set_open(cell, is_open);
            let fresh = Grid::new(&map, &rules);
            let labels: BTreeSet<_> =
                map.cells().map(|cell| (edited.component(cell), fresh.component(cell))).collect();
            let (ours, theirs): (BTreeSet<_>, BTreeSet<_>) = labels.iter().copied().unzip();
            assert_eq!((ours.len(), theirs.len()), (labels.len(), labels.len()));
            assert!(
                map.cells().all(|cell| successors(&edited, &cell) == successors(&fresh, &cell))
            );
        }
    });
}

#[test]
fn padded_and_very_thin_grids_number_their_cells() {
    for (width, height) in [(128, 3), (1, 300), (Map::MAX_SIDE, 2)] {
        let grid =
            Grid::new(&Map::filled(width, height, Terrain::Ground).unwrap(), &Rules::default());
        let last = Cell::new(width - 1, height - 1);
        check_index(&grid, grid.open_cells().take(400).chain([last]));
    }
}

#[test]
fn the_corner_rule_decides_diagonal_steps() {
    let count =
        |rows: &[&str]| MOVEMENTS.map(|way| successors(&grid(rows, way), &Cell::new(0, 0)).len());
    assert_eq!(count(&["..", ".."]), [2, 3, 3]);
    assert_eq!(count(&[".@", ".."]), [1, 1, 2]);
    assert_eq!(count(&[".@", "@."]), [0, 0, 1]);
}

#[test]
fn passable_terrain_is_an_option() {
    let map = Map::from_rows(&[".GSWT@O"]).unwrap();
    assert_eq!(Grid::new(&map, &Rules::default()).open_cells().count(), 3);
    let boats = Grid::new(&map, &Rules::default().with_passable("w".parse().unwrap()));
    assert_eq!(boats.open_cells().collect::<Vec<_>>(), [Cell::new(3, 0)]);
}

#[test]
fn a_bad_endpoint_is_named() {
    let grid = grid(&[".@"], Movement::Eight);
    let message = |start, goal| grid.problem(start, goal).err().unwrap().to_string();
    assert_eq!(message(Cell::new(0, 0), Cell::new(1, 0)), "the goal 1,0 is blocked");
    assert_eq!(
        message(Cell::new(0, 1), Cell::new(0, 0)),
        "the start 0,1 is outside the map, whose last cell is 1,0"
    );
}

#[test]
fn a_diagonal_step_is_root_two() {
    assert!((Length::DIAGONAL.to_f64() - 2f64.sqrt()).abs() < 2e-12);
}

#[test]
fn rooms_and_mazes_are_connected_at_any_size() {
    for (width, height, size) in [(1, 1, 1), (30, 17, 1), (31, 40, 4), (10, 10, 4), (5, 50, 9)] {
        for make in [generate::rooms, generate::maze] {
            let grid = Grid::new(&make(width, height, size, 3).unwrap(), &Rules::default());
            assert!(grid.open_cells().all(|cell| grid.may_reach(&Cell::new(0, 0), &cell)));
        }
    }
}

#[test]
fn a_maze_has_no_loops() {
    let rules = Rules::default().with_movement(Movement::Four);
    let grid = Grid::new(&generate::maze(41, 31, 1, 5).unwrap(), &rules);
    let moves: usize = grid.open_cells().map(|cell| grid.actions(&cell).count()).sum();
    assert_eq!(moves / 2, grid.open_cells().count() - 1);
}

#[test]
fn thinning_frees_about_its_share_of_walls() {
    let walls = Map::filled(200, 200, Terrain::Wall).unwrap();
    let freed = Grid::new(&generate::thinned(&walls, 0.01, 1), &Rules::default());
    assert!((340..460).contains(&freed.open_cells().count()));
}

#[test]
fn solvable_pairs_are_all_drawn_and_no_others() {
    let pairs = |rows| generate::solvable_pairs(&grid(&[rows], Movement::Eight), 1);
    let drawn: BTreeSet<_> = pairs("..@.@...").take(200).collect();
    assert_eq!(drawn.len(), 2 + 6);
    assert_eq!(pairs(".@.").next(), None);
}

#[test]
fn a_goal_off_the_top_or_left_edge_is_near_that_edge() {
    let grid = Grid::from_rows(&[[true; 6]; 3], Movement::Eight).unwrap();
    let nearest = |goal: Cell| grid.nearest_reachable(Cell::new(2, 0), goal).unwrap();
    assert_eq!(nearest(Cell::new(0, 0).step(search_grid::Direction::West)), Cell::new(0, 0));
    assert_eq!(nearest((4, -7).into()), Cell::new(4, 0));
    assert_eq!(nearest((usize::MAX, 1).into()), Cell::new(5, 1));
}

#[test]
fn rows_of_booleans_and_a_closure_make_the_grid_of_the_map() {
    for_each_seed(50, |random| {
        let rows = random_rows(random, 70);
        let flags: Vec<Vec<bool>> =
            rows.iter().map(|row| row.chars().map(|letter| letter == '.').collect()).collect();
        let grid = Grid::new(&Map::from_rows(&rows).unwrap(), &Rules::default());
        let is_open = |cell: Cell| flags[cell.y as usize][cell.x as usize];
        let from_closure = Grid::from_fn(grid.width(), grid.height(), Movement::Eight, is_open);
        for other in [Grid::from_rows(&flags, Movement::Eight).unwrap(), from_closure.unwrap()] {
            assert!(
                other.open_cells().eq(grid.open_cells()) && other.revision() == grid.revision()
            );
            assert!(other.open_bits().iter().by_vals().eq(flags.concat()));
        }
    });
    assert!(Grid::from_rows(&[vec![true; 2], vec![true]], Movement::Four).is_err());
    assert!(Grid::from_fn(u32::MAX, u32::MAX, Movement::Four, |_| true).is_err());
}
