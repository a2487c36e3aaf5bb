//! The tile heuristics, by name.

use std::fmt;
use std::str::FromStr;

use anyhow::{Context, Result, bail};
use search_core::Heuristic;
use search_tiles::tables::{Partition, TableError, TableHeuristic, Tables};
use search_tiles::{Board, Conflicts, DynamicPairs, LinearConflict, Manhattan, Puzzle};

use crate::TableMaker;

/// A tile heuristic's name on the command line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum HeuristicName {
    /// `manhattan`
    Manhattan,
    /// `direct-conflict` for depth 0, `regressed-conflict:DEPTH`, or `regressed-conflict` alone for
    /// the fixed point.
    Conflicts(Option<u32>),
    /// `linear-conflict`
    LinearConflict,
    /// `abstraction` or `cached-abstraction`: blind searches in which only four tiles are told apart.
    Abstraction {
        /// Whether distances are kept.
        is_cached: bool,
    },
    /// `switchback`
    Switchback,
    /// `dynamic-pairs`
    DynamicPairs,
    /// `pdb:PARTITION`, or `pdb` alone for a partition that is quick to build.
    Tables(Option<String>),
}

impl HeuristicName {
    /// Whether it finds its estimates by searching, which only the bidirectional algorithms offer.
    pub fn searches(&self) -> bool {
        matches!(self, Self::Abstraction { .. } | Self::Switchback)
    }

    /// The partition that the name stands for, if it is of tables.
    pub fn partition(&self, goal: &Board) -> Result<Option<Partition>, TableError> {
        match self {
            Self::Tables(Some(text)) => Partition::parse(text, goal).map(Some),
            Self::Tables(None) => Partition::quick(goal).map(Some),
            _ => Ok(None),
        }
    }

    /// The tables that the heuristic needs, from the cache or newly built.
    pub fn tables(&self, goal: &Board, maker: &TableMaker) -> Result<Option<Tables>> {
        self.partition(goal)?.map(|partition| maker.obtain(&partition)).transpose()
    }
}

impl FromStr for HeuristicName {
    type Err = anyhow::Error;

    fn from_str(name: &str) -> Result<Self> {
        let name = name.trim().to_ascii_lowercase();
        Ok(match name.split_once(':') {
            Some(("pdb", partition)) => Self::Tables(Some(partition.to_owned())),
            Some(("regressed-conflict", depth)) => {
                Self::Conflicts(Some(depth.parse().context("the depth")?))
            }
            None if name == "regressed-conflict" => Self::Conflicts(None),
            None if name == "direct-conflict" => Self::Conflicts(Some(0)),
            None if name == "pdb" => Self::Tables(None),
            None if name == "dynamic-pairs" => Self::DynamicPairs,
            None if name == "abstraction" => Self::Abstraction { is_cached: false },
            None if name == "cached-abstraction" => Self::Abstraction { is_cached: true },
            None if name == "switchback" => Self::Switchback,
            None if name == "manhattan" => Self::Manhattan,
            None if name == "linear-conflict" => Self::LinearConflict,
            _ => bail!(
                "the heuristics are manhattan, direct-conflict, regressed-conflict[:DEPTH], \
                 linear-conflict, dynamic-pairs, [cached-]abstraction, switchback, \
                 and pdb:PARTITION such as pdb:6-6-3"
            ),
        })
    }
}

impl fmt::Display for HeuristicName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Manhattan => f.write_str("manhattan"),
            Self::Conflicts(Some(0)) => f.write_str("direct-conflict"),
            Self::Conflicts(Some(depth)) => write!(f, "regressed-conflict:{depth}"),
            Self::Conflicts(None) => f.write_str("regressed-conflict"),
            Self::LinearConflict => f.write_str("linear-conflict"),
            Self::DynamicPairs => f.write_str("dynamic-pairs"),
            Self::Abstraction { is_cached: false } => f.write_str("abstraction"),
            Self::Abstraction { is_cached: true } => f.write_str("cached-abstraction"),
            Self::Switchback => f.write_str("switchback"),
            Self::Tables(None) => f.write_str("pdb"),
            Self::Tables(Some(partition)) => write!(f, "pdb:{partition}"),
        }
    }
}

/// Any tile heuristic. A search looks at the kind once, and then runs code that is made for it.
#[allow(missing_docs, reason = "each variant holds the heuristic that it is named for")]
#[non_exhaustive]
pub enum TileHeuristic<'t> {
    Manhattan(Manhattan),
    Conflicts(Conflicts),
    LinearConflict(Box<LinearConflict>),
    DynamicPairs(DynamicPairs),
    Tables(TableHeuristic<'t>),
    ManyTables(TableHeuristic<'t, { Partition::MAX_CELLS }>),
}

macro_rules! each_kind {
    ($any:expr, $heuristic:ident => $call:expr) => {
        match $any {
            TileHeuristic::Manhattan($heuristic) => $call,
            TileHeuristic::LinearConflict(boxed) => {
                let $heuristic = &**boxed;
                $call
            }
            TileHeuristic::Conflicts($heuristic) => $call,
            TileHeuristic::DynamicPairs($heuristic) => $call,
            TileHeuristic::Tables($heuristic) => $call,
            TileHeuristic::ManyTables($heuristic) => $call,
        }
    };
}
pub(super) use each_kind;

impl<'t> TileHeuristic<'t> {
    /// The heuristic of `tables` if there are any, and otherwise the one that `name` says.
    pub fn new(name: &HeuristicName, tables: Option<&'t Tables>, puzzle: &Puzzle) -> Result<Self> {
        Ok(match (tables, name) {
            (Some(tables), _) => match TableHeuristic::new(tables, puzzle) {
                Err(TableError::TooManyPatterns { .. }) => {
                    Self::ManyTables(TableHeuristic::new(tables, puzzle)?)
                }
                few => Self::Tables(few?),
            },
            (None, HeuristicName::Manhattan) => Self::Manhattan(Manhattan::new(puzzle)),
            (None, HeuristicName::Conflicts(depth)) => {
                Self::Conflicts(Conflicts::to_depth(puzzle, depth.unwrap_or(u32::MAX)))
            }
            (None, HeuristicName::LinearConflict) => {
                Self::LinearConflict(LinearConflict::new(puzzle).into())
            }
            (None, HeuristicName::DynamicPairs) => {
                Self::DynamicPairs(DynamicPairs::new(puzzle).with_context(|| {
                    format!("{name} takes boards of up to {} cells", DynamicPairs::MAX_CELLS)
                })?)
            }
            (None, HeuristicName::Abstraction { .. } | HeuristicName::Switchback) => {
                bail!("the heuristic {name} is for the bidirectional algorithms")
            }
            (None, HeuristicName::Tables(_)) => bail!("{name} needs its tables"),
        })
    }

    /// The same heuristic, without the mirror image if it is of tables.
    #[must_use]
    pub fn without_reflection(self) -> Self {
        match self {
            Self::Tables(tables) => Self::Tables(tables.without_reflection()),
            Self::ManyTables(tables) => Self::ManyTables(tables.without_reflection()),
            other => other,
        }
    }

    /// The estimate for a board.
    pub fn estimate(&self, board: &Board) -> u32 {
        each_kind!(self, heuristic => heuristic.estimate(board))
    }
}
