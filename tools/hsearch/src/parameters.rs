//! The options that choose an algorithm and set its parameters.

use std::num::NonZeroU32;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use hsearch_solvers::{Algorithm, Prune, Settings, mebibytes, units};
use search_classic::Landmarks;
use search_core::{Indexed, Predecessors, Weight};
use search_realtime::{Horizon, Lookahead, Representative};

use crate::options::Globals;

/// Parses an algorithm's name, offering those that `applies` accepts.
pub(crate) fn algorithm_parser(
    applies: fn(Algorithm) -> bool,
) -> impl TypedValueParser<Value = Algorithm> {
    let offered = Algorithm::ALL.iter().filter(|&&algorithm| applies(algorithm));
    PossibleValuesParser::new(
        offered.map(|known| PossibleValue::new(known.name()).help(known.about())),
    )
    .try_map(|name| name.parse::<Algorithm>())
}

#[derive(Clone, Copy, ValueEnum)]
enum RepresentativeName {
    /// The state nearest the agent, as in the paper
    LeastG,
    /// The state with the least g + h
    LeastF,
    /// The pair of states with the cheapest bridge
    Closest,
}

#[derive(Clone, Copy, ValueEnum)]
enum PruneName {
    /// The state that the agent leaves, if its neighbours are connected without it
    Expendable,
    /// All that the agent has expanded: the agent under PALMA
    Bridged,
}

/// The algorithms' parameters.
#[derive(Args)]
pub(crate) struct Parameters {
    /// The most states that an agent expands for a move [default: 10; no limit for rta and lrta]
    #[arg(long, value_name = "N", value_parser = lookahead, allow_negative_numbers = true)]
    lookahead: Option<Lookahead>,
    /// How many moves ahead rta and lrta look [default: 1, or on tiles 20; with a lookahead or a
    /// deadline, as far as that allows]
    #[arg(long, value_name = "N", value_parser = horizon, allow_negative_numbers = true)]
    horizon: Option<Horizon>,
    /// How long rta and lrta think about each move, such as 1ms
    #[arg(long, value_name = "TIME", value_parser = units::duration)]
    deadline: Option<Duration>,
    /// The w of astar [default: 1] or wlss-lrta [default: 8], or the C of eda [default: 8]
    #[arg(long, value_name = "W", value_parser = units::weight, allow_negative_numbers = true)]
    weight: Option<Weight>,
    /// Add pruning to lss-lrta, wlss-lrta, rtaa or da-lss-lrta
    #[arg(long, value_name = "KIND")]
    prune: Option<PruneName>,
    /// Where palma's bridges end [default: least-g]
    #[arg(long, value_name = "RULE")]
    representative: Option<RepresentativeName>,
    /// Walk up to this many times, keeping what was learned, until nothing changes
    #[arg(long, value_name = "N")]
    trials: Option<NonZeroU32>,
}

impl Parameters {
    pub(crate) fn has_weight(&self) -> bool {
        self.weight.is_some()
    }

    /// The settings for a batch of `problems`. It warns of parameters that `algorithm` does not take.
    pub(crate) fn settings(
        &self,
        algorithm: Algorithm,
        globals: &Globals,
        problems: usize,
    ) -> Settings {
        let mut settings = Settings::new(algorithm);
        settings.prune =
            applicable("prune", self.prune, algorithm.has_planner(), algorithm).map(|name| {
                match name {
                    PruneName::Expendable => Prune::Expendable,
                    PruneName::Bridged => Prune::Bridged,
                }
            });
        let bridges = matches!(algorithm, Algorithm::Palma | Algorithm::Scout)
            || settings.prune == Some(Prune::Bridged);
        settings.representative =
            match applicable("representative", self.representative, bridges, algorithm) {
                None | Some(RepresentativeName::LeastG) => Representative::LeastG,
                Some(RepresentativeName::LeastF) => Representative::LeastF,
                Some(RepresentativeName::Closest) => Representative::Closest,
            };
        let remembers =
            (algorithm.has_planner() && settings.prune.is_none()) || algorithm == Algorithm::Lrta;
        settings.trials =
            applicable("trials", self.trials, remembers, algorithm).unwrap_or(settings.trials);
        settings.lookahead =
            applicable("lookahead", self.lookahead, algorithm.is_agent(), algorithm);
        settings.horizon = applicable("horizon", self.horizon, algorithm.has_horizon(), algorithm);
        settings.deadline =
            applicable("deadline", self.deadline, algorithm.has_horizon(), algorithm);
        settings.weight = applicable("weight", self.weight, algorithm.takes_weight(), algorithm);
        (settings.budget, settings.seed, settings.wants_path) =
            (globals.budget(problems), globals.seed, globals.path);
        settings
    }
}

/// An option's value if it `applies` to the algorithm. If it was given and does not, that is said.
pub(crate) fn applicable<T>(
    flag: &str,
    value: Option<T>,
    applies: bool,
    algorithm: Algorithm,
) -> Option<T> {
    if value.is_some() && !applies {
        tracing::warn!("--{flag} has no effect on {algorithm} here");
    }
    value.filter(|_| applies)
}

/// The landmarks that --landmarks asks for, in the part of the domain that `seed` can reach.
pub(crate) fn measure_landmarks<D: Indexed + Predecessors>(
    domain: &D,
    seed: &D::State,
    count: Option<u8>,
    settings: &Settings,
    globals: &Globals,
) -> anyhow::Result<Option<Landmarks<D::Cost>>> {
    let applies = matches!(settings.algorithm, Algorithm::AStar | Algorithm::Jps);
    let Some(count) = applicable("landmarks", count, applies, settings.algorithm) else {
        return Ok(None);
    };
    let bytes = Landmarks::bytes(domain, count);
    anyhow::ensure!(
        globals.budget(1).memory.is_none_or(|limit| bytes <= limit),
        "{count} landmarks take {}, which is over the memory limit",
        mebibytes(bytes as u64)
    );
    Ok(Some(Landmarks::choose(domain, seed, count)))
}

fn lookahead(text: &str) -> anyhow::Result<Lookahead> {
    let expected = |_| anyhow::anyhow!("expected a whole number from 1 to {}", u32::MAX);
    Ok(Lookahead::new(text.parse().map_err(expected)?)?)
}

fn horizon(text: &str) -> anyhow::Result<Horizon> {
    Ok(Horizon::new(text.parse().unwrap_or(0))?)
}
