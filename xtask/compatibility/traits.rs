//! A user's implementations of the released traits, and generic code that has only the released
//! bounds. This file passes by compiling.

#![allow(dead_code)]

use std::hash::Hash;
use std::iter::empty;
use std::marker::PhantomData;
use std::ops::{Range, RangeInclusive};
use std::rc::Rc;
use std::sync::MutexGuard;

use search_abstraction::Hierarchy;
use search_bidirectional::{Goals, Guide, Side};
use search_classic::{AStar, IdaStar, astar, dijkstra};
use search_core::{
    Budget, Cost, Distance, Domain, Edge, Event, Goal, Heuristic, Indexed, Labelled, Labels, Limit,
    Meter, Metric, Observer, Outcome, Predecessors, Problem, StateId, Status, Weight,
};
use search_games::{Bounds, Game, Notation, Player, PositionError, Score};
use search_hierarchical::{Effort, OnDemand, Trellis};
use search_pdb::AbstractSpace;
use search_perm::{Rank, RankError, Ranking};
use search_realtime::{
    Agent, AgentError, Candidate, Episode, Lookahead, Planner, Progress, Step, Trials,
};
use search_store::{Pruning, Registry};

// These types have as few traits as they may, so that a new bound or supertrait is an error.

/// Implements only what each trait requires.
struct Minimal(PhantomData<MutexGuard<'static, ()>>);
/// Also overrides what each trait provides.
struct Complete;
struct Opaque(Rc<()>);
#[derive(Clone, PartialEq, Eq, Hash)]
struct State(Rc<()>);
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Price;
#[derive(Clone, Copy, PartialEq)]
struct Token;

/// Implements each trait for [`Minimal`] with the first items, and for [`Complete`] with all.
macro_rules! implement {
    ($($name:path { $($required:item)* } $(provided { $($provided:item)* })?;)*) => {$(
        impl $name for Minimal { $($required)* }
        impl $name for Complete { $($required)* $($($provided)*)? }
    )*};
}

#[rustfmt::skip]
impl Cost for Price {
    const ZERO: Self = Self;
    const MAX: Self = Self;
    fn plus(self, _: Self) -> Self { Self }
    fn minus(self, _: Self) -> Self { Self }
    fn times(self, _: Weight) -> Self { Self }
    fn huge() -> Self { Self }
    fn next_up(self) -> Self { Self }
    fn to_f64(self) -> f64 { 0.0 }
    fn to_bits(self) -> u64 { 0 }
}

implement! {
    Domain {
        type State = State;
        type Action = Opaque;
        type Undo = Opaque;
        type Cost = Price;
        fn actions<'d>(&'d self, _: &State) -> impl Iterator<Item = Opaque> + use<'d> { empty() }
        fn apply(&self, _: &mut State, action: Opaque) -> (Price, Opaque) { (Price, action) }
        fn undo(&self, _: &mut State, _: Opaque) {}
    } provided {
        fn is_undirected(&self) -> bool { false }
        fn has_free_moves(&self) -> bool { false }
        fn revision(&self) -> u64 { 0 }
        fn contains(&self, _: &State) -> bool { true }
        fn may_reach(&self, _: &State, _: &State) -> bool { true }
        fn for_each_successor(&self, _: &State, _: impl FnMut(&State, Price)) {}
    };
    Indexed {
        fn id_count(&self) -> usize { 0 }
        fn id(&self, _: &State) -> StateId { StateId(0) }
        fn state(&self, _: StateId) -> State { unreachable!() }
    } provided {
        fn edges(&self, _: StateId) -> impl ExactSizeIterator<Item = Edge<Price>> + Clone { empty() }
        fn degree(&self, _: StateId) -> usize { 0 }
        fn ring(&self, _: StateId) -> Option<[u8; 8]> { None }
        fn onward(&self, _: StateId, _: StateId) -> Option<u8> { None }
    };
    Predecessors {
        fn predecessors<'d>(&'d self, _: &State) -> impl Iterator<Item = (State, Price)> + use<'d> { empty() }
    };
    Distance {
        fn distance(&self, _: &State, _: &State) -> Price { Price }
    };
    Metric {
        type Point = Token;
        fn point(&self, _: &State) -> Token { Token }
        fn between(&self, _: &Token, _: &Token) -> Price { Price }
    };
    Labelled {
        fn label_count(&self) -> usize { 0 }
        fn label(&self, _: &Opaque) -> usize { 0 }
        fn representatives(&self) -> Vec<State> { Vec::new() }
    } provided {
        const HAS_FOUR_LABELS: bool = false;
        fn actions_among<'d>(&'d self, _: &State, _: Labels) -> impl Iterator<Item = Opaque> + use<'d> { empty() }
    };
    Goal<Minimal> {
        fn is_met(&self, _: &State) -> bool { true }
    } provided {
        fn may_be_reached(&self, _: &Minimal, _: &State) -> bool { true }
    };
    Goals<Minimal> {
        fn states(&self) -> &[State] { &[] }
    };
    Heuristic<Minimal> {
        type Memo = Token;
        fn init(&self, _: &State) -> Token { Token }
        fn value(&self, _: &Token) -> Price { Price }
    } provided {
        const WAITS_FOR_MEMORY: bool = false;
        fn update(&self, _: &mut Token, _: &State, _: &Opaque) {}
        fn foresee(&self, _: &mut Token, _: &Minimal, _: &mut State, _: &Opaque, _: Price) -> Price { Price }
        fn settle(&self, _: &mut Token) {}
        fn estimate(&self, _: &State) -> Price { Price }
    };
    Observer<State, Price> {
        fn observe(&mut self, _: Event<'_, State, Price>) {}
    } provided {
        const ACTIVE: bool = true;
    };
    Registry<Minimal> {
        const GROWS: bool = false;
        fn reset(&mut self) {}
        fn id_count(&self, _: &Minimal) -> usize { 0 }
        fn register(&mut self, _: &Minimal, _: &State) -> StateId { StateId(0) }
        fn find(&self, _: &Minimal, _: &State) -> Option<StateId> { None }
        fn with_state<T>(&self, _: &Minimal, _: StateId, _: impl FnOnce(&State) -> T) -> T { unreachable!() }
        fn expand(&mut self, _: &Minimal, _: StateId) {}
        fn edges(&self, _: &Minimal, _: StateId) -> impl ExactSizeIterator<Item = Edge<Price>> + Clone { empty() }
        fn degree(&self, _: &Minimal, _: StateId) -> usize { 0 }
        fn bytes(&self) -> usize { 0 }
    } provided {
        fn forget_edges(&mut self) {}
        fn ring(&self, _: &Minimal, _: StateId) -> Option<[u8; 8]> { None }
        fn onward(&self, _: &Minimal, _: StateId, _: StateId) -> Option<u8> { None }
    };
    Pruning<Minimal> {
        type Trail = Token;
        type Scratch = Rc<()>;
        fn start(&self, _: &mut Rc<()>, _: &State) -> Token { Token }
        fn actions<'d>(&self, _: &'d Minimal, _: &State, _: Token) -> impl Iterator<Item = Opaque> + use<'d> { empty() }
        fn follow(&self, _: &mut Rc<()>, _: &Minimal, _: Token, _: &Opaque, _: &State) -> Option<Token> { None }
    } provided {
        const HAS_LANES: bool = false;
        fn lanes(&self, _: &Minimal, _: &State, _: Token) -> [Option<Opaque>; 4] { unreachable!() }
    };
    Agent<Minimal> {
        fn start(&mut self, _: &Problem<'_, Minimal, impl Goal<Minimal>, impl Heuristic<Minimal>>) -> Result<(), AgentError> { Ok(()) }
        fn step_observed(
            &mut self,
            _: &Problem<'_, Minimal, impl Goal<Minimal>, impl Heuristic<Minimal>>,
            _: &mut impl Observer<State, Price>,
        ) -> Step<State> { unreachable!() }
        fn has_plan(&self) -> bool { false }
        fn progress(&self) -> &Progress<Price> { unreachable!() }
        fn bytes(&self) -> usize { 0 }
    } provided {
        fn step(&mut self, _: &Problem<'_, Minimal, impl Goal<Minimal>, impl Heuristic<Minimal>>) -> Step<State> { unreachable!() }
        fn step_within(
            &mut self,
            _: &Problem<'_, Minimal, impl Goal<Minimal>, impl Heuristic<Minimal>>,
            _: &mut Meter,
            _: &mut impl Observer<State, Price>,
        ) -> Result<Step<State>, Limit> { unreachable!() }
        fn walk(
            &mut self,
            _: &Problem<'_, Minimal, impl Goal<Minimal>, impl Heuristic<Minimal>>,
            _: &Budget,
            _: impl FnMut(State),
        ) -> Status { unreachable!() }
        fn finish(
            &mut self,
            _: &Problem<'_, Minimal, impl Goal<Minimal>, impl Heuristic<Minimal>>,
            _: &Budget,
        ) -> Outcome<State, Price> { unreachable!() }
        fn run(
            &mut self,
            _: &Problem<'_, Minimal, impl Goal<Minimal>, impl Heuristic<Minimal>>,
            _: &Budget,
        ) -> Result<Outcome<State, Price>, AgentError> { unreachable!() }
    };
    Trials<Minimal> {
        fn start_again(&mut self, _: &Problem<'_, Minimal, impl Goal<Minimal>, impl Heuristic<Minimal>>) -> Result<(), AgentError> { Ok(()) }
    };
    Planner {
        fn lookahead(&self) -> Lookahead { unreachable!() }
        fn learn<C: Cost>(&mut self, _: &mut impl Episode<C>) {}
    } provided {
        fn priority<C: Cost>(&self, g: C, _: C) -> C { g }
        fn choose<C: Cost>(&mut self, first: Candidate<C>, _: impl Iterator<Item = Candidate<C>>) -> Candidate<C> { first }
        fn as_one_step(&self) -> Option<Weight> { None }
    };
    Episode<Price> {
        fn target_f(&self) -> Price { Price }
        fn update(&mut self, _: impl FnMut(Price, Price) -> Price) {}
        fn back_up(&mut self, _: Weight) {}
    };
    Guide<Minimal> {} provided {
        const IS_FRONT_TO_FRONT: bool = false;
        fn estimate(&mut self, _: Side, _: &State) -> Price { Price }
        fn face(&mut self, _: Side, _: Vec<(State, Price)>) {}
        fn may_meet(&mut self, _: Side, _: &State, _: Price) -> bool { true }
        fn abstract_expanded(&self) -> u64 { 0 }
    };
    OnDemand {
        fn limit(&self, _: &Budget) {}
        fn effort(&self) -> Effort { Effort::default() }
    };
    Hierarchy {
        type Space = Minimal;
        fn levels(&self) -> usize { 0 }
        fn space(&self, _: usize) -> &Minimal { unreachable!() }
        fn raise(&self, _: usize, state: &State) -> State { state.clone() }
        fn is_goal(&self, _: usize, _: &State) -> bool { true }
        fn goals(&self, _: usize) -> impl Iterator<Item = State> { empty() }
    };
    Trellis {
        type Cost = Price;
        fn widths(&self) -> Vec<usize> { Vec::new() }
        fn least_cost(&self, _: usize, _: Range<usize>, _: Range<usize>) -> Price { Price }
    };
    AbstractSpace {
        fn entries(&self) -> usize { 0 }
        fn goals(&self) -> impl Iterator<Item = usize> { empty() }
        fn predecessors(&self, _: usize) -> impl Iterator<Item = (usize, u32)> { empty() }
    } provided {
        fn for_each_predecessor(&self, _: usize, _: impl FnMut(usize, u32)) {}
        fn has_unit_costs(&self) -> bool { false }
        fn is_undirected(&self) -> bool { false }
    };
    Ranking {
        fn count(&self) -> u128 { 0 }
        fn rank(&self, _: &[u8]) -> Result<Rank, RankError> { Ok(Rank(0)) }
        fn unrank(&self, _: Rank) -> Result<Vec<u8>, RankError> { Ok(Vec::new()) }
    };
    Game {
        type State = State;
        type Move = Token;
        fn turn(&self, _: &State) -> Player { Player(0) }
        fn moves(&self, _: &State) -> impl Iterator<Item = Token> { empty() }
        fn play(&self, state: &State, _: Token) -> State { state.clone() }
        fn result(&self, _: &State, _: Player) -> Option<Score> { None }
    } provided {
        fn players(&self) -> u8 { 2 }
        fn evaluate(&self, _: &State, _: Player) -> i32 { 0 }
        fn key(&self, _: &State) -> Option<u64> { None }
        fn priority(&self, _: &State, _: Token) -> i32 { 0 }
        fn noisy_moves(&self, _: &State) -> impl Iterator<Item = Token> { empty() }
        fn must_respond(&self, _: &State) -> bool { false }
        fn outlook(&self, _: &State, _: Player) -> RangeInclusive<Score> { 0..=0 }
        fn moves_left(&self, _: &State) -> Option<u8> { None }
        fn useful_moves(&self, _: &State) -> impl Iterator<Item = Token> { empty() }
        fn bounds(&self) -> Option<Bounds> { None }
    };
    Notation {
        fn start(&self) -> State { unreachable!() }
        fn move_name(&self, _: &State, _: Token) -> String { String::new() }
        fn draw(&self, _: &State) -> String { String::new() }
    } provided {
        fn player_name(&self, _: Player) -> String { String::new() }
        fn read_position(&self, _: &str) -> Result<State, PositionError> { unreachable!() }
        fn read_line(&self, _: &str) -> Result<State, PositionError> { unreachable!() }
        fn read_move(&self, _: &State, _: &str) -> Result<Token, PositionError> { Ok(Token) }
        fn replay<'t>(&self, _: impl Iterator<Item = &'t str>) -> Result<State, PositionError> { unreachable!() }
    };
}

/// The traits that can be used through `dyn`.
struct Objects<'a>(
    &'a dyn Goal<Minimal>,
    &'a dyn Goals<Minimal>,
    &'a dyn OnDemand,
    &'a dyn Ranking,
    &'a dyn Trellis<Cost = Price>,
);

