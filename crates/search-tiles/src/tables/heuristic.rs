//! Looking boards up in the tables.

use std::fmt;

use search_core::Heuristic;
use search_store::prefetch;

use super::layout::{Layout, Placement};
use super::orders::Order;
use super::partition::{Partition, Pattern};
use super::symmetry::{Cells, Symmetry, members};
use super::{TableError, Tables};
use crate::{Board, Direction, Puzzle, Slide};

/// A power of two above the most cells, so that masking an index replaces a bounds check.
const SPAN: usize = 64;

/// The heuristic of a set of [`Tables`], for one goal.
///
/// `PATTERNS` is the most patterns that it has room for. A search copies that many at each move,
/// so raise it only for a partition that needs it; [`Partition::MAX_CELLS`] is always enough.
#[derive(Clone)]
pub struct TableHeuristic<'t, const PATTERNS: usize = 4> {
    /// The board, and its mirror image.
    views: Box<[View<'t, PATTERNS>; 2]>,
    /// How many of the views count.
    view_count: usize,
    patterns: usize,
}

impl<const PATTERNS: usize> fmt::Debug for TableHeuristic<'_, PATTERNS> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TableHeuristic")
            .field("patterns", &self.patterns)
            .field("views", &self.view_count)
            .finish_non_exhaustive()
    }
}

#[derive(Clone)]
struct View<'t, const PATTERNS: usize> {
    /// One for each pattern, and then repeats.
    lookups: [Lookup<'t>; PATTERNS],
    /// For each tile, its pattern's place in `lookups`.
    pattern_of: [u8; SPAN],
}

/// One pattern of one view.
#[derive(Clone)]
struct Lookup<'t> {
    bits: &'t [u8],
    layout: &'t Layout,
    /// For each cell of the board, the cell that the table knows it as.
    cells: [u8; SPAN],
    goal: Pattern,
    /// The pattern's tiles, in the order of their homes in the table.
    tiles: Vec<u8>,
    depth: usize,
}

/// A [`Placement`] in one word.
#[derive(Clone, Copy, Debug, Default)]
struct Packed(u64);

impl Packed {
    #[inline(always)]
    fn new(placement: Placement) -> Self {
        Self(placement.occupied << Order::BITS | u64::from(placement.order.0))
    }

    #[inline(always)]
    fn placement(self) -> Placement {
        Placement {
            occupied: self.0 >> Order::BITS,
            order: Order(self.0 as u32 % (1 << Order::BITS)),
        }
    }
}

/// What a [`TableHeuristic`] remembers of a board: each pattern's placement and distance.
#[derive(Clone, Copy, Debug)]
pub struct TableMemo<const PATTERNS: usize>([Part<PATTERNS>; 2]);

/// One view's part of a memo.
#[derive(Clone, Copy, Debug)]
struct Part<const PATTERNS: usize> {
    placements: [Packed; PATTERNS],
    /// The entry of the pattern that moved last.
    bit: usize,
    sum: u16,
    moved: u8,
    /// Only their low bits are needed, so they may wrap.
    distances: [u8; PATTERNS],
}

impl<'t, const PATTERNS: usize> TableHeuristic<'t, PATTERNS> {
    /// The heuristic for `puzzle`.
    ///
    /// # Errors
    ///
    /// If the tables are for another shape or another place of the blank, or have more than
    /// `PATTERNS` patterns.
    pub fn new(tables: &'t Tables, puzzle: &Puzzle) -> Result<Self, TableError> {
        let (partition, goal) = (tables.partition(), puzzle.goal());
        if partition.shape() != puzzle.shape() {
            let (found, expected) = (partition.shape().to_string(), puzzle.shape().to_string());
            return Err(TableError::OtherPuzzle { found, expected });
        }
        let found = partition.placed_patterns().count();
        if found > PATTERNS {
            return Err(TableError::TooManyPatterns { found, room: PATTERNS });
        }
        // Any turn that takes the goal's blank to the partition's gives a lower bound. The first
        // and the last are the two that a corner has.
        let mut turns = Symmetry::all(puzzle.shape())
            .filter(|turn| turn.of_cell(goal.blank()) == partition.blank);
        let first = turns.next().ok_or(TableError::OtherGoal)?;
        let mirror = turns.last();
        let views =
            Box::new([first, mirror.unwrap_or(first)].map(|turn| View::new(tables, goal, turn)));
        Ok(Self { views, view_count: 1 + usize::from(mirror.is_some()), patterns: found })
    }

