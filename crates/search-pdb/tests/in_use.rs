//! An open database keeps its bytes, whatever happens to its file.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::thread;

use search_pdb::{Database, Description, Encoding, Table};

/// One that is read into memory, and one that is mapped.
const SIZES: [usize; 2] = [10_000, 5 << 20];

fn sample(entries: usize, period: u8) -> Database {
    let table = Table::new(Encoding::Bytes, (0..period).cycle().take(entries).collect(), vec![]);
    Database::new(Description::new("sample", vec![], vec![]), vec![table])
}

/// Checks a table, which outlives its database, during and after a `change` to its file.
fn check_survives(change: impl Fn(&Path) + Sync) {
    for entries in SIZES {
        let folder = tempfile::tempdir().unwrap();
        let (file, saved) = (folder.path().join("a.pdb"), sample(entries, 251));
        saved.save(&file).unwrap();
        let table = Database::open(&file).unwrap().tables()[0].clone();
        let is_intact = || table.bytes() == saved.tables()[0].bytes();
        thread::scope(|scope| {
            let writer = scope.spawn(|| change(&file));
            while !writer.is_finished() {
                assert!(is_intact(), "{entries} entries, during the change");
            }
        });
        assert!(is_intact(), "{entries} entries, after the change");
    }
}

#[test]
fn another_file_may_be_copied_over_it() {
    check_survives(|file| {
        let (other, replacement) = (file.with_extension("other"), sample(6 << 20, 13));
        replacement.save(&other).unwrap();
        fs::copy(&other, file).unwrap();
        assert!(
            Database::open(file).unwrap().tables()[0].bytes() == replacement.tables()[0].bytes()
        );
    });
}

#[test]
fn it_may_be_truncated() {
    check_survives(|file| drop(File::create(file).unwrap()));
}

#[test]
fn it_may_be_overwritten_in_place() {
    check_survives(|file| {
        File::options().write(true).open(file).unwrap().write_all(&[0xFF; 9000]).unwrap();
    });
}

#[test]
fn it_may_be_replaced_or_deleted() {
    check_survives(|file| sample(100, 13).save(file).unwrap());
    check_survives(|file| fs::remove_file(file).unwrap());
}

#[test]
fn it_may_be_truncated_by_a_writer_that_came_first() {
    for entries in SIZES {
        let folder = tempfile::tempdir().unwrap();
        let (file, saved) = (folder.path().join("a.pdb"), sample(entries, 251));
        saved.save(&file).unwrap();
        let writer = File::options().write(true).open(&file).unwrap();
        let opened = Database::open(&file).unwrap();
        writer.set_len(0).unwrap();
        assert!(opened.tables()[0].bytes() == saved.tables()[0].bytes());
    }
}