fn from_closures<S: Clone + Eq + Hash, C: Cost>(start: S) -> [Outcome<S, C>; 2] {
    [
        astar::<_, C, _>(start.clone(), |_| empty(), |_| C::ZERO, |_| true),
        dijkstra::<_, C, _>(start, |_| empty(), |_| true),
    ]
}

fn on_any_domain<D: Domain<State: Eq + Hash, Action: Clone>>(
    problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
    agent: &mut impl Agent<D>,
) -> [Outcome<D::State, D::Cost>; 3] {
    [
        AStar::hashed(problem.domain()).search(problem, &Budget::UNLIMITED),
        IdaStar::new().search(problem, &Budget::UNLIMITED),
        agent.finish(problem, &Budget::UNLIMITED),
    ]
}

fn on_any_numbered_domain<D: Indexed>(
    problem: &Problem<'_, D, impl Goal<D>, impl Heuristic<D>>,
) -> Outcome<D::State, D::Cost> {
    AStar::dense(problem.domain()).search(problem, &Budget::UNLIMITED)
}

/// A new variant of `Status` would break this match.
fn limit(status: Status) -> Option<Limit> {
    match status {
        Status::Solved | Status::Unreachable => None,
        Status::BudgetExhausted(limit) => Some(limit),
    }
}
