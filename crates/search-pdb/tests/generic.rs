//! Tables for random rules, against distances that plain code finds.

use rand::Rng;
use search_abstraction::{Abstraction, PerfectHash, Rule, Rules, Share, Term, Vector};
use search_classic::{AStar, IdaStar, frontier_search};
use search_conformance::{
    check_consistency, check_path, for_each_seed, goal_distances, random_abstraction, random_rules,
};
use search_core::{Budget, Domain, Estimate, Heuristic};
use search_pdb::{
    DiskSearch, InstanceTable, MaxOf, Ranking, RuleSpace, RuleTable, RuleTables, Symmetric, Table,
};

fn pancakes(count: usize) -> Rules {
    let flip = |top: usize| {
        Rule::moving(count, &(0..top).map(|at| (at, top - 1 - at)).collect::<Vec<_>>())
    };
    Rules::new(
        vec![count],
        vec![0; count],
        (2..=count).map(flip).collect(),
        vec![(0..count as u8).map(Term::Value).collect()],
    )
    .unwrap()
}

fn table(rules: &Rules, abstraction: Abstraction, share: Option<&Share>) -> RuleTable {
    RuleTable::build(rules, abstraction, share, u64::MAX).unwrap()
}

fn solvable(distance: u32) -> Option<u32> {
    (distance < u32::MAX).then_some(distance)
}

#[test]
fn a_table_holds_the_abstract_distances() {
    for_each_seed(200, |random| {
        let rules = random_rules(random);
        let abstraction = random_abstraction(random, Abstraction::identity(&rules));
        let (distances, table) = (
            goal_distances(&abstraction.of_rules(&rules)),
            table(&rules, abstraction.clone(), None),
        );
        for state in goal_distances(&rules).keys() {
            assert_eq!(table.distance(state), distances[&abstraction.of_state(state)]);
        }
    });
}

#[test]
fn shares_of_the_costs_add_up_to_a_consistent_heuristic() {
    for_each_seed(300, |random| {
        let (rules, cut) = (random_rules(random), random.random_range(1..4));
        let part = |values: Vec<u8>, others: Vec<u8>, takes_the_rest| {
            table(
                &rules,
                Abstraction::identity(&rules).merging(0, &others),
                Some(&Share { kind: 0, values, takes_the_rest }),
            )
        };
        let (low, high): (Vec<u8>, Vec<u8>) = ((0..cut).collect(), (cut..4).collect());
        let tables = RuleTables::new(vec![vec![
            part(low.clone(), high.clone(), true),
            part(high, low, false),
        ]]);
        check_consistency(&rules, |state| tables.estimate(state));
    });
}

#[test]
fn chosen_tables_fit_their_budget_and_keep_searches_optimal() {
    let folder = tempfile::tempdir().unwrap();
    for_each_seed(100, |random| {
        let (rules, entries) = (random_rules(random), random.random_range(3..100));
        let ranking = [Ranking::MeanDistance, Ranking::PredictedNodes][random.random_range(0..2)];
        RuleTables::choose(&rules, entries, ranking, 1)
            .save(&rules, folder.path().join("t"))
            .unwrap();
        let tables = RuleTables::open(&rules, folder.path().join("t")).unwrap();
        assert!(
            tables.tables().map(|table| table.table().histogram().iter().sum::<u64>()).sum::<u64>()
                <= entries
        );
        check_consistency(&rules, |state| tables.estimate(state));
        for (start, distance) in goal_distances(&rules).into_iter().step_by(17) {
            let problem = rules.problem(start).unwrap().guided_by(MaxOf(vec![&tables, &tables]));
            assert_eq!(AStar::hashed(&rules).solve(&problem).cost(), solvable(distance));
            if distance < 6 && !rules.has_free_moves() {
                assert_eq!(IdaStar::new().solve(&problem).cost(), Some(distance));
                assert_eq!(
                    IdaStar::new().solve(&problem.guided_by(&tables)).cost(),
                    Some(distance)
                );
            }
        }
    });
    assert!(RuleTables::open(&pancakes(3), folder.path().join("t")).is_err());
}

