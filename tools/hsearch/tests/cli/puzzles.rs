//! `hsearch psvn` and `hsearch puzzle`

use serde_json::json;

use crate::Sandbox;

#[test]
fn every_optimal_algorithm_gives_the_same_cost() {
    let sandbox = Sandbox::new();
    for (problem, cost) in [
        ("psvn data/river.psvn --start \"west west west west\"", 7),
        ("puzzle pancake 3 1 4 5 2", 4),
        ("puzzle topspin 4 3 2 1 8 7 6 5", 2),
        ("puzzle hanoi --discs 4", 9),
        ("puzzle arrows 0 1 1 0", 3),
        ("tiles \"0 2 3/1 5 6/4 7 8\" --macro", 2),
        ("tiles \"0 2 3/1 5 6/4 7 8\"", 4),
    ] {
        for algorithm in [
            "astar",
            "dijkstra",
            "ida",
            "hastar",
            "hida",
            "switchback",
            "bi-blind",
            "bi-front-to-end",
            "bi-front-to-front",
            "bi-dijkstra",
            "mm",
            "nbs",
            "bae",
        ] {
            let records = sandbox.records(&format!("{problem} --algorithm {algorithm}"), 0);
            assert_eq!(records[0]["cost"], cost, "{problem} by {algorithm}");
        }
    }
}

#[test]
fn a_path_is_in_the_users_own_terms() {
    let sandbox = Sandbox::new();
    let river = sandbox.records("psvn data/river.psvn --start \"WEST west west west\" --path", 0);
    assert_eq!(river[0]["path"][1], json!(["east", "west", "east", "west"]));
    assert_eq!(sandbox.records("puzzle pancake 2 1 --path", 0)[0]["path"], json!([[2, 1], [1, 2]]));
    assert!(
        sandbox.run("puzzle rubik \"R U2\" --algorithm dijkstra").out.ends_with("turns: U2 R'\n")
    );
}

#[test]
fn a_limit_holds_at_every_level_of_a_hierarchy() {
    let sandbox = Sandbox::new();
    for algorithm in ["hastar", "hida", "switchback"] {
        let line = format!("tiles 867254301 --algorithm {algorithm} --max-expansions 50");
        assert_eq!(sandbox.records(&line, 1)[0]["status"], "budget-exhausted");
    }
}

#[test]
fn tables_in_a_file_serve_their_own_puzzle_alone() {
    let sandbox = Sandbox::new();
    for (build, solve, cost) in [
        ("pancake --pieces 5 --entries 50", "pancake 3 1 4 5 2", 4),
        ("hanoi --pieces 3", "hanoi --discs 5", 13),
    ] {
        assert_eq!(sandbox.run(&format!("pdb build --puzzle {build} --out t.pdb")).status, 0);
        assert_eq!(sandbox.run("pdb verify t.pdb").status, 0);
        assert_eq!(sandbox.records(&format!("puzzle {solve} --pdb t.pdb"), 0)[0]["cost"], cost);
        assert_eq!(sandbox.run("puzzle pancake 2 1 --pdb t.pdb").status, 2);
        assert_eq!(sandbox.run("tiles 123456708 --pdb t.pdb").status, 2);
    }
}

#[test]
fn bad_states_are_refused_and_unsolvable_ones_reported() {
    let sandbox = Sandbox::new();
    for line in [
        "puzzle pancake 1 1 2",
        "puzzle arrows 0 2",
        "puzzle hanoi 0 4",
        "puzzle rubik Q",
        "puzzle rubik R --algorithm hida",
        "puzzle sokoban data/cellar.xsb --level 9",
        "psvn data/river.psvn --start west",
        "pdb build --puzzle hanoi --pieces 31",
    ] {
        assert_eq!(sandbox.run(line).status, 2, "{line}");
    }
    assert_eq!(sandbox.records("puzzle arrows 0 1 1", 1)[0]["status"], "unreachable");
}

#[test]
fn both_ends_take_each_kind_of_heuristic_and_say_if_they_need_unit_costs() {
    let sandbox = Sandbox::new();
    for heuristic in
        ["abstraction", "cached-abstraction", "switchback", "pdb:4-4", "linear-conflict"]
    {
        let record = &sandbox.records(
            &format!("tiles 413726058 --algorithm bi-front-to-end --heuristic {heuristic}"),
            0,
        )[0];
        assert_eq!(record["cost"], 6, "{heuristic}");
        assert_eq!(
            record["abstract_expanded"] != 0,
            heuristic.contains("abstr") || heuristic == "switchback"
        );
    }
    assert_eq!(
        sandbox.records("tiles 213456780 --algorithm bi-front-to-front", 1)[0]["status"],
        "unreachable"
    );
    for query in ["graph data/town.gr --from 1 --to 9", "grid data/maze.map --from 0,0 --to 60,60"]
    {
        let cost = |algorithm| {
            sandbox.records(&format!("{query} --algorithm {algorithm}"), 0)[0]["cost"].clone()
        };
        assert_eq!(["bi-dijkstra", "mm", "nbs", "bae"].map(cost), ["astar"; 4].map(cost));
        sandbox.refuses(&format!("{query} --algorithm bi-blind"), "needs unit costs");
    }
}

/// Other node counts would mean that the entries are no longer found where format 1 put them.
#[test]
fn tables_of_format_1_still_give_the_same_estimates() {
    let sandbox = Sandbox::new();
    crate::copy_folder(
        &crate::repository().join("tools/hsearch/tests/fixtures"),
        &sandbox.path("old"),
    );
    for (problem, cost, expanded) in [
        ("pancake 3 7 1 4 6 5 2 --pdb old/pancake-v1.pdb --algorithm ida", 7, 102),
        ("hanoi --discs 5 --pdb old/hanoi-v1.pdb", 13, 137),
    ] {
        let record = &sandbox.records(&format!("puzzle {problem}"), 0)[0];
        assert_eq!((&record["cost"], &record["expanded"]), (&json!(cost), &json!(expanded)));
    }
}

#[test]
fn sokoban_solves_every_level_of_a_file() {
    let records = Sandbox::new().records("puzzle sokoban data/cellar.xsb", 0);
    assert_eq!([&records[0]["cost"], &records[1]["cost"]], [5, 6]);
}

#[test]
fn a_list_of_starts_may_have_a_heading_and_comments() {
    let sandbox = Sandbox::new();
    for (command, text, cost) in [
        ("puzzle pancake", "sep=,\nstack\n2,1,3 # one flip\n", 1),
        ("puzzle rubik", "scramble\nR U // two turns\n", 2),
        ("psvn data/river.psvn", "farmer;wolf;goat;cabbage\nwest;west;west;west\n", 7),
    ] {
        sandbox.write("list.txt", text);
        let records = sandbox.records(&format!("{command} --instances list.txt"), 0);
        assert_eq!(Vec::from_iter(records.iter().map(|record| &record["cost"])), [cost]);
        sandbox.write("list.txt", "# nothing\n");
        sandbox
            .refuses(&format!("{command} --instances list.txt"), "list.txt: there are no problems");
    }
    sandbox.write("list.txt", "west wset west west\n");
    let records = sandbox.records("psvn data/river.psvn --instances list.txt", 1);
    assert_eq!(records[0]["status"], "invalid");
}
