//! Tables for a space that is given by rules, and choosing them automatically.

use std::path::Path;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use search_abstraction::{Abstraction, PerfectHash, Rules, Share, Vector};
use search_core::{Domain, Heuristic};

use crate::{AbstractSpace, Database, Description, Encoding, FileError, Table, predict_expansions};

/// An abstract [`Rules`] and its perfect hash, as an [`AbstractSpace`].
#[derive(Clone, Debug)]
pub struct RuleSpace {
    rules: Rules,
    hash: PerfectHash,
}

impl RuleSpace {
    /// The space, unless it is too large to number.
    pub fn new(rules: Rules) -> Option<Self> {
        PerfectHash::new(&rules)
            .filter(|hash| usize::try_from(hash.entries()).is_ok())
            .map(|hash| Self { rules, hash })
    }
}

impl AbstractSpace for RuleSpace {
    fn entries(&self) -> usize {
        self.hash.entries() as usize
    }
    fn goals(&self) -> impl Iterator<Item = usize> {
        self.rules
            .goal_states()
            .filter_map(|goal| self.hash.index(|at| goal[at]))
            .map(|index| index as usize)
    }
    #[inline]
    fn predecessors(&self, index: usize) -> impl Iterator<Item = (usize, u32)> {
        let mut parents = smallvec::SmallVec::<[(usize, u32); 8]>::new();
        self.for_each_predecessor(index, |parent, cost| parents.push((parent, cost)));
        parents.into_iter()
    }
    #[inline]
    fn for_each_predecessor(&self, index: usize, mut visit: impl FnMut(usize, u32)) {
        self.rules.for_each_predecessor(&self.hash.state(index as u64), |parent, cost| {
            if let Some(index) = self.hash.index(|at| parent[at]) {
                visit(index as usize, cost);
            }
        });
    }
    fn has_unit_costs(&self) -> bool {
        self.rules.has_unit_costs()
    }
    fn is_undirected(&self) -> bool {
        self.rules.is_undirected()
    }
}

/// The table of one abstraction.
#[derive(Clone, Debug)]
pub struct RuleTable {
    abstraction: Abstraction,
    hash: PerfectHash,
    table: Table,
}

impl RuleTable {
    /// The table of `abstraction`, for all the costs or for one `share`; `None` if it would have
    /// more than `most_entries`.
    ///
    /// # Panics
    ///
    /// It may panic if the abstraction was made for other rules.
    pub fn build(
        rules: &Rules,
        abstraction: Abstraction,
        share: Option<&Share>,
        most_entries: u64,
    ) -> Option<Self> {
        abstraction.entries(rules).filter(|&entries| entries <= most_entries)?;
        let space = RuleSpace::new(share.map_or_else(
            || abstraction.of_rules(rules),
            |share| abstraction.of_share(rules, share),
        ))?;
        Some(Self { table: Table::build(&space, |_| {}), hash: space.hash, abstraction })
    }

    /// The table.
    pub fn table(&self) -> &Table {
        &self.table
    }

    /// A state's index, unless it has values that no goal has.
    ///
    /// # Panics
    ///
    /// It may panic if `state` is not a state of the space.
    #[inline]
    pub fn index(&self, state: &[u8]) -> Option<usize> {
        self.hash
            .index(|at| self.abstraction.of_kept_value(at, state[at]))
            .map(|index| index as usize)
    }

    /// A state's abstract distance, or `u32::MAX` if it can reach no goal.
    ///
    /// # Panics
    ///
    /// It may panic if `state` is not a state of the space.
    #[inline]
    pub fn distance(&self, state: &[u8]) -> u32 {
        self.index(state).map_or(u32::MAX, |index| self.table.distance(index))
    }
}

/// How [`RuleTables::choose`] tells a better table from a worse one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ranking {
    /// By the larger mean distance.
    MeanDistance,
    /// By the fewer nodes that Korf and Reid's formula predicts, which weighs small distances most.
    PredictedNodes,
}

/// A consistent heuristic for a [`Rules`]: the largest of some sums of tables.
///
/// ```
/// use search_abstraction::{Rule, Rules, Term};
/// use search_classic::AStar;
/// use search_pdb::{Ranking, RuleTables};
///
/// // Eight cards, of which any two neighbours can be exchanged.
/// let swaps = (0..7).map(|at| Rule::moving(8, &[(at, at + 1), (at + 1, at)]));
/// let cards = Rules::new(vec![8], vec![0; 8], swaps.collect(), vec![(0..8).map(Term::Value).collect()])?;
///
/// let tables = RuleTables::choose(&cards, 20_000, Ranking::PredictedNodes, 1);
/// let problem = cards.problem((0..8).rev().collect())?.guided_by(&tables);
/// assert_eq!(AStar::hashed(&cards).solve(&problem).cost(), Some(28));
/// # Ok::<(), search_abstraction::RulesError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct RuleTables {
    sums: Vec<Vec<RuleTable>>,
}

