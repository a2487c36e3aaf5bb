//! Tables that belong together.

use serde::{Deserialize, Serialize};

use crate::Table;

/// What a [`Database`] is for. Its user compares this with what it needs before any lookup.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Description {
    /// The state space, such as `tiles 4x4`.
    pub puzzle: String,
    /// The goal state.
    pub goal: Vec<u32>,
    /// What each abstraction keeps: for sliding tiles, a list of tiles.
    pub patterns: Vec<Vec<u32>>,
}

impl Description {
    /// Puts a description together.
    pub fn new(puzzle: impl Into<String>, goal: Vec<u32>, patterns: Vec<Vec<u32>>) -> Self {
        Self { puzzle: puzzle.into(), goal, patterns }
    }
}

/// The tables of one heuristic. Clones share memory.
#[derive(Clone, Debug)]
pub struct Database {
    description: Description,
    tables: Vec<Table>,
}

impl Database {
    /// Puts a database together.
    pub fn new(description: Description, tables: Vec<Table>) -> Self {
        Self { description, tables }
    }

    /// What the tables are for.
    pub fn description(&self) -> &Description {
        &self.description
    }

    /// The tables.
    pub fn tables(&self) -> &[Table] {
        &self.tables
    }

    /// The size of all the tables.
    pub fn bytes(&self) -> usize {
        self.tables.iter().map(|table| table.bytes().len()).sum()
    }
}
