//! Landmarks on graphs with one-way and free moves, against a textbook Dijkstra.

use rand::Rng;
use search_classic::{AStar, Landmarks};
use search_conformance::{check_heuristic, distances, for_each_seed, random_arcs};
use search_core::Reversed;
use search_graph::{Graph, Node};

#[test]
fn landmarks_never_overestimate_and_save_expansions() {
    let (mut blind, mut guided) = (0, 0);
    for_each_seed(400, |random| {
        let nodes = random.random_range(2..40);
        let arcs = random_arcs(random, nodes, 0)
            .into_iter()
            .map(|(from, to, weight)| (Node(from), Node(to), weight));
        let graph = if random.random() {
            Graph::directed(nodes, arcs)
        } else {
            Graph::undirected(nodes, arcs)
        }
        .unwrap();
        let [seed, start, goal] = [(); 3].map(|()| Node(random.random_range(1..=nodes)));
        let (landmarks, problem) = (
            Landmarks::choose(&graph, &seed, random.random_range(0..5)),
            graph.problem(start, goal).unwrap(),
        );
        let (sharp, truth) =
            (landmarks.sharpen(&problem).unwrap(), distances(&Reversed(&graph), &goal));
        let outcome = AStar::dense(&graph).solve(&sharp);
        assert_eq!(outcome.cost(), truth.get(&start).copied());
        check_heuristic(&graph, sharp.heuristic(), truth);
        blind += AStar::dense(&graph).solve(&problem).stats.expanded;
        guided += outcome.stats.expanded;
    });
    assert!(guided < blind, "{guided} against {blind}");
}
