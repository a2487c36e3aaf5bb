//! Jump point search.

use search_core::Target;
use search_grid::{Grid, JumpPoints};

use crate::Need;
use crate::domain::Searchable;
use crate::engines::{Searcher, Setup, observing, only_on};
use crate::profile::{Family, Guarantee, Guidance, Profile};

pub(super) const PROFILE: Profile = Profile {
    name: "jps",
    aliases: &["jump-point-search"],
    about: "Jump point search: optimal, and the fastest on a grid",
    family: Family::OneWay,
    needs: &[Need::PlainGrid],
    guarantee: Guarantee::Optimal,
    guidance: Guidance::Chosen,
    parameters: &[],
};

pub(super) fn searcher<D: Searchable>(setup: &Setup<'_, D>) -> Searcher<D> {
    only_on(setup, Need::PlainGrid, |grid: &Grid| {
        let mut search = JumpPoints::new(grid);
        Box::new(move |mut query| {
            let goal = *query.problem.goal().only().ok_or(Need::PlainGrid)?;
            let problem = query.problem.clone().with_goal(Target(goal));
            search.start(&problem);
            let outcome = observing!(query: Grid, observer => {
                search.resume_metered(&problem, query.meter, observer)
            });
            Ok(outcome.into())
        })
    })
}
