//! Sliding tiles, one row or column after another.

use search_core::Search;
use search_tiles::{Puzzle, Subgoals};

use crate::Need;
use crate::domain::Searchable;
use crate::engines::{Searcher, Setup, only_on};
use crate::profile::{Family, Guarantee, Guidance, Profile};

pub(super) const PROFILE: Profile = Profile {
    name: "subgoals",
    aliases: &[],
    about: "Rows and columns in turn: any board at once, in many moves",
    family: Family::Specialist,
    needs: &[Need::SlidingTiles],
    guarantee: Guarantee::AnyPath,
    guidance: Guidance::Absent,
    parameters: &[],
};

pub(super) fn searcher<D: Searchable>(setup: &Setup<'_, D>) -> Searcher<D> {
    only_on(setup, Need::SlidingTiles, |_: &Puzzle| {
        Box::new(|query| {
            let problem = query.problem.domain().problem(*query.problem.start());
            let problem = problem.map_err(|_| Need::SlidingTiles)?;
            Ok(Subgoals.search_metered(&problem, query.meter)?.into())
        })
    })
}
