//! Each source of a memory limit, on a made-up system.

use std::fs;

use super::kernel::Kernel;
use super::memory::Sources;

const MIB: u64 = 1 << 20;
const STATUS: (&str, &str) = (
    "proc/self/status",
    "VmPeak:\t 999999 kB\nVmSize:\t  102400 kB\nRssAnon:\t 10240 kB\nVmData:\t   30720 kB\n",
);

/// What is available on a system that has only these files, variables and answers.
fn available(files: &[(&str, &str)], variables: &[(&str, &str)], kernel: Kernel) -> Option<u64> {
    let root = tempfile::tempdir().unwrap();
    for (name, contents) in files {
        let file = root.path().join(name);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, contents).unwrap();
    }
    let variable = |name: &str| Some(variables.iter().find(|set| set.0 == name)?.1.to_owned());
    Sources { root: root.path(), variable: &variable, kernel }.available()
}

fn by_files(files: &[(&str, &str)]) -> Option<u64> {
    available(files, &[], Kernel::default())
}

#[test]
fn a_system_that_tells_nothing_has_no_figure() {
    assert_eq!(by_files(&[]), None);
    let nonsense = ["proc/meminfo", "proc/self/cgroup", "sys/fs/cgroup/memory.max"];
    assert_eq!(by_files(&nonsense.map(|file| (file, "MemAvailable: much\n"))), None);
}

#[test]
fn free_memory_comes_from_proc_or_else_from_the_kernel() {
    let kernel = Kernel { free: Some(MIB), ..Kernel::default() };
    let meminfo = ("proc/meminfo", "MemFree:  1024 kB\nMemAvailable:   8192 kB\n");
    assert_eq!(available(&[meminfo], &[], kernel), Some(8 * MIB));
    assert_eq!(available(&[], &[], kernel), Some(MIB));
}

#[test]
fn this_systems_kernel_tells_its_free_memory() {
    assert!(Kernel::ask().free > Some(MIB));
}

#[test]
fn resource_limits_count_what_is_mapped_already() {
    let addresses = Kernel { address_limit: Some(500 * MIB), ..Kernel::default() };
    assert_eq!(available(&[STATUS], &[], addresses), Some(400 * MIB));
    assert_eq!(available(&[], &[], addresses), Some(500 * MIB));
    let data = |limit| Kernel { data_limit: Some(limit), ..addresses };
    assert_eq!(available(&[STATUS], &[], data(200 * MIB)), Some(170 * MIB));
    assert_eq!(available(&[STATUS], &[], data(MIB)), Some(0));
}

#[test]
fn slurm_grants_memory_by_the_node_or_by_the_cpu() {
    let each = ("SLURM_MEM_PER_CPU", "100");
    for (variables, mebibytes) in [
        (&[("SLURM_MEM_PER_NODE", "300")][..], Some(300)),
        (&[("SLURM_MEM_PER_NODE", "0")], None),
        (&[("SLURM_MEM_PER_NODE", "plenty")], None),
        (&[each], Some(100)),
        (&[each, ("SLURM_CPUS_PER_TASK", "2")], Some(200)),
        (&[each, ("SLURM_CPUS_PER_TASK", "2"), ("SLURM_CPUS_ON_NODE", "6")], Some(600)),
        (&[each, ("SLURM_JOB_CPUS_PER_NODE", "4(x2),8")], Some(400)),
        (&[each, ("SLURM_MEM_PER_NODE", "50")], Some(50)),
    ] {
        let left = mebibytes.map(|granted| (granted - 10) * MIB);
        assert_eq!(available(&[STATUS], variables, Kernel::default()), left, "{variables:?}");
    }
    let vast = [("SLURM_MEM_PER_CPU", "9999999999999999999"), ("SLURM_CPUS_ON_NODE", "8")];
    assert_eq!(available(&[], &vast, Kernel::default()), Some(u64::MAX));
}

#[test]
fn a_version_2_group_has_its_limit_less_what_cannot_be_reclaimed() {
    let mut files = vec![
        ("proc/self/cgroup", "0::/job/step\n"),
        ("sys/fs/cgroup/job/step/memory.max", "1000\n"),
        ("sys/fs/cgroup/job/step/memory.high", "max\n"),
        ("sys/fs/cgroup/job/step/memory.current", "900\n"),
        (
            "sys/fs/cgroup/job/step/memory.stat",
            "anon 200\nfile 650\nshmem 50\ninactive_file 400\nactive_file 200\nslab_reclaimable 10\n",
        ),
    ];
    assert_eq!(by_files(&files), Some(710));
    files.push(("sys/fs/cgroup/job/step/memory.high", "800\n"));
    assert_eq!(by_files(&files), Some(510));
    // The job's limit is higher, but its other steps have taken most of it.
    files.push(("sys/fs/cgroup/job/memory.max", "5000\n"));
    files.push(("sys/fs/cgroup/job/memory.current", "4900\n"));
    assert_eq!(by_files(&files), Some(100));
}

#[test]
fn a_version_1_group_is_bound_by_its_ancestors_seen_or_not() {
    let mut files = vec![
        ("proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/job/step\n0::/\n"),
        ("sys/fs/cgroup/memory/other/memory.limit_in_bytes", "1\n"),
        ("sys/fs/cgroup/memory/job/step/memory.limit_in_bytes", "9223372036854771712\n"),
    ];
    assert_eq!(by_files(&files), None);
    files.extend([
        ("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "1000\n"),
        ("sys/fs/cgroup/memory/job/memory.usage_in_bytes", "700\n"),
        (
            "sys/fs/cgroup/memory/job/memory.stat",
            "inactive_file 1\ntotal_inactive_file 300\ntotal_active_file 100\n",
        ),
    ]);
    assert_eq!(by_files(&files), Some(700));
    files.push(("sys/fs/cgroup/memory/memory.stat", "hierarchical_memory_limit 600\n"));
    assert_eq!(by_files(&files), Some(600));
}

#[test]
fn a_group_is_found_where_it_is_mounted() {
    let mounts = "30 20 0:29 / /groups/cpu rw - cgroup cgroup rw,cpu\n\
        31 20 0:30 /box/a /groups/the\\040memory rw shared:9 - cgroup cgroup rw,blkio,memory\n\
        32 20 0:31 / /groups/unified rw - cgroup2 cgroup2 rw,nsdelegate\n";
    let mut files = vec![
        ("proc/self/cgroup", "4:blkio,memory:/box/a/inner\n0::/b\n"),
        ("proc/self/mountinfo", mounts),
        ("groups/the memory/inner/memory.limit_in_bytes", "1000\n"),
    ];
    assert_eq!(by_files(&files), Some(1000));
    files.push(("groups/unified/b/memory.max", "900\n"));
    assert_eq!(by_files(&files), Some(900));
}

#[test]
fn a_containers_limit_is_seen_with_no_proc() {
    assert_eq!(by_files(&[("sys/fs/cgroup/memory.max", "1000\n")]), Some(1000));
    assert_eq!(by_files(&[("sys/fs/cgroup/memory/memory.limit_in_bytes", "900\n")]), Some(900));
}
