//! The experiments on sliding tiles.

pub(crate) mod conflicts;
pub(crate) mod heuristics;
pub(crate) mod korf;
mod study;
