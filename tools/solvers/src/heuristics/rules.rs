//! Heuristics that are derived from a space's rules: pattern databases, and hierarchies.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use search_abstraction::{Chain, Rules, Vector};
use search_core::{Budget, Limit, Meter};
use search_io::FileError;
use search_pdb::{Ranking, RuleTables, TableBuilder};

use super::{Borrower, Choice, Guide, HeuristicEntry, HeuristicRequest, Plain, hierarchy};
use crate::domain::Searchable;
use crate::job::JobSpec;
use crate::model::Model;
use crate::tables::Progress;
use crate::tables::Recipe;
use crate::units;

/// Entries that take under a second to fill. Tables of no more are not cached.
pub(crate) const SMALL: u64 = 600_000;
/// Entries enough for three tables of five of the 15-puzzle's tiles.
pub(crate) const LARGE: u64 = 18_000_000;

/// A model whose domain is also given by rules.
pub(crate) trait Ruled<D: Searchable<Cost = u32>>: Model<D> {
    fn rules(&self) -> Result<Arc<Rules>>;

    /// A state as the rules take it.
    fn as_vector(&self, state: &D::State) -> Vector;

    /// Lends the tables' estimate.
    fn lend(&self, tables: &RuleTables, borrower: Borrower<'_, D>) -> Result<()> {
        borrower(Guide::Erased(&Plain(|state: &D::State| {
            tables.distance(&self.as_vector(state), u32::MAX)
        })))
    }
}

/// `pdb[:ENTRIES]`
pub(crate) const fn tables<M: Ruled<D>, D: Searchable<Cost = u32>>() -> HeuristicEntry<M, D> {
    HeuristicEntry { usage: "pdb[:ENTRIES]", choose: choose_tables }
}

/// One of [`hierarchy::NAMES`].
pub(crate) const fn hierarchy<M: Ruled<D>, D: Searchable<Cost = u32>>(
    name: &'static str,
) -> HeuristicEntry<M, D> {
    HeuristicEntry { usage: name, choose: choose_hierarchy }
}

fn choose_tables<M: Ruled<D>, D: Searchable<Cost = u32>>(
    request: &HeuristicRequest<'_, M>,
) -> Result<Choice<M, D>> {
    let entries = request.parse_argument(units::whole, "a number of entries")?;
    let (entries, store) = (entries.unwrap_or(LARGE), request.spec.tables.clone());
    let recipe = RuleRecipe::new(request.model.rules()?, entries, store.seed);
    let tables = store.obtain(recipe.clone());
    let choice: Choice<M, D> = of_tables(format!("pdb:{entries}"), tables);

    // Tables for the way back serve one start, so they are small, and are not kept.
    Ok(choice.backward(move |context, borrower| {
        let Ok(rules) = recipe.rules.reversed_to(&context.model.as_vector(context.problem.start()))
        else {
            return Ok(());
        };
        let recipe = RuleRecipe::new(rules.into(), entries.min(SMALL), recipe.seed);
        store
            .for_one_query(recipe)
            .map_or(Ok(()), |tables| context.model.lend(context.wait_for(&tables)?, borrower))
    }))
}

/// The tables in a file, for [`Model::open_tables`].
pub(crate) fn open<M: Ruled<D>, D: Searchable<Cost = u32>>(
    model: &M,
    file: &Path,
    spec: &JobSpec,
) -> Result<Choice<M, D>> {
    let rules = model.rules()?;
    let key = format!("{file:?} {}", RuleTables::puzzle_name(&rules));
    let open = |file: &Path| RuleTables::open_any(&rules, file);
    let tables = spec.tables.open_with(key, file, open, RuleRecipe::bytes)?;
    let is_consistent = tables.wait(None)?.is_consistent();
    let choice = of_tables("pdb".to_owned(), tables);
    Ok(if is_consistent { choice } else { choice.inconsistent() })
}

fn of_tables<M: Ruled<D>, D: Searchable<Cost = u32>>(
    name: String,
    tables: Arc<crate::tables::SharedTables<RuleTables>>,
) -> Choice<M, D> {
    let waited_for = tables.clone();
    Choice::<M, D>::new(name, move |context, borrower| {
        context.model.lend(context.wait_for(&tables)?, borrower)
    })
    .waiting_for(waited_for)
}

