//! Each ranking is a bijection, and refuses what it cannot rank.

use std::collections::BTreeSet;

use rand::seq::SliceRandom;
use search_conformance::for_each_seed;
use search_perm::{Lexicographic, MyrvoldRuskey, Rank, RankError, Ranking};

fn all(ranking: &impl Ranking) -> Vec<Vec<u8>> {
    let round_trip = |rank| {
        let arrangement = ranking.unrank(rank).unwrap();
        assert_eq!(ranking.rank(&arrangement), Ok(rank));
        arrangement
    };
    (0..ranking.count()).map(Rank).map(round_trip).collect()
}

#[test]
fn both_rankings_number_the_same_arrangements_without_gaps() {
    for items in 0..=6 {
        for chosen in 0..=items {
            let sorted = all(&Lexicographic::partial(items, chosen).unwrap());
            assert!(sorted.is_sorted_by(|a, b| a < b));
            let shuffled =
                BTreeSet::from_iter(all(&MyrvoldRuskey::partial(items, chosen).unwrap()));
            assert_eq!(Vec::from_iter(shuffled), sorted);
        }
    }
}

#[test]
fn the_partial_form_is_the_whole_rank_stopped_early() {
    for_each_seed(100, |random| {
        let mut permutation: Vec<u8> = (0..34).collect();
        permutation.shuffle(random);
        let (whole, partial) =
            (MyrvoldRuskey::new(34).unwrap(), MyrvoldRuskey::partial(34, 5).unwrap());
        let rank = whole.rank(&permutation).unwrap();
        assert_eq!(whole.unrank(rank).unwrap(), permutation);
        assert_eq!(partial.rank(&permutation[29..]), Ok(Rank(rank.0 % partial.count())));
    });
}

#[test]
fn what_cannot_be_ranked_is_an_error() {
    assert_eq!(MyrvoldRuskey::new(35).err(), Some(RankError::Overflow { bits: 128 }));
    assert_eq!(Rank(1 << 64).narrow::<u64>(), Err(RankError::Overflow { bits: 64 }));
    assert!(Lexicographic::partial(3, 4).is_err() && Lexicographic::partial(257, 1).is_err());
    let ranking = MyrvoldRuskey::new(3).unwrap();
    assert_eq!(ranking.rank(&[0, 1, 1]), Err(RankError::Item(1)));
    assert_eq!(ranking.rank(&[0, 1, 3]), Err(RankError::Item(3)));
    assert_eq!(ranking.rank(&[0, 1]), Err(RankError::Length { found: 2, expected: 3 }));
    assert_eq!(ranking.unrank(Rank(6)), Err(RankError::NoSuchRank(Rank(6))));
}
