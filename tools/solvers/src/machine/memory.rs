//! How much memory this process could still take: the least that any of its limits leaves.

use std::path::Path;

use super::kernel::Kernel;
use super::{cgroup, field};

/// Where the limits are learned from.
pub(super) struct Sources<'s> {
    /// The folder that has `proc` and `sys`.
    pub(super) root: &'s Path,
    /// The value of an environment variable.
    pub(super) variable: &'s dyn Fn(&str) -> Option<String>,
    pub(super) kernel: Kernel,
}

impl Sources<'_> {
    /// The bytes that are left, or `None` if no source tells.
    pub(super) fn available(&self) -> Option<u64> {
        let left = |limit: Option<u64>, in_use: &str| {
            Some(limit?.saturating_sub(self.bytes("proc/self/status", in_use).unwrap_or(0)))
        };
        let rooms = [
            self.bytes("proc/meminfo", "MemAvailable").or(self.kernel.free),
            cgroup::room(self.root),
            // Slurm may enforce its limit by watching the job, with no control group to show it.
            left(self.slurm_limit(), "RssAnon"),
            left(self.kernel.address_limit, "VmSize"),
            left(self.kernel.data_limit, "VmData"),
        ];
        rooms.into_iter().flatten().min()
    }

    /// A field that `file` gives in kibibytes.
    fn bytes(&self, file: &str, name: &str) -> Option<u64> {
        Some(leading_number(&field(&self.root.join(file), name)?)?.saturating_mul(1 << 10))
    }

    /// What Slurm has granted the job on this node.
    fn slurm_limit(&self) -> Option<u64> {
        // Zero asks for all of a node's memory.
        let number = |name| leading_number(&(self.variable)(name)?).filter(|&number| number > 0);
        let cpus = ["SLURM_CPUS_ON_NODE", "SLURM_JOB_CPUS_PER_NODE", "SLURM_CPUS_PER_TASK"];
        let cpus = cpus.into_iter().find_map(number).unwrap_or(1);
        let by_cpu = number("SLURM_MEM_PER_CPU").map(|each| each.saturating_mul(cpus));
        let mebibytes = by_cpu.into_iter().chain(number("SLURM_MEM_PER_NODE")).min()?;
        Some(mebibytes.saturating_mul(1 << 20))
    }
}

/// The number that starts a text such as `512 kB`, or Slurm's list of CPUs `4(x2),8`.
fn leading_number(text: &str) -> Option<u64> {
    text.split([' ', '(', ',']).next()?.parse().ok()
}
