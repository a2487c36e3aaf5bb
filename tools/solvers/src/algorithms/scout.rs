//! An agent that follows where a simulated PALMA has been.

use search_realtime::{LssLrta, Scout};

use crate::domain::Searchable;
use crate::engines::planner::{self, AnyPlanner};
use crate::engines::{Searcher, Setup, walk};
use crate::profile::{Family, Guarantee, Guidance, Profile};
use crate::{Need, Parameter};

pub(super) const PROFILE: Profile = Profile {
    name: "scout",
    aliases: &[],
    about: "An agent that simulates PALMA ahead of its moves, and walks far less",
    family: Family::Agent,
    needs: &[Need::Undirected, Need::PositiveCosts, Need::OneStart],
    guarantee: Guarantee::Arrives,
    guidance: Guidance::Chosen,
    parameters: &[Parameter::Lookahead, Parameter::Representative, Parameter::Sense],
};

pub(super) fn searcher<D: Searchable>(setup: &Setup<'_, D>) -> Searcher<D> {
    let lookahead = setup.lookahead();
    let palma = planner::palma(setup, AnyPlanner::LssLrta(LssLrta::new(lookahead)));
    walk::searcher(Scout::new(setup.domain, palma, lookahead, D::Registry::default()), setup)
}
