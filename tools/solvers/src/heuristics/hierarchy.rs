//! Heuristics that search a hierarchy of abstractions, as far as each estimate needs.

use std::sync::Mutex;

use anyhow::{Result, bail};
use search_abstraction::Hierarchy;
use search_core::Domain;
use search_hierarchical::{HierarchicalAStar, HierarchicalIdaStar, Switchback};

use super::guide::Searching;
use super::{Borrower, Guide};
use crate::domain::Searchable;

/// The names of these heuristics, which are also those of their algorithms.
pub(crate) const NAMES: [&str; 3] = ["hastar", "hida", "switchback"];

type Base<H> = <<H as Hierarchy>::Space as Domain>::State;

/// Lends the heuristic of this `name`, for a search that begins at `start`. `as_base` gives a state as
/// the hierarchy takes it.
pub(crate) fn lend<D: Searchable<Cost = u32>, H>(
    name: &str,
    hierarchy: &H,
    start: &D::State,
    as_base: impl Fn(&D::State) -> Base<H> + Sync,
    borrower: Borrower<'_, D>,
) -> Result<()>
where
    H: Hierarchy<Space: Domain<Cost = u32, State: Send> + Sync> + Sync,
{
    macro_rules! lend {
        ($oracle:ident, $made:expr) => {{
            let ask = |oracle: &$oracle<'_, H>, state: &D::State| oracle.distance(&as_base(state));
            borrower(Guide::Erased(&Searching(Mutex::new($made), ask)))
        }};
    }
    let [hastar, hida, switchback] = NAMES;
    if name == hastar {
        lend!(HierarchicalAStar, HierarchicalAStar::new(hierarchy))
    } else if name == hida {
        lend!(HierarchicalIdaStar, HierarchicalIdaStar::new(hierarchy))
    } else if name == switchback {
        lend!(Switchback, Switchback::new(hierarchy, &as_base(start)))
    } else {
        bail!("there is no hierarchical search named {name}")
    }
}
