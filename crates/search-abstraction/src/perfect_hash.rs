//! Numbering the states of a space that is given by rules.
//!
//! Where values only move about within a group of positions, the group is ranked as an arrangement
//! of those values: for each value but the commonest, which of the remaining positions it has. Any
//! other position is one digit. So the permutation puzzles get no empty entries but for parity.

use crate::{Rules, Vector};

/// A one-to-one map from the states that could reach a goal to the numbers from 0.
#[derive(Clone, Debug)]
pub struct PerfectHash {
    arrangements: Vec<Arrangement>,
    /// The other positions, each with its number of values.
    digits: Vec<(usize, u64)>,
    /// By k and then n.
    binomials: Vec<[u64; 65]>,
    length: usize,
    entries: u64,
}

#[derive(Clone, Debug)]
struct Arrangement {
    positions: Vec<usize>,
    commonest: u8,
    /// The other values: how many there are of each, and the ways to place them.
    values: Vec<(u8, usize, u64)>,
    /// For each value, its place in `values`. The commonest has the last place but one, and any
    /// that should not be there has the last.
    places: Box<[u8; 256]>,
}

const COMMONEST: u8 = 64;
const ABSENT: u8 = 65;

impl PerfectHash {
    /// The hash for `rules`, unless it would have over 2⁶² entries.
    pub fn new(rules: &Rules) -> Option<Self> {
        let mut binomials = vec![[1u64; 65]];
        for k in 1..=64 {
            let mut row = [0; 65];
            (1..=64).for_each(|n| row[n] = row[n - 1] + binomials[k - 1][n - 1]);
            binomials.push(row);
        }
        let (mut arrangements, mut digits) = (Vec::new(), Vec::new());
        for group in &rules.groups {
            let Some(counts) = group.counts.as_ref().filter(|_| group.positions.len() <= 64) else {
                digits.extend(group.positions.iter().map(|&at| (at, rules.sizes[at] as u64)));
                continue;
            };
            let commonest = (0..counts.len()).max_by_key(|&value| counts[value])?;
            let (mut values, mut places, mut left) =
                (Vec::new(), Box::new([ABSENT; 256]), group.positions.len());
            places[commonest] = COMMONEST;
            for (value, &count) in
                counts.iter().enumerate().filter(|&(value, &count)| value != commonest && count > 0)
            {
                places[value] = values.len() as u8;
                values.push((value as u8, count, binomials[count][left]));
                left -= count;
            }
            arrangements.push(Arrangement {
                positions: group.positions.clone(),
                commonest: commonest as u8,
                values,
                places,
            });
        }
        digits.retain(|&(_, size)| size > 1);
        let ways = arrangements.iter().flat_map(|group| &group.values).map(|&(_, _, ways)| ways);
        let entries = ways
            .chain(digits.iter().map(|&(_, size)| size))
            .try_fold(1, u64::checked_mul)
            .filter(|&n| n <= 1 << 62)?;
        Some(Self { arrangements, digits, binomials, length: rules.sizes.len(), entries })
    }

    /// One more than the largest number.
    pub fn entries(&self) -> u64 {
        self.entries
    }

    /// The number of the state whose values `value_at` gives, or `None` if it does not have the
    /// values that every goal has.
    #[inline]
    pub fn index(&self, value_at: impl Fn(usize) -> u8) -> Option<u64> {
        let mut index =
            self.digits.iter().fold(0, |index, &(at, size)| index * size + u64::from(value_at(at)));
        for Arrangement { positions, values, places, .. } in &self.arrangements {
            let mut sets = [0u64; ABSENT as usize + 1];
            for (bit, &at) in positions.iter().enumerate() {
                sets[usize::from(places[usize::from(value_at(at))])] |= 1 << bit;
            }
            let (mut left, mut is_wrong) = (u64::MAX, sets[usize::from(ABSENT)]);
            for (&(_, count, ways), &(mut set)) in values.iter().zip(&sets) {
                let (mut rank, all) = (0, set);
                for row in &self.binomials[1..=count] {
                    if set == 0 {
                        return None;
                    }
                    rank += row[(left & !set & (set - 1)).count_ones() as usize];
                    set &= set - 1;
                }
                (index, left, is_wrong) = (index * ways + rank, left & !all, is_wrong | set);
            }
            if is_wrong != 0 {
                return None;
            }
        }
        Some(index)
    }

    /// The state that has `index`, which must be less than [`entries`](Self::entries).
    #[inline]
    pub fn state(&self, mut index: u64) -> Vector {
        let mut take = |radix: u64| {
            let digit = index % radix;
            index /= radix;
            digit
        };
        let mut state = Vector::from(&[0; Rules::MAX_POSITIONS][..self.length]);
        for Arrangement { positions, commonest, values, .. } in self.arrangements.iter().rev() {
            // The last value was placed among the commonest alone; each earlier one goes in between.
            let (mut row, mut length) = (
                [*commonest; 128],
                positions.len() - values.iter().map(|value| value.1).sum::<usize>(),
            );
            for &(value, count, ways) in values.iter().rev() {
                let (mut rank, mut places) = (take(ways), 0u64);
                length += count;
                for binomials in self.binomials[2..=count].iter().rev() {
                    let place = binomials[..length].partition_point(|&ways| ways <= rank) - 1;
                    (rank, places) = (rank - binomials[place], places | 1 << place);
                }
                places |= 1 << rank;
                while places != 0 {
                    let place = places.trailing_zeros() as usize % 64;
                    row.copy_within(place..place + 64, place + 1);
                    (row[place], places) = (value, places & (places - 1));
                }
            }
            positions.iter().zip(row).for_each(|(&at, value)| state[at] = value);
        }
        self.digits.iter().rev().for_each(|&(at, size)| state[at] = take(size) as u8);
        state
    }
}
