//! Experiments that a user defines in a TOML file.

mod definition;
mod document;
mod report;
mod runs;
mod subject;

use std::collections::BTreeSet;
use std::collections::btree_map::{BTreeMap, Entry};
use std::path::Path;

use anyhow::{Result, bail};
use hsearch_solvers::{Machine, TableMaker};
use search_io::Text;
use serde_json::json;

use crate::folder::{Folder, Identity};
use crate::runner::complete;
use crate::{Finished, Options, Scope, error_message};
pub use definition::Definition;
use report::Summary;
use runs::{Plan, Variant};
use subject::Subject;

pub(crate) fn run(file: &Path, options: &Options) -> Result<Finished> {
    let definition = Definition::parse(&Text::read(file, Definition::MAX_FILE_BYTES)?)?;
    let seeds = if definition.seeds.is_empty() { &[options.seed][..] } else { &definition.seeds };
    if options.seed != Options::default().seed && !definition.seeds.is_empty() {
        tracing::warn!("--seed has no effect, because the file has `seeds`");
    }
    let subjects = read_inputs(&definition, seeds, options)?;
    let variants = Variant::all(&definition, &subjects, seeds.len())?;
    check_all_is_used(&definition, &variants)?;

    let mut limits = options.limits;
    limits.time = limits.time.or(definition.limits.time);
    limits.expansions = limits.expansions.or(definition.limits.expansions);
    limits.memory = limits.memory.or(definition.limits.memory);
    let labels: BTreeSet<String> = variants.iter().map(Variant::label).collect();
    let arguments = json!({
        "variants": labels,
        "seeds": seeds,
        "limits": { "microseconds": limits.time.map(|time| (time.as_secs_f64() * 1e6).round()), "expansions": limits.expansions, "bytes": limits.memory },
    });
    let inputs = subjects.iter().map(|subject| subject.input.clone()).collect();
    let folder = Folder::open(
        options,
        Identity { experiment: "own".to_owned(), arguments, seed: seeds[0], inputs },
    )?;

    let (maker, mut tables) =
        (TableMaker { threads: options.threads, memory_limit: None }, BTreeMap::new());
    for Variant { subject, heuristic, .. } in
        variants.iter().filter(|_| !matches!(options.scope, Scope::Merge(_)))
    {
        if let Some(name) = *heuristic
            && let Entry::Vacant(entry) = tables.entry((subject.name.as_str(), name))
        {
            entry.insert(
                subject
                    .tables(name, &maker)
                    .map_err(|error| error.context(format!("{name} on {}", subject.name)))?,
            );
        }
    }
    let budget = Machine::within_memory(limits, options.threads);
    let runs = complete(
        &Plan { variants: &variants, seeds, budget, maker, tables: &tables },
        &folder,
        options,
    )?;

    let mut rest = &runs[..];
    let summarise = |variant| {
        Summary::new(
            variant,
            rest.split_off(..Variant::runs(variant, seeds)).unwrap_or_default(),
            seeds[0],
        )
    };
    let summaries: Vec<Summary<'_>> = variants.iter().map(summarise).collect();
    let title = definition
        .title
        .clone()
        .unwrap_or_else(|| file.file_name().unwrap_or_default().to_string_lossy().into_owned());
    let (page, text) = report::write(&title, &summaries)?;
    folder.finish(&summaries, &page, text)
}

fn read_inputs(definition: &Definition, seeds: &[u64], options: &Options) -> Result<Vec<Subject>> {
    let mut subjects: Vec<Subject> = Vec::new();
    for source in &definition.sources {
        for subject in Subject::read(source, seeds, options.problems)
            .map_err(|error| source.error(error_message(&error)))?
        {
            if subjects.iter().any(|other| other.name == subject.name) {
                bail!(source.error(format!("two are called {}; give one a `name`", subject.name)));
            }
            let (fit, unfit): (Vec<_>, Vec<_>) = definition
                .algorithms
                .iter()
                .map(|&(algorithm, _)| algorithm)
                .partition(|&algorithm| subject.takes(algorithm));
            if fit.is_empty() {
                bail!(source.error(format!("none of the algorithms takes {}", subject.name)));
            }
            unfit.iter().for_each(|algorithm| {
                tracing::warn!("{algorithm} does not take {}, and is left out there", subject.name)
            });
            subjects.push(subject);
        }
    }
    Ok(subjects)
}

/// What is in the file and would make no run is a mistake.
fn check_all_is_used(definition: &Definition, variants: &[Variant<'_>]) -> Result<()> {
    let algorithms = definition
        .algorithms
        .iter()
        .filter(|(algorithm, _)| variants.iter().all(|variant| variant.algorithm() != *algorithm));
    let heuristics = definition
        .parameters
        .heuristic
        .iter()
        .filter(|(name, _)| variants.iter().all(|variant| variant.heuristic != Some(name)));
    let mut errors = algorithms.map(|(_, error)| error).chain(heuristics.map(|(_, error)| error));
    errors.next().map_or(Ok(()), |error| Err(error.clone().into()))
}
