//! The experiment of Hernández, Botea, Baier and Bulitko, "Online Bridged Pruning for Real-Time
//! Search with Arbitrary Lookaheads" (IJCAI 2017), section 7.

mod maps;
mod paper;
mod report;
mod runs;
pub(crate) mod scout;
mod summary;

use anyhow::Result;
use hsearch_solvers::Algorithm;
use serde_json::json;

use crate::folder::{Folder, Identity, Input};
use crate::runner::{check_size, complete};
use crate::{Finished, Options};
pub use maps::{PaperSet, paper_sets};

/// In the order of the paper's Table 1.
const AGENTS: [Algorithm; 4] =
    [Algorithm::LssLrta, Algorithm::Eda, Algorithm::WlssLrta, Algorithm::Palma];
const LOOKAHEADS: [u32; 4] = [1, 10, 100, 200];

pub(crate) fn run(options: &Options) -> Result<Finished> {
    let (folder, sets, runs) = carry_out("palma", &AGENTS, options)?;
    let summaries = summary::summarise(&sets, &runs, options.seed);
    let (problems, is_generated) = (problems_a_map(options), options.maps.is_none());
    let results = report::Results {
        sets: &sets,
        summaries: &summaries,
        problems,
        seed: options.seed,
        is_generated,
    };
    folder.finish(&summaries, &results.to_page()?, results.to_text())
}

fn problems_a_map(options: &Options) -> u32 {
    options.problems.unwrap_or(if options.full { 100 } else { 20 })
}

/// Runs `agents` at each lookahead on each map's problems, as the experiment called `name`.
fn carry_out(
    name: &str,
    agents: &[Algorithm],
    options: &Options,
) -> Result<(Folder, Vec<maps::MapSet>, Vec<runs::Run>)> {
    let problems = problems_a_map(options);
    let sets = match &options.maps {
        Some(folder) => maps::read(folder, options.seed)?,
        None => {
            tracing::info!("running on generated maps; for the paper's, pass --maps DIR");
            maps::generated(options.seed)?
        }
    };
    let all_maps = || sets.iter().flat_map(|set| set.maps.iter().map(move |map| (set, map)));
    let runs = (all_maps().count() * agents.len() * LOOKAHEADS.len()) as u64 * u64::from(problems);
    check_size(runs)?;

    let is_generated = options.maps.is_none();
    let identity = Identity {
        experiment: name.to_owned(),
        arguments: json!({ "maps": if is_generated { "generated" } else { "files" }, "problems": problems }),
        seed: options.seed,
        inputs: all_maps()
            .map(|(set, map)| {
                Input::new(format!("{}/{}", set.name, map.name), &map.map.to_string())
            })
            .collect(),
    };
    let folder = Folder::open(options, identity)?;
    let rows = complete(&runs::Runs::new(&sets, agents, problems, options.seed), &folder, options)?;
    Ok((folder, sets, rows))
}
