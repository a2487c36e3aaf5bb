//! What this computer has.

mod cgroup;
mod kernel;
mod memory;
#[cfg(test)]
mod tests;

use std::fs;
use std::path::Path;

use search_core::Budget;
use serde::{Deserialize, Serialize};

use kernel::Kernel;
use memory::Sources;

/// A description of the computer, for manifests and benchmarks. It has no host or user name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Machine {
    /// The operating system.
    pub os: String,
    /// The processor's architecture.
    pub arch: String,
    /// The processor's model, where the system tells it.
    pub cpu: Option<String>,
    /// The threads that can run at once.
    pub cores: usize,
}

impl Machine {
    /// This computer.
    pub fn current() -> Self {
        Self {
            os: std::env::consts::OS.to_owned(),
            arch: std::env::consts::ARCH.to_owned(),
            cpu: field(Path::new("/proc/cpuinfo"), "model name"),
            cores: Self::cores(),
        }
    }

    /// The threads that can run at once.
    pub fn cores() -> usize {
        std::thread::available_parallelism().map_or(1, usize::from)
    }

    /// The bytes that this process could still take: the least of the system's free memory and of what
    /// is left of its Slurm job's limit and, on Linux, of its control groups' limits and its own limits
    /// on address space and data. `None` where the system does not tell.
    pub fn available_memory() -> Option<u64> {
        let variable = |name: &str| std::env::var(name).ok();
        Sources { root: Path::new("/"), variable: &variable, kernel: Kernel::ask() }.available()
    }

    /// `budget`, with a share of the available memory as its limit if it has none, for one of so many
    /// `searches` at once.
    pub fn within_memory(mut budget: Budget, searches: usize) -> Budget {
        // A table that grows needs its old and its new memory at once. A limit on address space also
        // counts what it has reserved and not used, and each thread's arena in the allocator.
        let parts = if Kernel::ask().address_limit.is_some() { 4 } else { 2 };
        let share =
            |free: u64| usize::try_from(free / parts).unwrap_or(usize::MAX) / searches.max(1);
        budget.memory = budget.memory.or_else(|| Self::available_memory().map(share));
        budget
    }
}

/// What follows `name` on its line of a file under `/proc` or `/sys`.
fn field(file: &Path, name: &str) -> Option<String> {
    let contents = fs::read_to_string(file).ok()?;
    let rest = contents.lines().find_map(|line| line.strip_prefix(name))?;
    Some(rest.trim_start_matches([' ', '\t', ':']).trim_end().to_owned())
}
