//! [`Encoding::TwoBits`](crate::Encoding::TwoBits), after Rokicki's cube solver nxopt.
//!
//! Nearly all of a large table's entries have one of three or four distances. Two bits tell those apart. The few
//! that are nearer share a bound with their neighbours, which is in the same cache line.

/// A block is a cache line.
pub(crate) const BLOCK_BYTES: usize = 64;
/// Its last byte holds no entries.
pub(crate) const BLOCK_ENTRIES: usize = 4 * (BLOCK_BYTES - 1);
/// The most by which a distance is told to be over the floor.
pub(crate) const RANGE: u8 = 3;

#[inline(always)]
pub(crate) fn byte_of(index: usize) -> usize {
    index / 4 + index / BLOCK_ENTRIES
}

#[inline(always)]
fn least_of(index: usize) -> usize {
    index / BLOCK_ENTRIES * BLOCK_BYTES + BLOCK_BYTES - 1
}

#[inline(always)]
pub(crate) fn read(bytes: &[u8], floor: u8, index: usize) -> u8 {
    let over = bytes[byte_of(index)] >> (2 * (index % 4)) & 3;
    std::hint::select_unpredictable(over == 0, bytes[least_of(index)], floor.saturating_add(over))
}

/// Writes the `distance` of an entry that has none yet. Before the first, every byte is 255.
#[inline(always)]
pub(crate) fn write(bytes: &mut [u8], floor: u8, index: usize, distance: u8) {
    let over = distance.saturating_sub(floor).min(RANGE);
    bytes[byte_of(index)] ^= (3 ^ over) << (2 * (index % 4));
    if over == 0 {
        bytes[least_of(index)] = bytes[least_of(index)].min(distance);
    }
}