#[test]
fn compression_and_dovetailing_never_raise_an_entry() {
    let rules = pancakes(6);
    let [first, second] = [[0, 1, 2], [3, 4, 5]]
        .map(|alike| table(&rules, Abstraction::identity(&rules).merging(0, &alike), None));
    let (plain, dovetail) = (first.table(), first.table().dovetail(second.table()).unwrap());
    for group in [1, 3, 4, 7] {
        let (lossy, lossless) =
            (plain.compressed_lossily(group).unwrap(), plain.compressed_losslessly(group).unwrap());
        for (at, chunk) in plain.bytes().chunks(group as usize).enumerate() {
            for (index, &distance) in (at * group as usize..).zip(chunk) {
                assert_eq!(lossless.distance(index), distance.into());
                assert_eq!(lossy.distance(index), u32::from(*chunk.iter().min().unwrap()));
            }
        }
    }
    // A stack and its inverse permutation are equally far from sorted.
    let inverse = |stack: &Vector| {
        (0..6).map(|size| stack.iter().position(|&other| other == size).unwrap() as u8).collect()
    };
    let dual = Symmetric(Estimate(|stack: &Vector| first.distance(stack)), inverse);
    for (state, distance) in search_conformance::distances(&rules, &(0..6).collect()) {
        assert!(
            dovetail.dovetailed([first.index(&state).unwrap(), second.index(&state).unwrap()])
                <= distance
        );
        assert!(Heuristic::<Rules>::estimate(&dual, &state) <= distance);
    }
}

#[test]
fn a_table_for_one_instance_keeps_its_search_optimal() {
    for_each_seed(150, |random| {
        let rules = random_rules(random);
        let abstraction = random_abstraction(random, Abstraction::identity(&rules));
        let space = abstraction.of_rules(&rules);
        for (start, distance) in goal_distances(&rules)
            .into_iter()
            .filter(|&(_, distance)| distance < u32::MAX)
            .step_by(23)
        {
            let from_start = search_conformance::distances(&space, &abstraction.of_state(&start));
            let table = InstanceTable::build(
                &space,
                space.goal_states(),
                |state| from_start.get(state).copied().unwrap_or(u32::MAX),
                distance,
            );
            let problem = rules
                .problem(start)
                .unwrap()
                .guided_by(Estimate(|state: &Vector| table.distance(&abstraction.of_state(state))));
            assert_eq!(AStar::hashed(&rules).solve(&problem).cost(), Some(distance));
        }
    });
}

#[test]
fn frontier_search_equals_dijkstra() {
    let mut searches = 0;
    for_each_seed(200, |random| {
        let rules = random_rules(random);
        for (start, distance) in
            goal_distances(&rules).into_iter().step_by(11).filter(|_| rules.has_unit_costs())
        {
            let Some(outcome) =
                frontier_search(&rules.problem(start.clone()).unwrap(), &Budget::UNLIMITED)
            else {
                continue;
            };
            assert_eq!(outcome.cost(), solvable(distance));
            outcome.solution().inspect(|path| check_path(&rules, &start, path));
            searches += 1;
        }
    });
    assert!(searches > 100);
}

#[test]
fn the_search_on_disk_equals_the_one_in_memory() {
    let folder = tempfile::tempdir().unwrap();
    let compare = |rules: Rules| {
        let (entries, space) =
            (PerfectHash::new(&rules).unwrap().entries() as usize, RuleSpace::new(rules).unwrap());
        let (table, mut found) = (Table::build(&space, |_| {}), vec![u32::MAX; entries]);
        let visit =
            |index: usize, moves| assert_eq!(std::mem::replace(&mut found[index], moves), u32::MAX);
        assert_eq!(DiskSearch::new(&folder, 1024).run(&space, visit).unwrap(), table.histogram());
        assert!((0..entries).all(|index| found[index] == table.distance(index)));
    };
    compare(pancakes(7));
    for_each_seed(60, |random| {
        Some(random_rules(random)).filter(Rules::has_unit_costs).into_iter().for_each(compare)
    });
}

#[test]
fn a_full_disk_is_an_error_that_leaves_nothing_behind() {
    let (folder, space) = (tempfile::tempdir().unwrap(), RuleSpace::new(pancakes(7)).unwrap());
    let error =
        DiskSearch::new(&folder, 1024).with_file_limit(500).run(&space, |_, _| {}).unwrap_err();
    assert!(error.to_string().contains("the search on disk failed"), "{error}");
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    assert!(DiskSearch::new(folder.path().join("missing"), 1024).run(&space, |_, _| {}).is_err());
}
