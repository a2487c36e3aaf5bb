//! A heuristic from a distance between any two states.

use search_core::Cost;

use super::guide::Estimator;
use crate::domain::Searchable;

/// The symmetric `distance` to the nearest of some `ends`.
pub(super) struct Nearest<'a, D: Searchable, F> {
    pub(super) domain: &'a D,
    pub(super) ends: &'a [D::State],
    pub(super) distance: F,
}

impl<D: Searchable, F: Fn(&D, &D::State, &D::State) -> D::Cost + Sync> Estimator<D>
    for Nearest<'_, D, F>
{
    fn estimate(&self, state: &D::State) -> D::Cost {
        let distances = self.ends.iter().map(|end| (self.distance)(self.domain, state, end));
        distances.fold(Cost::MAX, Ord::min)
    }

    fn between(&self, from: &D::State, to: &D::State) -> Option<D::Cost> {
        Some((self.distance)(self.domain, from, to))
    }
}