impl RuleTables {
    /// The largest of these sums. The tables of one sum must be for shares of one split.
    pub fn new(sums: Vec<Vec<RuleTable>>) -> Self {
        Self { sums }
    }

    /// Chooses and builds tables of at most `entries` entries in all, a byte each unless distances
    /// are large.
    ///
    /// It tries splitting the costs among runs of values, and several plain abstractions, first at a
    /// small size. It builds the better family at full size, and of plain ones the best three.
    pub fn choose(rules: &Rules, entries: u64, ranking: Ranking, seed: u64) -> Self {
        const KEPT: usize = 3;
        const TRIAL_ENTRIES: u64 = 30_000;
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let plain = |&(first, forgets_first): &(u64, bool), most: u64| {
            // Values are merged in order, from some value on and round, so that neighbours stay together.
            let priority = |_, value: u8| {
                (u64::from(value) + first) % rules.sizes().iter().fold(1, |a, &b| b.max(a)) as u64
            };
            let mut coarser = std::iter::once(Abstraction::identity(rules))
                .chain(Abstraction::coarsenings(rules, priority, first as usize, forgets_first));
            coarser.find_map(|abstraction| RuleTable::build(rules, abstraction, None, most))
        };
        let trial = TRIAL_ENTRIES.min(entries / KEPT as u64).max(1);
        let ways: Vec<(u64, bool)> =
            (0..10).map(|at| (random.random_range(0..1 << 16), at % 2 == 1)).collect();
        let mut tried: Vec<_> =
            ways.iter().filter_map(|way| Some((way, plain(way, trial)?))).collect();
        let (branching, depth) = outline(rules, tried.iter().map(|(_, table)| table));
        let badness = |histogram: &[u64]| match ranking {
            Ranking::MeanDistance => -crate::table::mean(histogram),
            Ranking::PredictedNodes => {
                predict_expansions((0..).map(|level| branching.powi(level)), histogram, depth)
            }
        };
        tried.sort_by(|(_, a), (_, b)| {
            badness(a.table.histogram()).total_cmp(&badness(b.table.histogram()))
        });
        let mut distinct = Vec::new();
        tried.retain(|(_, table)| {
            !distinct.contains(&table.abstraction) && {
                distinct.push(table.abstraction.clone());
                true
            }
        });

        let split_is_better = additive(rules, trial * KEPT as u64).is_some_and(|sum| {
            let mean = |table: &RuleTable| table.table.mean();
            sum.iter().map(mean).sum::<f64>()
                > 1.1 * tried.first().map_or(0.0, |(_, best)| mean(best))
        });
        if let Some(sum) = split_is_better.then(|| additive(rules, entries)).flatten() {
            return Self { sums: vec![sum] };
        }
        if let Some(exact) = RuleTable::build(rules, Abstraction::identity(rules), None, entries) {
            return Self { sums: vec![vec![exact]] };
        }
        let each = entries / tried.len().clamp(1, KEPT) as u64;
        Self {
            sums: tried
                .iter()
                .take(KEPT)
                .filter_map(|(way, _)| plain(way, each.max(1)))
                .map(|table| vec![table])
                .collect(),
        }
    }

    /// The tables.
    pub fn tables(&self) -> impl Iterator<Item = &RuleTable> {
        self.sums.iter().flatten()
    }

    /// The estimate for a state. It may stop at any value that is over `enough`.
    ///
    /// # Panics
    ///
    /// It may panic if `state` is not a state of the space.
    #[inline]
    pub fn distance(&self, state: &[u8], enough: u32) -> u32 {
        let mut best = 0;
        for sum in &self.sums {
            best = sum
                .iter()
                .map(|table| table.distance(state))
                .fold(0, u32::saturating_add)
                .max(best);
            if best > enough {
                break;
            }
        }
        best
    }

    /// What the tables of `rules` are called in a file's header: a checksum of its rules and goals.
    pub fn puzzle_name(rules: &Rules) -> String {
        use search_abstraction::Term;
        let number = |term: &Term| match *term {
            Term::Any => 0,
            Term::Value(value) => 1 + u32::from(value),
            Term::Variable(name) => 257 + u32::from(name),
        };
        let shape = rules.sizes().iter().chain(rules.kinds()).map(|&n| n as u32);
        let moves = rules
            .rules()
            .iter()
            .flat_map(|rule| rule.tests.iter().chain(&rule.actions).map(number).chain([rule.cost]));
        let numbers =
            shape.chain(moves).chain([u32::MAX]).chain(rules.goals().iter().flatten().map(number));
        format!(
            "rules {:016x}",
            xxhash_rust::xxh3::xxh3_64(&numbers.flat_map(u32::to_le_bytes).collect::<Vec<u8>>())
        )
    }

