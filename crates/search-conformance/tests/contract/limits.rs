//! One meter for a whole query: its threads, its heuristic's searches and its tables.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use search_abstraction::{Chain, Vector};
use search_bidirectional::LimitedBidirectional;
use search_classic::prelude::*;
use search_classic::{CycleCheck, Hashed};
use search_core::{Blind, Heuristic};
use search_grid::{Grid, Rules, generate};
use search_hierarchical::{HierarchicalAStar, HierarchicalIdaStar, Switchback};
use search_pdb::{InstanceTable, Max, Numbered, Sum, Table};
use search_puzzles::{Gap, Pancakes};
use search_realtime::{
    Agent, Eda, EdaOptions, Horizon, Learner, Lookahead, LssLrta, Minimin, Palma, Rta, RtaOptions,
    Scout,
};
use search_tiles::{Board, Manhattan, Puzzle, Shape, Shuffler, Subgoals};

use crate::{ALL, Arcs, Kind, ended, expansions, searchers};

fn fifteen() -> (Puzzle, Board) {
    let puzzle = Puzzle::new(Board::blank_last(Shape::FIFTEEN));
    let board = Shuffler::new(&puzzle, 1).uniform();
    (puzzle, board)
}

#[test]
fn threads_draw_on_one_budget() {
    let tree = Successors::new(|&n: &u64| [0, 1, 2].map(|branch| (3 * n + branch, 1u32)));
    let outcome = IdaStar::new().search_in_parallel(
        &Problem::new(&tree, 1, Target(0)),
        &expansions(25_000),
        4,
    );
    assert_eq!(outcome.status, ended(Limit::Expansions));
    assert!(
        (25_000..=25_000 + 4 * Meter::MARGIN).contains(&outcome.stats.expanded),
        "{:?}",
        outcome.stats
    );
}

#[test]
fn subgoals_are_a_search_like_any_other() {
    let (puzzle, board) = fifteen();
    let problem = puzzle.problem(board).unwrap();
    let path = Subgoals.try_search(&problem, ALL).unwrap().into_solution().unwrap();
    search_conformance::check_path(&puzzle, &board, &path);
    assert_eq!(path.states.last(), Some(puzzle.goal()));
    assert_eq!(Subgoals.try_search(&problem, &expansions(9)).unwrap().stats.expanded, 9);
}

#[test]
fn a_scout_holds_its_agent_to_the_budget() {
    let (puzzle, board) = fifteen();
    let problem = puzzle.problem(board).unwrap().guided_by(Manhattan::new(&puzzle));
    let options = RtaOptions::rta(Horizon::new(20).unwrap());
    let rta = Rta::new(
        &puzzle,
        options,
        Minimin::<CycleCheck<Board>>::default().without_alpha(),
        Hashed::default(),
    );
    let outcome = Scout::new(&puzzle, rta, Lookahead::ONE, Hashed::default())
        .run(&problem, &expansions(1000))
        .unwrap();
    assert_eq!(outcome.status, ended(Limit::Expansions));
    assert!((1000..=1128).contains(&outcome.stats.expanded), "{:?}", outcome.stats);
}

#[test]
fn every_limit_ends_every_search_and_a_huge_lookahead() {
    let (puzzle, board) = fifteen();
    let problem = puzzle.problem(board).unwrap();
    for mut entry in searchers(&puzzle, Hashed::default, 100_000_000) {
        let (name, search) = (&entry.name, &mut entry.search);
        let counted = search.try_search(&problem, &expansions(3000)).unwrap();
        let margin = if entry.kind == Kind::Agent { 256 } else { 0 };
        assert!(
            (3000..=3000 + margin).contains(&counted.stats.expanded),
            "{name}: {:?}",
            counted.stats
        );

        let timed = search.try_search(&problem, &ALL.with_time(Duration::from_millis(5))).unwrap();
        assert_eq!(timed.status, ended(Limit::Time), "{name}");

        let (signal, heard) = (StopSignal::default(), Arc::new(AtomicU64::new(0)));
        let (stop, latest) = (signal.clone(), heard.clone());
        let mut meter = Meter::new(ALL).with_stop(signal).with_progress(2000, move |spent| {
            if !spent.begins_iteration {
                latest.store(spent.expanded, Relaxed);
                stop.stop();
            }
        });
        let stopped = search.search_metered(&problem, &mut meter).unwrap();
        assert_eq!(
            (stopped.status, stopped.stats.expanded),
            (ended(Limit::Stopped), heard.load(Relaxed)),
            "{name}"
        );

        // It holds only its path.
        if !name.starts_with("IDA*") {
            let held = search.try_search(&problem, &ALL.with_memory(200_000)).unwrap();
            assert_eq!(held.status, ended(Limit::Memory), "{name}");
        }
    }
}

