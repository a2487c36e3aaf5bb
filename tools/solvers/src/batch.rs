//! Spreading a batch over threads.

use std::collections::{BTreeMap, VecDeque};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError, mpsc};

/// Runs `work` on each job, on up to `threads` threads that each have their own state from `init`.
///
/// Jobs are taken in order. `finish` runs on the calling thread with each job's position and result,
/// as they come. If it fails, no more jobs are begun.
pub fn for_each_in_parallel<J: Sync, S, T: Send, E>(
    jobs: &[J],
    threads: usize,
    init: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, &J) -> T + Sync,
    mut finish: impl FnMut(usize, T) -> Result<(), E>,
) -> Result<(), E> {
    if threads <= 1 || jobs.len() <= 1 {
        let mut state = init();
        return jobs.iter().enumerate().try_for_each(|(at, job)| finish(at, work(&mut state, job)));
    }
    let mut outcome = Ok(());
    let results = Mutex::new(VecDeque::new());
    let lock = || results.lock().unwrap_or_else(PoisonError::into_inner);
    let on_thread = |turns: &mut dyn Iterator<Item = usize>| {
        let mut state = init();
        for at in turns {
            let result = work(&mut state, &jobs[at]);
            lock().push_back((at, result));
        }
    };
    share_out(jobs.len(), threads, &on_thread, &mut || {
        let done = lock().pop_front();
        outcome = done.map_or(Ok(()), |(at, result)| finish(at, result));
        outcome.is_ok()
    });
    outcome
}

/// The threads' side of [`for_each_in_parallel`], which is compiled once. `on_thread` does the jobs that
/// it is given. `collect` is called on this thread for each one that is done, until it returns `false`.
fn share_out(
    jobs: usize,
    threads: usize,
    on_thread: &(dyn Fn(&mut dyn Iterator<Item = usize>) + Sync),
    collect: &mut dyn FnMut() -> bool,
) {
    let (next, span) = (AtomicUsize::new(0), tracing::Span::current());
    let take_turns = |is_done: &mut dyn FnMut()| {
        let mut has_begun = false;
        on_thread(&mut std::iter::from_fn(|| {
            // To ask for a job is to have done the last one.
            if std::mem::replace(&mut has_begun, true) {
                is_done();
            }
            Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&at| at < jobs)
        }));
    };
    let mut collect_or_end = || {
        let goes_on = collect();
        if !goes_on {
            next.store(jobs, Ordering::Relaxed);
        }
        goes_on
    };
    let (sender, done) = mpsc::channel();
    std::thread::scope(|scope| {
        let spawn = |_: &usize| {
            let (sender, span, take_turns) = (sender.clone(), &span, &take_turns);
            let work =
                move || span.in_scope(|| take_turns(&mut || sender.send(()).unwrap_or_default()));
            std::thread::Builder::new().spawn_scoped(scope, work).is_ok()
        };
        // Under a limit on memory or processes, the system may refuse threads.
        if (0..threads.min(jobs)).filter(spawn).count() == 0 {
            take_turns(&mut || {
                collect_or_end();
            });
        }
        drop(sender);
        done.iter().all(|()| collect_or_end());
    });
}

/// [`for_each_in_parallel`], with the results given to `finish` in the order of the jobs.
pub fn for_each_in_order<J: Sync, S, T: Send, E>(
    jobs: &[J],
    threads: usize,
    init: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, &J) -> T + Sync,
    mut finish: impl FnMut(usize, T) -> Result<(), E>,
) -> Result<(), E> {
    let (mut waiting, mut next) = (BTreeMap::new(), 0);
    for_each_in_parallel(jobs, threads, init, work, |at, result| {
        waiting.insert(at, result);
        while let Some(result) = waiting.remove(&next) {
            finish(next, result)?;
            next += 1;
        }
        Ok(())
    })
}
