//! Feeds libFuzzer's inputs to the reader that `READER` names.

#![no_main]

mod readers;

use std::sync::LazyLock;

static READ: LazyLock<fn(&[u8])> = LazyLock::new(|| {
    let name = std::env::var("READER").expect("READER names a reader");
    readers::READERS.iter().find(|(known, _)| *known == name).expect("READER names a reader").1
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| READ(bytes));
