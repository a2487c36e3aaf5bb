//! The line that shows a search or a batch at work, once it has taken a second.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use hsearch_experiments::figure;
use hsearch_solvers::progress::{self, ProgressBar};
use hsearch_solvers::{Answer, Listener};

const PATIENCE: Duration = Duration::from_secs(1);
const INTERVAL: Duration = Duration::from_millis(100);

/// The progress of some problems. It is empty unless progress is shown.
pub(crate) struct Progress(Option<Arc<Mutex<Tally>>>);

struct Tally {
    began: Instant,
    /// When the line is next to be drawn.
    due: Duration,
    line: Option<ProgressBar>,
    problems: usize,
    finished: usize,
    expanded_by_finished: u64,
    /// The expansions and the bound of each problem that is being searched, by its place.
    running: BTreeMap<usize, (u64, f64)>,
}

impl Progress {
    pub(crate) fn new(problems: usize) -> Self {
        Self(progress::is_shown().then(|| {
            let tally = Tally {
                began: Instant::now(),
                due: PATIENCE,
                line: None,
                problems,
                finished: 0,
                expanded_by_finished: 0,
                running: BTreeMap::new(),
            };
            Arc::new(tally.into())
        }))
    }

    pub(crate) fn listener(&self) -> Option<Listener> {
        let tally = self.0.clone()?;
        Some(Arc::new(move |place, spent| {
            // A search never waits for the terminal.
            if let Ok(mut tally) = tally.try_lock() {
                tally.running.insert(place, (spent.expanded, spent.bound));
                tally.draw();
            }
        }))
    }

    /// Counts the problem at `place` as done.
    pub(crate) fn finish(&self, place: usize, answer: Option<&Answer>) {
        if let Some(Ok(mut tally)) = self.0.as_ref().map(|tally| tally.lock()) {
            tally.running.remove(&place);
            tally.finished += 1;
            tally.expanded_by_finished +=
                answer.map_or(0, |answer| answer.stats.expanded + answer.stats.abstract_expanded);
            tally.draw();
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(line) = self.0.as_ref().and_then(|tally| tally.lock().ok()?.line.take()) {
            line.finish_and_clear();
        }
    }
}

impl Tally {
    fn draw(&mut self) {
        let elapsed = self.began.elapsed();
        if elapsed < self.due || self.finished == self.problems {
            return;
        }
        self.due = elapsed + INTERVAL;
        let expanded =
            self.running.values().fold(self.expanded_by_finished, |sum, (more, _)| sum + more)
                as f64;
        let done =
            (self.problems > 1).then(|| format!("{} of {} done, ", self.finished, self.problems));
        let bound =
            self.running.values().next().map(|&(_, bound)| bound).filter(|&bound| bound > 0.0);
        let message = format!(
            "{}{}{} nodes expanded, {} nodes/s, {} s",
            done.unwrap_or_default(),
            bound
                .map(|bound| format!("bound {}, ", (bound * 100.0).floor() / 100.0))
                .unwrap_or_default(),
            figure(expanded),
            figure(expanded / elapsed.as_secs_f64()),
            elapsed.as_secs()
        );
        self.line.get_or_insert_with(progress::message).set_message(message);
    }
}
