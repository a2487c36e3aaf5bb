//! `hsearch graph`.

use serde_json::json;

use crate::Sandbox;

#[test]
fn the_default_is_optimal_and_agents_arrive() {
    let sandbox = Sandbox::new();
    let record = &sandbox.records("graph data/town.gr --from 1 --to 9 --path", 0)[0];
    assert_eq!((&record["cost"], &record["path"]), (&json!(10), &json!([1, 4, 5, 8, 9])));
    for agent in ["lss-lrta", "wlss-lrta", "eda", "palma"] {
        let line = format!("graph data/town.gr --from 1 --to 9 --algorithm {agent} --lookahead 1");
        assert!(sandbox.records(&line, 0)[0]["cost"].as_u64().unwrap() >= 10);
    }
}

#[test]
fn an_agent_refuses_a_directed_graph_and_names_the_arc() {
    let sandbox = Sandbox::new();
    sandbox.write("a.gr", "p sp 3 3\na 1 2 5\na 2 1 5\na 2 3 7\n");
    sandbox.refuses("graph a.gr --from 1 --to 3 --algorithm palma", "needs an undirected graph");
    sandbox.refuses("graph a.gr --from 1 --to 3 --algorithm eda", "`a 2 3 7`");
    sandbox.refuses("graph a.gr --from 1 --to 4", "a.gr: there is no node 4");
    assert_eq!(sandbox.records("graph a.gr --from 3 --to 1", 1)[0]["status"], "unreachable");
}
