//! Every search against Dijkstra's algorithm, and the guides against one another.

use std::fmt::Debug;

use rand::Rng;
use search_abstraction::Hierarchy;
use search_bidirectional::{
    AbstractFrontToEnd, AbstractFrontToFront, Bidirectional, DifferentialFrontToFront,
    FastFrontToFront, FrontToEnd, FrontToFront, Guide, Strategy,
};
use search_conformance::{check_path, distances, for_each_seed, random_arcs, random_rows};
use search_core::{
    AnyOf, Budget, Distance, Domain, Estimate, Event, Limit, Outcome, Problem, Reversed, Status,
};
use search_graph::{Graph, Node};
use search_grid::{Cell, Grid, Map, Movement, Rules};
use search_tiles::{
    Board, PackedBoard, PackedPuzzle, Puzzle, Shape, Shuffler, Tile, TileHierarchy,
};

const STRATEGIES: [Strategy; 4] = [Strategy::Dijkstra, Strategy::Mm, Strategy::Nbs, Strategy::Bae];
const ALL: &Budget = &Budget::UNLIMITED;

#[track_caller]
fn check<D: Domain<State: PartialEq + Debug>>(
    domain: &D,
    [start, goal]: [&D::State; 2],
    outcome: &Outcome<D::State, D::Cost>,
    least: Option<D::Cost>,
) {
    assert_eq!(
        (outcome.cost(), outcome.status == Status::Unreachable),
        (least, least.is_none()),
        "{start:?} to {goal:?}"
    );
    if let Some(path) = outcome.solution() {
        check_path(domain, start, path);
        assert_eq!(path.states.last(), Some(goal));
    }
}

#[test]
fn on_random_graphs() {
    for_each_seed(1500, |random| {
        let (nodes, is_unit) = (random.random_range(1..25), random.random_bool(0.4));
        let arcs = random_arcs(random, nodes, 0)
            .into_iter()
            .map(|(a, b, cost)| (Node(a), Node(b), if is_unit { 3 } else { cost }));
        let graph = if random.random_bool(0.6) {
            Graph::directed(nodes, arcs)
        } else {
            Graph::undirected(nodes, arcs)
        }
        .unwrap();
        let mut search = Bidirectional::dense(&graph);
        for _ in 0..3 {
            let [start, goal] = [(); 2].map(|()| Node(random.random_range(1..=nodes)));
            let (problem, cap) = (graph.problem(start, goal).unwrap(), random.random_range(0..30));
            let (from, to) = (distances(&graph, &start), distances(&Reversed(&graph), &goal));
            let least = from.get(&goal).copied();
            let mut consistent = FrontToEnd {
                to_goal: Estimate(|node: &Node| to.get(node).map_or(u64::MAX, |&d| d.min(cap))),
                from_start: Estimate(|node: &Node| from.get(node).map_or(u64::MAX, |&d| d / 2)),
            };
            let mut admissible = FrontToEnd {
                to_goal: Estimate(|node: &Node| {
                    to.get(node).map_or(0, |&d| d * u64::from(node.0 % 2))
                }),
                from_start: Estimate(|node: &Node| {
                    from.get(node).map_or(0, |&d| d / u64::from(node.0 % 3 + 1))
                }),
            };
            for strategy in STRATEGIES {
                check(
                    &graph,
                    [&start, &goal],
                    &search.best_first(&problem, strategy, &consistent, ALL, &mut ()),
                    least,
                );
                if strategy != Strategy::Bae {
                    check(
                        &graph,
                        [&start, &goal],
                        &search.best_first(&problem, strategy, &admissible, ALL, &mut ()),
                        least,
                    );
                }
            }
            let exact = |a: &Node, b: &Node| distances(&graph, a).get(b).copied().unwrap_or(0);
            for result in [
                search.by_levels(&problem, &mut { FrontToEnd::BLIND }, ALL, &mut ()),
                search.by_levels(&problem, &mut consistent, ALL, &mut ()),
                search.by_levels(&problem, &mut admissible, ALL, &mut ()),
                search.by_levels(&problem, &mut FrontToFront::new(exact), ALL, &mut ()),
            ] {
                assert!(result.is_ok() || !is_unit);
                result.iter().for_each(|outcome| check(&graph, [&start, &goal], outcome, least));
            }
            let either = Problem::new(&graph, start, AnyOf(vec![goal, Node(1)]));
            let outcome = Bidirectional::hashed(&graph).best_first(
                &either,
                Strategy::Nbs,
                &FrontToEnd::BLIND,
                ALL,
                &mut (),
            );
            assert_eq!(
                outcome.cost(),
                [least, from.get(&Node(1)).copied()].into_iter().flatten().min()
            );
        }
    });
}

#[test]
fn on_random_grids() {
    for_each_seed(300, |random| {
        let movement = [Movement::Four, Movement::Eight, Movement::EightCuttingCorners]
            [random.random_range(0..3)];
        let grid = Grid::new(
            &Map::from_rows(&random_rows(random, 14)).unwrap(),
            &Rules::default().with_movement(movement),
        );
        let (start, mut search) = (Cell::new(0, 0), Bidirectional::dense(&grid));
        let from = distances(&grid, &start);
        for goal in grid
            .open_cells()
            .enumerate()
            .filter(|(at, _)| *at < 2 || at % 13 == 0)
            .map(|(_, cell)| cell)
        {
            let (problem, least) = (grid.problem(start, goal).unwrap(), from.get(&goal).copied());
            let mut estimates = FrontToEnd {
                to_goal: Estimate(|at: &Cell| grid.distance(at, &goal)),
                from_start: Estimate(|at: &Cell| grid.distance(&start, at)),
            };
            for strategy in STRATEGIES {
                check(
                    &grid,
                    [&start, &goal],
                    &search.best_first(&problem, strategy, &estimates, ALL, &mut ()),
                    least,
                );
            }
            let result = search.by_levels(&problem, &mut estimates, ALL, &mut ());
            assert!(result.is_ok() || movement != Movement::Four);
            result.iter().for_each(|outcome| check(&grid, [&start, &goal], outcome, least));
        }
    });
}

