//! What the reports and the manual say of three experiments' counts and costs, on a few problems.

use serde_json::{Value, json};

use crate::Sandbox;

/// An experiment's summary records.
struct Summary(Vec<Value>);

impl Summary {
    fn of(experiment: &str) -> Self {
        Self(Sandbox::new().records(&format!("experiment {experiment}"), 0))
    }

    /// The numbers in `field` of the records that have all the fields of `filter`. There must be some.
    #[track_caller]
    fn column(&self, filter: Value, field: &str) -> Vec<f64> {
        let wanted = filter.as_object().unwrap();
        let kept = self.0.iter().filter(|row| wanted.iter().all(|(key, value)| row[key] == *value));
        let numbers: Option<Vec<f64>> = kept.map(|row| row[field].as_f64()).collect();
        let numbers = numbers.unwrap_or_default();
        assert!(!numbers.is_empty(), "no `{field}` for {filter}");
        numbers
    }
}

fn falls(numbers: &[f64]) -> bool {
    numbers.is_sorted_by(|earlier, later| earlier > later)
}

fn is_near(ours: f64, expected: f64, tolerance: f64) -> bool {
    (ours / expected - 1.0).abs() <= tolerance
}

#[test]
fn the_abstraction_studies_bear_out_their_claims() {
    let summary = Summary::of("abstraction --problems 10");
    let column = |study: &str, field: &str| summary.column(json!({ "study": study }), field);

    let [entries, nodes, low, high, predicted] =
        ["entries", "expanded", "expanded_low", "expanded_high", "predicted"]
            .map(|field| column("size", field));
    assert_eq!(entries, [72.0, 504.0, 3024.0, 15_120.0, 60_480.0]);
    assert!(falls(&nodes) && nodes[0] > 100.0 * nodes[4], "{nodes:?}");
    let is_inside = |at: usize| (low[at]..=high[at]).contains(&predicted[at]);
    assert!((0..5).all(is_inside), "{predicted:?} against {low:?} to {high:?}");

    // Twelve small tables have fewer entries than one large one, and prune far more.
    let (entries, nodes) = (column("many", "entries"), column("many", "expanded"));
    assert!(entries[3] < entries[0], "{entries:?}");
    assert!(falls(&nodes) && nodes[0] > 10.0 * nodes[3], "{nodes:?}");

    // In the same 4 KiB, the more discs the better. Lossless compression is better and larger.
    let (entries, nodes) = (column("compression", "entries"), column("compression", "expanded"));
    assert!(entries[..4] == [4096.0; 4] && entries[4] > 4096.0, "{entries:?}");
    assert!(falls(&nodes[..4]) && nodes[0] > 10.0 * nodes[3] && nodes[4] < nodes[1], "{nodes:?}");

    let nodes = column("adding", "expanded");
    assert!(is_near(nodes[1], nodes[0], 0.2), "adding makes a difference: {nodes:?}");

    let (entries, nodes) = (column("on-demand", "entries"), column("on-demand", "expanded"));
    assert!(entries[1] < entries[2] && entries[2] < 0.02 * entries[0], "{entries:?}");
    assert!(nodes[0] < nodes[1].min(nodes[2]), "{nodes:?}");
}

#[test]
fn bidirectional_searches_are_optimal_and_expand_as_the_report_claims() {
    let summary = Summary::of("bidirectional --problems 10");
    let eight = |field| summary.column(json!({ "domain": "8-puzzle" }), field);
    assert_eq!(eight("cost"), eight("length"));
    for domain in ["15-puzzle, 300 random moves", "16 pancakes", "rooms, 256x256"] {
        let costs = summary.column(json!({ "domain": domain }), "cost");
        assert_eq!(costs, [costs[0]; 4], "{domain}");
    }

    // The claims are of the boards of 18 to 21 moves.
    let long = |algorithm: &str, field: &str| -> f64 {
        let filter = json!({ "domain": "8-puzzle", "algorithm": algorithm });
        summary.column(filter, field)[17..21].iter().sum()
    };
    let base = |algorithm| long(algorithm, "expanded");
    let by_manhattan = ["blind", "front-to-end", "front-to-front"].map(base);
    assert!(falls(&by_manhattan), "{by_manhattan:?}");
    assert_eq!(base("fast front-to-front"), base("front-to-front"));

    let (to_end, to_front) = ("abstract front-to-end", "abstract front-to-front");
    assert!(base(to_end) < base(to_front) && is_near(base(to_end), base(to_front), 0.05));
    let in_all = |algorithm| base(algorithm) + long(algorithm, "abstract_expanded");
    assert!(2.0 * in_all(to_front) < in_all(to_end));
    let kept = [to_end, "cached abstract front-to-end", "Switchback front-to-end"].map(in_all);
    assert!(falls(&kept), "{kept:?}");
}

#[test]
fn game_trees_grow_by_korfs_formulas_and_depth_wins_games() {
    let summary = Summary::of("games --problems 24");
    let growth = |series: &str, moves: u8| {
        let leaves = summary.column(json!({ "series": series, "branching": moves }), "leaves");
        (leaves[1] / leaves[0]).sqrt()
    };
    for moves in [2, 3, 5, 8] {
        let b = f64::from(moves);
        let shallow = (1.0 + (4.0 * b - 3.0).sqrt()) / 2.0;
        for (series, formula, tolerance) in [
            ("minimax", b, 0.0),
            ("alpha-beta, worst order", b, 0.0),
            ("alpha-beta, random order", b.powf(0.75), 0.1),
            ("alpha-beta, best order", b.sqrt(), 0.01),
            ("shallow, 2 players, best order", shallow, 0.04),
            ("shallow, 3 players, worst order", b, 0.0),
            ("shallow, 3 players, random order", b, 0.05),
            ("shallow, 3 players, best order", shallow, 0.04),
        ] {
            let ours = growth(series, moves);
            assert!(
                is_near(ours, formula, tolerance),
                "{series}, {b} moves: {ours}, not {formula}"
            );
        }
        let ours = growth("shallow, 2 players, random order", moves);
        assert!(ours < b && (moves < 5 || ours > b / b.ln()), "{b} moves: {ours}");
    }

    let by_depth = |series: &str, field: &str| summary.column(json!({ "series": series }), field);
    let (maxn, paranoid) = ("Othello for 3, maxn", "Othello for 3, paranoid");
    for series in ["Connect Four, alpha-beta", "Othello, alpha-beta", maxn, paranoid] {
        let rates = by_depth(series, "win_rate");
        assert!(rates[0] < rates[1] && rates[1] < rates[5], "{series}: {rates:?}");
    }
    // At depth 2 a search plays itself from every seat.
    assert_eq!(by_depth("Othello, alpha-beta", "win_rate")[1], 0.5);
    assert!(is_near(by_depth(maxn, "win_rate")[1], 1.0 / 3.0, 1e-6));
    assert!(10.0 * by_depth(paranoid, "leaves")[5] < by_depth(maxn, "leaves")[5]);
}

#[test]
fn the_games_experiment_prints_within_80_columns() {
    let ran = Sandbox::new().run("experiment games --problems 2");
    assert!(ran.out.contains("b^(3/4)") && ran.out.contains("Win rate"), "{}", ran.err);
    assert!(ran.out.lines().all(|row| row.chars().count() <= 80), "{}", ran.out);
}
