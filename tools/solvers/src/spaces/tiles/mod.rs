//! Sliding tiles.

mod goal;
mod heuristics;
mod input;
mod packed;
mod recipe;

use std::path::Path;
use std::sync::{Arc, Once};

use anyhow::{Result, bail};
use clap::Args;
use search_abstraction::{Rules, Vector};
use search_classic::{Automaton, Hashed};
use search_core::{Distance, Goal, Heuristic, Problem, Target};
use search_tiles::tables::Partition;
use search_tiles::{Board, Manhattan, PackedPuzzle, Puzzle};

use crate::domain::Searchable;
use crate::engines::Searcher;
use crate::engines::bidirectional::{self, Method};
use crate::heuristics::rules::{Ruled, choose_hierarchy};
use crate::heuristics::{Borrower, Choice, Guide, Offer, Tuned, Wish, hierarchy, usages};
use crate::job::Order;
use crate::model::{Model, Part, Stage, name_moves, write_numbers};
use crate::plan::{self, Plan};
use crate::{
    Algorithm, Drawing, Entry, Family, Guidance, Kind, MoveList, Parameter, Pictures, Pruning,
    Refusal, Space,
};
pub use goal::GoalName;

pub(super) static KIND: Kind = Kind {
    name: "tiles",
    is_puzzle: false,
    about: "Solve sliding-tile puzzles",
    examples: "hsearch tiles \"8 6 7/2 5 4/3 _ 1\"\nhsearch tiles --instances data/fifteen.txt --heuristic pdb:5-5-5 --format csv",
    moves: MoveList::spaced("moves (the tiles to slide)"),
    varies: &[],
    pictures: Pictures::Board,
    heuristics: usages::<Boards, Puzzle>,
    baseline: Some("manhattan"),
    arguments: input::Input::augment_args,
    sample: || {
        Ok(Space::tiles(Puzzle::new("1 2 3/4 5 6/7 8 0".parse()?), ["4 1 3/7 2 6/5 8 0".parse()?]))
    },
    load: super::load::<input::Input>,
    recipe: Some(input::recipe),
};

/// The most cells of a board that is solved optimally without being asked.
const MOST_CELLS: usize = 25;
/// How far a larger board is tried, in case it is nearly solved: a second or two.
const TRY_EXPANSIONS: u64 = 20_000_000;

impl Space {
    /// A sliding-tile puzzle, with these boards of its shape.
    pub fn tiles(puzzle: Puzzle, boards: impl IntoIterator<Item = Board>) -> Self {
        Self::new(&KIND, Entry::all(boards), |boards| Boards::new(puzzle, boards))
    }
}

struct Boards {
    puzzle: Puzzle,
    /// The same puzzle, if a board fits in a word.
    packed: Option<PackedPuzzle>,
    boards: Vec<Board>,
    warning: Once,
}

impl Boards {
    fn new(puzzle: Puzzle, boards: Vec<Board>) -> Self {
        Self { packed: PackedPuzzle::new(&puzzle), puzzle, boards, warning: Once::new() }
    }

    /// Whether the board is too big for an optimal search, and no algorithm was asked for.
    fn is_only_tried(&self, order: &Order) -> bool {
        self.puzzle.shape().cells() > MOST_CELLS
            && !order.is_named
            && order.algorithm == Algorithm::Ida
    }

    /// IDA\* gets tables, unless they would take longer to build than the search takes without.
    fn usual_stages(&self, Order { algorithm, tables, .. }: &Order) -> Vec<Stage> {
        let (cells, goal) = (self.puzzle.shape().cells(), self.puzzle.goal());
        if matches!(algorithm.profile().family, Family::MiniminAgent | Family::Bidirectional) {
            return vec![Stage::last("manhattan")];
        }
        let quick = Partition::quick(goal)
            .ok()
            .filter(|_| *algorithm == Algorithm::Ida && cells <= MOST_CELLS);
        let Some(quick) = quick else { return vec![Stage::last("linear-conflict")] };
        if self.boards.len() > 1
            && Partition::with_sizes(&[7, 8], goal).is_ok_and(|best| tables.has_cached(&best))
        {
            return vec![Stage::last("pdb:7-8")];
        }
        let is_at_hand = cells <= 12 || (cells <= 16 && tables.has_cached(&quick));
        let patience = (2_000_000 / self.boards.len().max(1) as u64).max(1000);
        let first = (!is_at_hand).then(|| Stage::until(patience, "linear-conflict"));
        first.into_iter().chain([Stage::last("pdb")]).collect()
    }

