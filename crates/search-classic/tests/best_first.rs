//! A* and its relatives against a textbook Dijkstra.

use std::time::Duration;

use rand::Rng;
use search_classic::{AStar, astar};
use search_conformance::{Random, check_path, distances, for_each_seed, random_arcs, random_rows};
use search_core::{
    AnyOf, Budget, Cost, Estimate, Event, Limit, Problem, Real, Reversed, Status, Successors,
    Target, Weight, When,
};
use search_graph::{Graph, Node};
use search_grid::{Cell, Grid, Map, Movement, Rules, generate};

fn random_graph(random: &mut Random) -> (Graph, [Node; 2]) {
    let nodes = random.random_range(1..60);
    let arcs = random_arcs(random, nodes, 0).into_iter().map(|(a, b, w)| (Node(a), Node(b), w));
    (Graph::directed(nodes, arcs).unwrap(), [(); 2].map(|()| Node(random.random_range(1..=nodes))))
}

fn maze() -> (Grid, Cell, Cell) {
    let grid = Grid::new(&generate::maze(40, 40, 2, 1).unwrap(), &Rules::default());
    (grid, Cell::new(0, 0), Cell::new(39, 39))
}

#[test]
fn paths_stay_within_the_weight_under_an_inconsistent_heuristic() {
    for_each_seed(500, |random| {
        let (graph, [start, goal]) = random_graph(random);
        let mut h = distances(&Reversed(&graph), &goal);
        let optimal = h.get(&start).copied();
        h.values_mut().for_each(|h| *h = random.random_range(0..=*h));
        let estimate = Estimate(|node: &Node| h.get(node).copied().unwrap_or(u64::MAX));
        let problem = graph.problem(start, goal).unwrap().guided_by(estimate);
        for weight in [1.0, 1.5, 8.0].map(|weight| Weight::new(weight).unwrap()) {
            let outcome = AStar::dense(&graph).weighted(weight).solve(&problem);
            assert_eq!(outcome.cost().is_some(), optimal.is_some());
            if let Some(optimal) = optimal {
                check_path(&graph, &start, &outcome.path);
                assert_eq!(outcome.path.states.last(), Some(&goal));
                assert!((optimal..=optimal.times(weight)).contains(&outcome.path.cost));
            }
        }
    });
}

#[test]
fn dijkstra_is_optimal_forwards_and_backwards() {
    for_each_seed(300, |random| {
        let (graph, [start, goal]) = random_graph(random);
        let optimal = distances(&graph, &start).get(&goal).copied();
        assert_eq!(
            AStar::dense(&graph).solve(&graph.problem(start, goal).unwrap()).cost(),
            optimal
        );
        let reversed = Reversed(&graph);
        let backwards = Problem::new(&reversed, goal, Target(start));
        assert_eq!(AStar::hashed(&reversed).solve(&backwards).cost(), optimal);
    });
}

#[test]
fn one_search_answers_query_after_query_on_grids_of_any_size() {
    let mut search = AStar::dense(&maze().0);
    for_each_seed(200, |random| {
        let movement = [Movement::Four, Movement::Eight, Movement::EightCuttingCorners];
        let rules = Rules::default().with_movement(movement[random.random_range(0..3)]);
        let grid = Grid::new(&Map::from_rows(&random_rows(random, 48)).unwrap(), &rules);
        let start = Cell::new(0, 0);
        let optimal = distances(&grid, &start);
        for goal in grid.open_cells().step_by(97) {
            let outcome = search.solve(&grid.problem(start, goal).unwrap());
            assert_eq!(outcome.cost(), optimal.get(&goal).copied());
            match outcome.solution() {
                Some(path) => check_path(&grid, &start, path),
                None => assert_eq!(outcome.stats.expanded, 0, "components answer at once"),
            }
        }
    });
}

#[test]
fn several_starts_and_goals_give_the_cheapest_pair() {
    for_each_seed(200, |random| {
        let (graph, starts) = random_graph(random);
        let goals = [Node(1), Node(graph.node_count())];
        let problem = Problem::new(&graph, starts[0], AnyOf(goals.to_vec())).or_from(starts[1]);
        let costs = starts.iter().flat_map(|start| distances(&graph, start));
        let best = costs.filter(|(node, _)| goals.contains(node)).map(|(_, cost)| cost).min();
        assert_eq!(AStar::dense(&graph).solve(&problem).cost(), best);
    });
}

#[test]
fn a_paused_search_ends_as_an_unbroken_one_does() {
    let (grid, start, goal) = maze();
    let problem = grid.problem(start, goal).unwrap();
    let mut search = AStar::dense(&grid);
    let whole = search.solve(&problem);
    search.start(&problem);
    let mut seen = 0;
    for frame in 1.. {
        let mut count =
            |event: Event<'_, _, _>| seen += u64::from(matches!(event, Event::Expanded(_)));
        let part =
            search.resume_observed(&problem, &Budget::UNLIMITED.with_expansions(7), &mut count);
        check_path(&grid, &start, &part.path);
        if part.status == Status::Solved {
            assert_eq!(part, whole);
            break;
        }
        assert_eq!(part.status, Status::BudgetExhausted(Limit::Expansions));
        assert_eq!(part.stats.expanded, 7 * frame);
    }
    assert_eq!(seen, whole.stats.expanded);
}

#[test]
fn time_and_memory_limits_end_an_endless_search() {
    let line = Successors::new(|&n: &u64| [(n + 1, 1u64)]);
    let problem = Problem::new(&line, 0, When(|_: &u64| false));
    let mut search = AStar::hashed(&line);
    for (budget, limit) in [
        (Budget::UNLIMITED.with_memory(1 << 20), Limit::Memory),
        (Budget::UNLIMITED.with_time(Duration::from_millis(1)), Limit::Time),
    ] {
        search.start(&problem);
        assert_eq!(search.resume(&problem, &budget).status, Status::BudgetExhausted(limit));
    }
}

#[test]
fn float_costs_work_and_an_infinite_move_is_never_made() {
    let real = |value| Real::new(value).unwrap();
    let moves =
        |&n: &u8| (n < 4).then(|| [(n + 1, real(0.25)), (n + 9, Real::MAX)]).into_iter().flatten();
    assert_eq!(astar(0, moves, |_| Real::ZERO, |&n| n == 4).cost(), Some(real(1.0)));
    assert_eq!(astar(0, moves, |_| Real::ZERO, |&n| n == 9).status, Status::Unreachable);
}

#[test]
fn a_start_off_the_map_is_unreachable() {
    let (grid, _, goal) = maze();
    let problem = Problem::new(&grid, Cell::new(4000, 4000), When(|cell: &Cell| *cell == goal));
    assert_eq!(AStar::dense(&grid).solve(&problem).status, Status::Unreachable);
}
