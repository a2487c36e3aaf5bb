//! Graphs and the DIMACS format.

use rand::Rng;
use search_conformance::{
    check_domain, check_index, check_predecessors, distances, for_each_seed, random_arcs,
};
use search_core::Domain;
use search_graph::{Graph, Node, Text};

fn parse(contents: &str) -> Result<Graph, String> {
    Graph::parse(&Text::new("a.gr", contents)).map_err(|error| error.to_string())
}

#[test]
fn random_graphs_keep_the_contract_and_read_back_as_written() {
    for_each_seed(100, |random| {
        let count = random.random_range(1..30);
        let arcs = random_arcs(random, count, 0).into_iter().map(|(a, b, w)| (Node(a), Node(b), w));
        let nodes = || (1..=count).map(Node);
        let (directed, undirected) =
            (Graph::directed(count, arcs.clone()), Graph::undirected(count, arcs));
        let (directed, undirected) = (directed.unwrap(), undirected.unwrap());
        assert!(undirected.is_undirected());
        let reached = distances(&undirected, &Node(1));
        for graph in [directed, undirected] {
            check_domain(&graph, nodes());
            check_index(&graph, nodes());
            check_predecessors(&graph, nodes());
            assert_eq!(graph.is_undirected(), graph.one_way_arc().is_none());
            assert!(
                nodes().all(|node| graph.may_reach(&Node(1), &node) == reached.contains_key(&node))
            );
            assert_eq!(parse(&graph.to_string()), Ok(graph));
        }
    });
}

#[test]
fn opposite_arcs_of_different_weights_are_directed() {
    let graph = parse("c two ways\r\nP SP 2 3\r\na 1 2 9\r\n\r\nA\t1\t2\t5\r\na 2 1 6").unwrap();
    assert_eq!(graph.one_way_arc(), Some((Node(1), Node(2), 5)));
}

#[test]
fn a_bad_file_names_its_line_and_cause() {
    for (contents, message) in [
        ("", "a.gr: there is no `p sp NODES ARCS` line"),
        ("a 1 2 3\n", "a.gr:1: expected `p sp NODES ARCS`, found `a 1 2 3`"),
        ("p max 2 1\n", "a.gr:1: the problem is `max`, not `sp`"),
        ("p sp 99999999999 1\n", "a.gr:1: 99999999999 nodes are more than the limit"),
        ("p sp 2 99999999999\n", "a.gr:1: 99999999999 arcs are more than the limit"),
        ("p sp 2 2\na 1 2 3\n", "a.gr:1: the `p` line says 2 arcs, but the file has 1"),
        ("p sp 2 0\na 1 2 3\n", "a.gr:2: more arcs than the 0 of the `p` line"),
        ("p sp 2 1\na 0 2 3\n", "a.gr:2: there is no node 0"),
        ("p sp 2 1\na 1 2 -3\n", "a.gr:2: a weight must be zero or more, not `-3`"),
        ("p sp 2 1\na 1 2 1.5\n", "a.gr:2: a weight must be a whole number, not `1.5`"),
        ("p sp 2 1\na 1 2 1,5\n", "a.gr:2: expected `a FROM TO WEIGHT`"),
        ("p sp 2 1\na 1 2 4294967296\n", "a.gr:2: a weight `4294967296` is too large"),
    ] {
        let error = parse(contents).unwrap_err();
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn one_way_arcs_can_cut_a_node_off() {
    for_each_seed(300, |random| {
        let nodes = random.random_range(1..20);
        let arcs =
            random_arcs(random, nodes, 1).into_iter().map(|(a, b, cost)| (Node(a), Node(b), cost));
        let graph = Graph::directed(nodes, arcs).unwrap();
        for from in (1..=nodes).map(Node) {
            let reached = distances(&graph, &from);
            for to in (0..=nodes + 1).map(Node) {
                assert_eq!(
                    [graph.reaches(from, to), !graph.is_cut_off(&from, &to)],
                    [reached.contains_key(&to); 2]
                );
            }
        }
    });
}

#[cfg(feature = "petgraph")]
#[test]
fn a_petgraph_is_searched_as_petgraph_searches_it() {
    use petgraph::stable_graph::StableDiGraph;
    use search_classic::prelude::*;
    use search_graph::{GraphError, Petgraph};

    for_each_seed(100, |random| {
        let mut theirs = StableDiGraph::<(), u32>::from_edges(random_arcs(random, 12, 0));
        theirs.remove_node(0.into());
        let ours = Petgraph::new(&theirs, |edge| *edge.weight()).unwrap();
        check_domain(&ours, theirs.node_indices());
        check_index(&ours, theirs.node_indices());
        check_predecessors(&ours, theirs.node_indices());
        let start = theirs.node_indices().next().unwrap();
        let truth = petgraph::algo::dijkstra(&theirs, start, None, |edge| *edge.weight());
        for goal in theirs.node_indices().chain([0.into()]) {
            let outcome = AStar::dense(&ours).solve(&Problem::new(&ours, start, Target(goal)));
            assert_eq!(outcome.cost(), truth.get(&goal).copied());
        }
        assert_eq!(Petgraph::new(&theirs, |_| -1.0).err(), Some(GraphError::InvalidCost(0)));
    });
}
