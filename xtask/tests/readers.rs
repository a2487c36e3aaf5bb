//! The fuzzer's cases, which include every input that has broken a reader, and seeded damage to them.

#[path = "../fuzz/src/readers.rs"]
mod readers;

use std::path::Path;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

#[test]
fn no_case_and_no_damage_to_one_breaks_its_reader() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for (name, read) in readers::READERS {
        for case in search_io::list_folder(
            &Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/cases").join(name),
        )
        .unwrap()
        {
            println!("{}", case.display());
            let bytes = std::fs::read(case).unwrap();
            read(&bytes);
            for _ in 0..100 {
                let (mut damaged, at) = (bytes.clone(), random.random_range(0..bytes.len()));
                match random.random_range(0..3) {
                    0 => damaged.truncate(at),
                    1 => damaged[at] = random.random(),
                    _ => damaged.insert(at, bytes[random.random_range(0..bytes.len())]),
                }
                read(&damaged);
            }
        }
    }
}