    /// Whether packed boards would be faster, as they are for a search that stores its states.
    fn gains_by_packing(&self, order: &Order) -> bool {
        let profile = order.algorithm.profile();
        let searches_abstractly = matches!(profile.guidance, Guidance::Hierarchy(_))
            || order.heuristic.as_ref().is_some_and(|name| {
                profile.guidance == Guidance::Chosen && name.has_any(&hierarchy::NAMES)
            });
        let stores_states = !matches!(
            profile.family,
            Family::Deepening | Family::MiniminAgent | Family::Specialist
        );
        self.packed.is_some() && (stores_states || searches_abstractly)
    }

    fn is_packed(&self, order: &Order) -> bool {
        self.gains_by_packing(order) && order.parameters.packed != Some(false)
    }

    fn has_tables(&self, order: &Order) -> bool {
        let usual =
            || self.usual_stages(order).iter().any(|stage| stage.heuristic.starts_with("pdb"));
        let named = order
            .heuristic
            .as_ref()
            .map(|name| name.has_any(&["pdb"]) || name.files().next().is_some());
        order.file.is_some() || named.unwrap_or_else(usual)
    }
}

impl Part for Boards {
    fn usual_algorithm(&self) -> Algorithm {
        Algorithm::Ida
    }

    fn plan(self: Arc<Self>, order: &Order) -> Result<Box<dyn Plan>, Refusal> {
        let mut order = order.clone();
        if self.is_only_tried(&order) && order.budget.time.is_none() {
            order.budget.expansions.get_or_insert(TRY_EXPANSIONS);
        }
        let is_textbook = order.is_named && !self.has_tables(&order);
        order.parameters.pruning.get_or_insert(if is_textbook {
            Pruning::Parent
        } else {
            Pruning::Automaton
        });
        if self.is_packed(&order) {
            plan::new::<_, PackedPuzzle>(self, &order)
        } else {
            plan::new::<_, Puzzle>(self, &order)
        }
    }

    fn ignores(&self, parameter: Parameter, order: &Order) -> bool {
        (parameter == Parameter::Reflection
            && !(order.algorithm.is_guided() && self.has_tables(order)))
            || (parameter == Parameter::Packed && !self.gains_by_packing(order))
            || (parameter == Parameter::Pruning && self.is_packed(order))
    }

    fn drawing(&self, _: usize) -> Option<Drawing<'_>> {
        Some(Drawing::Board(self.puzzle.shape()))
    }
}

/// Either domain of the puzzle: plain boards, or packed ones.
trait Tiling: Searchable<Cost = u32> {
    fn of(model: &Boards) -> &Self;

    /// A board of the puzzle's shape, as a state.
    fn state(&self, board: &Board) -> Self::State;

    fn board(&self, state: &Self::State) -> Board;

    /// Lends a heuristic that was written for plain boards.
    fn lend(
        &self,
        heuristic: &(impl Heuristic<Puzzle> + Sync),
        borrower: Borrower<'_, Self>,
    ) -> Result<()>;

