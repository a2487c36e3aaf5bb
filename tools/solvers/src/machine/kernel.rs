//! What system calls tell of memory, which needs no `/proc`.

/// Sizes in bytes. Each is `None` if there is no such limit, or the system does not tell.
#[derive(Clone, Copy, Default)]
pub(super) struct Kernel {
    /// The memory that the system could give without swapping.
    pub(super) free: Option<u64>,
    /// The limit of `ulimit -v`.
    pub(super) address_limit: Option<u64>,
    /// The limit of `ulimit -d`.
    pub(super) data_limit: Option<u64>,
}

impl Kernel {
    #[cfg(target_os = "linux")]
    pub(super) fn ask() -> Self {
        use rustix::process::{Resource, getrlimit};

        let system = rustix::system::sysinfo();
        // This call counts the file cache as used, and in time the cache fills whatever is idle. So
        // at least a quarter of the memory is taken to be available.
        let units = system.freeram.saturating_add(system.bufferram).max(system.totalram / 4);
        Self {
            free: u64::try_from(u128::from(units) * u128::from(system.mem_unit)).ok(),
            address_limit: getrlimit(Resource::As).current,
            data_limit: getrlimit(Resource::Data).current,
        }
    }

    #[cfg(not(target_os = "linux"))]
    pub(super) fn ask() -> Self {
        let Ok(mut system) = sysinfo::System::new() else { return Self::default() };
        system.refresh_memory_specifics(sysinfo::MemoryRefreshKind::nothing().with_ram());
        // Zero means that the system did not tell.
        Self { free: Some(system.available_memory()).filter(|&bytes| bytes > 0), ..Self::default() }
    }
}
