//! Heuristics: their names, what a space offers under them, and those that several spaces share.

pub(crate) mod automatic;
mod choice;
mod distance;
mod guide;
pub(crate) mod hierarchy;
pub(crate) mod instance;
pub(crate) mod landmarks;
mod name;
pub(crate) mod rules;

use std::sync::Arc;

use anyhow::{Result, anyhow};

use crate::domain::Searchable;
use crate::job::JobSpec;
use crate::model::Model;
use crate::{Refusal, error_message};
pub(crate) use choice::{Borrower, Choice, QueryContext};
pub(crate) use guide::{Estimator, ForDeepening, Guide, Plain, Tuned};
pub use name::HeuristicName;

/// A row of a space's table of heuristics.
pub(crate) struct HeuristicEntry<M, D: Searchable> {
    /// `NAME`, or `NAME[:ARGUMENT]` if it takes one.
    pub(crate) usage: &'static str,
    /// The heuristic, or why it does not suit the problems or the algorithm.
    pub(crate) choose: fn(&HeuristicRequest<'_, M>) -> Result<Choice<M, D>>,
}

/// What a [`HeuristicEntry`] is asked for.
pub(crate) struct HeuristicRequest<'w, M> {
    pub(crate) model: &'w Arc<M>,
    pub(crate) name: &'w str,
    pub(crate) argument: Option<&'w str>,
    pub(crate) spec: &'w JobSpec,
}

impl<M> HeuristicRequest<'_, M> {
    /// What `parse` makes of the argument, if there is one. The error says what was `expected`.
    pub(crate) fn parse_argument<T, E>(
        &self,
        parse: fn(&str) -> Result<T, E>,
        expected: &str,
    ) -> Result<Option<T>> {
        self.argument.map(parse).transpose().map_err(|_| anyhow!("expected {expected}"))
    }
}

/// How the heuristics of the model `M` are written.
pub(crate) fn usages<M: Model<D>, D: Searchable>() -> Vec<&'static str> {
    ["none"].into_iter().chain(M::HEURISTICS.iter().map(|entry| entry.usage)).collect()
}

/// The heuristic that `wanted` names, for the problems of `model`.
pub(crate) fn choose<M: Model<D>, D: Searchable>(
    model: &Arc<M>,
    wanted: &HeuristicName,
    spec: &JobSpec,
) -> Result<Choice<M, D>, Refusal> {
    match wanted {
        HeuristicName::Offered { name, argument: None } if name == "none" => Ok(Choice::blind()),
        HeuristicName::Offered { name, argument } => {
            let offers = Vec::from_iter(M::HEURISTICS.iter().map(|entry| entry.usage));
            let entry = &M::HEURISTICS[find(&offers, wanted)?];
            let request = HeuristicRequest { model, name, argument: argument.as_deref(), spec };
            (entry.choose)(&request).map_err(|error| unfit(wanted, &error))
        }
        HeuristicName::File(file) => {
            let opened = M::open_tables(model, file, spec);
            opened.map_err(|error| Refusal::Tables(error_message(&error)))
        }
        HeuristicName::Max(parts) => {
            let mut largest: Option<Choice<M, D>> = None;
            let mut names = String::new();
            for part in parts {
                let next = choose(model, part, spec)?;
                names = [&*names, if names.is_empty() { "" } else { "," }, &next.name].concat();
                largest = Some(match largest {
                    Some(first) => first.max(next, &["max(", &names, ")"].concat()),
                    None => next,
                });
            }
            Ok(largest.unwrap_or_else(Choice::blind))
        }
    }
}

/// The place of the usage that `wanted` follows.
fn find(usages: &[&str], wanted: &HeuristicName) -> Result<usize, Refusal> {
    let fits = |usage: &&str| {
        matches!(wanted, HeuristicName::Offered { name, argument }
            if usage.split('[').next() == Some(name) && (argument.is_none() || usage.contains(':')))
    };
    usages.iter().position(fits).ok_or_else(|| {
        let (wanted, all) =
            (search_io::quoted(&wanted.to_string()), [&["none"], usages].concat().join(", "));
        Refusal::Heuristic(format!("there is no heuristic {wanted} here; the heuristics are {all}"))
    })
}

fn unfit(wanted: &HeuristicName, error: &anyhow::Error) -> Refusal {
    Refusal::Heuristic(format!("{wanted}: {}", error_message(error)))
}
