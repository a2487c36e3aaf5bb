//! Where a table's bytes live.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::sync::Arc;

use memmap2::{Mmap, MmapOptions};

#[derive(Clone, Debug)]
pub(crate) enum Memory {
    Heap(Arc<Vec<u8>>),
    Mapped(Arc<Mmap>, Range<usize>),
}

impl Memory {
    #[inline]
    pub(crate) fn bytes(&self) -> &[u8] {
        match self {
            Self::Heap(bytes) => bytes,
            Self::Mapped(map, range) => &map[range.clone()],
        }
    }
}

/// Maps a whole file for reading, with its pages ready, since the checksum will read them all.
#[allow(unsafe_code, reason = "mapping lets processes share a table, and start without copying it")]
pub(crate) fn map(file: &File) -> io::Result<Arc<Mmap>> {
    // SAFETY: the bytes must not change while they are mapped. This crate only ever replaces a
    // file by renaming a new one over it, and `Database::open` asks the same of other programs.
    unsafe { MmapOptions::new().populate().map(file) }.map(Arc::new)
}
