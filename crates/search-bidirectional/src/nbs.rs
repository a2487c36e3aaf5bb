//! Near-optimal bidirectional search (Chen, Holte, Zilles and Sturtevant 2017).
//!
//! A path through a forward state u and a backward state v costs at least the largest of f(u), f(v)
//! and g(u) + g(v). NBS expands both states of the pair for which that is least. A state *waits*, in
//! order of f, until the bound has reached its f; then it is *ready*, in order of g.

use search_core::{Cost, Limit, Observer, Predecessors, StateId};
use search_store::{Key, Registry, Stacks};

use crate::Side;
use crate::trees::Query;

pub(crate) fn search<D: Predecessors, R: Registry<D>, O: Observer<D::State, D::Cost>>(
    query: &mut Query<'_, D, R, O>,
    roots: Vec<(Side, StateId)>,
    ahead: impl Fn(Side, &D::State) -> D::Cost,
) -> Result<(), Limit> {
    let h = |query: &Query<'_, D, R, O>, side, id| query.with_state(id, |state| ahead(side, state));
    let f = |query: &Query<'_, D, R, O>, side, id| query.g(side, id).plus(h(query, side, id));
    let wait = |query: &Query<'_, D, R, O>, waiting: &mut Stacks, side, id: StateId| {
        if let Some(f) = query.promise(query.g(side, id), h(query, side, id)) {
            waiting.push(Key::new(f, query.g(side, id), id.0));
        }
    };
    let first = |query: &Query<'_, D, R, O>, queue: &mut Stacks, side| loop {
        let id = StateId(queue.peek()?.item());
        if query.is_open(side, id) {
            return Some(id);
        }
        queue.pop();
    };
    let (mut waiting, mut ready): ([Stacks; 2], [Stacks; 2]) = Default::default();
    roots.into_iter().for_each(|(side, id)| wait(query, &mut waiting[side as usize], side, id));
    let mut bound = D::Cost::ZERO;
    while bound < query.best {
        let pair = Side::BOTH.map(|side| first(query, &mut ready[side as usize], side));
        let through_pair = pair[0]
            .zip(pair[1])
            .map_or(Cost::MAX, |(u, v)| query.g(Side::Forward, u).plus(query.g(Side::Backward, v)));
        let next = Side::BOTH.map(|side| {
            first(query, &mut waiting[side as usize], side).map(|id| (f(query, side, id), id))
        });
        if (0..2).any(|side| pair[side].is_none() && next[side].is_none()) {
            return Ok(());
        }
        // A state whose f equals the bound is made ready only if no pair can be had without it.
        let is_due = |f: D::Cost| f < bound || (f == bound && through_pair > bound);
        let due =
            Side::BOTH.map(|side| Some(side).zip(next[side as usize].filter(|&(f, _)| is_due(f))));
        for &(side, (_, id)) in due.iter().flatten() {
            waiting[side as usize].pop();
            ready[side as usize].push(Key::new(query.g(side, id), Cost::ZERO, id.0));
        }
        if due.iter().any(Option::is_some) {
            continue;
        }
        if through_pair > bound {
            bound = next.iter().flatten().map(|&(f, _)| f).fold(through_pair, Ord::min);
            continue;
        }
        query.prove(bound);
        for (side, id) in Side::BOTH.into_iter().zip(pair.into_iter().flatten()) {
            query.check(|| waiting.iter().chain(&ready).map(Stacks::bytes).sum())?;
            query
                .expand(side, id, |query, id| wait(query, &mut waiting[side as usize], side, id))?;
        }
    }
    query.drop_the_rest();
    Ok(())
}
