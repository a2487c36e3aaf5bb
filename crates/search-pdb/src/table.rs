//! One table of distances.

use std::fmt;
use std::sync::Arc;

use crate::memory::Memory;

/// How a table stores a distance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum Encoding {
    /// One byte an entry: the distance itself.
    Bytes,
    /// One bit an entry, lowest first: bit 1 of the distance. Where every move changes the distance
    /// by exactly one, that is enough to tell from a neighbour's distance which way it went.
    Differences,
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Bytes => "1 byte an entry",
            Self::Differences => "1 bit an entry",
        })
    }
}

/// Distances by index. What an index means is up to whoever built the table. Clones share memory.
#[derive(Clone, Debug)]
pub struct Table {
    pub(crate) encoding: Encoding,
    pub(crate) memory: Memory,
    pub(crate) histogram: Vec<u64>,
}

impl Table {
    /// A table of `bytes`, in which `histogram[d]` entries have distance `d`.
    pub fn new(encoding: Encoding, bytes: Vec<u8>, histogram: Vec<u64>) -> Self {
        Self { encoding, memory: Memory::Heap(Arc::new(bytes)), histogram }
    }

    /// How the distances are stored.
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// The encoded distances.
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        self.memory.bytes()
    }

    /// For each distance, the number of entries that have it.
    pub fn histogram(&self) -> &[u64] {
        &self.histogram
    }
}
