//! A plain model of a space, which shares no code with the catalog.

use std::collections::BTreeSet;

use serde_json::Value;

pub(crate) type State = Vec<i32>;

/// A move's name, the state after it, and its cost.
pub(crate) type Move = (String, State, f64);

type Function<T> = Box<dyn Fn(&State) -> T + Sync>;

pub(crate) struct Reference {
    pub(crate) starts: Vec<State>,
    pub(crate) moves: Function<Vec<Move>>,
    pub(crate) is_goal: Function<bool>,
    /// A state as `path` has it.
    pub(crate) show: Function<Value>,
    /// Whether a move counts as one of the domain's, as in Sokoban only a push does.
    pub(crate) counts: fn(&str) -> bool,
}

impl Reference {
    pub(crate) fn new(
        start: &[i32],
        moves: impl Fn(&State) -> Vec<Move> + Sync + 'static,
        is_goal: impl Fn(&State) -> bool + Sync + 'static,
    ) -> Self {
        let show = Box::new(|state: &State| state.clone().into());
        Self {
            starts: vec![start.to_vec()],
            moves: Box::new(moves),
            is_goal: Box::new(is_goal),
            show,
            counts: |_| true,
        }
    }

    /// The least cost of a solution, and the fewest moves.
    pub(crate) fn best(&self) -> (f64, usize) {
        (
            self.least(|(.., cost)| *cost),
            self.least(|(name, ..)| f64::from((self.counts)(name))) as usize,
        )
    }

    fn least(&self, cost: impl Fn(&Move) -> f64) -> f64 {
        let mut open: BTreeSet<(u64, State)> =
            self.starts.iter().map(|start| (0, start.clone())).collect();
        let mut closed = BTreeSet::new();
        loop {
            let (bits, state) = open.pop_first().unwrap();
            if (self.is_goal)(&state) {
                return f64::from_bits(bits);
            }
            if closed.insert(state.clone()) {
                let onward = |next: Move| ((f64::from_bits(bits) + cost(&next)).to_bits(), next.1);
                open.extend((self.moves)(&state).into_iter().map(onward));
            }
        }
    }

    pub(crate) fn count(&self, moves: &[String]) -> usize {
        moves.iter().filter(|name| (self.counts)(name)).count()
    }

    /// Makes the moves, and checks that they go through the path's states. Returns their cost, and
    /// whether they end at a goal.
    pub(crate) fn replay(&self, moves: &[String], path: &str) -> Result<(f64, bool), String> {
        let path: Vec<Value> = serde_json::from_str(path).unwrap();
        let Some(first) = path.first() else {
            return if moves.is_empty() {
                Ok((0.0, false))
            } else {
                Err("moves without a path".into())
            };
        };
        let mut state = self
            .starts
            .iter()
            .find(|start| (self.show)(start) == *first)
            .ok_or("not from a start")?
            .clone();
        let (mut states, mut total) = (vec![first.clone()], 0.0);
        for name in moves {
            let named = (self.moves)(&state).into_iter().filter(|next| next.0 == *name);
            let (_, next, cost) = named
                .min_by(|a, b| a.2.total_cmp(&b.2))
                .ok_or(format!("no move {name} from {state:?}"))?;
            states.extend((self.counts)(name).then(|| (self.show)(&next)));
            (state, total) = (next, total + cost);
        }
        if states == path {
            Ok((total, (self.is_goal)(&state)))
        } else {
            Err(format!("{moves:?} do not make {path:?}"))
        }
    }
}
