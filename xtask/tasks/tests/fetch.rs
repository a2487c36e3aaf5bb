//! `fetch-benchmarks`, against a server on the loopback interface.

use std::io::{BufRead, BufReader, Cursor, Write};
use std::net::TcpListener;
use std::path::Path;
use std::process::Command;

use search_grid::{Map, Terrain};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

fn archive(entries: &[(&str, u32)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for &(name, side) in entries {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        write!(zip, "{}", Map::filled(side, side, Terrain::Ground).unwrap()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn response(status: &str, body: &[u8]) -> Vec<u8> {
    let head =
        format!("HTTP/1.1 {status}\r\nContent-Length: {}\r\nConnection: close\r\n\r\n", body.len());
    [head.as_bytes(), body].concat()
}

/// Fetches into `out` from a server that gives these responses in turn. Returns the error, if any.
fn fetch(out: &Path, responses: Vec<Vec<u8>>) -> Option<String> {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for response in responses {
            let (mut stream, _) = listener.accept().unwrap();
            BufReader::new(&stream).lines().map(Result::unwrap).find(String::is_empty);
            stream.write_all(&response).unwrap();
        }
    });
    let mut command = Command::new(env!("CARGO_BIN_EXE_xtask-tasks"));
    // With no environment there is no proxy, so nothing can leave this machine.
    command.env_clear().args(["fetch-benchmarks", "--base-url", &url, "--out"]).arg(out);
    let output = command.output().unwrap();
    (!output.status.success()).then(|| String::from_utf8(output.stderr).unwrap())
}

fn names(folder: &Path) -> Vec<String> {
    let entries = folder.read_dir().unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn it_keeps_the_papers_maps_and_carries_on_after_a_failure() {
    let out = tempfile::tempdir().unwrap();
    let ok = |entries| response("200 OK", &archive(entries));
    let error = fetch(out.path(), vec![ok(&[("maps/room.map", 4)]), response("503 Busy", b"")]);
    assert!(error.unwrap().contains("wc3maps512/wc3maps512-map.zip: http status: 503"));
    assert_eq!(names(out.path()), ["rooms"]);

    let rest = vec![
        ok(&[("forest.map", 4)]),
        ok(&[("small.map", 4), ("large.map", 1024)]),
        ok(&[("maze512-1-0.map", 4), ("maze512-8-0.map", 4)]),
    ];
    assert_eq!(fetch(out.path(), rest), None);
    assert_eq!(names(out.path()), ["mazes", "rooms", "sc1", "wc3"]);
    assert_eq!(names(&out.path().join("sc1")), ["large.map"]);
    assert_eq!(names(&out.path().join("mazes")), ["maze512-8-0.map"]);

    std::fs::remove_dir_all(out.path().join("sc1")).unwrap();
    let mut experiment = Command::new(env!("CARGO_BIN_EXE_xtask-tasks"));
    experiment
        .args(["experiment", "palma", "--problems", "1", "--maps", "."])
        .current_dir(out.path());
    assert!(String::from_utf8(experiment.output().unwrap().stdout).unwrap().contains("wc3: 1 map"));
}

#[test]
fn a_bad_download_leaves_nothing() {
    let whole = response("200 OK", &archive(&[("a.map", 4)]));
    for (reply, message) in [
        (whole[..whole.len() - 30].to_vec(), "the download did not finish"),
        (response("404 Not Found", b""), "404"),
        (response("200 OK", b"<html>Moved</html>"), "not a whole zip archive"),
        (response("200 OK", &archive(&[("a.map", 4), ("../../b.map", 4)])), "leaves the folder"),
        (response("200 OK", &archive(&[("/b.map", 4)])), "leaves the folder"),
    ] {
        let root = tempfile::tempdir().unwrap();
        let error = fetch(&root.path().join("out"), vec![reply]).unwrap();
        assert!(error.contains(message), "{error}");
        assert_eq!(names(root.path()), ["out"]);
        assert!(names(&root.path().join("out")).is_empty());
    }
}
