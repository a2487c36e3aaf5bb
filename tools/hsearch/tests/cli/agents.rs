//! The agents' options, on grids, graphs and tiles.

use crate::Sandbox;

const MAZE: &str = "grid data/maze.map --from 0,0 --to 60,60";
const AGENTS: [&str; 9] =
    ["lss-lrta", "wlss-lrta", "eda", "palma", "scout", "rtaa", "da-lss-lrta", "rta", "lrta"];

fn cost(sandbox: &Sandbox, line: &str) -> f64 {
    sandbox.records(line, 0)[0]["cost"].as_f64().unwrap()
}

#[test]
fn every_agent_arrives_on_every_domain() {
    let sandbox = Sandbox::new();
    let optimal = cost(&sandbox, MAZE);
    for agent in AGENTS {
        for options in ["", "--lookahead 30", "--sense 2"] {
            assert!(cost(&sandbox, &format!("{MAZE} --algorithm {agent} {options}")) >= optimal);
        }
        assert!(
            cost(&sandbox, &format!("graph data/town.gr --from 1 --to 9 --algorithm {agent}"))
                >= 10.0
        );
        assert!(cost(&sandbox, &format!("tiles 867254301 --algorithm {agent}")) >= 31.0);
    }
}

#[test]
fn pruning_and_scouting_each_shorten_the_walk() {
    let sandbox = Sandbox::new();
    let costs = ["rtaa", "rtaa --prune expendable", "rtaa --prune bridged", "scout"]
        .map(|agent| cost(&sandbox, &format!("{MAZE} --lookahead 5 --algorithm {agent}")));
    assert!(costs[0] > costs[1].max(costs[2]) && costs[2] > costs[3], "{costs:?}");
}

#[test]
fn trials_converge_even_in_unknown_terrain() {
    let sandbox = Sandbox::new();
    for options in ["", "--sense 1"] {
        let record = &sandbox.records(
            &format!("{MAZE} --algorithm lss-lrta --lookahead 50 --trials 100000 {options}"),
            0,
        )[0];
        assert_eq!(
            (record["converged"].as_bool(), record["cost"].as_f64()),
            (Some(true), Some(cost(&sandbox, MAZE)))
        );
        assert!(record["trials"].as_u64() > Some(1));
    }
}

#[test]
fn rta_takes_a_directed_graph_unless_it_has_a_trap() {
    let sandbox = Sandbox::new();
    sandbox.write("a.gr", "p sp 4 4\na 1 2 1\na 2 3 1\na 3 1 1\na 3 4 1\n");
    assert_eq!(cost(&sandbox, "graph a.gr --from 1 --to 3 --algorithm rta"), 2.0);
    sandbox
        .refuses("graph a.gr --from 2 --to 1 --algorithm lrta", "no way from node 4 to the goal");
}

#[test]
fn a_big_board_goes_by_subgoals_or_ends_at_the_memory_limit() {
    let sandbox = Sandbox::new();
    let board: String = (1..49).rev().chain([0]).map(|tile| format!("{tile} ")).collect();
    assert!(cost(&sandbox, &format!("tiles {board} --algorithm subgoals")) > 200.0);
    let ran =
        sandbox.run(&format!("tiles {board} --algorithm rta --horizon 1 --memory-limit 4MiB"));
    assert!(ran.status == 1 && ran.err.contains("stopped at the memory limit"), "{}", ran.err);
    sandbox.refuses(
        &format!("tiles {board} --algorithm rta --horizon 0"),
        "the horizon must be from 1",
    );
}

#[test]
fn the_derived_rules_can_be_printed() {
    let sandbox = Sandbox::new();
    assert!(sandbox.run("conflicts").out.contains("depth 0: tile 1 on 1,0 and tile 2 on 0,0\n"));
    assert!(
        sandbox.records("conflicts --depth 0", 0).len() < sandbox.records("conflicts", 0).len()
    );
}

#[test]
fn the_experiments_write_their_figures() {
    let sandbox = Sandbox::new();
    for (name, options) in [("korf", ""), ("conflicts", ""), ("scout", "--maps data")] {
        assert!(
            sandbox
                .records(&format!("experiment {name} --problems 2 --out {name} {options}"), 0)
                .len()
                >= 4
        );
        assert!(sandbox.read(&format!("{name}/report.html")).contains("<polyline"));
    }
}
