//! The runs that release 98dc9a6 made of a file.
//!
//! It paired algorithms and heuristics with inputs by other rules than the catalog's. A folder that it
//! began holds only its runs, and is resumed and merged as that experiment.

use hsearch_solvers::{Algorithm, Family, Guarantee, HeuristicName, Refusal, Request};

use super::definition::{Definition, Heuristic};
use super::input::Input;
use super::variant::{Guidance, Variant};

/// The release's heuristics for tiles, and those of them that only a bidirectional search took.
const OF_TILES: [&str; 6] = [
    "manhattan",
    "direct-conflict",
    "regressed-conflict",
    "linear-conflict",
    "dynamic-pairs",
    "pdb",
];
const OF_BOTH_ENDS: [&str; 3] = ["abstraction", "cached-abstraction", "switchback"];

fn takes(input: &Input, algorithm: Algorithm) -> bool {
    let profile = algorithm.profile();
    let is_general = !matches!(profile.guidance, hsearch_solvers::Guidance::Hierarchy(_))
        && profile.family != Family::Specialist;
    let is_for_grids = algorithm == Algorithm::Jps;
    let by_kind = [
        ("grid", is_general),
        ("graph", is_general && !is_for_grids),
        ("tiles", !is_for_grids),
        ("psvn", profile.guarantee == Guarantee::Optimal && !is_for_grids),
    ];
    by_kind.contains(&(input.space.kind().name, true))
}

fn fits(input: &Input, algorithm: Algorithm, heuristic: &Heuristic) -> bool {
    let (name, kind) = (&heuristic.name, input.space.kind().name);
    let is_well_formed = || {
        let mut request = Request::new(Algorithm::AStar);
        request.heuristic = Some(name.clone());
        !matches!(input.space.job(&request), Err(Refusal::Heuristic(_)))
    };
    let is_of_tiles = (name.has_any(&OF_TILES) && is_well_formed())
        || (name.has_any(&OF_BOTH_ENDS) && algorithm.is_bidirectional());
    let is_of_rules =
        name.has_any(&["none", "pdb"]) && !algorithm.is_bidirectional() && is_well_formed();
    algorithm.is_guided()
        && matches!(name, HeuristicName::Offered { .. })
        && ((kind == "tiles" && is_of_tiles) || (kind == "psvn" && is_of_rules))
}

/// The release's pairs, unless it refused the file for naming something that makes no run.
pub(super) fn pairs<'a>(
    definition: &'a Definition,
    inputs: &'a [Input],
) -> Option<Vec<Variant<'a>>> {
    let mut pairs = Vec::new();
    for input in inputs {
        for &(algorithm, _) in
            definition.algorithms.iter().filter(|(algorithm, _)| takes(input, *algorithm))
        {
            let named = definition
                .parameters
                .heuristics
                .iter()
                .filter(|heuristic| fits(input, algorithm, heuristic));
            let mut heuristics: Vec<Guidance<'_>> = named.map(Guidance::named).collect();
            heuristics.extend(heuristics.is_empty().then(|| Guidance::baseline(input, algorithm)));
            pairs.extend(
                heuristics.into_iter().map(|heuristic| Variant::new(input, algorithm, heuristic)),
            );
        }
    }
    let has = |is_its: &dyn Fn(&Variant<'_>) -> bool| pairs.iter().any(is_its);
    let uses_all = inputs.iter().all(|input| has(&|pair| pair.input.name == input.name))
        && definition.algorithms.iter().all(|(named, _)| has(&|pair| pair.algorithm == *named))
        && definition.parameters.heuristics.iter().all(|named| has(&|pair| pair.has(named)));
    uses_all.then_some(pairs)
}