    /// The same heuristic without the mirror image: half the lookups, and a weaker estimate.
    #[must_use]
    pub fn without_reflection(self) -> Self {
        Self { view_count: 1, ..self }
    }

    #[inline(always)]
    fn for_each_view(
        &self,
        memo: &mut TableMemo<PATTERNS>,
        apply: impl Fn(&View<'t, PATTERNS>, &mut Part<PATTERNS>),
    ) {
        apply(&self.views[0], &mut memo.0[0]);
        if self.view_count > 1 {
            apply(&self.views[1], &mut memo.0[1]);
        }
    }

    /// For a board that can reach the goal, each pattern's tiles and their distance from home.
    ///
    /// # Panics
    ///
    /// It may panic if the board does not have the tables' shape.
    pub fn breakdown(&self, board: &Board) -> Vec<(Vec<crate::Tile>, u32)> {
        let cells = board.cells_of_tiles();
        let describe = |lookup: &Lookup<'_>| {
            (lookup.tiles.iter().copied().map(crate::Tile).collect(), lookup.find(&cells).1)
        };
        self.views[0].lookups[..self.patterns].iter().map(describe).collect()
    }
}

impl<'t, const PATTERNS: usize> View<'t, PATTERNS> {
    fn new(tables: &'t Tables, goal: &Board, turn: Symmetry) -> Self {
        let shape = goal.shape();
        let (mut lookups, mut pattern_of) = (Vec::new(), [0; SPAN]);
        for pattern in tables.partition().placed_patterns() {
            let (standard, second_turn) = pattern.standard(shape);
            let mut sources = tables.sources.iter().zip(tables.database.tables());
            let ((_, layout), table) = sources
                .find(|((source, _), _)| *source == standard)
                .expect("each pattern has a table");
            let mut cells = [0; SPAN];
            let mut tile_at = [0; Partition::MAX_CELLS];
            for (cell, &tile) in goal.tiles().iter().enumerate() {
                let image = second_turn.of_cell(turn.of_cell(cell));
                (cells[cell], tile_at[image]) = (image as u8, tile);
            }
            let tiles: Vec<u8> = members(standard.homes).map(|home| tile_at[home]).collect();
            tiles.iter().for_each(|&tile| pattern_of[usize::from(tile)] = lookups.len() as u8);
            let (bits, depth) = (table.bytes(), table.histogram().len());
            lookups.push(Lookup { bits, layout, cells, goal: standard, tiles, depth });
        }
        Self { lookups: std::array::from_fn(|at| lookups[at % lookups.len()].clone()), pattern_of }
    }

    /// Moves the one pattern that has the tile, and starts fetching its new entry.
    #[inline(always)]
    fn begin(&self, part: &mut Part<PATTERNS>, slide: &Slide) {
        let pattern = self.pattern_of[usize::from(slide.tile) % SPAN];
        let at = usize::from(pattern) % PATTERNS;
        let lookup = &self.lookups[at];
        let [from, to] =
            [slide.from(), slide.to()].map(|cell| usize::from(lookup.cells[cell % SPAN]));
        let (placement, bit) = lookup.layout.slide(part.placements[at].placement(), from, to);
        prefetch(lookup.bits, bit / 8);
        (part.placements[at], part.moved, part.bit) = (Packed::new(placement), pattern, bit);
    }

    /// Reads that entry. One more and one less differ in bit 1, which is the bit that it holds.
    #[inline(always)]
    fn settle(&self, part: &mut Part<PATTERNS>) {
        let at = usize::from(part.moved) % PATTERNS;
        let further = u32::from(part.distances[at]) + 1;
        let drop = (self.lookups[at].stored(part.bit) ^ further) & 2;
        part.distances[at] = further.wrapping_sub(drop) as u8;
        part.sum = part.sum.wrapping_add(1).wrapping_sub(drop as u16);
    }
}

