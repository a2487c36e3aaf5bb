//! What this computer has.

use std::fs;
use std::path::Path;

use search_core::Budget;
use serde::{Deserialize, Serialize};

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
            cpu: field("/proc/cpuinfo", "model name"),
            cores: Self::cores(),
        }
    }

    /// The threads that can run at once.
    pub fn cores() -> usize {
        std::thread::available_parallelism().map_or(1, usize::from)
    }

    /// The bytes that this process could still take, by the least of the system's free memory, its
    /// container's or job's limit and its own address-space limit. `None` where the system does not tell.
    pub fn available_memory() -> Option<u64> {
        let first_number = |text: String| text.split_whitespace().next()?.parse::<u64>().ok();
        let free =
            field("/proc/meminfo", "MemAvailable").and_then(first_number).map(|kib| kib << 10);
        let group = Path::new("/sys/fs/cgroup")
            .join(field("/proc/self/cgroup", "0::/").unwrap_or_default());
        let container = group
            .ancestors()
            .filter_map(|group| first_number(fs::read_to_string(group.join("memory.max")).ok()?))
            .min();
        let job =
            std::env::var("SLURM_MEM_PER_NODE").ok().and_then(first_number).filter(|&mib| mib > 0);
        let addresses = field("/proc/self/limits", "Max address space").and_then(first_number);
        [free, container, job.map(|mib| mib << 20), addresses].into_iter().flatten().min()
    }

    /// `budget`, with a share of the available memory as its limit if it has none, for one of so many
    /// `searches` at once.
    pub fn within_memory(mut budget: Budget, searches: usize) -> Budget {
        // Half, because a table that grows needs its old and its new memory at once.
        let share = |free: u64| (free / 2) as usize / searches.max(1);
        budget.memory = budget.memory.or_else(|| Self::available_memory().map(share));
        budget
    }
}

/// What follows `name` on its line of a file under `/proc`.
fn field(file: &str, name: &str) -> Option<String> {
    let contents = fs::read_to_string(file).ok()?;
    let rest = contents.lines().find_map(|line| line.strip_prefix(name))?;
    Some(rest.trim_start_matches([' ', '\t', ':']).trim_end().to_owned())
}
