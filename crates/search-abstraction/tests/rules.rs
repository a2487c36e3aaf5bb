//! Compiled rules, abstractions and the perfect hash, against plain code on random spaces.

use std::panic::{RefUnwindSafe, UnwindSafe};

use std::collections::{BTreeMap, BTreeSet};

use rand::Rng;
use rand::seq::IndexedRandom;
use search_abstraction::{Abstraction, PerfectHash, Rule, Rules, RulesError, Share, Term, Vector};
use search_conformance::{
    all_vectors, check_consistency, check_domain, check_predecessors, distances, for_each_seed,
    goal_distances, random_abstraction, random_rules, successors,
};

/// Whether `rule` can lead from one state to the other, straight from the definition.
fn allows(rule: &Rule, from: &[u8], to: &[u8]) -> bool {
    let mut bound = BTreeMap::new();
    let mut fits = |term: Term, value: u8, if_any: bool| match term {
        Term::Any => if_any,
        Term::Value(wanted) => wanted == value,
        Term::Variable(name) => *bound.entry(name).or_insert(value) == value,
    };
    (0..from.len()).all(|at| {
        fits(rule.tests[at], from[at], true) && fits(rule.actions[at], to[at], from[at] == to[at])
    })
}

#[test]
fn moves_are_those_that_the_rules_define() {
    for_each_seed(150, |random| {
        let rules = random_rules(random);
        let states = all_vectors(&rules);
        for from in states.iter().step_by(7) {
            let pairs =
                states.iter().flat_map(|to| rules.rules().iter().map(move |rule| (to, rule)));
            let defined: BTreeSet<_> = pairs
                .filter(|(to, rule)| allows(rule, from, to))
                .map(|(to, rule)| (to.clone(), rule.cost))
                .collect();
            assert_eq!(BTreeSet::from_iter(successors(&rules, from)), defined);
        }
        check_domain(&rules, states.iter().step_by(5).cloned());
        check_predecessors(&rules, states.iter().step_by(5).cloned());
        let goals: BTreeSet<Vector> =
            states.into_iter().filter(|state| rules.is_goal(state)).collect();
        assert_eq!(BTreeSet::from_iter(rules.goal_states()), goals);
    });
}

#[test]
fn abstract_distances_are_consistent() {
    for_each_seed(200, |random| {
        let rules = random_rules(random);
        let abstraction = random_abstraction(random, Abstraction::identity(&rules));
        let distances = goal_distances(&abstraction.of_rules(&rules));
        check_consistency(&rules, |state| distances[&abstraction.of_state(state)]);
        assert_eq!(Abstraction::from_numbers(&rules, &abstraction.to_numbers()), Some(abstraction));
    });
}

#[test]
fn the_hash_is_one_to_one_and_covers_every_solvable_state() {
    for_each_seed(200, |random| {
        let rules = random_rules(random);
        let hash = PerfectHash::new(&rules).unwrap();
        for index in 0..hash.entries() {
            let state = hash.state(index);
            assert_eq!(hash.index(|at| state[at]), Some(index));
        }
        for (state, distance) in goal_distances(&rules) {
            match hash.index(|at| state[at]) {
                Some(index) => assert_eq!(hash.state(index), state),
                None => assert_eq!(distance, u32::MAX),
            }
        }
    });
}

#[test]
fn a_value_or_a_length_that_does_not_fit_is_refused() {
    let space = |rule: Rule| Rules::new(vec![2], vec![0, 0], vec![rule], vec![vec![Term::Any; 2]]);
    assert!(space(Rule::moving(3, &[])).is_err());
    assert!(space(Rule::moving(2, &[]).when(0, 2)).is_err());
    let refusal: Option<RulesError> =
        space(Rule::moving(2, &[])).unwrap().problem([0, 2][..].into()).err();
    assert!(refusal.is_some());
}

#[test]
fn rules_and_abstractions_can_cross_threads_and_panics() {
    fn copy<T: Clone + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>(value: &T) -> T {
        value.clone()
    }
    let rules = Rules::new(vec![2], vec![0; 2], vec![], vec![]).unwrap();
    let abstraction = Abstraction::identity(&copy(&rules)).forgetting(&[1, 99]);
    assert_eq!(copy(&abstraction).to_numbers(), [1, 0, 0, 1]);
}

#[test]
fn the_goal_distances_of_reversed_rules_are_the_distances_from_the_start() {
    for_each_seed(200, |random| {
        let rules = random_rules(random);
        let start = all_vectors(&rules).choose(random).unwrap().clone();
        let mut backwards = goal_distances(&rules.reversed_to(&start).unwrap());
        backwards.retain(|_, distance| *distance < u32::MAX);
        assert_eq!(backwards, distances(&rules, &start));

        // With split costs they are only a lower bound.
        let share = Share { kind: 0, values: vec![0], takes_the_rest: random.random() };
        let split = Abstraction::identity(&rules).of_share(&rules, &share);
        let backwards = goal_distances(&split.reversed_to(&start).unwrap());
        assert!(distances(&split, &start).iter().all(|(state, &far)| backwards[state] <= far));
    });
}

#[test]
fn rules_are_reversed_only_to_one_of_their_states() {
    let rules = Rules::new(vec![2], vec![0; 2], vec![], vec![]).unwrap();
    assert_eq!(rules.reversed_to(&[0]).err(), Some(RulesError::Length { found: 1, expected: 2 }));
    assert_eq!(rules.reversed_to(&[0, 2]).err(), Some(RulesError::Value(2)));
}