impl Lookup<'_> {
    /// Bit 1 of an entry's distance, in its place.
    #[inline(always)]
    fn stored(&self, bit: usize) -> u32 {
        (u32::from(self.bits[bit / 8]) >> (bit % 8) & 1) << 1
    }

    /// A board's placement and distance, given each tile's cell.
    fn find(&self, cells_of_tiles: &[u8]) -> (Placement, u32) {
        let cell_of = |tile: u8| {
            usize::from(self.cells[usize::from(cells_of_tiles[usize::from(tile)]) % SPAN])
        };
        let occupied: Cells = self.tiles.iter().map(|&tile| 1 << cell_of(tile)).sum();
        let mut sequence = [0; Partition::MAX_PATTERN];
        for (number, &tile) in (0..).zip(&self.tiles) {
            sequence[(occupied & ((1 << cell_of(tile)) - 1)).count_ones() as usize] = number;
        }
        let placement = Placement { occupied, order: Order::new(&sequence) };
        (placement, self.walk_home(placement, cell_of(0)).unwrap_or(0))
    }

    /// Counts the moves of a walk that always goes downhill. There is none from an unsolvable board.
    fn walk_home(&self, mut placement: Placement, mut blank: usize) -> Option<u32> {
        let layout = self.layout;
        let bit = layout.bit(layout.record(placement.occupied).cohort(blank), placement.order);
        let parity = layout.parity(placement.occupied) ^ layout.parity(self.goal.homes);
        let modulo_four = self.stored(bit) | parity as u32;
        for moves in 0..self.depth as u32 {
            let region = layout.frame.region(placement.occupied, blank);
            if (placement.occupied, layout.orders.rank(placement.order), region)
                == (self.goal.homes, 0, self.goal.region)
            {
                return Some(moves);
            }
            let wanted = modulo_four.wrapping_sub(moves + 1) & 2;
            (placement, blank) =
                layout.moves(placement.occupied, region).find_map(|(from, to)| {
                    let (next, bit) = layout.slide(placement, from, to);
                    (self.stored(bit) == wanted).then_some((next, from))
                })?;
        }
        None
    }
}

impl<const PATTERNS: usize> Heuristic<Puzzle> for TableHeuristic<'_, PATTERNS> {
    type Memo = TableMemo<PATTERNS>;
    const WAITS_FOR_MEMORY: bool = true;

    fn init(&self, board: &Board) -> Self::Memo {
        let placements = [Packed::default(); PATTERNS];
        let mut parts =
            [Part { placements, bit: 0, sum: 0, moved: 0, distances: [0; PATTERNS] }; 2];
        let cells = board.cells_of_tiles();
        for (view, part) in self.views[..self.view_count].iter().zip(&mut parts) {
            for (at, lookup) in view.lookups[..self.patterns].iter().enumerate() {
                let (placement, distance) = lookup.find(&cells);
                (part.placements[at], part.distances[at]) =
                    (Packed::new(placement), distance as u8);
                part.sum = part.sum.wrapping_add(distance as u16);
            }
        }
        TableMemo(parts)
    }

    #[inline]
    fn update(&self, memo: &mut Self::Memo, _child: &Board, slide: &Slide) {
        self.for_each_view(memo, |view, part| view.begin(part, slide));
        self.settle(memo);
    }

    #[inline(always)]
    fn foresee(
        &self,
        memo: &mut Self::Memo,
        puzzle: &Puzzle,
        board: &mut Board,
        direction: &Direction,
        _slack: u32,
    ) -> u32 {
        let slide = puzzle.slide(board, *direction);
        self.for_each_view(
            memo,
            #[inline(always)]
            |view, part| view.begin(part, &slide),
        );
        1
    }

    #[inline(always)]
    fn settle(&self, memo: &mut Self::Memo) {
        self.for_each_view(
            memo,
            #[inline(always)]
            |view, part| view.settle(part),
        );
    }

    #[inline(always)]
    fn value(&self, TableMemo([board, mirror]): &Self::Memo) -> u32 {
        board.sum.max(mirror.sum).into()
    }
}
