//! Sets of cells, and the turns and flips of a board.

use crate::Shape;

/// A bit for each cell.
pub(super) type Cells = u64;

/// The cells of a set, lowest first.
#[inline]
pub(super) fn members(mut cells: Cells) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (cells != 0).then(|| cells.trailing_zeros() as usize)?;
        cells &= cells - 1;
        Some(first)
    })
}

/// A shape's edges, for moving whole sets of cells by a step.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub(super) all: Cells,
    left_column: Cells,
    width: usize,
}

impl Frame {
    pub(super) fn new(shape: Shape) -> Self {
        let left_column = (0..shape.height()).fold(0, |set, y| set | 1 << (y * shape.width()));
        Self { all: (1 << shape.cells()) - 1, left_column, width: shape.width() }
    }

    /// The cells that are next to any of `cells`.
    #[inline]
    pub(super) fn around(self, cells: Cells) -> Cells {
        let sideways = (cells << 1 & !self.left_column) | (cells & !self.left_column) >> 1;
        (sideways | cells << self.width | cells >> self.width) & self.all
    }

    /// The cells that the blank can reach from `start` without moving a tile on `occupied`.
    #[inline]
    pub(super) fn region(self, occupied: Cells, start: usize) -> Cells {
        let mut region = 1 << start;
        loop {
            let grown = region | self.around(region) & !occupied;
            if grown == region {
                return region;
            }
            region = grown;
        }
    }

    /// The regions that the tiles on `occupied` leave, in order of their lowest cells.
    #[inline]
    pub(super) fn regions(self, occupied: Cells) -> impl Iterator<Item = Cells> {
        let mut left = self.all & !occupied;
        std::iter::from_fn(move || {
            let region = self.region(occupied, members(left).next()?);
            left &= !region;
            Some(region)
        })
    }
}

/// A turn or flip that maps a board onto itself.
#[derive(Clone, Copy, Debug)]
pub(super) struct Symmetry {
    shape: Shape,
    flips_x: bool,
    flips_y: bool,
    transposes: bool,
}

impl Symmetry {
    /// The identity first, and the half turn second.
    pub(super) fn all(shape: Shape) -> impl Iterator<Item = Self> + Clone {
        let transpositions =
            [false, true].into_iter().filter(move |&t| !t || shape.width() == shape.height());
        transpositions.flat_map(move |transposes| {
            let flips = [(false, false), (true, true), (true, false), (false, true)];
            flips.map(|(flips_x, flips_y)| Self { shape, flips_x, flips_y, transposes })
        })
    }

    pub(super) fn of_cell(self, cell: usize) -> usize {
        let (x, y) = self.shape.locate(cell);
        let x = if self.flips_x { self.shape.width() - 1 - x } else { x };
        let y = if self.flips_y { self.shape.height() - 1 - y } else { y };
        if self.transposes { x * self.shape.width() + y } else { y * self.shape.width() + x }
    }

    pub(super) fn of_cells(self, cells: Cells) -> Cells {
        members(cells).fold(0, |image, cell| image | 1 << self.of_cell(cell))
    }
}
