//! A long IDA* search that is stopped or killed, and resumed.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;

use crate::{Sandbox, copy_folder};

const SEARCH: &str = "tiles --problems 1 --seed 5 --algorithm ida --heuristic manhattan --path";

fn files(sandbox: &Sandbox) -> Vec<PathBuf> {
    let all = fs::read_dir(sandbox.path("saved"))
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().path());
    all.filter(|file| file.to_string_lossy().ends_with(".checkpoint.json")).collect()
}

#[test]
fn a_killed_search_goes_on_from_its_bound() {
    // It would take years.
    let (sandbox, line) =
        (Sandbox::new(), "tiles --size 5x5 --problems 1 --heuristic manhattan --checkpoint saved");
    let mut child = sandbox.command(line).stdout(Stdio::null()).spawn().unwrap();
    while files(&sandbox).is_empty() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(20));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    let bound = |line: &str| {
        sandbox.records(&format!("{line} --max-expansions 10"), 1)[0]["lower_bound"]
            .as_u64()
            .unwrap()
    };
    assert!(bound(line) > bound(&line.replace("saved", "other")) + 4);
}

#[test]
fn a_stopped_search_resumes_to_the_same_path_with_less_work() {
    let sandbox = Sandbox::new();
    let whole = sandbox.records(&format!("{SEARCH} --threads 1"), 0).remove(0);
    let expanded = whole["expanded"].as_u64().unwrap();
    sandbox.records(
        &format!("{SEARCH} --checkpoint saved --threads 1 --max-expansions {}", expanded * 3 / 4),
        1,
    );
    for is_of_format_1 in [false, true] {
        if is_of_format_1 {
            fs::remove_dir_all(sandbox.path("saved")).unwrap();
            copy_folder(&fixture(), &sandbox.path("saved"));
        }
        let threads = 2 - u8::from(is_of_format_1);
        let rest = sandbox
            .records(&format!("{SEARCH} --checkpoint saved --threads {threads}"), 0)
            .remove(0);
        assert_eq!(rest["path"], whole["path"]);
        assert!(threads > 1 || rest["expanded"].as_u64().unwrap() < expanded / 2);
    }
}

fn fixture() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/checkpoint-v1")
}

#[test]
fn a_damaged_checkpoint_and_a_search_that_cannot_resume_are_refused() {
    let sandbox = Sandbox::new();
    copy_folder(&fixture(), &sandbox.path("saved"));
    let (file, line) = (files(&sandbox).remove(0), format!("{SEARCH} --checkpoint saved"));
    let whole = fs::read_to_string(&file).unwrap();
    for (changed, message) in [
        (whole.replace("\"finished\":", "\"finished\":1"), "fails its checksum"),
        (whole[..50].to_owned(), "delete it"),
        (whole.replace("\"format\":1", "\"format\":9"), "format version 9"),
    ] {
        fs::write(&file, &changed).unwrap();
        sandbox.refuses(&line, message);
        assert_eq!(fs::read_to_string(&file).unwrap(), changed);
    }
    sandbox.refuses("tiles --problems 1 --algorithm astar --checkpoint saved", "is for ida");
    sandbox.refuses("puzzle hanoi --discs 3 --algorithm ida --checkpoint saved", "is for ida");
}
