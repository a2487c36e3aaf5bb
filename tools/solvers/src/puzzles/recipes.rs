//! The recipes for the tables of the cube, of Hanoi, and of any rules.

use std::path::Path;

use anyhow::Result;
use search_abstraction::Rules;
use search_io::FileError;
use search_pdb::{Database, Description, Encoding, Ranking, RuleTables, Table};
use search_puzzles::cube::CubeTables;
use search_puzzles::hanoi::{Hanoi, HanoiTable};

use crate::Recipe;

/// The recipe for [`CubeTables`].
#[derive(Clone, Copy, Debug)]
pub struct CubeRecipe;

impl Recipe for CubeRecipe {
    type Tables = CubeTables;

    fn identity(&self) -> (String, String) {
        (CubeTables::PUZZLE.to_owned(), "8 corners, 6 edges, 6 edges".to_owned())
    }
    fn size(&self) -> (u64, u64) {
        let entries = CubeTables::ENTRIES.iter().sum::<usize>() as u64;
        (entries, 2 * entries)
    }
    fn build(&self, progress: &(impl Fn(u64) + Sync)) -> Result<CubeTables> {
        Ok(CubeTables::build(progress))
    }
    fn open(&self, file: &Path) -> Result<CubeTables, FileError> {
        CubeTables::open(file)
    }
    fn save(&self, tables: &CubeTables, file: &Path) -> Result<(), FileError> {
        tables.database().save(file)
    }
}

/// The recipe for the table of every state of this puzzle, which serves larger ones too.
#[derive(Clone, Copy, Debug)]
pub struct HanoiRecipe(pub Hanoi);

/// One Hanoi table, and the number of its discs.
#[derive(Clone, Debug)]
pub struct HanoiTables {
    database: Database,
    discs: usize,
}

impl HanoiRecipe {
    /// The recipe that suits `hanoi`: all its discs, or at most 14, which take 256 MiB.
    pub fn suiting(hanoi: &Hanoi) -> Result<Self> {
        Ok(Self(Hanoi::new(
            hanoi.pegs(),
            hanoi.discs().min(if hanoi.pegs() == 3 { 10 } else { 14 }),
        )?))
    }

    fn puzzle(&self) -> String {
        format!("hanoi {}", self.0.pegs())
    }
}

impl HanoiTables {
    /// The heuristic for `hanoi`, which has as many pegs.
    pub fn heuristic(&self, hanoi: &Hanoi) -> HanoiTable<'_> {
        HanoiTable::new(hanoi, &self.database.tables()[0], self.discs)
    }
}

impl Recipe for HanoiRecipe {
    type Tables = HanoiTables;

    fn identity(&self) -> (String, String) {
        (format!("hanoi-{}-{}", self.0.pegs(), self.0.discs()), String::new())
    }
    fn size(&self) -> (u64, u64) {
        let entries = 1 << (2 * self.0.discs());
        (entries, Table::peak_bytes(entries, true))
    }
    fn build(&self, progress: &(impl Fn(u64) + Sync)) -> Result<HanoiTables> {
        let (goal, discs) = (self.0.pegs() as u32 - 1, self.0.discs());
        let description =
            Description::new(self.puzzle(), vec![goal; discs], vec![(0..discs as u32).collect()]);
        Ok(HanoiTables {
            database: Database::new(description, vec![self.0.build_table(progress)]),
            discs,
        })
    }
    /// A table of any number of discs will do.
    fn open(&self, file: &Path) -> Result<HanoiTables, FileError> {
        let database = Database::open_for(file, &self.puzzle())?;
        let discs = database.description().goal.len();
        let fits = |table: &Table| {
            let width = [Encoding::Bytes, Encoding::Words]
                .iter()
                .position(|&plain| plain == table.encoding());
            (1..=31).contains(&discs)
                && width.is_some_and(|width| table.bytes().len() as u64 == 1 << (2 * discs + width))
        };
        match database.tables() {
            [table] if fits(table) => Ok(HanoiTables { database, discs }),
            _ => Err(FileError::new(file, "damaged: the table does not fit its header")),
        }
    }
    fn save(&self, tables: &HanoiTables, file: &Path) -> Result<(), FileError> {
        tables.database.save(file)
    }
}

/// The recipe for the tables that [`RuleTables::choose`] picks.
#[derive(Clone, Copy, Debug)]
pub struct RuleRecipe<'r> {
    /// The space.
    pub rules: &'r Rules,
    /// The most entries in all.
    pub entries: u64,
    /// The seed of the choice.
    pub seed: u64,
}

impl RuleRecipe<'_> {
    /// Entries that take under a second to fill.
    pub(crate) const SMALL: u64 = 600_000;
    /// Entries enough for three tables of five of the 15-puzzle's tiles.
    pub const LARGE: u64 = 18_000_000;
}

impl Recipe for RuleRecipe<'_> {
    type Tables = RuleTables;

    fn identity(&self) -> (String, String) {
        (
            format!("rules-{}", self.entries),
            format!("{} {}", RuleTables::puzzle_name(self.rules), self.seed),
        )
    }
    fn size(&self) -> (u64, u64) {
        (self.entries, Table::peak_bytes(self.entries, false))
    }
    fn build(&self, _: &(impl Fn(u64) + Sync)) -> Result<RuleTables> {
        Ok(RuleTables::choose(self.rules, self.entries, Ranking::PredictedNodes, self.seed))
    }
    fn open(&self, file: &Path) -> Result<RuleTables, FileError> {
        RuleTables::open(self.rules, file)
    }
    fn save(&self, tables: &RuleTables, file: &Path) -> Result<(), FileError> {
        tables.save(self.rules, file)
    }
}