#[test]
fn an_episode_that_is_cut_short_goes_on_and_walks_the_same_way() {
    fn check<A: Agent<Grid> + Clone>(mut agent: A, problem: &search_grid::GridProblem<'_>) {
        let whole = agent.clone().run(problem, ALL).unwrap();
        agent.start(problem).unwrap();
        let (mut states, mut slices) = (vec![*problem.start()], 0);
        while agent.walk(problem, &expansions(1), |cell| states.push(cell)).is_paused() {
            slices += 1;
        }
        assert_eq!((states, agent.progress().stats), (whole.path.states, whole.stats));
        assert!(slices > whole.stats.episodes);
    }
    let grid = Grid::new(&generate::maze(120, 120, 2, 1).unwrap(), &Rules::default());
    let cells: Vec<_> = grid.open_cells().collect();
    let problem = grid.problem(cells[0], cells[cells.len() - 1]).unwrap();
    let lookahead = Lookahead::new(1000).unwrap();
    let palma = Palma::dense(&grid, LssLrta::new(lookahead));
    check(Learner::dense(&grid, LssLrta::new(lookahead)), &problem);
    check(Eda::dense(&grid, EdaOptions::new(lookahead)), &problem);
    check(palma, &problem);
}

#[test]
fn palma_keeps_to_its_memory_while_it_bridges() {
    let spokes: Vec<_> = (1..20_000).flat_map(|leaf| [(0, leaf, 1), (leaf, 0, 1)]).collect();
    let star = Arcs::new(20_001, &spokes);
    let mut palma = Palma::hashed(&star, LssLrta::new(Lookahead::ONE));
    let outcome =
        palma.run(&Problem::new(&star, 0, Target(20_000)), &ALL.with_memory(8 << 20)).unwrap();
    assert_eq!(outcome.status, ended(Limit::Memory));
    assert!(palma.bytes() < 8 << 20);
}

#[test]
fn a_state_with_endless_neighbours_does_not_hide_the_limits() {
    let (listed, budget) = (Cell::new(0), ALL.with_memory(1 << 20));
    let endless = |_: &u64| (1..).map(|n| (n, 1)).inspect(|_| listed.set(listed.get() + 1));
    let never = |_: &u64| false;
    let statuses = [
        within(budget).dijkstra(0, endless, never).status,
        within(budget).bfs(0, |n| endless(n).map(|(n, _)| n), never).status,
        within(budget).distances(0, endless).limit.map_or(Status::Solved, ended),
        within(budget).bidirectional(0, u64::MAX, |&n| [(n + 1, 1)], endless).status,
    ];
    assert_eq!(statuses, [ended(Limit::Memory); 4]);
    assert!(listed.get() < 4 * (1 << 20) / 8, "{}", listed.get());
    let timed =
        within(ALL.with_time(Duration::from_millis(5))).idastar(0, endless, |&n| n.min(9), never);
    assert_eq!(timed.status, ended(Limit::Time));
}

#[test]
fn resuming_does_not_loosen_the_memory_limit() {
    let listed = &Cell::new(0);
    let endless = Successors::new(|_: &u64| {
        (1..).map(|n| (n, 1u32)).inspect(move |_| listed.set(listed.get() + 1))
    });
    let mut search = AStar::hashed(&endless);
    for _ in 0..12 {
        let outcome =
            search.resume(&Problem::new(&endless, 1, Target(0)), &ALL.with_memory(100_000));
        assert_eq!(outcome.status, ended(Limit::Memory));
        assert!(listed.take() < 10_000);
    }
}

#[test]
fn one_call_searches_share_a_borrowed_meter_and_not_a_clone() {
    let walk =
        |limits: search_core::Within<usize>| limits.bfs(0, |&n| [n + 1], |&n| n == 80).status;
    let mut meter = Meter::new(&expansions(100)).with_progress(10, |_| {});
    assert_eq!([(); 2].map(|()| walk(within(meter.clone()))), [Status::Solved; 2]);
    let statuses = [(); 2].map(|()| walk(within(&mut meter)));
    assert_eq!((statuses, meter.expanded()), ([Status::Solved, ended(Limit::Expansions)], 100));
}

