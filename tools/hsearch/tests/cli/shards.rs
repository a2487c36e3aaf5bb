//! `--shard`, `--merge` and the scripts of `--slurm`. `cargo xtask slurm` tests a real cluster.

use crate::{Sandbox, timeless};

const RUN: &str = "experiment palma --maps data --problems 2";

#[test]
fn shards_of_any_division_and_any_folder_merge_into_the_whole() {
    let sandbox = Sandbox::new();
    sandbox.records(&format!("{RUN} --out whole"), 0);
    sandbox.refuses(&format!("{RUN} --out a --merge"), "there are no shards to merge");
    let shards = ["1/4", "4/4"].map(|shard| {
        sandbox.command(&format!("{RUN} --out a -q --shard {shard}")).spawn().unwrap()
    });
    assert!(shards.map(|mut shard| shard.wait().unwrap()).iter().all(|status| status.success()));
    sandbox.refuses(&format!("{RUN} --out a --merge"), "missing or unfinished shards of 4: 2-3");
    assert!(!sandbox.path("a/report.html").exists());

    sandbox.records(&format!("{RUN} --out elsewhere --shard 2/4"), 0);
    sandbox.records(&format!("{RUN} --out other --shard 3/4 --seed 2"), 0);
    sandbox.refuses(
        &format!("{RUN} --out a --merge elsewhere other"),
        "3-of-4 is of a different experiment (its seed is 2)",
    );
    sandbox.refuses(&format!("{RUN} --out a --shard 3/4 --seed 2"), "holds a different experiment");
    sandbox.refuses(&format!("{RUN} --out a --merge elsewhere"), "shards of 4: 3");

    assert!(sandbox.run(&format!("{RUN} --out a --shard 1/1")).err.contains("resuming: 68 of 128"));
    sandbox.records(&format!("{RUN} --out a --merge elsewhere"), 0);
    assert_eq!(timeless(&sandbox.read("a/runs.csv")), timeless(&sandbox.read("whole/runs.csv")));
    sandbox.refuses(&format!("{RUN} --shard 0/4"), "with I from 1 to N");
}

#[cfg(unix)]
#[test]
fn job_scripts_keep_names_as_text_and_leave_out_what_is_done() {
    let (sandbox, name) = (Sandbox::new(), "it's $(touch run) `touch run`;");
    sandbox.write(&format!("{name}/a.map"), sandbox.read("data/maze.map"));
    let submit = format!(
        "experiment palma --maps \"{name}\" --problems 2 --out a --slurm --dry-run --shards 3 --time 90s --memory 1GiB"
    );
    let run = |script: &str, task: &str| {
        let mut shell = std::process::Command::new("sh");
        let output = shell
            .arg(sandbox.path("a/slurm").join(script))
            .env("SLURM_ARRAY_TASK_ID", task)
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    };
    assert_eq!(sandbox.records(&submit, 0)[0]["shards"], "1-3");
    run("shards.sh", "2");
    assert_eq!(sandbox.records(&submit, 0)[0]["shards"], "1,3");
    let script = sandbox.read("a/slurm/shards.sh");
    assert!(
        ["array=1,3", "time=2", "mem=1024M"]
            .iter()
            .all(|option| script.contains(&format!("\n#SBATCH --{option}\n")))
    );
    for (script, task) in [("shards.sh", "1"), ("shards.sh", "3"), ("merge.sh", "")] {
        run(script, task);
    }
    assert!(sandbox.path("a/report.html").exists() && !sandbox.path("run").exists());
    sandbox
        .refuses(&format!("{submit} --account \"x\n#SBATCH --uid=0\""), "expected letters, digits");
}
