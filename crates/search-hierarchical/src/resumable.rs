//! An A\* search that stops when it has closed the state that it was asked about, and carries on
//! from there for the next question (Silver, "Cooperative pathfinding", 2005). Its own heuristic
//! must be consistent, so that a closed state's g is its exact distance.

use std::cell::RefCell;
use std::hash::Hash;

use search_core::{Budget, Cost, Domain, Heuristic, Limit, Predecessors, StateId};
use search_store::{Hashed, Key, Registry, Stacks, push_large};

use crate::effort::{Account, Effort, OnDemand};

#[derive(Clone, Copy)]
struct Node<C> {
    g: C,
    h: C,
    is_closed: bool,
}

pub(crate) struct Resumable<'d, D: Domain> {
    space: &'d D,
    is_backward: bool,
    /// Where the search starts; they are opened at the first question.
    sources: Vec<D::State>,
    ids: Hashed<D>,
    nodes: Vec<Node<D::Cost>>,
    open: Stacks,
    /// The f of the state that was expanded last.
    floor: D::Cost,
    next: Vec<(D::State, D::Cost)>,
}

impl<'d, D: Predecessors<State: Eq + Hash>> Resumable<'d, D> {
    pub(crate) fn new(space: &'d D, sources: Vec<D::State>, is_backward: bool) -> Self {
        Self {
            space,
            is_backward,
            sources,
            ids: Hashed::default(),
            nodes: Vec::new(),
            open: Stacks::default(),
            floor: Cost::ZERO,
            next: Vec::new(),
        }
    }

    /// The distance between `state` and the nearest source.
    pub(crate) fn distance(
        &mut self,
        state: &D::State,
        account: &mut Account,
        mut estimate: impl FnMut(&D::State, &mut Account) -> Result<D::Cost, Limit>,
    ) -> Result<D::Cost, Limit> {
        if let Some(limit) = account.effort.limit {
            return Err(limit);
        }
        let mut wanted = self.ids.find(self.space, state);
        self.next.extend(self.sources.drain(..).map(|source| (source, D::Cost::ZERO)));
        loop {
            self.next.iter().for_each(|(reached, _)| self.ids.expect(reached));
            for (reached, g) in self.next.drain(..) {
                let id = self.ids.register(self.space, &reached);
                if id.index() == self.nodes.len() {
                    wanted = wanted.or((reached == *state).then_some(id));
                    // States that cannot lie on the way come last, but still in order of distance.
                    let h = estimate(&reached, account)?.min(D::Cost::huge());
                    push_large(&mut self.nodes, Node { g: D::Cost::MAX, h, is_closed: false });
                    account.effort.entries += 1;
                }
                let node = &mut self.nodes[id.index()];
                if g < node.g && !node.is_closed {
                    node.g = g;
                    self.open.push(Key::new(g.plus(node.h), g, id.0));
                }
            }
            // No state can be reached with an f under the floor, so there is no need to wait until the
            // wanted one is closed (Leighton, Ruml and Holte 2011).
            if let Some(node) = wanted
                .map(|id| self.nodes[id.index()])
                .filter(|node| node.g.plus(node.h) <= self.floor)
            {
                return Ok(node.g);
            }
            let Some(id) = self.open.pop().map(|key| StateId(key.item())) else {
                return Ok(D::Cost::MAX);
            };
            let node = &mut self.nodes[id.index()];
            if std::mem::replace(&mut node.is_closed, true) {
                continue;
            }
            self.floor = node.g.plus(node.h).max(self.floor);
            account.spend()?;
            let (g, next) = (node.g, &mut self.next);
            self.ids.with_state(self.space, id, |state| {
                if self.is_backward {
                    next.extend(
                        self.space.predecessors(state).map(|(parent, cost)| (parent, g.plus(cost))),
                    );
                } else {
                    self.space.for_each_successor(state, |child, cost| {
                        next.push((child.clone(), g.plus(cost)))
                    });
                }
            });
            account.effort.stats.generated += next.len() as u64;
        }
    }
}

/// Reverse resumable A\*: exact distances to the goals of a space, by a search from them that is
/// guided towards the start and goes only as far as the questions need.
///
/// As a heuristic it is for a harder problem with the same states, such as one with other agents
/// in the way. For another state type, call [`distance`](Self::distance) from a closure.
pub struct ReverseResumable<'d, D: Domain, F> {
    search: RefCell<(Resumable<'d, D>, Account)>,
    from_start: F,
}

impl<'d, D: Predecessors<State: Eq + Hash>, F: Fn(&D::State) -> D::Cost>
    ReverseResumable<'d, D, F>
{
    /// `from_start` is a consistent estimate of the cost from the start to a state.
    pub fn new(space: &'d D, goals: impl IntoIterator<Item = D::State>, from_start: F) -> Self {
        let search = Resumable::new(space, goals.into_iter().collect(), true);
        Self { search: RefCell::new((search, Account::new::<D::State>())), from_start }
    }

    /// The cost from `state` to the nearest goal.
    pub fn distance(&self, state: &D::State) -> D::Cost {
        let (search, account) = &mut *self.search.borrow_mut();
        search
            .distance(state, account, |state, _| Ok((self.from_start)(state)))
            .unwrap_or(D::Cost::ZERO)
    }
}

impl<D: Domain, F> OnDemand for ReverseResumable<'_, D, F> {
    fn limit(&self, budget: &Budget) {
        self.search.borrow_mut().1.limit(budget);
    }
    fn effort(&self) -> Effort {
        self.search.borrow().1.effort
    }
}

impl<D, B, F> Heuristic<B> for ReverseResumable<'_, D, F>
where
    D: Predecessors<State: Eq + Hash>,
    B: Domain<State = D::State, Cost = D::Cost>,
    F: Fn(&D::State) -> D::Cost,
{
    type Memo = D::Cost;

    fn init(&self, state: &D::State) -> D::Cost {
        self.distance(state)
    }
    fn value(&self, &memo: &D::Cost) -> D::Cost {
        memo
    }
}
