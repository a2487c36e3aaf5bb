//! Spreading a batch over threads.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc;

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
    let on_this_thread = |finish: &mut dyn FnMut(usize, T) -> Result<(), E>| {
        let mut state = init();
        jobs.iter().enumerate().try_for_each(|(at, job)| finish(at, work(&mut state, job)))
    };
    if threads <= 1 || jobs.len() <= 1 {
        return on_this_thread(&mut finish);
    }
    let (next, has_failed) = (AtomicUsize::new(0), AtomicBool::new(false));
    let (sender, results) = mpsc::channel();
    let span = &tracing::Span::current();
    std::thread::scope(|scope| {
        // Under a limit on memory or processes, the system may refuse threads.
        let mut has_thread = false;
        for _ in 0..threads.min(jobs.len()) {
            let (sender, next, has_failed, init, work) =
                (sender.clone(), &next, &has_failed, &init, &work);
            let spawned = std::thread::Builder::new().spawn_scoped(scope, move || {
                let _span = span.enter();
                let mut state = init();
                while !has_failed.load(Ordering::Relaxed) {
                    let at = next.fetch_add(1, Ordering::Relaxed);
                    let Some(job) = jobs.get(at) else { return };
                    let _ = sender.send((at, work(&mut state, job)));
                }
            });
            has_thread |= spawned.is_ok();
        }
        drop(sender);
        if !has_thread {
            return on_this_thread(&mut finish);
        }
        let finished = results.iter().try_for_each(|(at, result)| finish(at, result));
        has_failed.store(finished.is_err(), Ordering::Relaxed);
        finished
    })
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
