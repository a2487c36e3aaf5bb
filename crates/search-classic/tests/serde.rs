//! What serde writes comes back, and what could not have been written is refused.

use search_classic::prelude::*;
use search_grid::{Grid, Length, Map, Rules, TerrainCost};

#[test]
fn a_map_its_rules_and_an_outcome_come_back() {
    let (map, rules) = (Map::from_rows(&[".W.", "..."]).unwrap(), Rules::default());
    let grid = Grid::new(&map, &rules);
    let outcome = AStar::dense(&grid).solve(&grid.query((0, 0), (2, 0)).unwrap());
    let all = (
        map,
        rules,
        outcome,
        Budget::UNLIMITED.with_expansions(9),
        Weight::EIGHT,
        TerrainCost::ONE,
    );
    let json = serde_json::to_string(&all).unwrap();
    assert!(json.starts_with(r#"[[".W.","..."],{"movement":"Eight","passable":".GS"}"#), "{json}");
    assert_eq!(all, serde_json::from_str(&json).unwrap());
}

#[test]
fn values_that_break_a_rule_are_refused() {
    assert!(serde_json::from_str::<Map>(r#"["..", "."]"#).is_err());
    assert!(serde_json::from_str::<Real>("-1").is_err());
    assert!(serde_json::from_str::<Weight>("0.5").is_err());
    assert!(serde_json::from_str::<TerrainCost>("0").is_err());
}

#[test]
fn landmarks_of_version_1_open_and_know_their_map() {
    let saved = include_str!("fixtures/landmarks-v1.json").trim_end();
    let grid = |rows: [&str; 2]| Grid::new(&Map::from_rows(&rows).unwrap(), &Rules::default());
    let (own, other) = (grid([".@.", "..."]), grid(["...", "..."]));
    assert_eq!(serde_json::to_string(&Landmarks::choose(&own, &(0, 0).into(), 1)).unwrap(), saved);

    let landmarks: Landmarks<Length> = serde_json::from_str(saved).unwrap();
    let problem = own.query((0, 0), (2, 0)).unwrap();
    assert_eq!(
        landmarks.sharpen(&problem).unwrap().estimate(problem.start()),
        Length::of_steps(4, 0)
    );
    assert!(landmarks.sharpen(&other.query((0, 0), (2, 0)).unwrap()).is_err());
    for (right, wrong) in [(r#""version":1"#, r#""version":2"#), (r#""count":1"#, r#""count":4"#)] {
        assert!(serde_json::from_str::<Landmarks<Length>>(&saved.replace(right, wrong)).is_err());
    }
}
