//! An open list's entry, packed so that comparing two takes no branch.

use search_core::Cost;

/// A priority f, a tie-break g and an item, in one integer.
///
/// Keys order by least f, then by larger g, then by least item. The f is exact. The g keeps its
/// leading 24 bits, which can change the order of ties and nothing else.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key(u128);

impl Key {
    /// Later than every key that [`Key::new`] makes for an item below `u32::MAX`.
    pub const LAST: Self = Self(u128::MAX);

    /// The key of `item`, which is usually a node's number.
    #[inline]
    pub fn new<C: Cost>(f: C, g: C, item: u32) -> Self {
        // Through `i64`, because x86 converts signed integers in one instruction.
        let depth = (g.to_bits().min(i64::MAX as u64) as i64 as f32).to_bits();
        let tie = u64::from(!depth) << 32 | u64::from(item);
        Self(u128::from(f.to_bits()) << 64 | u128::from(tie))
    }

    /// The item.
    #[inline]
    pub fn item(self) -> u32 {
        self.0 as u32
    }

    /// The earlier of two keys, without a branch: which one wins is never predictable.
    #[inline]
    #[must_use]
    pub fn earlier(self, other: Self) -> Self {
        std::hint::select_unpredictable(other < self, other, self)
    }
}
