//! Experiments that a user defines in a TOML file.

mod definition;
mod document;
mod input;
mod pairing;
mod released;
mod report;
mod rows;
mod runs;
mod source;
mod variant;

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Result, bail};
use hsearch_solvers::{Machine, TableStore};
use search_core::Budget;
use search_io::Text;
use serde_json::json;

use crate::folder::{Folder, Identity};
use crate::runner::complete;
use crate::{Finished, Options, Scope};
pub use definition::Definition;
use input::Input;
use pairing::Pairing;
use report::Summary;
use runs::Plan;
use variant::Variant;

pub(crate) fn run(file: &Path, options: &Options) -> Result<Finished> {
    let text = Text::read(file, Definition::MAX_FILE_BYTES)?;
    let definition = Definition::parse(&text)?;
    let seeds = if definition.seeds.is_empty() { &[options.seed][..] } else { &definition.seeds };
    if options.seed != Options::default().seed && !definition.seeds.is_empty() {
        tracing::warn!("--seed has no effect, because the file has `seeds`");
    }
    let mut limits = options.limits;
    limits.time = limits.time.or(definition.limits.time);
    limits.expansions = limits.expansions.or(definition.limits.expansions);
    limits.memory = limits.memory.or(definition.limits.memory);

    let inputs = read_inputs(&definition, &text, seeds, options)?;
    let mut tables = TableStore::new(options.threads);
    // The file's `memory` is for each run only.
    tables.memory_limit = options.limits.memory.map(|bytes| bytes as u64);
    let (variants, folder) = open_folder(&definition, &inputs, (seeds, limits), &tables, options)?;

    let budget = Machine::within_memory(limits, options.threads);
    let plan = Plan { variants: &variants, seeds, budget, tables: &tables };
    if !matches!(options.scope, Scope::Merge(_)) {
        // Tables are built first, so that no run is timed beside a build.
        let mut prepared = BTreeSet::new();
        for variant in
            variants.iter().filter(|of| prepared.insert((&of.input.name, of.heuristic.label)))
        {
            drop(plan.solver(variant, seeds[0], seeds[0])?);
        }
    }
    let runs = complete(&plan, &folder, options)?;

    let mut rest = &runs[..];
    let summarise = |variant| {
        Summary::new(
            variant,
            rest.split_off(..Variant::runs(variant, seeds)).unwrap_or_default(),
            seeds[0],
        )
    };
    let summaries: Vec<Summary<'_>> = variants.iter().map(summarise).collect();
    let usual_title = || file.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let (page, text) =
        report::write(&definition.title.clone().unwrap_or_else(usual_title), &summaries)?;
    folder.finish(&summaries, &page, text)
}

fn read_inputs(
    definition: &Definition,
    text: &Text,
    seeds: &[u64],
    options: &Options,
) -> Result<Vec<Input>> {
    let mut inputs: Vec<Input> = Vec::new();
    for source in &definition.sources {
        for input in Input::read(source, text, seeds, options.problems)? {
            if inputs.iter().any(|other| other.name == input.name) {
                bail!(source.error(format!("two are called {}; give one a `name`", input.name)));
            }
            inputs.push(input);
        }
    }
    Ok(inputs)
}

/// The experiment's variants and its folder. They are the release's, if a folder of that is at hand.
fn open_folder<'a>(
    definition: &'a Definition,
    inputs: &'a [Input],
    (seeds, limits): (&[u64], Budget),
    tables: &TableStore,
    options: &Options,
) -> Result<(Vec<Variant<'a>>, Folder)> {
    let identify = |variants: &[Variant<'_>]| {
        let microseconds = limits.time.map(|time| (time.as_secs_f64() * 1e6).round());
        let mut labels = BTreeSet::new();
        labels.extend(variants.iter().map(Variant::label));
        let arguments = json!({
            "variants": labels,
            "seeds": seeds,
            "limits": { "microseconds": microseconds, "expansions": limits.expansions, "bytes": limits.memory },
        });
        let mut inputs: Vec<_> = inputs.iter().map(Input::identity).collect();
        for heuristic in &definition.parameters.heuristics {
            inputs.extend(heuristic.identity()?);
        }
        anyhow::Ok(Identity { experiment: "own".to_owned(), arguments, seed: seeds[0], inputs })
    };
    let released = released::pairs(definition, inputs).unwrap_or_default();
    let pairing = Pairing::new(definition, inputs, &released, tables);
    let is_as_released =
        pairing.pairs.iter().map(Variant::key).eq(released.iter().map(Variant::key));
    let identify_current = |variants: &[Variant<'_>]| {
        let mut identity = identify(variants)?;
        if !is_as_released {
            // The same labels could otherwise pass for the release's runs.
            identity.arguments["pairing"] = json!(2);
        }
        anyhow::Ok(identity)
    };
    let current = Variant::all(&pairing.pairs, definition, seeds.len());
    let mut twin = None;
    if !is_as_released && let Ok(variants) = Variant::all(&released, definition, seeds.len()) {
        let identity = identify(&variants)?;
        if Folder::exists(options, &identity)? {
            let twin = current.and_then(|variants| identify_current(&variants)).ok();
            let folder = Folder::open_with_twin(options, identity, twin)?;
            tracing::info!(
                "the folder keeps to the pairs of algorithms and heuristics that an earlier hsearch made \
                 of this file; give another --out for those that this one makes"
            );
            return Ok((variants, folder));
        }
        twin = Some(identity);
    }
    for warning in &pairing.warnings {
        tracing::warn!("{warning}");
    }
    pairing.check(definition, inputs)?;
    let variants = current?;
    for (parameter, _, unused) in &definition.parameters.parameters {
        if variants.iter().all(|variant| variant.parameters.get(*parameter).is_none()) {
            bail!(unused.clone());
        }
    }
    let folder = Folder::open_with_twin(options, identify_current(&variants)?, twin)?;
    Ok((variants, folder))
}
