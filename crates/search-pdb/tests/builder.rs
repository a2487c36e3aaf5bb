//! Compressed, dovetailed and disk-built tables, against plain ones.

use std::cell::Cell;
use std::fs;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rand::Rng;
use search_conformance::{for_each_seed, goal_distances, random_rules};
use search_pdb::{
    AbstractSpace, BuildError, Compression, Database, Description, DiskSearch, Encoding, Ranking,
    RuleSpace, RuleTables, Table, TableBuilder,
};

/// A ring whose goal is 0, and after it some entries with no path. It counts its expansions.
struct Ring {
    states: usize,
    is_undirected: bool,
    /// Of the move from a state to the one before it.
    cost: fn(usize) -> u32,
    has_unit_costs: bool,
    expanded: AtomicUsize,
}

impl Ring {
    fn new(states: usize, is_undirected: bool) -> Self {
        Self { states, is_undirected, cost: |_| 1, has_unit_costs: true, expanded: 0.into() }
    }

    fn costing(states: usize, cost: fn(usize) -> u32) -> Self {
        Self { cost, has_unit_costs: false, ..Self::new(states, true) }
    }
}

impl AbstractSpace for Ring {
    fn entries(&self) -> usize {
        self.states + 3
    }
    fn goals(&self) -> impl Iterator<Item = usize> {
        [0].into_iter()
    }
    fn predecessors(&self, index: usize) -> impl Iterator<Item = (usize, u32)> {
        self.expanded.fetch_add(1, Relaxed);
        let [next, last] = [1, self.states - 1].map(|step| (index + step) % self.states);
        let moves = if index < self.states { 1 + usize::from(self.is_undirected) } else { 0 };
        [(next, (self.cost)(next)), (last, (self.cost)(index))].into_iter().take(moves)
    }
    fn has_unit_costs(&self) -> bool {
        self.has_unit_costs
    }
    fn is_undirected(&self) -> bool {
        self.is_undirected
    }
}

fn on_disk(folder: impl AsRef<Path>) -> TableBuilder {
    TableBuilder::default().on_disk(DiskSearch::new(folder, 1024))
}

fn contents(table: &Table) -> (Encoding, &[u8], &[u64]) {
    (table.encoding(), table.bytes(), table.histogram())
}

/// Checks that a build in `folder` gives the plain table, and returns its expansions.
#[track_caller]
fn expansions_on_disk(folder: &Path, ring: &Ring) -> usize {
    let (plain, heard) = (Table::build(ring, |_| {}), Cell::new(0));
    ring.expanded.store(0, Relaxed);
    let table = on_disk(folder).build("ring", ring, |filled| heard.set(heard.get() + filled));
    assert_eq!(contents(&table.unwrap()), contents(&plain));
    assert_eq!(heard.get(), ring.states as u64);
    ring.expanded.load(Relaxed)
}

fn only_file(folder: &Path) -> PathBuf {
    let [file] = &search_io::list_folder(folder).unwrap()[..] else { panic!("not one file") };
    file.clone()
}

#[test]
fn a_table_built_on_disk_equals_the_plain_one_and_leaves_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for_each_seed(60, |random| {
        let space = RuleSpace::new(random_rules(random)).unwrap();
        let group = NonZeroU32::new(random.random_range(1..9)).unwrap();
        let compression =
            [None, Some(Compression::Lossy(group)), Some(Compression::Lossless(group))]
                [random.random_range(0..3)];
        let [expected, found] = [TableBuilder::default(), on_disk(&folder)].map(|builder| {
            let builder = compression.into_iter().fold(builder, TableBuilder::compressed);
            let table = builder.build("rules", &space, |_| {}).unwrap();
            builder.remove_progress().map(|()| table).unwrap()
        });
        assert_eq!(contents(&found), contents(&expected));
    });
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn distances_over_a_byte_are_built_on_disk_but_not_compressed() {
    let ring = Ring::costing(20, |_| 9000);
    assert_eq!(Table::build(&ring, |_| {}).distance(10), 65_534);
    let (folder, group) = (tempfile::tempdir().unwrap(), NonZeroU32::new(4).unwrap());
    expansions_on_disk(folder.path(), &ring);
    for builder in [TableBuilder::default(), on_disk(&folder)] {
        for compression in [Compression::Lossy(group), Compression::Lossless(group)] {
            let built = builder.clone().compressed(compression).build("ring", &ring, |_| {});
            assert!(matches!(built, Err(BuildError::DistancesTooLarge)));
        }
    }
}

