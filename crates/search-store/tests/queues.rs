//! The queues and the filter, against the standard library's plain ones.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::Rng;
use search_conformance::for_each_seed;
use search_store::{Heap, Key, OpenList, sift};

#[test]
fn queues_pop_in_exact_order_however_badly_the_buckets_fit() {
    for_each_seed(300, |random| {
        let (mut open, mut heap) = (OpenList::<2>::default(), Heap::default());
        for _ in 0..2 {
            let mut plain = BinaryHeap::new();
            let spread = 1u64 << random.random_range(0..30);
            let mut floor = [0, 1 << 40, u64::MAX - 100][random.random_range(0..3)];
            open.clear();
            heap.clear();
            open.fit(floor, 1 << random.random_range(0..40));
            for item in 0..500 {
                if random.random_ratio(3, 5) {
                    let f = floor
                        .saturating_sub(spread / 8)
                        .saturating_add(random.random_range(0..=spread));
                    let key = Key::new(f, random.random_range(0..4), item);
                    open.push(key);
                    heap.push(key);
                    plain.push(Reverse((key, f)));
                } else {
                    let expected = plain.pop().map(|Reverse(first)| first);
                    assert_eq!(open.pop(), expected.map(|(key, _)| key));
                    assert_eq!(heap.pop(), expected.map(|(key, _)| key));
                    floor = expected.map_or(floor, |(_, f)| f);
                }
            }
        }
    });
}

#[test]
fn keys_order_by_f_then_larger_g_then_item() {
    let keys = [(1u32, 0, 9), (2, 2, 5), (2, 1, 3), (2, 1, 4)].map(|(f, g, i)| Key::new(f, g, i));
    assert!(keys.is_sorted());
}

#[test]
fn sifting_loses_no_wanted_item_at_any_length() {
    for length in 0..140 {
        let sifted: Vec<u32> = sift(0..length, |item| item % 3 == 0).collect();
        let expected: Vec<u32> = (0..length).filter(|item| item % 3 == 0 || *item >= 63).collect();
        assert_eq!(sifted, expected);
    }
}

#[test]
fn stacks_give_the_least_f_and_then_the_larger_g() {
    use rand::Rng;
    search_conformance::for_each_seed(20, |random| {
        let (mut stacks, mut plain, mut costs) =
            (search_store::Stacks::default(), std::collections::BTreeSet::new(), Vec::new());
        let most = random.random_range(1..60u32);
        for item in 0..4000 {
            let [f, g] = [(); 2].map(|()| random.random_range(0..most));
            costs.push((f, most - g));
            stacks.push(search_store::Key::new(f, g, item));
            plain.insert((f, most - g, item));
            while (item == 3999 || random.random_bool(0.3))
                && let Some(&(f, h, _)) = plain.first()
            {
                let item = stacks.pop().unwrap().item();
                assert!(costs[item as usize] == (f, h) && plain.remove(&(f, h, item)));
            }
        }
        assert_eq!(stacks.pop(), None);
    });
}