    fn manhattan(wish: &Wish<'_, Boards>) -> Result<Choice<Boards, Self>>;

    /// One of [`hierarchy::NAMES`].
    fn hierarchy(wish: &Wish<'_, Boards>) -> Result<Choice<Boards, Self>>;

    /// Shah's `abstraction` or `cached-abstraction`, for an algorithm that takes it.
    fn abstraction(wish: &Wish<'_, Boards>) -> Result<Choice<Boards, Self>>;
}

impl<D: Tiling> Model<D> for Boards {
    const HEURISTICS: &[Offer<Self, D>] = &[
        Offer { usage: "misplaced", choose: heuristics::misplaced },
        Offer { usage: "manhattan", choose: D::manhattan },
        Offer { usage: "direct-conflict", choose: heuristics::conflicts },
        Offer { usage: "regressed-conflict[:DEPTH]", choose: heuristics::conflicts },
        Offer { usage: "linear-conflict", choose: heuristics::linear_conflict },
        Offer { usage: "dynamic-pairs", choose: heuristics::dynamic_pairs },
        Offer { usage: "pdb[:PARTITION]", choose: heuristics::tables },
        Offer { usage: "hastar", choose: D::hierarchy },
        Offer { usage: "hida", choose: D::hierarchy },
        Offer { usage: "switchback", choose: D::hierarchy },
        Offer { usage: "abstraction", choose: heuristics::abstraction },
        Offer { usage: "cached-abstraction", choose: heuristics::abstraction },
    ];

    fn domain(&self) -> &D {
        D::of(self)
    }

    fn problem_count(&self) -> usize {
        self.boards.len()
    }

    fn problem(&self, at: usize) -> Result<Problem<'_, D, impl Goal<D> + Sync, impl Heuristic<D>>> {
        let (domain, checked) = (D::of(self), self.puzzle.problem(self.boards[at])?);
        Ok(Problem::new(
            domain,
            domain.state(checked.start()),
            Target(domain.state(self.puzzle.goal())),
        ))
    }

    fn stages(&self, order: &Order) -> Vec<Stage> {
        self.usual_stages(order)
    }

    fn write_state(&self, state: &D::State, json: &mut String) {
        write_numbers(D::of(self).board(state).tiles(), json);
    }

    fn moves(&self, path: &[D::State]) -> Vec<String> {
        let domain = D::of(self);
        name_moves(path, |before, after| domain.board(before).tiles()[domain.board(after).blank()])
    }

    fn open_tables(model: &Arc<Self>, file: &Path, order: &Order) -> Result<Choice<Self, D>> {
        heuristics::open_tables(model, file, order)
    }

    fn may_be_solved(&self, at: usize) -> bool {
        self.boards[at].can_reach(self.puzzle.goal())
    }

    fn advise(&self, order: &Order, has_ended: bool) {
        let shape = self.puzzle.shape();
        if has_ended && self.is_only_tried(order) {
            tracing::error!(
                "this {shape} board is too big to solve optimally. `--algorithm subgoals` finds a longer \
                 solution at once, and `--algorithm ida` keeps trying"
            );
        } else if !has_ended && shape.cells() > 16 {
            self.warning.call_once(|| {
                tracing::info!(
                    "an optimal solution of a well-shuffled {shape} board can take hours; \
                     `--algorithm subgoals` finds a longer one"
                );
            });
        }
    }
}

impl Searchable for Puzzle {
    type Registry = Hashed<Self>;
    type Pruning = Automaton;
    const BIDIRECTIONAL: Option<fn(&Self, Method) -> Searcher<Self>> =
        Some(bidirectional::searcher);
    /// With much less, RTA\* wanders on large boards.
    const HORIZON: u32 = 20;

    /// It forbids taking back a move and, if thorough, as many longer duplicates as are worth learning.
    fn pruning(&self, is_thorough: bool) -> Automaton {
        let worthwhile = if (13..=36).contains(&self.shape().cells()) { 10 } else { 7 };
        Automaton::learn(self, if is_thorough { worthwhile } else { 2 })
    }

    fn own_distance(&self, from: &Board, to: &Board) -> u32 {
        self.distance(from, to)
    }
}

impl Tiling for Puzzle {
    fn of(model: &Boards) -> &Self {
        &model.puzzle
    }

    fn state(&self, board: &Board) -> Board {
        *board
    }

    fn board(&self, state: &Board) -> Board {
        *state
    }

    fn lend(
        &self,
        heuristic: &(impl Heuristic<Self> + Sync),
        borrower: Borrower<'_, Self>,
    ) -> Result<()> {
        borrower(Guide::Erased(&Tuned::new(heuristic)))
    }

    fn manhattan(wish: &Wish<'_, Boards>) -> Result<Choice<Boards, Self>> {
        let heuristic = Manhattan::new(&wish.model.puzzle);
        let choice = Choice::new(wish.name, move |call, borrower| {
            borrower(Guide::Erased(&Tuned {
                heuristic: &heuristic,
                own_distance_of: Some(call.problem.domain()),
            }))
        });
        Ok(choice.backward(|call, borrower| {
            borrower(Guide::Distance(call.problem.domain(), *call.problem.start()))
        }))
    }

    fn hierarchy(wish: &Wish<'_, Boards>) -> Result<Choice<Boards, Self>> {
        choose_hierarchy(wish)
    }

    fn abstraction(_: &Wish<'_, Boards>) -> Result<Choice<Boards, Self>> {
        bail!("it takes packed boards, which have up to 16 cells")
    }
}

impl Ruled<Puzzle> for Boards {
    fn rules(&self) -> Result<Arc<Rules>> {
        Ok(self.puzzle.rules().into())
    }

    fn as_vector(&self, &board: &Board) -> Vector {
        board.into()
    }
}
