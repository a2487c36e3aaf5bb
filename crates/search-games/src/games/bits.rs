//! Sets of squares as words.

/// The numbers of a word's set bits, from the lowest.
#[derive(Clone, Copy)]
pub(super) struct Bits(pub(super) u64);

impl Iterator for Bits {
    type Item = u8;

    #[inline]
    fn next(&mut self) -> Option<u8> {
        let lowest = (self.0 != 0).then(|| self.0.trailing_zeros() as u8);
        self.0 &= self.0.wrapping_sub(1);
        lowest
    }

    #[inline]
    fn count(self) -> usize {
        self.0.count_ones() as usize
    }
}

/// How many bits are set, as a score.
#[inline(always)]
pub(super) fn count(squares: u64) -> i32 {
    squares.count_ones() as i32
}

/// A hash so far, with one more word. Every bit of either affects every bit of the result.
#[inline]
pub(super) fn mix(hash: u64, word: u64) -> u64 {
    let scramble = |x: u64, odd: u64| (x ^ x >> 31).wrapping_mul(odd);
    let mixed = scramble(
        scramble(hash, 0x9E37_79B9_7F4A_7C15).rotate_left(32) ^ word,
        0xD6E8_FEB8_6659_FD93,
    );
    let mixed = scramble(mixed, 0xCA5A_8263_9512_1157);
    mixed ^ mixed >> 29
}
