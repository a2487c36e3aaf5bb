//! The cube's notations and its two solvers, against plain searches.

use rand::Rng;
use search_classic::{AStar, IdaStar};
use search_conformance::{Random, check_heuristic, check_path, for_each_seed};
use search_core::{Budget, Heuristic, Limit, Problem, Search, Status, Target};
use search_pdb::{Lookups, Table};
use search_puzzles::cube::{
    AxisSize, AxisTable, Cube, EdgeSpace, FaceletError, RubiksCube, Turn, TwoPhase,
};

const SOLVED: &str = "UUUUUUUUURRRRRRRRRFFFFFFFFFDDDDDDDDDLLLLLLLLLBBBBBBBBB";

fn after(scramble: &str) -> Cube {
    Cube::SOLVED.after(&Turn::parse_scramble(scramble).unwrap())
}

fn scrambled(random: &mut Random, turns: usize) -> Cube {
    let all = Vec::from_iter(Turn::all());
    Cube::SOLVED.after(&Vec::from_iter((0..turns).map(|_| all[random.random_range(0..18)])))
}

#[test]
fn facelets_are_where_a_real_cube_has_them() {
    for (turn, facelets) in [
        ("U", "UUUUUUUUU BBBRRRRRR RRRFFFFFF DDDDDDDDD FFFLLLLLL LLLBBBBBB"),
        ("R", "UUFUUFUUF RRRRRRRRR FFDFFDFFD DDBDDBDDB LLLLLLLLL UBBUBBUBB"),
        ("F", "UUUUUULLL URRURRURR FFFFFFFFF RRRDDDDDD LLDLLDLLD BBBBBBBBB"),
        (
            "U R2 F B R B2 R U2 L B2 R U' D' R2 F R' L B2 U2 F2",
            "UBULURUFU RURFRBRDR FUFLFRFDF DFDLDRDBD LULBLFLDL BUBRBLBDB",
        ),
    ] {
        assert_eq!(after(turn).facelets(), facelets.replace(' ', ""));
    }
    for_each_seed(200, |random| {
        let cube = scrambled(random, 30);
        assert_eq!(Cube::from_facelets(&cube.facelets()), Ok(cube));
        assert_eq!(cube.inverse().inverse(), cube);
    });
}

#[test]
fn an_impossible_cube_is_told_why() {
    let changed = |changes: &[(usize, u8)]| {
        let mut letters = SOLVED.as_bytes().to_vec();
        changes.iter().for_each(|&(at, letter)| letters[at] = letter);
        Cube::from_facelets(str::from_utf8(&letters).unwrap()).unwrap_err()
    };
    // The corner URF is the facelets 8, 9 and 20; the edges UR, UF and DL are 5 and 10, 7 and 19, and 30 and 43.
    assert_eq!(changed(&[(8, b'F'), (9, b'U'), (20, b'R')]), FaceletError::Twisted);
    assert_eq!(changed(&[(5, b'R'), (10, b'U')]), FaceletError::Flipped);
    assert_eq!(changed(&[(10, b'F'), (19, b'R')]), FaceletError::Exchanged);
    assert_eq!(changed(&[(19, b'R'), (16, b'F')]), FaceletError::Repeated);
    assert_eq!(changed(&[(0, b'R')]), FaceletError::Count { colour: 'U', count: 8 });
    assert_eq!(
        changed(&[(11, b'x')]).to_string(),
        "facelet R3 is 'x', which is the colour of no centre"
    );
    assert!(matches!(changed(&[(4, b'R')]), FaceletError::Centres { colour: 'R', .. }));
    assert!(changed(&[(9, b'F'), (20, b'R')]).to_string().contains("no cubie has those colours"));
    assert_eq!(Cube::from_facelets(&SOLVED[1..]), Err(FaceletError::Length(53)));
}

