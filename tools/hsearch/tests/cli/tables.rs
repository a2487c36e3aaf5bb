//! `pdb build` with compression, dovetailing and a search on disk, and tables for one problem.

use std::fs;
use std::process::Stdio;
use std::time::Duration;

use serde_json::Value;

use crate::Sandbox;

const HANOI: &str = "pdb build --puzzle hanoi --pieces 6";
const PANCAKES: &str = "pdb build --puzzle pancake --pieces 8 --entries 2000";
const STACK: &str = "puzzle pancake 3 8 1 6 4 7 2 5";

fn only(sandbox: &Sandbox, line: &str) -> Value {
    sandbox.records(line, 0).remove(0)
}

fn bytes(sandbox: &Sandbox, name: &str) -> Vec<u8> {
    fs::read(sandbox.path(name)).unwrap()
}

#[test]
fn smaller_tables_give_the_same_cost_and_are_refused_where_they_are_not_consistent() {
    let sandbox = Sandbox::new();
    for (build, solve, option, is_consistent) in [
        (HANOI, "puzzle hanoi --discs 8", "--compress 4 --lossless", true),
        (HANOI, "puzzle hanoi --discs 8", "--compress 16", false),
        (PANCAKES, STACK, "--compress 4 --lossless", true),
        (PANCAKES, STACK, "--compress 4", false),
        (PANCAKES, STACK, "--dovetail", false),
    ] {
        let built = [("", "plain"), (option, "small")]
            .map(|(option, out)| only(&sandbox, &format!("{build} {option} --out {out}")));
        let is_smaller = built[1]["bytes"].as_u64() < built[0]["bytes"].as_u64();
        assert!(is_smaller || option == "--dovetail", "{build} {option}");
        sandbox.records("pdb verify small", 0);
        let [plain, small] =
            ["plain", "small"].map(|file| only(&sandbox, &format!("{solve} --pdb {file}")));
        assert_eq!(small["cost"], plain["cost"]);
        assert!(!is_consistent || small["expanded"] == plain["expanded"]);

        for needy in ["bae", "bi-front-to-front", "astar --weight 1.01 --reopen off"] {
            let line = format!("{solve} --heuristic max(none,file:small) --algorithm {needy}");
            if is_consistent {
                assert_eq!(only(&sandbox, &line)["cost"], plain["cost"]);
            } else {
                sandbox.refuses(&line, "needs a consistent heuristic");
            }
        }
    }
}

#[test]
fn an_option_that_does_not_apply_is_refused_or_said_to_have_no_effect() {
    let sandbox = Sandbox::new();
    for (options, message) in [
        ("--puzzle 8 --compress 4 --out t", "sliding tiles and the cube have"),
        ("--puzzle rubik --on-disk lists", "sliding tiles and the cube have"),
        ("--puzzle hanoi --pieces 4 --dovetail --out t", "needs two tables"),
        ("--puzzle hanoi --pieces 4 --compress 4", "need --out"),
        ("--puzzle hanoi --pieces 4 --compress 1 --out t", "--compress"),
        ("--puzzle hanoi --pieces 4 --lossless --out t", "--compress"),
        ("--puzzle hanoi --pieces 8 --pegs 3 --compress 4 --out t", "distances over 254"),
        ("--puzzle hanoi --pieces 4 --on-disk data/town.gr", "data/town.gr"),
        ("--puzzle hanoi --pieces 31 --on-disk lists", "too big"),
    ] {
        sandbox.refuses(&format!("pdb build {options} --quiet"), message);
    }
    assert!(!sandbox.path("t").exists() && !sandbox.path("lists").exists());
    for (options, warning) in [
        ("--puzzle hanoi --pieces 4 --pegs 3 --compress 4 --lossless", "are not compressed"),
        ("--puzzle pancake --pieces 4 --dovetail", "nothing is dovetailed"),
    ] {
        let ran = sandbox.run(&format!("pdb build {options} --out t"));
        assert!(ran.status == 0 && ran.err.contains(warning), "{options}: {}", ran.err);
    }
}

