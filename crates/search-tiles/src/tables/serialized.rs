//! The form in which serde sees a partition. It comes back through its constructor.

use serde::{Deserialize, Serialize};

use super::{Partition, TableError};
use crate::{Board, Tile};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Partition")]
pub(super) struct Patterns {
    goal: Board,
    patterns: Vec<Vec<Tile>>,
}

impl From<Partition> for Patterns {
    fn from(partition: Partition) -> Self {
        Self { goal: partition.goal(), patterns: partition.patterns() }
    }
}

impl TryFrom<Patterns> for Partition {
    type Error = TableError;

    fn try_from(Patterns { goal, patterns }: Patterns) -> Result<Self, TableError> {
        Self::new(&patterns, &goal)
    }
}