#[test]
fn wide_and_slice_turns_and_rotations_mean_what_cubers_mean() {
    for (one, other) in [
        ("Rw", "r"),
        ("r", "R M'"),
        ("r", "L x"),
        ("l", "L M"),
        ("u", "U E'"),
        ("d", "D E"),
        ("f", "F S"),
        ("b", "B S'"),
        ("x U x'", "F"),
        ("y F y'", "R"),
        ("z U z'", "L"),
        ("x y x' z'", ""),
        ("Uw2 Uw' u'", ""),
        ("M2 E2 S2", "R2 L2 U2 D2 F2 B2"),
    ] {
        // A turn before them shows where the centres end.
        assert_eq!(after(&format!("R U {one}")), after(&format!("R U {other}")), "{one}");
    }
    // The H permutation exchanges the top's opposite edges.
    assert_eq!(
        after("M2 U M2 U2 M2 U M2").facelets(),
        "UUUUUUUUURLRRRRRRRFBFFFFFFFDDDDDDDDDLRLLLLLLLBFBBBBBBB"
    );
    assert!(["Mw", "w", "R Q", "rw"].iter().all(|text| Turn::parse_scramble(text).is_err()));
    assert!(Turn::parse_all("r").is_err());
}

#[test]
fn the_axis_table_and_inverse_lookups_find_the_plain_lengths() {
    let (built, folder) = (AxisTable::build(AxisSize::Small, |_| {}), tempfile::tempdir().unwrap());
    built.database().save(folder.path().join("a")).unwrap();
    let table = AxisTable::open(folder.path().join("a")).unwrap();
    assert_eq!(
        table.database().tables()[0].histogram().iter().sum::<u64>(),
        AxisSize::Small.entries()
    );
    // A change to the numbering of its entries needs a new name for the table.
    assert_eq!(
        search_core::revision_of(table.database().tables()[0].bytes()),
        96_697_133_008_639_650
    );

    let edges = EdgeSpace::new(0, 4);
    let plain = Table::build(&edges, |_| {});
    let both = Lookups::with_inverse(&plain, &RubiksCube, |cube| edges.index(cube));
    let ida = IdaStar::labelled(&RubiksCube);
    for_each_seed(30, |random| {
        let turns = random.random_range(0..5);
        let problem = RubiksCube.problem(scrambled(random, turns));
        let cost = AStar::hashed(&RubiksCube).solve(&problem.clone().guided_by(&both)).cost();
        assert_eq!(cost, ida.solve(&problem).cost());
        assert_eq!(cost, ida.solve(&problem.clone().guided_by(&both)).cost());
        assert_eq!(cost, ida.solve(&problem.guided_by(&table)).cost());
    });
    for_each_seed(60, |random| {
        let turns = random.random_range(5..15);
        let cube = scrambled(random, turns);
        let [outcome, inverse] = [cube, cube.inverse()]
            .map(|cube| ida.solve(&RubiksCube.problem(cube).guided_by(&table)));
        assert!(outcome.cost() == inverse.cost() && outcome.path.cost as usize <= turns);
        check_path(&RubiksCube, &cube, &outcome.path);
        assert_eq!(table.estimate(&cube), table.estimate(&cube.inverse()));
        check_heuristic(&RubiksCube, &table, outcome.path.states.iter().rev().copied().zip(0..));
    });
}

#[test]
fn two_phases_solve_any_cube_in_few_turns() {
    let solver = TwoPhase::new();
    for_each_seed(12, |random| {
        let (start, goal) = (scrambled(random, 40), scrambled(random, 40));
        let problem = Problem::new(&RubiksCube, start, Target(goal));
        let outcome = (&solver).try_search(&problem, &Budget::UNLIMITED).unwrap();
        check_path(&RubiksCube, &start, &outcome.path);
        assert!(outcome.path.states.last() == Some(&goal) && outcome.cost() <= Some(23));
        let stopped =
            (&solver).try_search(&problem, &Budget::UNLIMITED.with_expansions(5)).unwrap();
        assert_eq!(
            (stopped.status, stopped.stats.expanded),
            (Status::BudgetExhausted(Limit::Expansions), 5)
        );
    });
    for (scramble, length) in [("", 0), ("R", 1), ("U2 D", 2), ("R U F' L2", 4)] {
        assert_eq!(solver.solve(after(scramble)).len(), length);
    }
}