/// The states that a guide leaves to be expanded, in order. It checks the solution too.
fn expansions(
    puzzle: &PackedPuzzle,
    start: PackedBoard,
    least: u32,
    mut guide: impl Guide<PackedPuzzle>,
) -> (Vec<PackedBoard>, u64) {
    let mut expanded = Vec::new();
    let mut observer = |event: Event<'_, PackedBoard, u32>| {
        if let Event::Expanded(&board) = event {
            expanded.push(board);
        }
    };
    let outcome = Bidirectional::hashed(puzzle)
        .by_levels(&puzzle.problem(start), &mut guide, ALL, &mut observer)
        .unwrap();
    check(puzzle, [&start, &puzzle.goal()], &outcome, Some(least));
    assert_eq!(outcome.stats.expanded, expanded.len() as u64);
    (expanded, outcome.stats.abstract_expanded)
}

#[test]
fn on_eight_puzzles_better_guides_expand_fewer() {
    let plain = Puzzle::new(Board::blank_last(Shape::EIGHT));
    let (puzzle, mut shuffler) = (PackedPuzzle::new(&plain).unwrap(), Shuffler::new(&plain, 1));
    let (goal, mut totals) = (puzzle.goal(), [0; 8]);
    let (lengths, hierarchy) = (
        distances(&puzzle, &goal),
        TileHierarchy::new(&puzzle, goal, &[1, 2, 3, 4].map(Tile), [4]),
    );
    let image = |board: &PackedBoard| hierarchy.raise(0, board);
    for start in (0..60).map(|moves| puzzle.pack(&shuffler.walk(moves)).unwrap()) {
        let (least, estimates) = (
            lengths[&start],
            FrontToEnd { to_goal: puzzle.manhattan(goal), from_start: puzzle.manhattan(start) },
        );
        for strategy in STRATEGIES {
            let outcome = Bidirectional::hashed(&puzzle).best_first(
                &puzzle.problem(start),
                strategy,
                &estimates,
                ALL,
                &mut (),
            );
            check(&puzzle, [&start, &goal], &outcome, Some(least));
        }
        let (front_to_front, _) = expansions(
            &puzzle,
            start,
            least,
            FrontToFront::new(|a: &_, b: &_| puzzle.distance(a, b)),
        );
        assert_eq!(
            expansions(&puzzle, start, least, FastFrontToFront::new(&puzzle, &start, &goal)).0,
            front_to_front
        );
        let abstracted = || AbstractFrontToEnd::new(&puzzle, image, &start, &goal);
        let (afresh, cached) = (
            expansions(&puzzle, start, least, abstracted()),
            expansions(&puzzle, start, least, abstracted().cached()),
        );
        assert_eq!(afresh.0, cached.0);
        let facing = || AbstractFrontToFront::new(&puzzle, image);
        let [facing_afresh, facing_cached] =
            [facing(), facing().cached()].map(|guide| expansions(&puzzle, start, least, guide));
        assert_eq!(facing_afresh.0, facing_cached.0);
        let differential =
            expansions(&puzzle, start, least, DifferentialFrontToFront::new(estimates.clone()));
        let [blind, front_to_end] = [
            expansions(&puzzle, start, least, FrontToEnd::BLIND),
            expansions(&puzzle, start, least, estimates),
        ];
        let counts = [
            blind.0.len(),
            front_to_end.0.len(),
            front_to_front.len(),
            afresh.1 as usize,
            cached.1 as usize,
            facing_afresh.1 as usize,
            facing_cached.1 as usize,
            differential.0.len(),
        ];
        (0..8).for_each(|at| totals[at] += counts[at]);
    }
    assert!(totals[0] > totals[1] && totals[1] > totals[2] && totals[3] > totals[4], "{totals:?}");
    assert!(totals[5] > totals[6] && totals[1] > totals[7], "{totals:?}");
}

#[test]
fn a_memory_limit_ends_a_search() {
    let plain = Puzzle::new(Board::blank_last(Shape::FIFTEEN));
    let puzzle = PackedPuzzle::new(&plain).unwrap();
    let (problem, mut budget) = (
        puzzle.problem(puzzle.pack(&Shuffler::new(&plain, 1).uniform()).unwrap()),
        Budget::UNLIMITED,
    );
    budget.memory = Some(1 << 20);
    let mut search = Bidirectional::hashed(&puzzle);
    let mut outcomes = Vec::from(STRATEGIES.map(|strategy| {
        search.best_first(&problem, strategy, &FrontToEnd::BLIND, &budget, &mut ())
    }));
    outcomes.extend(search.by_levels(&problem, &mut { FrontToEnd::BLIND }, &budget, &mut ()));
    assert_eq!(
        outcomes
            .iter()
            .filter(|outcome| outcome.status == Status::BudgetExhausted(Limit::Memory))
            .count(),
        5
    );
}
