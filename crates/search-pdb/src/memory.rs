//! Where a table's bytes live.

use std::ops::Range;
use std::sync::Arc;

use crate::contents::Contents;

#[derive(Clone)]
pub(crate) enum Memory {
    Heap(Arc<Vec<u8>>),
    File(Arc<Contents>, Range<usize>),
}

impl Memory {
    #[inline]
    pub(crate) fn bytes(&self) -> &[u8] {
        match self {
            Self::Heap(bytes) => bytes,
            Self::File(contents, range) => &contents.bytes()[range.clone()],
        }
    }
}
