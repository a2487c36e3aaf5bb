//! The puzzles against known facts, and their heuristics against plain search.

use rand::Rng;
use search_abstraction::Vector;
use search_classic::AStar;
use search_conformance::{check_domain, check_heuristic, distances, for_each_seed, goal_distances};
use search_pdb::Table;
use search_puzzles::cube::{CornerSpace, Cube, EdgeSpace, RubiksCube, Turn};
use search_puzzles::hanoi::{Hanoi, HanoiTable};
use search_puzzles::{Gap, Pancakes, arrows, top_spin};

#[test]
fn six_pancakes_take_at_most_seven_flips_and_gaps_never_overestimate() {
    let sorted: Vector = (0..6).collect();
    let all = distances(&Pancakes, &sorted);
    assert_eq!((all.len(), all.values().max()), (720, Some(&7)));
    assert_eq!(all, distances(&Pancakes::rules(6).unwrap(), &sorted));
    check_domain(&Pancakes, all.keys().cloned());
    check_heuristic(&Pancakes, &Gap, all);
}

#[test]
fn parity_tests_refuse_only_what_is_unsolvable() {
    for rules in [arrows(5), top_spin(5, 4), top_spin(5, 3), top_spin(4, 4), top_spin(5, 5)]
        .map(Result::unwrap)
    {
        for (state, _) in
            goal_distances(&rules).into_iter().filter(|&(_, distance)| distance < u32::MAX)
        {
            assert!(rules.problem(state.clone()).unwrap().may_be_solved_from(&state));
        }
    }
    let (rules, odd) = (arrows(3).unwrap(), Vector::from(&[0, 1, 1][..]));
    assert!(!rules.problem(odd.clone()).unwrap().may_be_solved_from(&odd));
}

#[test]
fn hanoi_has_the_frame_stewart_lengths() {
    for (pegs, lengths) in [(3, [1, 3, 7, 15, 31, 63, 127]), (4, [1, 3, 5, 9, 13, 17, 25])] {
        let table = Hanoi::new(pegs, 4).unwrap().build_table(|_| {});
        for (discs, length) in (1..).zip(lengths) {
            let hanoi = Hanoi::new(pegs, discs).unwrap();
            let heuristic = HanoiTable::new(&hanoi, &table, 4);
            let problem = hanoi.problem(&vec![0; discs]).unwrap().guided_by(heuristic);
            assert_eq!(AStar::hashed(&hanoi).solve(&problem).cost(), Some(length));
            let all =
                distances(&hanoi, hanoi.problem(&vec![pegs as u8 - 1; discs]).unwrap().start());
            assert_eq!(all.len(), pegs.pow(discs as u32));
            check_heuristic(&hanoi, &heuristic, all);
        }
        let rules = Hanoi::new(pegs, 3).unwrap().rules();
        assert_eq!(distances(&rules, &rules.goal_states().next().unwrap()).len(), pegs.pow(3));
    }
}

#[test]
fn turns_have_the_orders_of_a_real_cube() {
    for (sequence, order) in [
        ("R", 4),
        ("U2", 2),
        ("R U", 105),
        ("R U R' U'", 6),
        ("R U'", 63),
        ("R U2 D' B D'", 1260),
        ("R L", 4),
    ] {
        let turns = Turn::parse_all(sequence).unwrap();
        let mut powers = std::iter::successors(Some(Cube::SOLVED.after(&turns)), |cube| {
            Some(cube.after(&turns))
        });
        assert_eq!(powers.position(|cube| cube == Cube::SOLVED), Some(order - 1), "{sequence}");
    }
    let superflip = Cube::SOLVED
        .after(&Turn::parse_all("U R2 F B R B2 R U2 L B2 R U' D' R2 F R' L B2 U2 F2").unwrap());
    assert_eq!(CornerSpace::index(&superflip), CornerSpace::index(&Cube::SOLVED));
    assert!(
        superflip
            .cubies()
            .zip(Cube::SOLVED.cubies())
            .skip(8)
            .all(|(flipped, home)| flipped == home + 1)
    );
    assert!(Turn::parse_all("R Q").is_err());
}

#[test]
fn an_edge_table_changes_by_at_most_one_a_turn() {
    let space = EdgeSpace::new(10, 3);
    let table = Table::build(&space, |_| {});
    assert_eq!(table.histogram().iter().sum::<u64>(), 24 * 22 * 20);
    let (mut cube, turns): (_, Vec<Turn>) = (Cube::SOLVED, Turn::all().collect());
    assert_eq!(table.distance(space.index(&cube)), 0);
    for step in 0..2000 {
        let next = cube.after(&[turns[(step * step / 7 + step) % 18]]);
        assert!(
            table.distance(space.index(&cube)).abs_diff(table.distance(space.index(&next))) <= 1
        );
        cube = next;
    }
    check_domain(&RubiksCube, [cube]);
}

#[test]
fn exchanging_the_last_peg_turns_distances_from_a_full_peg_into_distances_to_the_goal() {
    for pegs in [3, 4] {
        let (hanoi, last) = (Hanoi::new(pegs, 5).unwrap(), pegs as u8 - 1);
        let from_peg = |peg| distances(&hanoi, hanoi.problem(&[peg; 5]).unwrap().start());
        let to_goal = from_peg(last);
        for peg in 0..=last {
            for (towers, distance) in from_peg(peg) {
                assert_eq!(to_goal[&hanoi.exchanging_last_peg(towers, peg)], distance);
            }
        }
    }
    let tallest = Hanoi::new(4, 31).unwrap();
    let towers = |order: [u8; 4]| *tallest.problem(&order.repeat(8)[..31]).unwrap().start();
    assert_eq!(tallest.exchanging_last_peg(towers([0, 1, 2, 3]), 1), towers([0, 3, 2, 1]));
}

#[test]
fn a_cube_relative_to_another_is_what_the_turns_between_them_make() {
    let turns: Vec<Turn> = Turn::all().collect();
    for_each_seed(300, |random| {
        let [first, then] = [(); 2].map(|()| {
            let length = random.random_range(0..25);
            Vec::from_iter((0..length).map(|_| turns[random.random_range(0..turns.len())]))
        });
        let origin = Cube::SOLVED.after(&first);
        assert_eq!(origin.after(&then).relative_to(&origin), Cube::SOLVED.after(&then));
        assert_eq!(Cube::SOLVED.relative_to(&origin).after(&first), Cube::SOLVED);
    });
}