pub(crate) fn choose_hierarchy<M: Ruled<D>, D: Searchable<Cost = u32>>(
    request: &HeuristicRequest<'_, M>,
) -> Result<Choice<M, D>> {
    let (name, rules) = (request.name.to_owned(), request.model.rules()?);
    let (same_name, same_rules) = (name.clone(), rules.clone());
    let choice = Choice::<M, D>::new(request.name, move |context, borrower| {
        let (start, as_vector) =
            (context.problem.start(), |state: &D::State| context.model.as_vector(state));
        hierarchy::lend(
            &name,
            &chain(&rules, &as_vector(start), context.time_left())?,
            start,
            as_vector,
            borrower,
        )
    });
    Ok(choice.searching().backward(move |context, borrower| {
        let as_vector = |state: &D::State| context.model.as_vector(state);
        let reversed = same_rules.reversed_to(&as_vector(context.problem.start())).ok();
        let Some((reversed, goal)) = reversed.zip(context.problem.goal().only()) else {
            return Ok(());
        };
        hierarchy::lend(
            &same_name,
            &chain(&reversed, &as_vector(goal), context.time_left())?,
            goal,
            as_vector,
            borrower,
        )
    }))
}

pub(super) fn chain(rules: &Rules, start: &Vector, time: Option<Duration>) -> Result<Chain, Limit> {
    let budget = time.map_or(Budget::UNLIMITED, |time| Budget::UNLIMITED.with_time(time));
    Chain::for_start_metered(rules, start, &mut Meter::new(&budget))
}

/// The recipe for the tables that [`RuleTables::choose`] picks.
#[derive(Clone)]
pub(crate) struct RuleRecipe {
    pub(crate) rules: Arc<Rules>,
    /// The most entries in all.
    pub(crate) entries: u64,
    /// The seed of the choice.
    pub(crate) seed: u64,
    /// It compresses only for a file that the user names, so the cache has none but plain tables.
    pub(crate) builder: TableBuilder,
    /// Whether two tables are to share the entries. This too is only for such a file.
    pub(crate) dovetails: bool,
}

impl RuleRecipe {
    /// Plain tables, built in memory.
    pub(crate) fn new(rules: Arc<Rules>, entries: u64, seed: u64) -> Self {
        Self { rules, entries, seed, builder: TableBuilder::default(), dovetails: false }
    }
}

impl Recipe for RuleRecipe {
    type Tables = RuleTables;

    fn identity(&self) -> (String, String) {
        let puzzle = RuleTables::puzzle_name(&self.rules);
        (format!("rules-{}", self.entries), format!("{puzzle} {}", self.seed))
    }
    fn size(&self) -> (u64, u64) {
        // Both tables of a dovetail are held while it is made.
        let (tables, held) = if self.dovetails { (2, 2) } else { (1, 0) };
        // The finished tables are held beside the next one's search, which on disk takes memory for no entries.
        let peak_bytes = self
            .builder
            .peak_bytes(self.entries, false)
            .saturating_add(self.builder.peak_bytes(0, false));
        (
            self.entries.saturating_mul(tables),
            peak_bytes.saturating_add(self.entries.saturating_mul(held)),
        )
    }
    fn is_quick(&self) -> bool {
        self.entries <= SMALL
    }
    fn build(&self, progress: Progress<'_>) -> Result<RuleTables> {
        let choose =
            if self.dovetails { RuleTables::choose_dovetailed } else { RuleTables::choose_by };
        let Self { rules, entries, seed, builder, .. } = self;
        let tables = choose(builder, rules, *entries, Ranking::PredictedNodes, *seed, progress)?;
        if self.dovetails && !tables.is_dovetailed() {
            tracing::warn!("no two tables of {entries} entries differ, so nothing is dovetailed");
        }
        Ok(tables)
    }
    fn open(&self, file: &Path) -> Result<RuleTables, FileError> {
        RuleTables::open(&self.rules, file)
    }
    fn save(&self, tables: &RuleTables, file: &Path) -> Result<(), FileError> {
        tables.save(&self.rules, file)?;
        self.builder.remove_progress()
    }
    fn bytes(tables: &RuleTables) -> usize {
        tables.tables().map(|table| table.table().bytes().len()).sum()
    }
}
