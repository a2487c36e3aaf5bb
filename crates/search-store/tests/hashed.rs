//! Small states and large ones are listed by different code, which must behave alike.

use std::panic::{AssertUnwindSafe, catch_unwind};

use search_core::{Domain, Edge, Limit, Meter};
use search_store::{EdgeVisitor, Hashed, Registry};

/// Each move adds a number from 1 to `moves` to the state's first word, and costs that much.
struct Adder<const WORDS: usize> {
    moves: u32,
}

impl<const WORDS: usize> Domain for Adder<WORDS> {
    type State = [u32; WORDS];
    type Action = u32;
    type Undo = u32;
    type Cost = u32;

    fn actions<'d>(&'d self, _: &Self::State) -> impl Iterator<Item = u32> + use<'d, WORDS> {
        1..=self.moves
    }
    fn apply(&self, state: &mut Self::State, step: u32) -> (u32, u32) {
        state[0] += step;
        (step, step)
    }
    fn undo(&self, state: &mut Self::State, step: u32) {
        state[0] -= step;
    }
}

/// Keeps each successor's first word and cost, and runs out of memory after `checks_left` checks.
struct Recorder {
    seen: Vec<(u32, u32)>,
    checks_left: usize,
    panics: bool,
}

impl Recorder {
    fn with_checks(checks_left: usize) -> Self {
        Self { seen: Vec::new(), checks_left, panics: false }
    }
}

impl<const WORDS: usize> EdgeVisitor<Adder<WORDS>> for Recorder {
    fn visit(&mut self, edge: Edge<u32>, state: &[u32; WORDS]) {
        assert!(!self.panics, "a fault in the caller's code");
        self.seen.push((state[0], edge.cost));
    }
    fn check(&mut self, _bytes: usize) -> Result<(), Limit> {
        self.checks_left = self.checks_left.checked_sub(1).ok_or(Limit::Memory)?;
        Ok(())
    }
}

fn visit<const WORDS: usize>(
    registry: &mut Hashed<Adder<WORDS>>,
    (moves, from): (usize, u32),
    recorder: &mut Recorder,
) -> Result<(), Limit> {
    let domain = Adder { moves: moves as u32 };
    let id = registry.register(&domain, &[from; WORDS]);
    registry.visit_edges(&domain, id, recorder)
}

fn assert_lists_afresh<const WORDS: usize>(registry: &mut Hashed<Adder<WORDS>>) {
    let mut recorder = Recorder::with_checks(0);
    assert_eq!(visit(registry, (3, 50), &mut recorder), Ok(()));
    assert_eq!(recorder.seen, [(51, 1), (52, 2), (53, 3)]);
}

#[test]
fn a_limit_ends_a_huge_fan_out_at_the_next_check() {
    fn check<const WORDS: usize>() {
        let mut registry = Hashed::<Adder<WORDS>>::default();
        // Three checks fall in the listing, and three in the numbering.
        for (checks, visited) in [(0, 0), (2, 0), (3, 1), (4, 2)] {
            let mut recorder = Recorder::with_checks(checks);
            let ending = visit(&mut registry, (3 * Meter::SUCCESSORS, 0), &mut recorder);
            assert_eq!(ending, Err(Limit::Memory));
            assert_eq!(recorder.seen.len(), visited * Meter::SUCCESSORS);
            assert_lists_afresh(&mut registry);
        }
    }
    check::<1>();
    check::<16>();
}

#[test]
fn a_caught_panic_leaves_no_successors_behind() {
    fn check<const WORDS: usize>() {
        let mut registry = Hashed::<Adder<WORDS>>::default();
        let mut faulty = Recorder { panics: true, ..Recorder::with_checks(0) };
        let caught = catch_unwind(AssertUnwindSafe(|| visit(&mut registry, (3, 0), &mut faulty)));
        assert!(caught.is_err());
        assert_lists_afresh(&mut registry);
    }
    check::<1>();
    check::<16>();
}
