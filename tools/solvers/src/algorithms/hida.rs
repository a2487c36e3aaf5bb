//! Hierarchical IDA\*, which is IDA\* under the heuristic `hida`.

use crate::Need;
use crate::domain::Searchable;
use crate::engines::{Searcher, Setup, deepening};
use crate::profile::{Family, Guarantee, Guidance, Profile};

pub(super) const PROFILE: Profile = Profile {
    name: "hida",
    aliases: &["hida*"],
    about: "Hierarchical IDA*: optimal, with abstract distances found depth first on demand",
    family: Family::Deepening,
    needs: &[Need::Rules],
    guarantee: Guarantee::Optimal,
    guidance: Guidance::Hierarchy("hida"),
    parameters: &[],
};

pub(super) fn searcher<D: Searchable>(setup: &Setup<'_, D>) -> Searcher<D> {
    deepening::searcher(setup)
}