#[test]
fn a_layer_of_many_blocks_is_read_back_whole() {
    /// Every fifth index is a goal.
    struct Comb;
    impl AbstractSpace for Comb {
        fn entries(&self) -> usize {
            50_000
        }
        fn goals(&self) -> impl Iterator<Item = usize> {
            (0..self.entries()).step_by(5)
        }
        fn predecessors(&self, index: usize) -> impl Iterator<Item = (usize, u32)> {
            (index % 5 < 3).then_some((index + 1, 2)).into_iter()
        }
    }
    let folder = tempfile::tempdir().unwrap();
    let search = DiskSearch::new(&folder, 1 << 20);
    let build =
        || TableBuilder::default().on_disk(search.clone()).build("", &Comb, |_| {}).unwrap();
    let (plain, whole) = (Table::build(&Comb, |_| {}), build());
    let file = fs::File::options().write(true).open(only_file(folder.path())).unwrap();
    file.set_len(15_000).unwrap();
    assert_eq!([contents(&whole), contents(&build())], [contents(&plain); 2]);
}

/// A kill leaves the file cut at some byte, and a power cut may leave other bytes in it.
#[test]
fn a_build_resumes_from_any_cut_and_any_damage() {
    let uneven = Ring::costing(7, |index| index as u32 % 3);
    for ring in [Ring::new(9, true), Ring::new(5, false), uneven] {
        let folder = tempfile::tempdir().unwrap();
        assert_eq!(expansions_on_disk(folder.path(), &ring), ring.states);
        assert_eq!(expansions_on_disk(folder.path(), &ring), 0);
        let file = only_file(folder.path());
        let whole = fs::read(&file).unwrap();
        for length in 0..whole.len() {
            fs::write(&file, &whole[..length]).unwrap();
            expansions_on_disk(folder.path(), &ring);
            assert_eq!(fs::read(&file).unwrap(), whole, "cut at {length}");
        }
        for at in 28..whole.len() {
            let mut damaged = whole.clone();
            damaged[at] ^= 1 << (at % 8);
            fs::write(&file, damaged).unwrap();
            expansions_on_disk(folder.path(), &ring);
        }
    }
}

#[test]
fn a_build_that_filled_the_disk_goes_on_from_its_last_layer() {
    let (folder, ring) = (tempfile::tempdir().unwrap(), Ring::new(100, true));
    let cramped =
        TableBuilder::default().on_disk(DiskSearch::new(&folder, 1024).with_file_limit(500));
    let error = cramped.build("ring", &ring, |_| {}).unwrap_err();
    assert!(error.to_string().contains("the build on disk failed"), "{error}");
    cramped.remove_progress().unwrap();
    assert!((1..40).contains(&expansions_on_disk(folder.path(), &ring)));
}

#[test]
fn progress_of_version_1_resumes_and_any_other_file_is_refused() {
    // The first three layers of this ring.
    let (saved, ring) = (include_bytes!("fixtures/ring-v1.hsearch-progress"), Ring::new(9, true));
    let folder = tempfile::tempdir().unwrap();
    expansions_on_disk(folder.path(), &ring);
    let file = only_file(folder.path());
    fs::write(&file, saved).unwrap();
    assert_eq!(expansions_on_disk(folder.path(), &ring), 6);

    let refusal = || on_disk(&folder).build("ring", &ring, |_| {}).unwrap_err().to_string();
    for (at, cause) in [(0, "not the progress"), (8, "not version 1"), (12, "another table")] {
        let mut other = *saved;
        other[at] += 1;
        fs::write(&file, other).unwrap();
        let said = refusal();
        assert!(said.contains(cause) && said.contains(".hsearch-progress"), "{said}");
        assert_eq!(fs::read(&file).unwrap(), other);
    }
    let held = fs::File::open(&file).unwrap();
    held.lock().unwrap();
    assert!(refusal().contains("another process"));
}

