//! One pattern of a board, looked up in the table of its image.

use search_store::prefetch;

use super::layout::{Layout, Placement};
use super::orders::Order;
use super::partition::{Partition, Pattern};
use super::shelf::Shelf;
use super::symmetry::{Cells, members};
use crate::Board;

/// A power of two above the most cells, so that masking an index replaces a bounds check.
pub(super) const SPAN: usize = 64;

/// A pattern's [`Placement`] and the two low bits of its distance, in one word.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Position(u64);

impl Position {
    /// The distance is in the top bits, so that it wraps.
    const DISTANCE_SHIFT: u32 = 62;

    #[inline(always)]
    fn new(placement: Placement, distance: u32) -> Self {
        let distance = u64::from(distance) << Self::DISTANCE_SHIFT;
        Self(distance | placement.occupied << Order::BITS | u64::from(placement.order.0))
    }

    #[inline(always)]
    fn placement(self) -> Placement {
        Placement {
            occupied: (self.0 >> Order::BITS) % (1 << Partition::MAX_CELLS),
            order: Order(self.0 as u32 % (1 << Order::BITS)),
        }
    }

    #[inline(always)]
    fn distance(self) -> u32 {
        (self.0 >> Self::DISTANCE_SHIFT) as u32
    }
}

/// Some tiles of one goal, and their table.
#[derive(Clone)]
pub(super) struct Lookup<'t> {
    bits: &'t [u8],
    layout: &'t Layout,
    /// For each cell of the board, the cell that the table knows it as.
    cells: [u8; SPAN],
    goal: Pattern,
    /// The pattern's tiles, in the order of their homes in the table.
    pub(super) tiles: Vec<u8>,
    depth: usize,
}

impl<'t> Lookup<'t> {
    /// The tiles of `goal` whose homes `turn` takes to those of the shelf's table at `place`.
    pub(super) fn new(
        shelf: &'t Shelf,
        place: usize,
        goal: &Board,
        turn: impl Fn(usize) -> usize,
    ) -> Self {
        let (pattern, layout, table) = shelf.table(place);
        let (mut cells, mut tile_at) = ([0; SPAN], [0; Partition::MAX_CELLS]);
        for (cell, &tile) in goal.tiles().iter().enumerate() {
            (cells[cell], tile_at[turn(cell)]) = (turn(cell) as u8, tile);
        }
        let tiles = members(pattern.homes).map(|home| tile_at[home]).collect();
        Self {
            bits: table.bytes(),
            layout,
            cells,
            goal: pattern,
            tiles,
            depth: table.histogram().len(),
        }
    }

    /// Slides one of its tiles, and returns where the new set's record is. Until the entry is read, the distance is taken
    /// to have risen.
    #[inline(always)]
    pub(super) fn slide(&self, position: &mut Position, from: u8, to: u8) -> usize {
        let placement = self.layout.slide(position.placement(), self.cell(from), self.cell(to));
        *position = Position::new(placement, position.distance() + 1);
        self.layout.record_of(placement.occupied)
    }

    /// Starts fetching that record. The blank is on `from`.
    #[inline(always)]
    pub(super) fn prefetch_record(&self, record: usize, from: u8) {
        self.layout.prefetch(record, self.cell(from));
    }

    /// The place of the new entry.
    #[inline(always)]
    pub(super) fn locate(&self, position: Position, record: usize, from: u8) -> usize {
        self.layout.bit(self.layout.cohort(record, self.cell(from)), position.placement().order)
    }

    /// [`slide`](Self::slide) and [`locate`](Self::locate), where the records are few enough to stay in the cache.
    #[inline(always)]
    pub(super) fn slide_and_locate(&self, position: &mut Position, from: u8, to: u8) -> usize {
        let record = self.slide(position, from, to);
        self.locate(*position, record, from)
    }

    /// Starts fetching that entry.
    #[inline(always)]
    pub(super) fn prefetch(&self, bit: usize) {
        prefetch(self.bits, bit / 8);
    }

    #[inline(always)]
    fn cell(&self, on_board: u8) -> usize {
        self.cells[usize::from(on_board) % SPAN].into()
    }

    /// Reads it. One more and one less differ in bit 1, which is the bit that it holds.
    #[inline(always)]
    pub(super) fn is_further(&self, position: &mut Position, bit: usize) -> bool {
        let drop = (self.stored(bit) ^ position.distance()) & 2;
        position.0 ^= u64::from(drop) << Position::DISTANCE_SHIFT;
        drop == 0
    }

    /// Bit 1 of an entry's distance, in its place.
    #[inline(always)]
    fn stored(&self, bit: usize) -> u32 {
        (u32::from(self.bits[bit / 8]) >> (bit % 8) & 1) << 1
    }

    /// A board's position and distance, given each tile's cell.
    pub(super) fn find(&self, cells_of_tiles: &[u8]) -> (Position, u32) {
        let cell_of = |tile: u8| self.cell(cells_of_tiles[usize::from(tile)]);
        let occupied: Cells = self.tiles.iter().map(|&tile| 1 << cell_of(tile)).sum();
        let mut sequence = [0; Partition::MAX_PATTERN];
        for (number, &tile) in (0..).zip(&self.tiles) {
            sequence[(occupied & ((1 << cell_of(tile)) - 1)).count_ones() as usize] = number;
        }
        let placement = Placement { occupied, order: Order::new(&sequence[..self.tiles.len()]) };
        let distance = self.walk_home(placement, cell_of(0)).unwrap_or(0);
        (Position::new(placement, distance), distance)
    }

    /// Counts the moves of a walk that always goes downhill. There is none from an unsolvable board.
    fn walk_home(&self, mut placement: Placement, mut blank: usize) -> Option<u32> {
        let layout = self.layout;
        let bit = layout.bit_of(placement, blank);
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
                    let next = layout.slide(placement, from, to);
                    (self.stored(layout.bit_of(next, from)) == wanted).then_some((next, from))
                })?;
        }
        None
    }
}
