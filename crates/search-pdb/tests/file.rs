//! A file opens as it was saved, or not at all.

use std::fs;

use search_pdb::{Database, Description, Encoding, Header, Table};

fn sample() -> Database {
    let tables = vec![
        Table::new(Encoding::Bytes, (0..70).collect(), vec![1; 70]),
        Table::new(Encoding::Differences, vec![0b0110], vec![1, 1, 1]),
    ];
    Database::new(Description::new("sample", vec![1, 2], vec![vec![1], vec![2]]), tables)
}

#[test]
fn a_database_opens_as_it_was_saved() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.pdb");
    sample().save(&file).unwrap();
    let opened = Database::open(&file).unwrap();
    assert_eq!(opened.description(), sample().description());
    for (opened, saved) in opened.tables().iter().zip(sample().tables()) {
        assert_eq!((opened.bytes(), opened.histogram()), (saved.bytes(), saved.histogram()));
    }
    assert_eq!(Header::read(&file).unwrap().tables[1].encoding, Encoding::Differences);
}

#[test]
fn every_flipped_bit_and_every_cut_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.pdb");
    sample().save(&file).unwrap();
    let whole = fs::read(&file).unwrap();
    let refusal = |bytes: &[u8]| {
        fs::write(&file, bytes).unwrap();
        Database::open(&file).unwrap_err().cause().to_owned()
    };
    for bit in 0..whole.len() * 8 {
        let mut flipped = whole.clone();
        flipped[bit / 8] ^= 1 << (bit % 8);
        refusal(&flipped);
    }
    for length in 0..whole.len() {
        assert!(refusal(&whole[..length]).starts_with("cut short"));
    }
    assert!(refusal(&[&whole[..], &[0]].concat()).starts_with("damaged"));
    assert_eq!(refusal(b"type octile\nheight 1\nwidth 1\n"), "not an hsearch pattern database");
    assert!(refusal(&[&whole[..8], &[9], &whole[9..]].concat()).starts_with("format version 9"));
}

#[test]
fn debug_summarises_a_table() {
    let table = Table::new(Encoding::Bytes, vec![2; 1000], vec![0, 0, 1000]);
    assert_eq!(format!("{table:?}"), "Table { encoding: Bytes, bytes: 1000, mean: 2.0, .. }");
}
