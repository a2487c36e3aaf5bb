//! The ways to give a cube.

use serde_json::{Value, json};

use crate::Sandbox;

const TURNED: &str = "UUFUUFUUF RRRRRRRRR FFDFFDFFD DDBDDBDDB LLLLLLLLL UBBUBBUBB";

#[test]
fn facelets_and_wide_turns_are_read_on_the_line_and_in_files() {
    let sandbox = Sandbox::new();
    let colours = TURNED.replace('U', "w").replace('F', "g").replace('D', "y").replace('L', "o");
    let spaced = TURNED.replace(' ', "").replace("", " ");
    for start in [
        TURNED,
        &TURNED.replace(' ', ""),
        &colours,
        &spaced,
        &TURNED.replace(' ', "-"),
        "Lw",
        "l",
        "y F y'",
    ] {
        assert_eq!(
            sandbox.records(&format!("puzzle rubik {start} --path"), 0)[0]["moves"],
            json!(["R'"]),
            "{start}"
        );
        // In a file's first line it is no heading.
        sandbox.write("cubes", format!("{start}\nM\n"));
        let records = sandbox.records("puzzle rubik --instances cubes", 0);
        assert_eq!(
            Vec::from_iter(records.iter().map(|record| record["cost"].clone())),
            [1, 2].map(Value::from)
        );
    }
}

#[test]
fn wrong_facelets_are_not_taken_for_turns() {
    let (sandbox, whole) = (Sandbox::new(), TURNED.replace(' ', ""));
    sandbox.refuses(&format!("puzzle rubik {}", &whole[1..]), "54 facelets, and this has 53");
    sandbox.refuses(&format!("puzzle rubik R{}", &whole[1..]), "8 facelets of the colour 'U'");
    let flipped = "UUUUURUUU RURRRRRRR FFFFFFFFF DDDDDDDDD LLLLLLLLL BBBBBBBBB";
    sandbox.refuses(&format!("puzzle rubik {flipped}"), "an edge is flipped");
    sandbox.refuses(&format!("puzzle rubik {}", flipped.replace("", " ")), "an edge is flipped");
    let mistyped = format!("R{}", &whole[1..]).replace("", " ");
    for text in [&mistyped, &mistyped[2..], &format!("{whole}'"), &whole[..36]] {
        sandbox.refuses(&format!("puzzle rubik {text}"), "add --turns");
    }
    sandbox.records(&format!("puzzle rubik {mistyped} --turns --algorithm subgoals"), 0);
    sandbox.write("faces", TURNED.replace(' ', "\n"));
    sandbox.refuses("puzzle rubik --instances faces", "on one line");
    sandbox.write("cubes", "Cubes by length\nR U\n");
    assert_eq!(sandbox.records("puzzle rubik --instances cubes", 0).len(), 1);
    // As many turns, with no spaces.
    let record = &sandbox
        .records(&format!("puzzle rubik {} --algorithm subgoals", "RUFLDB".repeat(8)), 0)[0];
    assert!(record["cost"].as_u64().is_some_and(|turns| turns <= 23));
}
