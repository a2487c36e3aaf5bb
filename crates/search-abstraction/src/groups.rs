//! Finding the positions among which values only move about.

use bitvec::bitvec;

use crate::{Rule, Term};

/// Positions that exchange values with one another and with no others.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub(crate) positions: Vec<usize>,
    /// How many there are of each value, if no rule changes that and every goal agrees on it.
    pub(crate) counts: Option<Vec<usize>>,
}

impl Group {
    pub(crate) fn admits(&self, state: &[u8]) -> bool {
        let count = |value: usize| {
            self.positions.iter().filter(|&&at| usize::from(state[at]) == value).count()
        };
        self.counts.iter().flatten().enumerate().all(|(value, &wanted)| count(value) == wanted)
    }
}

pub(crate) fn find_groups(
    rules: &[Rule],
    goals: &[Vec<Term>],
    kinds: &[usize],
    sizes: &[usize],
) -> Vec<Group> {
    let mut labels: Vec<usize> = (0..kinds.len()).collect();
    let mut is_loose = bitvec![0; kinds.len()];
    let mut join = |a: usize, b: usize| {
        let (old, new) = (labels[a].max(labels[b]), labels[a].min(labels[b]));
        if old != new {
            labels.iter_mut().filter(|label| **label == old).for_each(|label| *label = new);
        }
    };
    for rule in rules {
        // Pair each position that is set with one that is overwritten and held the same thing.
        let changed: Vec<usize> =
            (0..kinds.len()).filter(|&at| rule.actions[at] != Term::Any).collect();
        let mut sources = changed.clone();
        for &to in &changed {
            match sources
                .iter()
                .position(|&from| rule.tests[from] == rule.actions[to] && kinds[from] == kinds[to])
            {
                Some(at) => join(to, sources.remove(at)),
                None => is_loose.set(to, true),
            }
        }
        sources.into_iter().for_each(|lost| is_loose.set(lost, true));
    }
    let group = |label: usize| {
        let positions: Vec<usize> = (0..kinds.len()).filter(|&at| labels[at] == label).collect();
        let tally = |goal: &Vec<Term>| {
            positions.iter().try_fold(vec![0; sizes[label]], |mut counts, &at| {
                let (Term::Value(value), false) = (goal[at], is_loose[at]) else { return None };
                counts[usize::from(value)] += 1;
                Some(counts)
            })
        };
        let counts = goals
            .first()
            .and_then(tally)
            .filter(|first| goals.iter().all(|goal| tally(goal).as_ref() == Some(first)));
        Group { positions, counts }
    };
    (0..kinds.len()).filter(|&at| labels[at] == at).map(group).collect()
}
