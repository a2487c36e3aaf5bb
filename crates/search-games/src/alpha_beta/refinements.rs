//! What may be added to plain alpha-beta.

/// One addition to plain alpha-beta. Only [`Quiescence`](Self::Quiescence) changes a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "kebab-case"))]
pub enum Refinement {
    /// Search to depth 1, 2, 3 and on, so that a good move is ready whenever time runs out.
    Deepening,
    /// Try moves by their [`priority`](crate::Game::priority).
    StaticOrder,
    /// Try first the move that was best in the previous iteration.
    PreviousOrder,
    /// Remember positions by their [`key`](crate::Game::key).
    Table,
    /// Ask of each move after the first only whether it is better, and solve by such questions alone.
    NullWindows,
    /// Use the game's [`outlook`](crate::Game::outlook) and
    /// [`useful_moves`](crate::Game::useful_moves).
    Knowledge,
    /// Follow [`noisy_moves`](crate::Game::noisy_moves) past the horizon.
    Quiescence,
}

impl Refinement {
    /// Every refinement.
    pub const ALL: &[Self] = &[
        Self::Deepening,
        Self::StaticOrder,
        Self::PreviousOrder,
        Self::Table,
        Self::NullWindows,
        Self::Knowledge,
        Self::Quiescence,
    ];

    /// Its name, in lower case with hyphens.
    pub fn name(self) -> &'static str {
        match self {
            Self::Deepening => "deepening",
            Self::StaticOrder => "static-order",
            Self::PreviousOrder => "previous-order",
            Self::Table => "table",
            Self::NullWindows => "null-windows",
            Self::Knowledge => "knowledge",
            Self::Quiescence => "quiescence",
        }
    }
}

/// A set of [`Refinement`]s, and the size of the table. The default has them all, and 16 MiB.
///
/// ```
/// use search_games::{Refinement, Refinements};
///
/// let chosen = Refinements::ALL.without(Refinement::Quiescence).with_table_bytes(1 << 20);
/// assert!(chosen.has(Refinement::Table) && !chosen.has(Refinement::Quiescence));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Refinements {
    chosen: u16,
    table_bytes: usize,
}

impl Default for Refinements {
    fn default() -> Self {
        Self::ALL
    }
}

impl Refinements {
    /// Every refinement.
    pub const ALL: Self = Self { chosen: u16::MAX, table_bytes: 16 << 20 };
    /// The textbook search.
    pub const NONE: Self = Self { chosen: 0, ..Self::ALL };

    /// These and one more.
    #[must_use]
    pub const fn with(self, refinement: Refinement) -> Self {
        Self { chosen: self.chosen | 1 << refinement as u16, ..self }
    }

    /// These but one.
    #[must_use]
    pub const fn without(self, refinement: Refinement) -> Self {
        Self { chosen: self.chosen & !(1 << refinement as u16), ..self }
    }

    /// Gives the table, if there is one, at most `bytes`. A position takes 16.
    #[must_use]
    pub const fn with_table_bytes(self, bytes: usize) -> Self {
        Self { table_bytes: bytes, ..self }
    }

    /// Whether `refinement` is among them.
    #[inline]
    pub const fn has(self, refinement: Refinement) -> bool {
        self.chosen >> refinement as u16 & 1 == 1
    }

    /// The most that the table takes; 0 if there is none.
    pub const fn table_bytes(self) -> usize {
        if self.has(Refinement::Table) { self.table_bytes } else { 0 }
    }
}
