//! Doing the runs that a folder does not have yet.

use std::collections::{BTreeSet, HashMap};
use std::hash::Hash;
use std::sync::Mutex;

use anyhow::{Result, anyhow, bail};
pub(crate) use hsearch_solvers::check_size;
use hsearch_solvers::{for_each_in_parallel, progress};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::folder::Folder;
use crate::runs_file::RunsFile;
use crate::{Ending, EndsEarly, Options, Scope, Shard, shard_list};

/// An experiment as a list of independent runs, each of which gives one row of `runs.csv`.
pub(crate) trait Design: Sync {
    /// What to do in one run.
    type Task: Sync;
    /// What came of it.
    type Row: Serialize + DeserializeOwned + Send;
    /// What tells one run from another, in its task and in its row.
    type Key: Eq + Hash;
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

/// What `cache` holds if it was made for `key`, and otherwise what `make` gives, which it then holds.
pub(crate) fn reuse<K: PartialEq, T>(
    cache: &mut Option<(K, T)>,
    key: K,
    make: impl FnOnce() -> Result<T>,
) -> Result<&mut T> {
    let kept = cache.take().filter(|(held, _)| *held == key);
    Ok(&mut cache.insert(kept.map_or_else(|| make().map(|made| (key, made)), Ok)?).1)
}

/// Completes `runs.csv` and returns its rows, in the order of the tasks; or for a scope that is less
/// than the whole, [`EndsEarly`].
pub(crate) fn complete<D: Design>(
    design: &D,
    folder: &Folder,
    options: &Options,
) -> Result<Vec<D::Row>> {
    let tasks = design.tasks();
    let places = tasks.iter().enumerate().map(|(at, task)| (design.task_key(task), at)).collect();
    let mut ledger = Ledger { design, rows: tasks.iter().map(|_| None).collect(), tasks, places };
    let mut sources = folder.runs_in(&folder.path)?;
    if let Scope::Merge(others) = &options.scope {
        for other in others {
            sources.splice(..0, folder.runs_in(other)?);
        }
    }
    let shard_of = |at: usize, count| Shard::of_batch(at / D::BATCH, count);
    if let &Scope::Shard(shard) = &options.scope {
        let own = folder.open_shard(shard)?;
        let is_own = |at| shard_of(at, shard.count) == shard;
        // The other shares of the same division have none of these runs.
        ledger
            .read(sources.iter().filter(|(of, _)| of.is_none_or(|of| of.count != shard.count)))?;
        ledger.read(&[(Some(shard), own.runs())])?;
        ledger.run(is_own, &own.runs(), options.threads)?;
        bail!(EndsEarly(Ending::ShardDone(own.path)));
    }
    ledger.read(&sources)?;
    let unfinished = |count| -> Vec<u32> {
        BTreeSet::from_iter(ledger.missing().map(|at| shard_of(at, count).number))
            .into_iter()
            .collect()
    };
    match options.scope {
        Scope::Survey(count) => bail!(EndsEarly(Ending::Surveyed {
            folder: folder.path.clone(),
            missing: unfinished(count)
        })),
        Scope::Merge(_) if ledger.missing().next().is_some() => {
            let (path, runs) = (folder.path.display(), ledger.missing().count());
            let Some(count) =
                sources.iter().filter_map(|(shard, _)| Some(shard.as_ref()?.count)).max()
            else {
                bail!("{path}: there are no shards to merge");
            };
            bail!(
                "{path}: {runs} runs are not done; missing or unfinished shards of {count}: {}",
                shard_list(&unfinished(count))
            )
        }
        _ => ledger.run(|_| true, &folder.runs(), options.threads)?,
    }
    Ok(ledger.rows.into_iter().flatten().collect())
}

/// An experiment's tasks, and the rows of those that are done.
struct Ledger<'d, D: Design> {
    design: &'d D,
    tasks: Vec<D::Task>,
    places: HashMap<D::Key, usize>,
    rows: Vec<Option<D::Row>>,
}

impl<D: Design> Ledger<'_, D> {
    /// Of two rows for one run, the later counts.
    fn read<'s>(
        &mut self,
        sources: impl IntoIterator<Item = &'s (Option<Shard>, RunsFile)>,
    ) -> Result<()> {
        for (_, file) in sources {
            for (line, row) in file.read::<D::Row>()? {
                let place = self.places.get(&D::row_key(&row));
                self.rows[*place
                    .ok_or_else(|| file.error("not a run of this experiment").at_line(line))?] =
                    Some(row);
            }
        }
        Ok(())
    }

    fn missing(&self) -> impl Iterator<Item = usize> {
        (0..self.rows.len()).filter(|&at| self.rows[at].is_none())
    }

    /// Does the missing runs that are `wanted`, and leaves all the wanted rows in `file`.
    fn run(
        &mut self,
        is_wanted: impl Fn(usize) -> bool,
        file: &RunsFile,
        threads: usize,
    ) -> Result<()> {
        let wanted: Vec<usize> = (0..self.rows.len()).filter(|&at| is_wanted(at)).collect();
        let missing: Vec<usize> = self.missing().filter(|&at| is_wanted(at)).collect();
        if missing.len() < wanted.len() {
            tracing::info!(
                "resuming: {} of {} runs are done",
                wanted.len() - missing.len(),
                wanted.len()
            );
        }
        let Self { design, tasks, rows, .. } = self;
        // Rewriting first drops a torn last row, so that new rows start on a line of their own.
        file.write(wanted.iter().filter_map(|&at| rows[at].as_ref()))?;
        if missing.is_empty() {
            return Ok(());
        }
        let log = Mutex::new(file.append()?);
        let bar = progress::bar(missing.len() as u64, "{human_pos}/{human_len} runs");
        let run_batch =
            |worker: &mut D::Worker, batch: &&[usize]| -> Result<Vec<(usize, D::Row)>> {
                let run = |&at: &usize| {
                    let row = design.run(worker, &tasks[at])?;
                    log.lock().map_err(|_| anyhow!("another thread failed"))?.add(&row)?;
                    bar.inc(1);
                    Ok((at, row))
                };
                batch.iter().map(run).collect()
            };
        let batches: Vec<&[usize]> = missing.chunks(D::BATCH).collect();
        let ran =
            for_each_in_parallel(&batches, threads, D::Worker::default, run_batch, |_, batch| {
                batch?.into_iter().for_each(|(at, row)| rows[at] = Some(row));
                anyhow::Ok(())
            });
        bar.finish_and_clear();
        ran?;
        file.write(wanted.iter().filter_map(|&at| rows[at].as_ref()))
    }
}
