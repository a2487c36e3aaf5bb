//! Fitting more into the same memory: compression, and dovetailing.

use crate::{Encoding, Table};

impl Table {
    /// Keeps only the least of each `group` neighbouring entries. The table stays admissible, but
    /// is no longer consistent. Number the states so that neighbours have like distances.
    ///
    /// It returns `None` unless the table has one byte an entry.
    pub fn compressed_lossily(&self, group: u32) -> Option<Self> {
        let bytes = (self.encoding == Encoding::Bytes && group > 0).then(|| self.bytes())?;
        let least = bytes.chunks(group as usize).filter_map(|chunk| chunk.iter().min().copied());
        Some(Self::new(Encoding::Least { group }, least.collect(), self.histogram.clone()))
    }

    /// Keeps the least of each `group` neighbouring entries, and each entry's excess over that in
    /// as few bits as the largest excess needs: one, if the group's states are one move apart.
    ///
    /// It returns `None` unless the table has one byte an entry.
    pub fn compressed_losslessly(&self, group: u32) -> Option<Self> {
        let least = self.compressed_lossily(group)?;
        let excesses = || {
            self.bytes()
                .iter()
                .enumerate()
                .map(|(at, distance)| distance - least.bytes()[at / group as usize])
        };
        let bits = (u8::BITS - excesses().max()?.leading_zeros()).next_power_of_two() as usize;
        // The least values go last, so that an entry's bits are found from its index alone.
        let mut bytes = vec![0; (self.bytes().len() * bits).div_ceil(8)];
        excesses()
            .enumerate()
            .for_each(|(at, excess)| bytes[at * bits / 8] |= excess << (at * bits % 8));
        bytes.extend(least.bytes().iter().rev());
        Some(Self::new(
            Encoding::Excesses { group, bits: bits as u8 },
            bytes,
            self.histogram.clone(),
        ))
    }

    /// One table with the even entries of this and the odd entries of `other` (Culberson and
    /// Schaeffer 1996). [`dovetailed`](Self::dovetailed) looks it up.
    ///
    /// It returns `None` unless both have one byte an entry.
    pub fn dovetail(&self, other: &Self) -> Option<Self> {
        let tables = [self, other];
        let entry = |at: usize| tables[at % 2].bytes().get(at).copied().unwrap_or(0);
        let entries = (0..self.bytes().len().max(other.bytes().len())).map(entry);
        tables
            .iter()
            .all(|table| table.encoding == Encoding::Bytes)
            .then(|| Self::from_bytes(entries.collect()))
    }

    /// The estimate of a [`dovetail`](Self::dovetail) for a state, from its index in each of the two
    /// tables. It is admissible, and not consistent.
    #[inline]
    pub fn dovetailed(&self, [first, second]: [usize; 2]) -> u32 {
        let kept = |index: usize, parity: usize| {
            if index % 2 == parity { self.distance(index) } else { 0 }
        };
        kept(first, 0).max(kept(second, 1))
    }
}
