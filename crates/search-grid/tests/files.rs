//! The `.map` and `.scen` formats.

use search_grid::{Cell, Map, Query, Scenario, Text, generate};

const HEADER: &str = "type octile\nheight 2\nwidth 3\nmap\n";

fn map(contents: &str) -> Result<Map, String> {
    Map::parse(&Text::new("a.map", contents)).map_err(|error| error.to_string())
}

fn scenario(contents: &str) -> Result<Vec<Query>, String> {
    let parsed = Scenario::parse(&Text::new("a.scen", contents));
    parsed.map(|scenario| scenario.queries).map_err(|error| error.to_string())
}

fn query() -> Query {
    let (start, goal) = (Cell::new(1, 2), Cell::new(3, 4));
    Query {
        bucket: 0,
        map: "maps/my map.map".into(),
        width: 8,
        height: 6,
        start,
        goal,
        length: 2.5,
    }
}

#[test]
fn files_read_back_as_written() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("file");
    let terrain = generate::terrain(50, 30, 10, 1).unwrap();
    terrain.write(&file).unwrap();
    assert_eq!(Map::read(&file).unwrap(), terrain);
    let queries = Scenario { queries: vec![query(); 2] };
    queries.write(&file).unwrap();
    assert_eq!(Scenario::read(&file).unwrap(), queries);
}

#[test]
fn an_untidy_map_reads_as_a_tidy_one() {
    let tidy = Map::from_rows(&[".T@", "G.."]).unwrap();
    for untidy in [
        "type octile\r\nheight 2\r\nwidth 3\r\nmap\r\n.T@\r\nG..",
        "# mine\n\nWIDTH\t3\nHeight: 2\n MAP \n .t@ \n\n# half way\ng..\n\n",
        "type,octile,\nheight,2,\nwidth,3,\nmap,,\n.,T,@\nG,.,.\n",
    ] {
        assert_eq!(map(untidy).as_ref(), Ok(&tidy), "{untidy:?}");
    }
}

#[test]
fn a_bad_map_names_its_line_and_cause() {
    for (contents, message) in [
        (format!("{HEADER}...\n....\n"), "a.map:6: row has 4 cells, but the header says width 3"),
        (format!("{HEADER}.x.\n...\n"), "a.map:5: at x = 1, unknown terrain `x`"),
        (format!("{HEADER}###\n...\n...\n"), "a.map:5: at x = 0, unknown terrain `#`"),
        (
            format!("{HEADER}...\n"),
            "a.map:5: the map ends after 1 rows, but the header says height 2",
        ),
        (format!("{HEADER}...\n...\n...\n"), "a.map:7: more rows than the header's height 2"),
        (
            "height 99999\nwidth 99999\nmap\n".into(),
            "a.map:2: a map of width 99999 and height 99999",
        ),
        ("height 0\nwidth 1\nmap\n".into(), "a.map:2: a map of width 1 and height 0"),
        ("height -2\n".into(), "a.map:1: height must be zero or more, not `-2`"),
        ("height 99999999999999999999\n".into(), "a.map:1: height `99999999999999999999` is too"),
        ("height 2\nheight 3\n".into(), "a.map:2: the header gives its height twice"),
        ("height 2\nmap\n".into(), "a.map:2: the header has no `width` line"),
        (String::new(), "a.map: not a MovingAI map"),
    ] {
        let error = map(&contents).unwrap_err();
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn a_scenario_reads_with_any_separator() {
    for contents in [
        "version 1\n0\tmaps/my map.map\t8\t6\t1\t2\t3\t4\t2.5\n\n",
        "Version 1.0\r\n0 maps/my map.map  8 6 1 2 3 4 2,50",
        "My queries\nbucket;map;w;h;x;y;x;y;length\n0;maps/my map.map;8;6;1;2;3;4;2,5\n",
        "version 1,,,\n0,\"maps/my map.map\",8,6,1,2,3,4,2.5\n",
    ] {
        assert_eq!(scenario(contents), Ok(vec![query()]), "{contents:?}");
    }
}

#[test]
fn a_bad_scenario_names_its_line_and_cause() {
    for (contents, message) in [
        ("version 2\n", "a.scen:1: `version 2` is not `version 1`"),
        ("version 1\n0 a.map 8 6 1 2 3 4\n", "a.scen:2: row has 8 fields"),
        ("version 1\n0 a.map 8 6 1 2 3 4 2 7\n", "a.scen:2: row has 10 fields"),
        ("version 1\nx a.map 8 6 1 2 3 4 2\n", "a.scen:2: bucket must be a whole number"),
        ("version 1\n0 a.map 8 6 -1 2 3 4 2\n", "a.scen:2: start x must be zero or more"),
        ("version 1\n0 a.map 8 6 1 2 3 4 NaN\n", "a.scen:2: length must be zero or more"),
        ("", "a.scen: the file is empty"),
        (HEADER, "a.scen:1: row has 2 fields"),
    ] {
        let error = scenario(contents).unwrap_err();
        assert!(error.starts_with(message), "{error}");
    }
}
