//! Distances that are found on demand, against those that plain code finds.

use std::ops::Range;

use rand::Rng;
use rand::seq::SliceRandom;
use search_abstraction::{Abstraction, Chain, Rules, Vector};
use search_classic::AStar;
use search_conformance::{
    all_vectors, for_each_seed, goal_distances, random_abstraction, random_rules,
};
use search_core::{Budget, Heuristic, Limit};
use search_hierarchical::{
    HierarchicalAStar, HierarchicalIdaStar, OnDemand, ReverseResumable, Switchback, Trellis,
    coarse_to_fine,
};

#[test]
fn every_answer_is_the_first_levels_distance_in_any_order() {
    for_each_seed(400, |random| {
        let rules = random_rules(random);
        let mut levels = vec![random_abstraction(random, Abstraction::identity(&rules))];
        for _ in 0..random.random_range(0..4) {
            levels.push(random_abstraction(random, levels[levels.len() - 1].clone()));
        }
        let (chain, space) = (Chain::new(&rules, &levels).unwrap(), levels[0].of_rules(&rules));
        let (distances, mut states) = (goal_distances(&space), all_vectors(&rules));
        states.shuffle(random);
        let (best_first, depth_first) =
            (HierarchicalAStar::new(&chain), HierarchicalIdaStar::new(&chain));
        let (switchback, resumable) = (
            Switchback::new(&chain, &states[0]),
            ReverseResumable::new(&space, space.goal_states(), |_| 0),
        );
        for state in &states {
            let image = levels[0].of_state(state);
            let answers = [
                best_first.distance(state),
                depth_first.distance(state),
                switchback.distance(state),
                resumable.distance(&image),
            ];
            assert_eq!(answers, [distances[&image]; 4], "{state:?}");
        }
    });
}

#[test]
fn searches_over_an_automatic_chain_equal_dijkstra() {
    fn cost(rules: &Rules, start: &Vector, heuristic: impl Heuristic<Rules>) -> u32 {
        AStar::hashed(rules)
            .solve(&rules.problem(start.clone()).unwrap().guided_by(heuristic))
            .cost()
            .unwrap_or(u32::MAX)
    }
    for_each_seed(100, |random| {
        let rules = random_rules(random);
        for (start, distance) in goal_distances(&rules).into_iter().step_by(41) {
            let chain = Chain::for_start(&rules, &start);
            assert_eq!(cost(&rules, &start, HierarchicalAStar::new(&chain)), distance);
            assert_eq!(cost(&rules, &start, HierarchicalIdaStar::new(&chain)), distance);
            assert_eq!(cost(&rules, &start, Switchback::new(&chain, &start)), distance);
        }
    });
}

#[test]
fn a_limit_stops_the_work_and_leaves_the_answers_admissible() {
    let mut stopped = 0;
    for_each_seed(100, |random| {
        let rules = random_rules(random);
        let chain = Chain::new(&rules, &[Abstraction::identity(&rules)]).unwrap();
        let oracle = HierarchicalIdaStar::new(&chain);
        oracle.limit(&Budget::UNLIMITED.with_expansions(3));
        assert!(
            goal_distances(&rules)
                .iter()
                .all(|(state, &distance)| oracle.distance(state) <= distance)
        );
        assert!(oracle.effort().stats.expanded <= 3);
        stopped += u32::from(oracle.effort().limit == Some(Limit::Expansions));
    });
    assert!(stopped > 50);
}

/// Each step's cost, by stage, source and target.
struct Steps(Vec<Vec<Vec<u32>>>);

impl Trellis for Steps {
    type Cost = u32;
    fn widths(&self) -> Vec<usize> {
        [self.0[0].len()].into_iter().chain(self.0.iter().map(|stage| stage[0].len())).collect()
    }
    fn least_cost(&self, stage: usize, from: Range<usize>, to: Range<usize>) -> u32 {
        self.0[stage][from].iter().flat_map(|row| &row[to.clone()]).copied().min().unwrap()
    }
}

#[test]
fn coarse_to_fine_equals_plain_dynamic_programming() {
    for_each_seed(200, |random| {
        let widths: Vec<usize> =
            (0..random.random_range(2..6)).map(|_| random.random_range(1..9)).collect();
        let mut cost =
            |_| if random.random_bool(0.3) { u32::MAX } else { random.random_range(0..20) };
        let steps = Steps(
            widths
                .windows(2)
                .map(|pair| (0..pair[0]).map(|_| (0..pair[1]).map(&mut cost).collect()).collect())
                .collect(),
        );
        let advance = |best: Vec<u32>, stage: &Vec<Vec<u32>>| {
            (0..stage[0].len())
                .map(|to| {
                    best.iter().zip(stage).map(|(g, row)| g.saturating_add(row[to])).min().unwrap()
                })
                .collect()
        };
        let best = steps
            .0
            .iter()
            .fold(vec![0; widths[0]], advance)
            .into_iter()
            .min()
            .filter(|&cost| cost < u32::MAX);
        let path = coarse_to_fine(&steps);
        assert_eq!(path.as_ref().map(|path| path.cost), best);
        let walk = |states: Vec<usize>| {
            states.windows(2).zip(&steps.0).map(|(pair, stage)| stage[pair[0]][pair[1]]).sum()
        };
        assert_eq!(path.map(|path| walk(path.states)), best);
    });
}
