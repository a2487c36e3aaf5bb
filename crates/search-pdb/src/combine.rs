//! Two ways to make one heuristic from several.

use search_core::{Cost, Domain, Heuristic};

/// The largest of a pair or an array of heuristics. It is admissible if they are, and likewise
/// consistent.
///
/// ```
/// use search_core::{Estimate, Problem, Successors, Target};
/// use search_pdb::{Max, Sum};
///
/// let plane = Successors::new(|&(x, y): &(u32, u32)| [((x + 1, y), 1u32), ((x, y + 1), 1)]);
/// let across = Estimate(|&(x, _): &(u32, u32)| x.abs_diff(3));
/// let down = Estimate(|&(_, y): &(u32, u32)| y.abs_diff(4));
/// let problem = || Problem::new(&plane, (0, 0), Target((3, 4)));
///
/// assert_eq!(problem().guided_by(Max((across, down))).estimate(&(0, 0)), 4);
/// assert_eq!(problem().guided_by(Sum((across, down))).estimate(&(0, 0)), 7);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Max<T>(pub T);

/// The sum of a pair or an array of heuristics. It is admissible only if no move's cost is counted
/// by two of them. [`Max`] has an example.
#[derive(Clone, Copy, Debug)]
pub struct Sum<T>(pub T);

macro_rules! combination {
    ($name:ident, $combine:path) => {
        impl<D: Domain, A: Heuristic<D>, B: Heuristic<D>> Heuristic<D> for $name<(A, B)> {
            type Memo = (A::Memo, B::Memo);
            const WAITS_FOR_MEMORY: bool = A::WAITS_FOR_MEMORY || B::WAITS_FOR_MEMORY;

            #[inline]
            fn init(&self, state: &D::State) -> Self::Memo {
                (self.0.0.init(state), self.0.1.init(state))
            }
            #[inline]
            fn update(&self, (a, b): &mut Self::Memo, child: &D::State, undo: &D::Undo) {
                self.0.0.update(a, child, undo);
                self.0.1.update(b, child, undo);
            }
            #[inline]
            fn value(&self, (a, b): &Self::Memo) -> D::Cost {
                $combine(self.0.0.value(a), self.0.1.value(b))
            }
        }

        impl<D: Domain, H: Heuristic<D>, const N: usize> Heuristic<D> for $name<[H; N]> {
            type Memo = [H::Memo; N];
            const WAITS_FOR_MEMORY: bool = H::WAITS_FOR_MEMORY;

            #[inline]
            fn init(&self, state: &D::State) -> Self::Memo {
                std::array::from_fn(|at| self.0[at].init(state))
            }
            #[inline]
            fn update(&self, memo: &mut Self::Memo, child: &D::State, undo: &D::Undo) {
                self.0.iter().zip(memo).for_each(|(part, memo)| part.update(memo, child, undo));
            }
            #[inline]
            fn value(&self, memo: &Self::Memo) -> D::Cost {
                self.0
                    .iter()
                    .zip(memo)
                    .map(|(part, memo)| part.value(memo))
                    .fold(Cost::ZERO, $combine)
            }
        }
    };
}
combination!(Max, Ord::max);
combination!(Sum, Cost::plus);
