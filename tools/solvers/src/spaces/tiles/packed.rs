//! Boards that fit in a word, and the heuristics that are made for them.

use anyhow::Result;
use search_abstraction::Hierarchy;
use search_bidirectional::{AbstractFrontToEnd, AbstractFrontToFront, FastFrontToFront};
use search_classic::{CycleCheck, Hashed};
use search_core::{Distance, Heuristic};
use search_tiles::{
    Board, PackedBoard, PackedManhattan, PackedPuzzle, Puzzle, Tile, TileHierarchy,
};

use super::{Boards, Tiling};
use crate::Need;
use crate::domain::Searchable;
use crate::engines::bidirectional::{self, Method, Trees, by_levels};
use crate::engines::{Found, Query, Searcher};
use crate::heuristics::{
    Borrower, Choice, Estimator, Guide, HeuristicRequest, Plain, QueryContext, hierarchy,
};

impl Searchable for PackedPuzzle {
    type Registry = Hashed<Self>;
    type Pruning = CycleCheck<PackedBoard>;
    const BIDIRECTIONAL: Option<fn(&Self, Method) -> Searcher<Self>> =
        Some(bidirectional::searcher);
    const HORIZON: u32 = Puzzle::HORIZON;

    fn pruning(&self, _: bool) -> Self::Pruning {
        CycleCheck::default()
    }
}

impl Tiling for PackedPuzzle {
    fn of(model: &Boards) -> &Self {
        model.packed.as_ref().expect("a plan is for packed boards only if they fit")
    }

    fn state(&self, board: &Board) -> PackedBoard {
        self.pack(board).expect("the board has the puzzle's shape")
    }

    fn board(&self, &state: &PackedBoard) -> Board {
        self.unpack(state)
    }

    fn lend(
        &self,
        heuristic: &(impl Heuristic<Puzzle> + Sync),
        borrower: Borrower<'_, Self>,
    ) -> Result<()> {
        borrower(Guide::Erased(&Plain(|&board: &PackedBoard| {
            heuristic.estimate(&self.unpack(board))
        })))
    }

    fn lend_for_deepening<H: Heuristic<Puzzle> + Sync>(
        &self,
        to_goal: &H,
        _: Option<&H>,
        borrower: Borrower<'_, Self>,
    ) -> Result<()> {
        self.lend(to_goal, borrower)
    }

    fn manhattan(request: &HeuristicRequest<'_, Boards>) -> Result<Choice<Boards, Self>> {
        fn lend(
            puzzle: &PackedPuzzle,
            end: PackedBoard,
            borrower: Borrower<'_, PackedPuzzle>,
        ) -> Result<()> {
            borrower(Guide::Erased(&Manhattan { puzzle, toward: puzzle.manhattan(end) }))
        }
        let choice = Choice::<_, Self>::new(request.name, |context, borrower| {
            lend(context.problem.domain(), context.problem.domain().goal(), borrower)
        });
        Ok(choice.backward(|context, borrower| {
            lend(context.problem.domain(), *context.problem.start(), borrower)
        }))
    }

    fn hierarchy(request: &HeuristicRequest<'_, Boards>) -> Result<Choice<Boards, Self>> {
        let lender = |is_forward: bool| {
            let name = request.name.to_owned();
            move |context: &QueryContext<'_, Boards, Self>, borrower: Borrower<'_, Self>| {
                let (puzzle, start) = (context.problem.domain(), *context.problem.start());
                let (from, to) =
                    if is_forward { (start, puzzle.goal()) } else { (puzzle.goal(), start) };
                hierarchy::lend(
                    &name,
                    &TileHierarchy::for_start(puzzle, from, to),
                    &from,
                    Clone::clone,
                    borrower,
                )
            }
        };
        Ok(Choice::new(request.name, lender(true)).backward(lender(false)).searching())
    }

    fn abstraction(request: &HeuristicRequest<'_, Boards>) -> Result<Choice<Boards, Self>> {
        let abstraction = Abstraction { is_cached: request.name.starts_with("cached") };
        Ok(Choice::new(request.name, move |_, borrower| borrower(Guide::Erased(&abstraction)))
            .searching())
    }
}

/// Manhattan distance, with the fast form of front-to-front search.
struct Manhattan<'p> {
    puzzle: &'p PackedPuzzle,
    toward: PackedManhattan,
}

impl Estimator<PackedPuzzle> for Manhattan<'_> {
    fn estimate(&self, board: &PackedBoard) -> u32 {
        self.toward.estimate(board)
    }

    fn between(&self, from: &PackedBoard, to: &PackedBoard) -> Option<u32> {
        Some(self.puzzle.distance(from, to))
    }

    fn by_levels(
        &self,
        trees: &mut Trees<PackedPuzzle>,
        method: Method,
        query: &mut Query<'_, PackedPuzzle>,
    ) -> Option<Result<Found<PackedPuzzle>, Need>> {
        (method == Method::FrontToFront).then(|| {
            let mut guide =
                FastFrontToFront::new(self.puzzle, query.problem.start(), &self.puzzle.goal());
            by_levels(trees, query, &mut guide)
        })
    }
}

/// Blind searches in which only the last four tiles are told apart, as in Shah's report.
struct Abstraction {
    /// Whether distances, or front to front their lower bounds, are kept.
    is_cached: bool,
}

impl Estimator<PackedPuzzle> for Abstraction {
    /// It says nothing outside a search by levels.
    fn estimate(&self, _: &PackedBoard) -> u32 {
        0
    }

    fn by_levels(
        &self,
        trees: &mut Trees<PackedPuzzle>,
        method: Method,
        query: &mut Query<'_, PackedPuzzle>,
    ) -> Option<Result<Found<PackedPuzzle>, Need>> {
        let (puzzle, start) = (query.problem.domain(), *query.problem.start());
        let alike: Vec<Tile> =
            (1..puzzle.shape().cells().saturating_sub(4) as u8).map(Tile).collect();
        let hierarchy = TileHierarchy::new(puzzle, puzzle.goal(), &alike, [alike.len()]);
        let image = |board: &PackedBoard| hierarchy.raise(0, board);
        if method == Method::FrontToFront {
            let guide = AbstractFrontToFront::new(puzzle, image);
            let mut guide = if self.is_cached { guide.cached() } else { guide };
            return Some(by_levels(trees, query, &mut guide));
        }
        let guide = AbstractFrontToEnd::new(puzzle, image, &start, &puzzle.goal());
        Some(by_levels(trees, query, &mut if self.is_cached { guide.cached() } else { guide }))
    }
}