    /// Writes the tables of `rules` to one file. Each pattern is its sum's number and its abstraction.
    ///
    /// # Errors
    ///
    /// If [`Database::save`] fails.
    pub fn save(&self, rules: &Rules, file: impl AsRef<Path>) -> Result<(), FileError> {
        let pattern = |(number, sum): (u32, &Vec<RuleTable>)| -> Vec<Vec<u32>> {
            sum.iter()
                .map(|table| [vec![number], table.abstraction.to_numbers()].concat())
                .collect()
        };
        let description = Description::new(
            Self::puzzle_name(rules),
            Vec::new(),
            (0..).zip(&self.sums).flat_map(pattern).collect(),
        );
        Database::new(description, self.tables().map(|table| table.table.clone()).collect())
            .save(file)
    }

    /// Opens a file that [`save`](Self::save) wrote for the same rules.
    ///
    /// # Errors
    ///
    /// If [`Database::open`] fails, or the tables are not for these rules.
    pub fn open(rules: &Rules, file: impl AsRef<Path>) -> Result<Self, FileError> {
        let database = Database::open_for(&file, &Self::puzzle_name(rules))?;
        let mut sums: Vec<Vec<RuleTable>> = Vec::new();
        let mut add = |(pattern, table): (&Vec<u32>, &Table)| {
            let (&number, numbers) = pattern.split_first()?;
            let abstraction = Abstraction::from_numbers(rules, numbers)?;
            let hash = PerfectHash::new(&abstraction.of_rules(rules))?;
            let width = [Encoding::Bytes, Encoding::Words]
                .iter()
                .position(|&plain| plain == table.encoding())? as u64
                + 1;
            sums.extend((number as usize == sums.len()).then(Vec::new));
            let sum = sums
                .get_mut(number as usize)
                .filter(|_| hash.entries() * width == table.bytes().len() as u64)?;
            sum.push(RuleTable { abstraction, hash, table: table.clone() });
            Some(())
        };
        let all_fit =
            database.description().patterns.iter().zip(database.tables()).try_for_each(&mut add);
        all_fit.map(|()| Self { sums }).ok_or_else(|| {
            FileError::new(file.as_ref(), "damaged: the tables do not fit their header")
        })
    }
}

/// A rough branching factor, and a depth beyond any table's, for predictions.
fn outline<'t>(rules: &Rules, tables: impl Iterator<Item = &'t RuleTable>) -> (f64, usize) {
    let moves = rules.goal_states().next().map_or(0, |goal| rules.actions(&goal).count());
    (
        moves.max(2) as f64,
        tables.map(|table| table.table.histogram().len()).max().unwrap_or(0).min(100),
    )
}

/// Tables for the fewest runs of one kind's movable values that fit in `entries` together.
fn additive(rules: &Rules, entries: u64) -> Option<Vec<RuleTable>> {
    let movable = rules.movable_values();
    let kind = movable.first()?.0;
    let values: Vec<u8> =
        movable.iter().filter(|value| value.0 == kind).map(|value| value.1).collect();
    (2..=values.len()).find_map(|parts| {
        let part = |(at, own): (usize, &[u8])| {
            let others: Vec<u8> =
                values.iter().copied().filter(|value| !own.contains(value)).collect();
            (
                Abstraction::identity(rules).merging(kind, &others),
                Share { kind, values: own.to_vec(), takes_the_rest: at == 0 },
            )
        };
        let parts: Vec<_> =
            values.chunks(values.len().div_ceil(parts)).enumerate().map(part).collect();
        let total = parts
            .iter()
            .try_fold(0u64, |sum, (abstraction, _)| sum.checked_add(abstraction.entries(rules)?));
        total.filter(|&total| total <= entries)?;
        use rayon::prelude::*;
        parts
            .into_par_iter()
            .map(|(abstraction, share)| RuleTable::build(rules, abstraction, Some(&share), entries))
            .collect()
    })
}

impl Heuristic<Rules> for RuleTables {
    type Memo = u32;

    #[inline]
    fn init(&self, state: &Vector) -> u32 {
        self.distance(state, u32::MAX)
    }
    #[inline]
    fn foresee(
        &self,
        h: &mut u32,
        rules: &Rules,
        state: &mut Vector,
        action: &<Rules as Domain>::Action,
        slack: u32,
    ) -> u32 {
        let (cost, undo) = rules.apply(state, *action);
        *h = self.distance(state, slack.saturating_sub(cost));
        rules.undo(state, undo);
        cost
    }
    #[inline]
    fn value(&self, &memo: &u32) -> u32 {
        memo
    }
}
