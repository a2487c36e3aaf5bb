//! Landmarks, for spaces that number their states.

use anyhow::Result;
use search_bidirectional::Goals;
use search_classic::Landmarks;
use search_core::{Blind, Cost, Heuristic, Indexed, Predecessors};

use super::{Borrower, Choice, Guide, HeuristicEntry, HeuristicRequest, Plain};
use crate::domain::Searchable;
use crate::model::Model;
use crate::tables::Size;

/// How many landmarks `landmarks` alone stands for.
const USUAL_COUNT: u8 = 8;

/// `landmarks[:N]`. They lie in the part of the space that the first problem's start can reach.
pub(crate) const fn entry<M: Model<D>, D: Searchable + Indexed + Predecessors>()
-> HeuristicEntry<M, D> {
    HeuristicEntry { usage: "landmarks[:N]", choose }
}

fn choose<M: Model<D>, D: Searchable + Indexed + Predecessors>(
    request: &HeuristicRequest<'_, M>,
) -> Result<Choice<M, D>> {
    let count = request.parse_argument(str::parse::<u8>, "0 to 255 landmarks")?;
    let (count, model) = (count.unwrap_or(USUAL_COUNT), request.model.clone());
    let name = format!("landmarks:{count}");
    if model.problem_count() == 0 {
        return Ok(Choice::new(name, |_, borrower| borrower(Guide::Blind)));
    }
    let (domain, seed) = (request.model.domain(), model.problem(0)?.start().clone());
    let key = format!("{name} {} {:?}", domain.revision(), domain.id(&seed));
    let size = Size {
        what: format!("{count} landmarks"),
        peak_bytes: Landmarks::bytes(domain, count) as u64,
    };
    let forward = request
        .spec
        .tables
        .compute(key, size, move || Ok(Landmarks::choose(model.domain(), &seed, count)));
    let (backward, waited_for) = (forward.clone(), forward.clone());
    let choice = Choice::<M, D>::new(name, move |context, borrower| {
        lend(
            context.wait_for(&forward)?,
            context.problem.domain(),
            context.problem.goal().states(),
            borrower,
        )
    });
    Ok(choice.waiting_for(waited_for).backward(move |context, borrower| {
        let (domain, starts) =
            (context.problem.domain(), Vec::from_iter(context.problem.starts().cloned()));
        if domain.is_undirected() {
            lend(context.wait_for(&backward)?, domain, &starts, borrower)
        } else {
            Ok(())
        }
    }))
}

/// Lends the estimate to the nearest of `ends`, which is never below the domain's own distance.
fn lend<D: Searchable + Indexed>(
    landmarks: &Landmarks<D::Cost>,
    domain: &D,
    ends: &[D::State],
    borrower: Borrower<'_, D>,
) -> Result<()> {
    let toward = ends
        .iter()
        .map(|end| landmarks.toward(domain, end, Blind))
        .collect::<Result<Vec<_>, _>>()?;
    borrower(Guide::Erased(&Plain(|state: &D::State| {
        let estimates = toward.iter().zip(ends);
        let estimates = estimates
            .map(|(toward, end)| toward.estimate(state).max(domain.own_distance(state, end)));
        estimates.fold(Cost::MAX, Ord::min)
    })))
}
