//! What a file means, and what is said about a bad one.

use search_conformance::successors;
use search_psvn::{FileError, Psvn, Text};

fn parse(text: &str) -> Result<Psvn, FileError> {
    Psvn::parse(&Text::new("space.psvn", text))
}

fn moves(space: &Psvn, from: &str) -> Vec<String> {
    let moves = successors(space.rules(), &space.state(from).unwrap());
    moves.iter().map(|(to, cost)| format!("{} for {cost}", space.names(to).join(" "))).collect()
}

#[test]
fn variables_bind_test_and_choose() {
    let space = parse("3\n2 2 2\nX X - => - - X COST 4\n1 0 - => - Y -\nGOAL 1 - -").unwrap();
    assert_eq!(moves(&space, "1 1 0"), ["1 1 1 for 4"]);
    assert_eq!(moves(&space, "1 0 0"), ["1 0 0 for 1", "1 1 0 for 1"]);
    assert!(moves(&space, "0 1 0").is_empty());
    assert_eq!(space.rules().goal_states().count(), 4);
}

#[test]
fn a_domain_may_be_named_or_count_from_one() {
    let space =
        parse("DOMAIN light 2 Red Green ; two lights\n2 light 3N\nred 3 => GREEN 1\nGOAL green 1")
            .unwrap();
    assert_eq!(moves(&space, "RED 3"), ["Green 1 for 1"]);
    assert!(space.state("red 0").unwrap_err().to_string().contains("position 2"));
    assert!(space.state("red").is_err());
}

#[test]
fn an_error_names_its_line() {
    for (text, line) in [
        ("2\n2 2\n0 1 => 1\n", 3),
        ("2\n2 2\n0 1 1 => 1 0\nGOAL 0 0", 3),
        ("2\n2 colour\nGOAL 0 0", 2),
        ("2\n2 2\n\n0 1 => 1 0 COST -1\nGOAL 0 0", 4),
        ("99999999999\n2 2", 1),
        ("2\n2 999\nGOAL 0 0", 2),
    ] {
        let error = parse(text).unwrap_err().to_string();
        assert!(error.starts_with(&format!("space.psvn:{line}:")), "{text:?} gave {error}");
    }
    assert!(parse("").is_err());
}

#[test]
fn a_mistyped_value_gets_a_warning() {
    let space = |value: &str| {
        parse(&format!(
            "DOMAIN light 2 red green\n2 light light\nred X => {value} X\nGOAL green green"
        ))
        .unwrap()
    };
    assert!(space("green").warnings().is_empty());
    let warning = space("gren").warnings()[0].to_string();
    assert!(warning.starts_with("space.psvn:3:") && warning.contains("gren"), "{warning}");
}

#[test]
fn a_value_with_a_bracket_in_its_name_can_be_typed() {
    let space = Psvn::parse(&Text::new("a", "DOMAIN d 2 [a] b\n2 d d\nGOAL b b")).unwrap();
    assert_eq!(space.state("b [a]").unwrap()[..], [1, 0]);
    assert_eq!(space.state("[\"b\",\"b\"]").unwrap()[..], [1, 1]);
}
