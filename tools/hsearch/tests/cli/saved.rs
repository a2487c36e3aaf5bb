//! Every reader, on its files as editors and spreadsheets save them.

use serde_json::Value;

use crate::Sandbox;

/// The results, without what differs from one run to the next.
fn results(sandbox: &Sandbox, command: &str, contents: &[u8]) -> Vec<Value> {
    sandbox.write("data/saved", contents);
    let mut records = sandbox.records(command, 0);
    records.iter_mut().for_each(|record| record["seconds"] = Value::Null);
    records
}

#[test]
fn the_way_that_a_file_is_saved_does_not_change_the_result() {
    let sandbox = Sandbox::new();
    let sample = |name: &str| sandbox.read(&format!("data/{name}"));
    let toml = "algorithms = [\"astar\"]\n[[inputs]]\nsize = \"3x3\"\nproblems = 2\n";
    // Whether commas and the like may stand between its fields, and whether a title may stand above it.
    for (command, text, has_fields, has_title) in [
        ("grid data/saved --from 1,1 --to 60,60", sample("rooms.map"), true, true),
        ("grid data/saved", sample("garden.txt"), false, true),
        (
            "grid data/maze.map --scen data/saved",
            sample("maze.map.scen").replace('\t', " "),
            true,
            true,
        ),
        ("graph data/saved --from 1 --to 9", sample("town.gr"), true, true),
        (
            "tiles --instances data/saved --heuristic manhattan",
            "1 2 3 4 5 6 7 0 8\n8 6 7 2 5 4 3 0 1\n".to_owned(),
            true,
            true,
        ),
        (
            "psvn data/saved --start \"a b\" --heuristic none",
            "DOMAIN d 2 a b\n2 d d\nX Y => Y X\nGOAL b a\n".to_owned(),
            true,
            true,
        ),
        ("puzzle sokoban data/saved", sample("cellar.xsb"), false, true),
        (
            "game connect4 solve --positions data/saved",
            "4455 18\n121212 18\n".to_owned(),
            true,
            true,
        ),
        ("experiment data/saved", toml.to_owned(), false, false),
    ] {
        let utf16 = |bytes: fn(u16) -> [u8; 2]| {
            format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes).collect()
        };
        let mut texts = vec![
            format!("\u{FEFF}{text}"),
            text.replace('\n', "\r\n"),
            text.trim_end().to_owned(),
            format!("\n# Saved by hand\n\n{text}\n\n"),
            text.replace('\n', " \t\n"),
            text.to_uppercase(),
        ];
        texts.extend(has_title.then(|| format!("My first problems\n{text}")));
        texts.extend(
            ["\t", ",", ";", "  "]
                .iter()
                .filter(|_| has_fields)
                .map(|separator| text.replace(' ', separator)),
        );
        let clean = results(&sandbox, command, text.as_bytes());
        for saved in texts
            .into_iter()
            .map(String::into_bytes)
            .chain([utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)])
        {
            assert_eq!(
                results(&sandbox, command, &saved),
                clean,
                "{command}: {}",
                String::from_utf8_lossy(&saved)
            );
        }
    }
}

#[cfg(unix)]
#[test]
fn past_a_limit_comes_a_refusal_within_a_gibibyte() {
    let sandbox = Sandbox::new();
    std::fs::File::create(sandbox.path("huge")).unwrap().set_len(5 << 30).unwrap();
    sandbox.write("wide.map", "type octile\nheight 100000\nwidth 100000\nmap\n");
    sandbox.write("many.gr", "p sp 4000000000 1\n");
    sandbox.write("many.txt", "4\n".repeat(2_000_100));
    for line in [
        "grid huge --from 0,0 --to 1,1",
        "grid wide.map --from 0,0 --to 1,1",
        "grid data/maze.map --scen huge",
        "grid data/maze.map --scen many.txt",
        "graph huge --from 1 --to 2",
        "graph many.gr --from 1 --to 2",
        "tiles --instances huge",
        "tiles --instances many.txt",
        "psvn huge --start 0",
        "puzzle sokoban huge",
        "game chess solve --positions huge",
        "game connect4 solve --positions many.txt",
        "experiment huge",
    ] {
        let mut capped = std::process::Command::new("sh");
        capped.args([
            "-c",
            &format!("ulimit -v 1048576; exec \"$0\" {line}"),
            env!("CARGO_BIN_EXE_hsearch"),
        ]);
        let output = capped.current_dir(sandbox.path("")).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && said.contains("limit"), "{line}: {said}");
    }
}