#[test]
fn a_hierarchy_spends_from_the_search_and_is_right_afterwards() {
    fn check(
        rules: &search_abstraction::Rules,
        start: &[u8],
        least: u32,
        oracle: impl Heuristic<search_abstraction::Rules>,
    ) {
        let problem = rules.problem(start.into()).unwrap().guided_by(Max((oracle, Blind)));
        for budget in (1..60).map(|step| 3 * step) {
            let outcome = AStar::hashed(rules).search(&problem, &expansions(budget));
            let work = outcome.stats.expanded + outcome.stats.abstract_expanded;
            assert!(work <= budget + budget / 8 + 1, "{work} of {budget}");
            assert!(outcome.cost().is_none_or(|cost| cost == least));
        }
        assert_eq!(AStar::hashed(rules).solve(&problem).cost(), Some(least));
    }
    let (rules, start) = (Pancakes::rules(9).unwrap(), [4, 7, 1, 8, 0, 5, 2, 6, 3]);
    let least =
        IdaStar::new().solve(&Pancakes.problem(&start).unwrap().guided_by(Gap)).cost().unwrap();
    let chain = Chain::for_start(&rules, &start[..].into());
    check(&rules, &start, least, Switchback::new(&chain, &start[..].into()));
    check(&rules, &start, least, HierarchicalAStar::new(&chain));
    check(&rules, &start, least, HierarchicalIdaStar::new(&chain));
}

#[test]
fn tables_and_landmarks_spend_from_the_meter() {
    let ring: Vec<_> = (0..5000).map(|node| (node, (node + 1) % 5000, 1)).collect();
    let ring = Arcs::new(5000, &ring);
    let check = |build: &dyn Fn(&mut Meter) -> Option<Limit>| {
        let mut meter = Meter::new(&expansions(700));
        assert_eq!((build(&mut meter), meter.expanded()), (Some(Limit::Expansions), 700));
        assert!(ring.take_listings() <= 702);
        assert_eq!(build(&mut Meter::new(&ALL.with_memory(1000))), Some(Limit::Memory));
        assert_eq!(build(&mut Meter::new(ALL)), None);
        ring.take_listings();
    };
    check(&|meter| Table::build_within(&Numbered(&ring, &[0]), |_| {}, meter).err());
    check(&|meter| InstanceTable::build_within(&ring, [0], |_| 0, 9999, meter).err());
    check(&|meter| Landmarks::choose_within(&ring, &0, 2, meter).err());
}

/// The gap heuristic, which counts how often it starts from nothing.
struct CountedGap<'c>(&'c Cell<u32>);

impl Heuristic<Pancakes> for CountedGap<'_> {
    type Memo = u32;

    fn init(&self, stack: &Vector) -> u32 {
        self.0.set(self.0.get() + 1);
        Gap.init(stack)
    }
    fn foresee(
        &self,
        h: &mut u32,
        domain: &Pancakes,
        stack: &mut Vector,
        count: &usize,
        slack: u32,
    ) -> u32 {
        Gap.foresee(h, domain, stack, count, slack)
    }
    fn value(&self, &h: &u32) -> u32 {
        h
    }
}

#[test]
fn a_combination_updates_its_parts_in_their_own_way() {
    fn solve(heuristic: impl Heuristic<Pancakes>) -> Outcome<Vector, u32> {
        let stack: Vec<u8> = (0..20).map(|at| at * 7 % 20).collect();
        IdaStar::new().solve(&Pancakes.problem(&stack).unwrap().guided_by(heuristic))
    }
    let (alone, afresh) = (solve(Gap), Cell::new(0));
    let gap = || CountedGap(&afresh);
    let combined = [
        solve(Max((gap(), Blind))),
        solve(Sum((Blind, gap()))),
        solve(Max([gap()])),
        solve(Max((gap(), Gap))),
    ];
    assert_eq!(combined, [(); 4].map(|()| alone.clone()));
    // Once for the start, and once for the goal.
    assert_eq!(afresh.get(), 4 * 2);
    assert!(alone.stats.generated > 1000);
}
