//! The memory limits of Linux's control groups, which containers, systemd and Slurm set.
//!
//! A group's limit covers its descendants, so each group from the process's own upwards is asked.

use std::fs;
use std::path::{Path, PathBuf};

use super::field;

/// How one version of control groups names things.
struct Version {
    file_system: &'static str,
    /// The controller that its hierarchy is listed under. Version 2 has one hierarchy, with no name.
    controller: &'static str,
    usual_mount: &'static str,
    limits: &'static [&'static str],
    usage: &'static str,
    /// The fields of `memory.stat` for the part of the usage that the kernel gives up when it must.
    reclaimable: &'static [&'static str],
}

const VERSIONS: [Version; 2] = [
    Version {
        file_system: "cgroup",
        controller: "memory",
        usual_mount: "sys/fs/cgroup/memory",
        limits: &["memory.limit_in_bytes"],
        usage: "memory.usage_in_bytes",
        reclaimable: &["total_active_file", "total_inactive_file"],
    },
    Version {
        file_system: "cgroup2",
        controller: "",
        usual_mount: "sys/fs/cgroup",
        // Above `memory.high` a process is not killed, but slowed almost to a halt.
        limits: &["memory.max", "memory.high"],
        usage: "memory.current",
        reclaimable: &["active_file", "inactive_file", "slab_reclaimable"],
    },
];

/// Version 1 writes "no limit" as a number near 2⁶³.
const UNLIMITED: u64 = 1 << 62;

/// The least that any of this process's groups has left, by the `proc` and `sys` under `root`.
pub(super) fn room(root: &Path) -> Option<u64> {
    let least = |version: &Version| {
        let (mount, group) = version.locate(root);
        group.ancestors().filter_map(|group| version.room_in(&mount.join(group))).min()
    };
    VERSIONS.iter().filter_map(least).min()
}

impl Version {
    /// Where the hierarchy is mounted, and the process's group below that. With no `/proc` it is the
    /// top of the usual mount, which in a container is the container's group.
    fn locate(&self, root: &Path) -> (PathBuf, PathBuf) {
        let read = |file| fs::read(root.join(file)).unwrap_or_default();
        let [groups, mounts] = ["proc/self/cgroup", "proc/self/mountinfo"].map(read);
        let group = String::from_utf8_lossy(&groups).lines().find_map(|line| {
            let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
            self.is_among(controllers).then(|| PathBuf::from(group))
        });
        let group = group.unwrap_or_default();
        let mounted = String::from_utf8_lossy(&mounts).lines().find_map(|line| {
            let (top, mount) = self.mounted_by(line)?;
            Some((root.join(relative(&mount)), group.strip_prefix(top).ok()?.to_owned()))
        });
        mounted.unwrap_or_else(|| (root.join(self.usual_mount), relative(&group).to_owned()))
    }

    /// If this line of `mountinfo` mounts the hierarchy: the group at the mount's top, and the folder.
    fn mounted_by(&self, line: &str) -> Option<(PathBuf, PathBuf)> {
        let (place, kind) = line.split_once(" - ")?;
        let (file_system, options) = (kind.split(' ').next()?, kind.rsplit(' ').next()?);
        let has_controller = self.controller.is_empty() || self.is_among(options);
        let unescaped = |path: &str| path.replace("\\040", " ").replace("\\134", "\\").into();
        let mut paths = place.split(' ').skip(3).map(unescaped);
        paths.next().zip(paths.next()).filter(|_| file_system == self.file_system && has_controller)
    }

    fn is_among(&self, controllers: &str) -> bool {
        controllers.split(',').any(|controller| controller == self.controller)
    }

    /// What the group in `folder` has left, if it has a limit.
    fn room_in(&self, folder: &Path) -> Option<u64> {
        let number = |file: &str| fs::read_to_string(folder.join(file)).ok()?.trim().parse().ok();
        let statistic = |name: &str| field(&folder.join("memory.stat"), name)?.parse::<u64>().ok();
        // Version 1 also tells the limit of the ancestors that a container cannot see.
        let inherited = statistic("hierarchical_memory_limit");
        let limits = self.limits.iter().filter_map(|file| number(file)).chain(inherited);
        let limit = limits.min().filter(|&limit| limit < UNLIMITED)?;
        let reclaimable = self.reclaimable.iter().filter_map(|name| statistic(name));
        let held = reclaimable.fold(number(self.usage).unwrap_or(0), u64::saturating_sub);
        Some(limit.saturating_sub(held))
    }
}

fn relative(path: &Path) -> &Path {
    path.strip_prefix("/").unwrap_or(path)
}
