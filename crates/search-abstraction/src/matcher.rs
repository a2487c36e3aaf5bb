//! Rules, compiled: finding those that apply, and applying them.
//!
//! For each position and value there is a bit set of the rules that the value does not rule out.
//! The rules that apply to a state are the AND of one set for each position, so 64 are tested at once.

use smallvec::SmallVec;

use crate::{Move, Rule, Term};

#[derive(Clone, Debug)]
struct Compiled {
    /// Pairs of positions that must be equal.
    equal: Vec<(u16, u16)>,
    /// Each position that is set, and the one that it copies.
    copies: Vec<(u16, u16)>,
    constants: Vec<(u16, u8)>,
    /// For each free variable, its number of values and the positions that it sets.
    free: Vec<(u64, Vec<u16>)>,
    /// The number of moves: the product of those numbers.
    choices: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct Matcher {
    rules: Vec<Compiled>,
    /// The positions that some rule tests for a value, each with where its sets begin in `sets`.
    tested: Vec<(usize, usize)>,
    /// By position, value and word.
    sets: Vec<u64>,
    words: usize,
}

impl Matcher {
    /// `sizes` has the number of values at each position.
    pub(crate) fn new(rules: &[Rule], sizes: &[usize]) -> Self {
        let (words, mut tested, mut sets) = (rules.len().div_ceil(64), Vec::new(), Vec::new());
        for (position, &size) in sizes.iter().enumerate() {
            if rules.iter().any(|rule| matches!(rule.tests[position], Term::Value(_))) {
                tested.push((position, sets.len()));
                for (value, chunk) in
                    (0..size).flat_map(|value| rules.chunks(64).map(move |chunk| (value, chunk)))
                {
                    let allows = |rule: &Rule| !matches!(rule.tests[position], Term::Value(wanted) if usize::from(wanted) != value);
                    sets.push(
                        chunk.iter().rev().fold(0, |set, rule| set << 1 | u64::from(allows(rule))),
                    );
                }
            }
        }
        Self { rules: rules.iter().map(|rule| compile(rule, sizes)).collect(), tested, sets, words }
    }

    /// The most moves that one rule stands for.
    pub(crate) fn most_choices(&self) -> u64 {
        self.rules.iter().map(|rule| rule.choices).max().unwrap_or(0)
    }

    /// Calls `visit` with each rule that applies to `state`, and its number of moves.
    #[inline]
    fn for_each_rule(&self, state: &[u8], mut visit: impl FnMut(u32, u64)) {
        for word in 0..self.words {
            let all = u64::MAX >> (64 * (word + 1)).saturating_sub(self.rules.len());
            let set_at = |&(position, start): &(usize, usize)| {
                self.sets[start + usize::from(state[position]) * self.words + word]
            };
            let mut set = self.tested.iter().map(set_at).fold(all, |a, b| a & b);
            while set != 0 {
                let number = 64 * word + set.trailing_zeros() as usize;
                let rule = &self.rules[number];
                if rule.equal.iter().all(|&(a, b)| state[usize::from(a)] == state[usize::from(b)]) {
                    visit(number as u32, rule.choices);
                }
                set &= set - 1;
            }
        }
    }

    #[inline]
    pub(crate) fn matches_any(&self, state: &[u8]) -> bool {
        let mut found = false;
        self.for_each_rule(state, |_, _| found = true);
        found
    }

    #[inline]
    pub(crate) fn moves(&self, state: &[u8]) -> impl Iterator<Item = Move> + use<'_> {
        let mut rules = SmallVec::<[u32; 20]>::new();
        self.for_each_rule(state, |rule, _| rules.push(rule));
        let (mut at, mut choice) = (0, 0);
        std::iter::from_fn(move || {
            let found = Move { rule: *rules.get(at)?, choice };
            choice += 1;
            if choice == self.rules[found.rule as usize].choices {
                (at, choice) = (at + 1, 0);
            }
            Some(found)
        })
    }

    /// Calls `visit` with each move from `state` and where it leads, which is built in `scratch`.
    #[inline]
    pub(crate) fn for_each_result(
        &self,
        state: &[u8],
        scratch: &mut [u8],
        mut visit: impl FnMut(Move, &[u8]),
    ) {
        self.for_each_rule(state, |rule, choices| {
            for choice in 0..choices {
                scratch.copy_from_slice(state);
                self.apply(Move { rule, choice }, state, scratch);
                visit(Move { rule, choice }, scratch);
            }
        });
    }

    /// Makes `new`, which is a copy of `old`, into the state after the move.
    #[inline]
    pub(crate) fn apply(&self, Move { rule, mut choice }: Move, old: &[u8], new: &mut [u8]) {
        let rule = &self.rules[rule as usize];
        rule.copies.iter().for_each(|&(to, from)| new[usize::from(to)] = old[usize::from(from)]);
        rule.constants.iter().for_each(|&(to, value)| new[usize::from(to)] = value);
        for (values, positions) in &rule.free {
            positions.iter().for_each(|&to| new[usize::from(to)] = (choice % values) as u8);
            choice /= values;
        }
    }
}

fn compile(rule: &Rule, sizes: &[usize]) -> Compiled {
    let first = |terms: &[Term], term: Term| {
        terms.iter().position(|&other| other == term).map(|at| at as u16)
    };
    let mut compiled =
        Compiled { equal: vec![], copies: vec![], constants: vec![], free: vec![], choices: 1 };
    for (at, (&test, &action)) in (0..).zip(rule.tests.iter().zip(&rule.actions)) {
        if let (Term::Variable(_), Some(bound)) =
            (test, first(&rule.tests, test).filter(|&bound| bound != at))
        {
            compiled.equal.push((bound, at));
        }
        match (action, first(&rule.tests, action)) {
            (Term::Any, _) => {}
            (Term::Value(value), _) => compiled.constants.push((at, value)),
            (Term::Variable(_), Some(from)) => compiled.copies.push((at, from)),
            (Term::Variable(_), None) if first(&rule.actions, action) == Some(at) => {
                let positions = (0..)
                    .zip(&rule.actions)
                    .filter(|&(_, &other)| other == action)
                    .map(|(to, _)| to);
                let values = sizes[usize::from(at)] as u64;
                compiled.free.push((values, positions.collect()));
                compiled.choices = compiled.choices.saturating_mul(values);
            }
            (Term::Variable(_), None) => {}
        }
    }
    compiled
}