#[test]
fn lossless_compression_keeps_entries_with_no_path_and_never_grows_a_table() {
    // The entries with no path have a group to themselves, and then they share one.
    for (states, is_smaller) in [(64, true), (65, false)] {
        let (ring, group) = (Ring::new(states, true), NonZeroU32::new(4).unwrap());
        let (plain, builder) = (Table::build(&ring, |_| {}), TableBuilder::default());
        let built = builder.compressed(Compression::Lossless(group)).build("", &ring, |_| {});
        let (built, forced) = (built.unwrap(), plain.compressed_losslessly(4).unwrap());
        assert_eq!(built.bytes().len().cmp(&plain.bytes().len()) as i8, -i8::from(is_smaller));
        assert_eq!(plain.distance(states), u32::MAX);
        for index in 0..ring.entries() {
            assert_eq!([built.distance(index), forced.distance(index)], [plain.distance(index); 2]);
        }
    }
}

#[test]
fn tables_of_rules_equal_or_bound_the_plain_ones_after_a_trip_through_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let (file, mut dovetails) = (folder.path().join("tables"), 0);
    for_each_seed(60, |random| {
        let (rules, entries) = (random_rules(random), random.random_range(3..40));
        let group = NonZeroU32::new(random.random_range(2..9)).unwrap();
        let ranking = Ranking::MeanDistance;
        let reopen = |tables: Result<RuleTables, BuildError>| {
            tables.unwrap().save(&rules, &file).unwrap();
            let tables = RuleTables::open_any(&rules, &file).unwrap();
            assert_eq!(RuleTables::open(&rules, &file).is_ok(), tables.is_consistent());
            tables
        };
        let [plain, disk, lossless, lossy] = [
            TableBuilder::default(),
            on_disk(&folder),
            TableBuilder::default().compressed(Compression::Lossless(group)),
            TableBuilder::default().compressed(Compression::Lossy(group)),
        ]
        .map(|builder| {
            reopen(RuleTables::choose_by(&builder, &rules, entries, ranking, 1, |_| {}))
        });
        let builder = TableBuilder::default();
        let dovetail =
            reopen(RuleTables::choose_dovetailed(&builder, &rules, entries, ranking, 1, |_| {}));
        dovetails += u32::from(dovetail.is_dovetailed());
        assert!(lossless.is_consistent() && !lossy.is_consistent());
        assert_ne!(dovetail.is_consistent(), dovetail.is_dovetailed());
        for (state, distance) in goal_distances(&rules) {
            let [plain, disk, lossless, lossy, dovetail] =
                [&plain, &disk, &lossless, &lossy, &dovetail]
                    .map(|tables| tables.distance(&state, u32::MAX));
            assert!(disk == plain && lossless == plain && lossy <= plain && dovetail <= distance);
        }
    });
    assert!(dovetails >= 5, "{dovetails}");
}

#[test]
fn a_table_whose_encoding_does_not_fit_its_size_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("tables");
    for_each_seed(1, |random| {
        let rules = random_rules(random);
        RuleTables::choose(&rules, 50, Ranking::MeanDistance, 1).save(&rules, &file).unwrap();
        let description: Description = Database::open(&file).unwrap().description().clone();
        for encoding in [
            Encoding::Least { group: 0 },
            Encoding::Excesses { group: 0, bits: 1 },
            Encoding::Excesses { group: 4, bits: 3 },
            Encoding::Excesses { group: 1, bits: 8 },
            Encoding::Differences,
        ] {
            let table = Table::new(encoding, vec![0], vec![1]);
            Database::new(description.clone(), vec![table]).save(&file).unwrap();
            let error = RuleTables::open_any(&rules, &file).unwrap_err();
            assert!(error.to_string().contains("do not fit their header"), "{error}");
        }
    });
}
