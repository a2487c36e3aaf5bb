//! Tables that are reduced by symmetry, against plain ones.

use rand::Rng;
use search_conformance::for_each_seed;
use search_core::{Budget, Limit};
use search_pdb::{
    AbstractSpace, Database, Description, Header, Place, Precision, ReducedTable, ReductionError,
    SymmetricSpace, Table,
};

/// Pairs of numbers modulo `sizes`. A move adds one of `steps`, and a symmetry multiplies by one of `factors`.
#[derive(Clone)]
struct Pairs {
    sizes: [usize; 2],
    steps: Vec<[usize; 2]>,
    factors: Vec<usize>,
}

impl Pairs {
    /// The factors are the powers of `factor`, and the steps all the images of `seeds`.
    fn new(sizes: [usize; 2], factor: usize, seeds: &[[usize; 2]]) -> Self {
        let next = |&power: &usize| {
            Some(power * factor % (sizes[0] * sizes[1])).filter(|&power| power != 1)
        };
        let factors = Vec::from_iter(std::iter::successors(Some(1), next));
        let images = |seed: [usize; 2]| {
            factors.iter().map(move |by| [0, 1].map(|at| seed[at] * by % sizes[at]))
        };
        Self { sizes, steps: seeds.iter().copied().flat_map(images).collect(), factors }
    }

    fn place(&self, index: usize) -> Place {
        Place { row: index / self.sizes[1], column: index % self.sizes[1] }
    }

    fn reduce(&self, precision: Precision) -> Result<ReducedTable<Self>, ReductionError> {
        ReducedTable::build(self.clone(), precision, |_| {}, &mut Budget::UNLIMITED.into())
    }
}

impl SymmetricSpace for Pairs {
    fn rows(&self) -> usize {
        self.sizes[0]
    }
    fn columns(&self) -> usize {
        self.sizes[1]
    }
    fn goals(&self) -> impl Iterator<Item = Place> {
        std::iter::once(self.place(0))
    }
    fn move_count(&self) -> usize {
        self.steps.len()
    }
    fn after(&self, Place { row, column }: Place, number: usize) -> Option<Place> {
        let [down, across] = self.steps[number];
        // A row that is a multiple of 3, other than the goal's, is a dead end.
        let is_open = !self.sizes[0].is_multiple_of(3) || row % 3 != 0 || row == 0;
        is_open.then(|| Place {
            row: (row + down) % self.sizes[0],
            column: (column + across) % self.sizes[1],
        })
    }
    fn symmetry_count(&self) -> usize {
        self.factors.len()
    }
    fn image(&self, Place { row, column }: Place, symmetry: usize) -> Place {
        let by = self.factors[symmetry];
        Place { row: row * by % self.sizes[0], column: column * by % self.sizes[1] }
    }
}

impl AbstractSpace for Pairs {
    fn entries(&self) -> usize {
        self.sizes[0] * self.sizes[1]
    }
    fn goals(&self) -> impl Iterator<Item = usize> {
        std::iter::once(0)
    }
    fn predecessors(&self, index: usize) -> impl Iterator<Item = (usize, u32)> {
        let ends =
            (0..self.steps.len()).filter_map(move |number| self.after(self.place(index), number));
        ends.map(|end| (end.row * self.sizes[1] + end.column, 1))
    }
}

#[test]
fn a_reduced_table_equals_the_plain_one_and_two_bits_bound_it() {
    for_each_seed(60, |random| {
        let (sizes, factor) =
            [([15, 8], 7), ([13, 259], 3), ([9, 511], 8), ([12, 65], 779), ([1, 5], 2)]
                [random.random_range(0..5)];
        let seeds = Vec::from_iter(
            (0..random.random_range(1..4)).map(|_| sizes.map(|size| random.random_range(0..size))),
        );
        let space = Pairs::new(sizes, factor, &seeds);
        let (plain, floor) = (Table::build(&space, |_| {}), random.random_range(0..6));
        let [exact, bounds] = [Precision::Exact, Precision::TwoBits { floor }]
            .map(|kept| space.reduce(kept).unwrap());
        assert!(sizes[0] == 1 || exact.table().bytes().len() < space.entries());
        for index in 0..space.entries() {
            let (distance, place, floor) =
                (plain.distance(index), space.place(index), u32::from(floor));
            assert_eq!(
                exact.distance(place),
                if distance == u32::MAX { distance } else { distance.min(254) }
            );
            let bound = bounds.distance(place);
            assert!(if distance > floor {
                bound == distance.min(floor + 3)
            } else {
                bound <= distance
            });
        }
    });
}

#[test]
fn a_false_symmetry_another_table_and_too_little_memory_are_refused() {
    let space = Pairs::new([15, 8], 7, &[[1, 2], [3, 1]]);
    let lopsided = Pairs { steps: space.steps[1..].to_vec(), ..space.clone() };
    assert_eq!(lopsided.reduce(Precision::Exact).unwrap_err(), ReductionError::NotASymmetry(1));
    let no_group = Pairs { factors: space.factors[..2].to_vec(), ..space.clone() };
    assert_eq!(no_group.reduce(Precision::Exact).unwrap_err(), ReductionError::NotASymmetry(1));

    let table = space.reduce(Precision::TwoBits { floor: 2 }).unwrap().table().clone();
    let opened = ReducedTable::from_table(space.clone(), Precision::TwoBits { floor: 3 }, table);
    assert_eq!(opened.unwrap_err(), ReductionError::OtherTable);
    let built = ReducedTable::build(
        space,
        Precision::Exact,
        |_| {},
        &mut Budget::UNLIMITED.with_memory(20).into(),
    );
    assert_eq!(built.unwrap_err(), ReductionError::Limit(Limit::Memory));
}

#[test]
fn two_bit_tables_are_format_2_and_are_written_as_the_fixture_is() {
    let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/pairs-v2.pdb");
    let (space, precision) =
        (Pairs::new([13, 259], 27, &[[1, 2], [3, 1]]), Precision::TwoBits { floor: 3 });
    let (folder, built) = (tempfile::tempdir().unwrap(), space.reduce(precision).unwrap());
    let file = folder.path().join("pairs.pdb");
    Database::new(Description::new("pairs", vec![0, 0], vec![]), vec![built.table().clone()])
        .save(&file)
        .unwrap();
    let mut bytes = std::fs::read(&file).unwrap();
    assert_eq!(bytes, std::fs::read(fixture).unwrap());
    assert_eq!(Header::read(fixture).unwrap().format_version(), 2);

    let table = Database::open(fixture).unwrap().tables()[0].clone();
    let opened = ReducedTable::from_table(space.clone(), precision, table).unwrap();
    let mut places = (0..space.entries()).map(|index| space.place(index));
    assert!(places.all(|place| opened.distance(place) == built.distance(place)));

    bytes[8] = 1;
    std::fs::write(&file, bytes).unwrap();
    assert!(Database::open(&file).unwrap_err().cause().starts_with("damaged"));
}
