//! Heuristics: their names, what a space offers under them, and those that several spaces share.

mod choice;
mod distance;
mod guide;
pub(crate) mod hierarchy;
pub(crate) mod landmarks;
mod name;
pub(crate) mod rules;

use std::sync::Arc;

use anyhow::Result;

use crate::domain::Searchable;
use crate::job::Order;
use crate::model::Model;
use crate::{Refusal, error_message};
pub(crate) use choice::{Borrower, Call, Choice};
pub(crate) use guide::{Estimator, Guide, Plain, Tuned};
pub use name::HeuristicName;

/// A row of a space's table of heuristics.
pub(crate) struct Offer<M, D: Searchable> {
    /// `NAME`, or `NAME[:ARGUMENT]` if it takes one.
    pub(crate) usage: &'static str,
    /// The heuristic, or why it does not suit the problems or the algorithm.
    pub(crate) choose: fn(&Wish<'_, M>) -> Result<Choice<M, D>>,
}

/// What an [`Offer`] is asked for.
pub(crate) struct Wish<'w, M> {
    pub(crate) model: &'w Arc<M>,
    pub(crate) name: &'w str,
    pub(crate) argument: Option<&'w str>,
    pub(crate) order: &'w Order,
}

impl<M, D: Searchable> Offer<M, D> {
    pub(crate) fn name(&self) -> &'static str {
        self.usage.split('[').next().unwrap_or_default()
    }
}

/// How the heuristics of the model `M` are written.
pub(crate) fn usages<M: Model<D>, D: Searchable>() -> Vec<&'static str> {
    ["none"].into_iter().chain(M::HEURISTICS.iter().map(|offer| offer.usage)).collect()
}

/// The heuristic that `wanted` names, for the problems of `model`.
pub(crate) fn choose<M: Model<D>, D: Searchable>(
    model: &Arc<M>,
    wanted: &HeuristicName,
    order: &Order,
) -> Result<Choice<M, D>, Refusal> {
    match wanted {
        HeuristicName::Offered { name, argument: None } if name == "none" => Ok(Choice::blind()),
        HeuristicName::Offered { name, argument } => {
            let fits = |offer: &&Offer<M, D>| {
                offer.name() == name && (argument.is_none() || offer.usage.contains(':'))
            };
            let Some(offer) = M::HEURISTICS.iter().find(fits) else {
                let (wanted, all) =
                    (search_io::quoted(&wanted.to_string()), usages::<M, D>().join(", "));
                return Err(Refusal::Heuristic(format!(
                    "there is no heuristic {wanted} here; the heuristics are {all}"
                )));
            };
            let wish = Wish { model, name, argument: argument.as_deref(), order };
            (offer.choose)(&wish)
                .map_err(|error| Refusal::Heuristic(format!("{wanted}: {}", error_message(&error))))
        }
        HeuristicName::File(file) => {
            let opened = M::open_tables(model, file, order);
            opened.map_err(|error| Refusal::Tables(error_message(&error)))
        }
        HeuristicName::Max(parts) => {
            let parts = parts
                .iter()
                .map(|part| choose(model, part, order))
                .collect::<Result<Vec<_>, _>>()?;
            let names: Vec<&str> = parts.iter().map(|part| &*part.name).collect();
            let name = format!("max({})", names.join(","));
            Ok(parts
                .into_iter()
                .reduce(|first, next| first.max(next, &name))
                .unwrap_or_else(Choice::blind))
        }
    }
}
