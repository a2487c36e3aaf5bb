//! Breadth-first search from both ends: Shah's approach 1.

use crate::Need;
use crate::domain::Searchable;
use crate::engines::bidirectional::{self, Method};
use crate::engines::{Searcher, Setup};
use crate::profile::{Family, Guarantee, Guidance, Profile};

pub(super) const PROFILE: Profile = Profile {
    name: "bi-blind",
    aliases: &["bi-bfs"],
    about: "Bidirectional breadth-first search: optimal, for unit costs",
    family: Family::Bidirectional,
    needs: &[Need::Predecessors, Need::UniformCosts],
    guarantee: Guarantee::Optimal,
    guidance: Guidance::Blind,
    parameters: &[],
};

pub(super) fn searcher<D: Searchable>(setup: &Setup<'_, D>) -> Searcher<D> {
    bidirectional::if_reversible(setup, Method::FrontToEnd)
}