#[test]
fn a_build_on_disk_writes_the_same_file_and_leaves_no_progress() {
    let sandbox = Sandbox::new();
    for build in [
        PANCAKES,
        &format!("{PANCAKES} --dovetail"),
        "pdb build --puzzle macro-15 --entries 4000",
        "pdb build --puzzle hanoi --pieces 5 --pegs 3",
        &format!("{HANOI} --compress 4 --lossless"),
    ] {
        sandbox.records(&format!("{build} --out memory.pdb"), 0);
        sandbox.records(&format!("{build} --out disk.pdb --on-disk lists"), 0);
        assert!(bytes(&sandbox, "disk.pdb") == bytes(&sandbox, "memory.pdb"), "{build}");
        assert_eq!(sandbox.path("lists").read_dir().unwrap().count(), 0);
    }
}

#[test]
fn a_killed_build_on_disk_resumes_to_the_same_file() {
    let (sandbox, build) = (Sandbox::new(), "pdb build --puzzle hanoi --pieces 10 --compress 4");
    sandbox.records(&format!("{build} --out memory.pdb"), 0);
    // The search in memory takes 3 MiB.
    let cramped = format!("{build} --out disk.pdb --memory-limit 2MiB");
    sandbox.refuses(&cramped, "too big");

    let line = format!("{cramped} --on-disk lists");
    let progress = || {
        let files = sandbox.path("lists").read_dir().into_iter().flatten().flatten();
        files.flat_map(|file| file.metadata()).map(|file| file.len()).sum::<u64>()
    };
    // The whole of its progress is over a byte for each of a million entries.
    for reached in [50_000, 300_000] {
        let mut child = sandbox.command(&line).stderr(Stdio::null()).spawn().unwrap();
        while progress() < reached {
            assert!(child.try_wait().unwrap().is_none(), "it ended before it was killed");
            std::thread::sleep(Duration::from_millis(1));
        }
        child.kill().and_then(|()| child.wait()).unwrap();
        assert!(!sandbox.path("disk.pdb").exists());
    }
    sandbox.records(&line, 0);
    assert!(bytes(&sandbox, "disk.pdb") == bytes(&sandbox, "memory.pdb"));
    assert_eq!(progress(), 0);
}

#[test]
fn each_problem_of_a_batch_gets_its_own_table_within_its_budget() {
    let (sandbox, batch) = (Sandbox::new(), "puzzle pancake --pieces 8 --problems 4");
    let column = |options: &str, field: &str| {
        let records = sandbox.records(&format!("{batch} {options}"), 0);
        Vec::from_iter(records.iter().map(|record| record[field].as_u64().unwrap()))
    };
    for algorithm in ["astar", "ida", "bae"] {
        let options = format!("--heuristic instance --algorithm {algorithm}");
        assert_eq!(column(&options, "cost"), column("", "cost"), "{algorithm}");
    }
    let [guided, blind] = ["instance", "none"]
        .map(|name| column(&format!("--algorithm astar --heuristic {name}"), "expanded"));
    assert!(10 * guided.iter().sum::<u64>() < blind.iter().sum(), "{guided:?} {blind:?}");

    let stopped =
        &sandbox.records(&format!("{STACK} --heuristic instance --max-expansions 50"), 1)[0];
    assert!((1..60).contains(&stopped["abstract_expanded"].as_u64().unwrap()), "{stopped}");
}

#[test]
fn front_to_front_search_takes_tables_caching_and_switchback() {
    let sandbox = Sandbox::new();
    let solve = |algorithm: &str, heuristic: &str| {
        let line = format!("tiles 867254301 --algorithm bi-{algorithm} --heuristic {heuristic}");
        let record = only(&sandbox, &line);
        ["cost", "expanded", "abstract_expanded"].map(|field| record[field].as_u64().unwrap())
    };
    let [afresh, cached] =
        ["abstraction", "cached-abstraction"].map(|name| solve("front-to-front", name));
    assert!(afresh[..2] == cached[..2] && cached[2] < afresh[2], "{afresh:?} {cached:?}");
    for heuristic in ["pdb:4-4", "switchback"] {
        let [to_end, to_front] =
            ["front-to-end", "front-to-front"].map(|way| solve(way, heuristic));
        assert!(to_front[0] == afresh[0] && to_front[1] <= to_end[1], "{to_end:?} {to_front:?}");
    }
}
