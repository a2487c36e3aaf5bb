//! IDA\*, on one thread or several.

use search_classic::{Checkpoint, IdaStar, LongSearch};
use search_core::Heuristic;

use super::watch::Watcher;
use super::{Found, Query, Searcher, Setup};
use crate::Need;
use crate::domain::Searchable;
use crate::goal::AnyGoal;
use crate::heuristics::Estimator;

/// How IDA\* is to search.
pub(crate) struct Deepening<D: Searchable> {
    /// For a query that brings none.
    pruning: D::Pruning,
    threads: usize,
}

pub(crate) fn searcher<D: Searchable>(setup: &Setup<'_, D>) -> Searcher<D> {
    let pruning = setup.domain.pruning(false);
    let deepening = Deepening::<D> { pruning, threads: setup.threads };
    Box::new(move |mut query| {
        let problem = query.problem;
        if const { D::CELL.is_some() }
            && let Some(mut watcher) = Watcher::of(&mut query.watch, problem.heuristic())
        {
            let search = IdaStar::with(query.pruning.unwrap_or(&deepening.pruning));
            return Ok(search.search_metered_observed(problem, query.meter, &mut watcher).into());
        }
        if let Some(tuned) = problem.heuristic().estimator().and_then(Estimator::deepened) {
            return tuned.deepen(&deepening, query);
        }
        deepening.search(query, problem.heuristic().clone(), None)
    })
}

impl<D: Searchable> Deepening<D> {
    /// Searches with code that is compiled for `to_goal`, which stands in for the query's heuristic. With one
    /// `from_start` too, it searches from whichever end has the smaller tree.
    pub(crate) fn search<H: Heuristic<D> + Sync>(
        &self,
        query: Query<'_, D>,
        to_goal: H,
        from_start: Option<H>,
    ) -> Result<Found<D>, Need> {
        let Query { problem, pruning, checkpoints, meter, .. } = query;
        let reversed = from_start.zip(problem.goal().only()).map(|(heuristic, goal)| {
            let start = AnyGoal::One(problem.start().clone());
            problem.clone().starting_at(goal.clone()).with_goal(start).guided_by(heuristic)
        });
        let resume = checkpoints.as_ref().and_then(|file| file.latest());
        let mut note =
            checkpoints.map(|file| |checkpoint: &Checkpoint<D::Cost>| file.note(checkpoint));
        let options = LongSearch {
            reversed: reversed.as_ref(),
            resume,
            save: note.as_mut().map(|note| note as _),
        };
        let search = IdaStar::with(pruning.unwrap_or(&self.pruning)).on_threads(self.threads);
        Ok(search.search_long(&problem.clone().guided_by(to_goal), options, meter)?.into())
    }
}
