//! Dijkstra's algorithm, which is A\* with no heuristic.

use crate::Parameter;
use crate::domain::Searchable;
use crate::engines::{Searcher, Setup, best_first};
use crate::profile::{Family, Guarantee, Guidance, Profile};

pub(super) const PROFILE: Profile = Profile {
    name: "dijkstra",
    aliases: &["ucs", "uniform-cost"],
    about: "Dijkstra's algorithm: optimal, with no heuristic",
    family: Family::OneWay,
    needs: &[],
    guarantee: Guarantee::Optimal,
    guidance: Guidance::Blind,
    parameters: &[Parameter::CanonicalOrdering],
};

pub(super) fn searcher<D: Searchable>(setup: &Setup<'_, D>) -> Searcher<D> {
    best_first::searcher(best_first::engine(setup))
}
