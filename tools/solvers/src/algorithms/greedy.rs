//! Greedy best-first search.

use crate::Parameter;
use crate::domain::Searchable;
use crate::engines::{Searcher, Setup, best_first};
use crate::profile::{Family, Guarantee, Guidance, Profile};

pub(super) const PROFILE: Profile = Profile {
    name: "greedy",
    aliases: &["gbfs", "best-first"],
    about: "Greedy best-first search: quick, and not optimal",
    family: Family::OneWay,
    needs: &[],
    guarantee: Guarantee::AnyPath,
    guidance: Guidance::Chosen,
    parameters: &[Parameter::CanonicalOrdering],
};

pub(super) fn searcher<D: Searchable>(setup: &Setup<'_, D>) -> Searcher<D> {
    best_first::searcher(best_first::engine(setup).greedy())
}
