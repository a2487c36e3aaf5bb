//! Fixed shares of an experiment's runs.

use std::num::NonZeroU32;
use std::path::Path;
use std::str::FromStr;

use anyhow::{Context, Result};

/// One of some shares. It is written `I/N`, with `I` from 1 to `N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub(crate) number: u32,
    pub(crate) count: NonZeroU32,
}

impl Shard {
    /// Batches are dealt round, and each round starts one further on, so that a slow kind of run that
    /// comes at a fixed interval does not always fall to the same shard.
    pub(crate) fn of_batch(batch: usize, count: NonZeroU32) -> Self {
        let shards = count.get() as usize;
        Self { number: ((batch + batch / shards) % shards) as u32 + 1, count }
    }

    pub(crate) fn folder_name(self) -> String {
        format!("{}-of-{}", self.number, self.count)
    }

    pub(crate) fn of_folder(folder: &Path) -> Option<Self> {
        folder.file_name()?.to_str()?.replace("-of-", "/").parse().ok()
    }
}

impl FromStr for Shard {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let read = |(number, count): (&str, &str)| {
            Some(Self { number: number.trim().parse().ok()?, count: count.trim().parse().ok()? })
        };
        let shard = text
            .split_once('/')
            .and_then(read)
            .filter(|shard| (1..=shard.count.get()).contains(&shard.number));
        shard.context("expected I/N with I from 1 to N, such as 2/4")
    }
}

/// Rising numbers as Slurm writes them: `1-3,7`.
pub fn shard_list(numbers: &[u32]) -> String {
    let range = |run: &[u32]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    numbers.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(",")
}
