//! Slide 79: the 16-disc Towers of Hanoi, with a compressed table of 14 discs.

use std::num::NonZeroU32;

use anyhow::Result;
use search_classic::AStar;
use search_pdb::{Compression, TableBuilder};
use search_puzzles::hanoi::{Hanoi, HanoiTable};

use super::{BUDGET, Prepared, Published, Study, Variant};

pub(super) const STUDY: Study = Study {
    name: "compression",
    heading: "Compression (slide 79)",
    method: "A* moves 16 discs from the first of 4 pegs to the last. The estimate is the larger of two sums of 14 \
             discs and 2, from one table. The slide calls its 256 KiB table lossless and its 96 MiB one lossy. We \
             take them the other way round, since 96 MiB is just a byte for four entries and a bit for each.",
    is_random: false,
    variants,
    columns: &[
        ("KiB", |row, _| Some(row.entries / 1024.0)),
        ("His KiB", |row, _| Some(row.his_entries? / 1024.0)),
        ("Generated", |row, _| row.generated),
        ("Seconds", |row, _| Some(row.seconds)),
        ("His seconds", |row, _| row.his_seconds),
    ],
};

fn variants() -> Vec<Variant> {
    // The placements of so many of the smallest discs are neighbours in the table.
    let group = |discs: u32| NonZeroU32::MIN.saturating_add(4u32.pow(discs) - 1);
    let variant = |(name, compression, bytes, seconds): (&str, _, u64, f64)| Variant {
        name: name.to_owned(),
        his: Published { entries: bytes, seconds: Some(seconds), ..Published::default() },
        prepare: Box::new(move || prepare(16, 14, compression)),
    };
    let all = [
        ("whole", None, 256 << 20, 14.3),
        ("4 to 1, lossless", Some(Compression::Lossless(group(1))), 96 << 20, 15.9),
        ("1,024 to 1, lossy", Some(Compression::Lossy(group(5))), 256 << 10, 23.8),
    ];
    all.map(variant).into()
}

fn prepare(discs: usize, in_table: usize, compression: Option<Compression>) -> Result<Prepared> {
    let builder = compression.into_iter().fold(TableBuilder::default(), TableBuilder::compressed);
    let table = builder.build("hanoi", &Hanoi::new(4, in_table)?, |_| {})?;
    let (hanoi, entries) = (Hanoi::new(4, discs)?, table.bytes().len() as u64);
    let solve = move |_| {
        let heuristic = HanoiTable::new(&hanoi, &table, in_table);
        let problem = hanoi.problem(&vec![0; discs])?.guided_by(heuristic);
        Ok(AStar::hashed(&hanoi).search(&problem, &BUDGET).into())
    };
    Ok(Prepared { entries, solve: Box::new(solve) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lossless_compression_changes_no_count_and_lossy_no_cost() {
        let four = NonZeroU32::new(4).unwrap();
        let [whole, lossless, lossy] =
            [None, Some(Compression::Lossless(four)), Some(Compression::Lossy(four))]
                .map(|compression| prepare(8, 6, compression).unwrap());
        assert_eq!([whole.entries, lossless.entries, lossy.entries], [4096, 1536, 1024]);
        let [whole, lossless, lossy] = [whole, lossless, lossy].map(|one| (one.solve)(1).unwrap());
        assert_eq!([whole.cost, lossless.cost, lossy.cost], [Some(33); 3]);
        assert_eq!(whole.generated, lossless.generated);
    }
}
