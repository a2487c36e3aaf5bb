//! The classes of symmetric rows.

use search_core::{Limit, Meter};

use super::{Place, ReductionError, SymmetricSpace};

const SYMMETRY_BITS: u32 = 8;
/// The states on which the symmetries are tested.
const SAMPLE: usize = 64;

#[derive(Clone)]
pub(super) struct Classes {
    /// The first row of each class.
    pub(super) stored_rows: Vec<usize>,
    /// For each row, its class, and in the low bits a symmetry that takes it to the stored row.
    of_row: Vec<u32>,
}

impl Classes {
    pub(super) fn check_size(space: &impl SymmetricSpace) -> Result<(), ReductionError> {
        let (rows, symmetries) = (space.rows(), space.symmetry_count());
        let fits = (1..=1 << (u32::BITS - SYMMETRY_BITS)).contains(&rows)
            && (1..=1 << SYMMETRY_BITS).contains(&symmetries)
            && space.columns() > 0;
        fits.then_some(()).ok_or(ReductionError::Size)
    }

    pub(super) fn new(
        space: &impl SymmetricSpace,
        meter: &mut Meter,
    ) -> Result<Self, ReductionError> {
        Self::check_size(space)?;
        let (rows, symmetries) = (space.rows(), space.symmetry_count());
        check_symmetries(space)?;
        let mut classes = Self { stored_rows: Vec::new(), of_row: Vec::with_capacity(rows) };
        for row in 0..rows {
            watch(meter, row)?;
            let image =
                |symmetry: usize| (space.image(Place { row, column: 0 }, symmetry).row, symmetry);
            let (least, symmetry) = (0..symmetries).map(image).min().unwrap_or_default();
            classes.stored_rows.extend((least == row).then_some(row));
            let class = classes.stored_rows.binary_search(&least);
            let class = class.map_err(|_| ReductionError::NotASymmetry(symmetry))?;
            classes.of_row.push((class << SYMMETRY_BITS | symmetry) as u32);
        }
        Ok(classes)
    }

    /// A row's class, and a symmetry that takes it to the stored row.
    #[inline(always)]
    pub(super) fn of(&self, row: usize) -> (usize, usize) {
        let both = self.of_row[row] as usize;
        (both >> SYMMETRY_BITS, both % (1 << SYMMETRY_BITS))
    }
}

/// Looks at the time and the stop signal now and then, in a loop over the rows.
pub(super) fn watch(meter: &mut Meter, row: usize) -> Result<(), Limit> {
    if row.is_multiple_of(Meter::SUCCESSORS) { meter.check_now(|| 0) } else { Ok(()) }
}

/// Checks that the symmetries keep the goals, and on a sample of states, that they keep neighbours and form a group.
fn check_symmetries(space: &impl SymmetricSpace) -> Result<(), ReductionError> {
    let set =
        |places: &mut dyn Iterator<Item = Place>| std::collections::BTreeSet::from_iter(places);
    let neighbours =
        |place: Place| (0..space.move_count()).filter_map(move |at| space.after(place, at));
    let images =
        |place: Place| set(&mut (0..space.symmetry_count()).map(|at| space.image(place, at)));
    let pick =
        |seed: (usize, u8), count: usize| (search_core::revision_of(seed) % count as u64) as usize;
    let goals = set(&mut space.goals());
    for symmetry in 0..space.symmetry_count() {
        let image = |place: Place| space.image(place, symmetry);
        let keeps = |at: usize| {
            let place =
                Place { row: pick((at, 0), space.rows()), column: pick((at, 1), space.columns()) };
            set(&mut neighbours(place).map(image)) == set(&mut neighbours(image(place)))
                && images(place) == images(image(place))
        };
        if !(goals.iter().all(|&goal| goals.contains(&image(goal))) && (0..SAMPLE).all(keeps)) {
            return Err(ReductionError::NotASymmetry(symmetry));
        }
    }
    Ok(())
}
