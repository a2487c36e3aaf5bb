//! Doing the runs that a folder does not have yet.

use std::collections::BTreeMap;
use std::sync::Mutex;

use anyhow::{Result, anyhow, ensure};
use hsearch_solvers::{for_each_in_parallel, progress_bar};
use search_io::FileError;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Options;
use crate::folder::Folder;

/// Refuses an experiment with no runs, or too many to hold.
pub(crate) fn check_size(runs: u64) -> Result<()> {
    const MAX_RUNS: u64 = 20_000_000;
    ensure!((1..=MAX_RUNS).contains(&runs), "that makes {runs} runs; the limit is 1 to {MAX_RUNS}");
    Ok(())
}

/// An experiment as a list of independent runs, each of which gives one row of `runs.csv`.
pub(crate) trait Design: Sync {
    /// What to do in one run.
    type Task: Sync;
    /// What came of it.
    type Row: Serialize + DeserializeOwned + Send;
    /// What tells one run from another, in its task and in its row.
    type Key: Ord;
    /// What a thread keeps from one run to the next.
    type Worker: Default;

    /// How many neighbouring tasks a thread takes at once, because they share their set-up.
    const BATCH: usize = 1;

    /// Every run, in the order of `runs.csv`.
    fn tasks(&self) -> Vec<Self::Task>;
    fn task_key(&self, task: &Self::Task) -> Self::Key;
    fn row_key(row: &Self::Row) -> Self::Key;
    /// Does one run. Times aside, the row must depend on nothing but the task.
    fn run(&self, worker: &mut Self::Worker, task: &Self::Task) -> Result<Self::Row>;
}

/// Completes `runs.csv` and returns its rows, in the order of the tasks.
pub(crate) fn complete<D: Design>(
    design: &D,
    folder: &Folder,
    options: &Options,
) -> Result<Vec<D::Row>> {
    let tasks = design.tasks();
    let places: BTreeMap<D::Key, usize> =
        tasks.iter().enumerate().map(|(at, task)| (design.task_key(task), at)).collect();
    let mut rows: Vec<Option<D::Row>> = tasks.iter().map(|_| None).collect();
    for (line, row) in folder.read_runs::<D::Row>()? {
        let stranger =
            || FileError::new(folder.runs_file(), "not a run of this experiment").at_line(line);
        let place = *places.get(&D::row_key(&row)).ok_or_else(stranger)?;
        rows[place] = Some(row);
    }
    let missing: Vec<usize> = (0..tasks.len()).filter(|&at| rows[at].is_none()).collect();
    let done = tasks.len() - missing.len();
    if done > 0 {
        tracing::info!("resuming: {done} of {} runs are done", tasks.len());
    }

    // Rewriting first drops a torn last row, so that new rows start on a line of their own.
    folder.write_runs(rows.iter().flatten())?;
    let log = Mutex::new(folder.append_runs()?);
    let bar = progress_bar(missing.len() as u64, "{human_pos}/{human_len} runs");
    let run_batch = |worker: &mut D::Worker, batch: &&[usize]| -> Result<Vec<(usize, D::Row)>> {
        let run = |&at: &usize| {
            let row = design.run(worker, &tasks[at])?;
            log.lock().map_err(|_| anyhow!("another thread failed"))?.add(&row)?;
            bar.inc(1);
            Ok((at, row))
        };
        batch.iter().map(run).collect()
    };
    let batches: Vec<&[usize]> = missing.chunks(D::BATCH).collect();
    let ran = for_each_in_parallel(
        &batches,
        options.threads,
        D::Worker::default,
        run_batch,
        |_, batch| {
            batch?.into_iter().for_each(|(at, row)| rows[at] = Some(row));
            anyhow::Ok(())
        },
    );
    bar.finish_and_clear();
    ran?;
    folder.write_runs(rows.iter().flatten())?;
    Ok(rows.into_iter().flatten().collect())
}
