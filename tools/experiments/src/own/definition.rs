//! What an experiment's file says. `docs/experiments.md` describes the format.

use std::collections::BTreeSet;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use anyhow::anyhow;
use hsearch_solvers::tiles::GoalName;
use hsearch_solvers::{Algorithm, units};
use search_core::{Budget, Weight};
use search_graph::Node;
use search_grid::{Movement, Rules};
use search_io::{FileError, Text};
use search_realtime::{Horizon, Lookahead};
use search_tiles::Shape;

use super::document::{Entry, parse};

/// The version of the file's format.
const FORMAT: u32 = 1;

/// An experiment as its TOML file defines it, before any input is read.
pub struct Definition {
    pub(super) title: Option<String>,
    pub(super) sources: Vec<Source>,
    /// Each with the error to give if it fits no input.
    pub(super) algorithms: Vec<(Algorithm, FileError)>,
    pub(super) parameters: Parameters,
    pub(super) seeds: Vec<u64>,
    pub(super) limits: Budget,
}

/// The values to try of each parameter; none for its default.
#[derive(Default)]
pub(super) struct Parameters {
    pub(super) lookahead: Vec<Lookahead>,
    pub(super) weight: Vec<Weight>,
    pub(super) horizon: Vec<Horizon>,
    /// Each with the error to give if no input has such a heuristic.
    pub(super) heuristic: Vec<(String, FileError)>,
}

/// One of the `[[inputs]]`.
pub(super) struct Source {
    pub(super) kind: Kind,
    pub(super) name: Option<String>,
    /// How many problems to draw, or to take from the start of a list.
    pub(super) problems: Option<u32>,
    /// Where it stands in the file, as an error that lacks only its cause.
    pub(super) place: FileError,
}

pub(super) enum Kind {
    Maps { map: PathBuf, scenario: Option<PathBuf>, rules: Rules },
    Graph { file: PathBuf, queries: Vec<[Node; 2]> },
    Boards { file: Option<PathBuf>, size: Option<Shape>, goal: GoalName },
    Psvn { file: PathBuf, starts: Vec<String> },
}

impl Definition {
    /// The longest file that should be read.
    pub const MAX_FILE_BYTES: u64 = 1 << 18;

    /// Reads a definition. The paths in it are taken from the folder of the text's file.
    pub fn parse(text: &Text) -> Result<Self, FileError> {
        let document = parse(text)?;
        let keys = ["format", "title", "algorithms", "seeds", "inputs", "parameters", "limits"];
        let [format, title, algorithms, seeds, inputs, parameters, limits] =
            Entry::root(text, &document).fields(keys)?;
        if let Some(format) = format
            && format.whole::<u32>()? != FORMAT
        {
            return Err(format.error(format!("this hsearch reads format {FORMAT}")));
        }
        let required = |key: &str| text.error(format!("there are no `{key}`"));
        let algorithms =
            distinct(algorithms, |entry| Ok((entry.read(algorithm)?, entry)), |pair| pair.0)?;
        let unfit = |(algorithm, entry): (Algorithm, Entry<'_>)| {
            (algorithm, entry.error(format!("{algorithm} takes none of the inputs")))
        };
        let algorithms: Vec<_> = algorithms.into_iter().map(unfit).collect();
        if algorithms.is_empty() {
            return Err(required("algorithms"));
        }
        let folder = text.file().parent().unwrap_or(Path::new(""));
        Ok(Self {
            title: optional(title, string)?,
            sources: inputs
                .ok_or_else(|| required("[[inputs]]"))?
                .each(|entry| Source::parse(entry, folder))?,
            parameters: optional(parameters, |entry| Parameters::parse(entry, &algorithms))?
                .unwrap_or_default(),
            algorithms,
            seeds: distinct(seeds, |entry| entry.whole(), |&seed| seed)?,
            limits: optional(limits, read_limits)?.unwrap_or_default(),
        })
    }
}

fn optional<'d, T>(
    entry: Option<Entry<'d>>,
    read: impl Fn(Entry<'d>) -> Result<T, FileError>,
) -> Result<Option<T>, FileError> {
    entry.map(read).transpose()
}

fn string(entry: Entry<'_>) -> Result<String, FileError> {
    entry.read(str::parse)
}

fn positive(entry: Entry<'_>) -> Result<u32, FileError> {
    NonZeroU32::new(entry.whole()?)
        .map(NonZeroU32::get)
        .ok_or_else(|| entry.error("it must be at least 1"))
}

/// A list in which nothing stands twice, since each item makes runs of its own.
fn distinct<'d, T, K: Ord>(
    entry: Option<Entry<'d>>,
    read: impl Fn(Entry<'d>) -> Result<T, FileError>,
    key: impl Fn(&T) -> K,
) -> Result<Vec<T>, FileError> {
    const MOST_VALUES: usize = 10_000;
    let Some(entry) = entry else { return Ok(Vec::new()) };
    if entry.each(Ok)?.len() > MOST_VALUES {
        return Err(entry.error(format!("more than the limit of {MOST_VALUES} values")));
    }
    let values = entry.each(read)?;
    let has_twins = values.iter().map(key).collect::<BTreeSet<_>>().len() < values.len();
    if has_twins { Err(entry.error("a value is given twice")) } else { Ok(values) }
}

fn algorithm(name: &str) -> anyhow::Result<Algorithm> {
    let names = || Algorithm::ALL.iter().map(|known| known.name()).collect::<Vec<_>>().join(", ");
    name.parse().map_err(|_| anyhow!("the algorithms are {}", names()))
}

fn read_limits(entry: Entry<'_>) -> Result<Budget, FileError> {
    let ([time, expansions, memory], mut limits) =
        (entry.fields(["time", "expansions", "memory"])?, Budget::UNLIMITED);
    limits.time = optional(time, |entry| entry.read(units::duration))?;
    limits.expansions = optional(expansions, |entry| entry.whole())?;
    limits.memory = optional(memory, |entry| entry.read(units::bytes))?;
    Ok(limits)
}

impl Parameters {
    fn parse(entry: Entry<'_>, algorithms: &[(Algorithm, FileError)]) -> Result<Self, FileError> {
        let [lookahead, weight, horizon, heuristic] =
            entry.fields(["lookahead", "weight", "horizon", "heuristic"])?;
        let takers: [fn(Algorithm) -> bool; 3] =
            [Algorithm::is_agent, Algorithm::takes_weight, Algorithm::has_horizon];
        for (entry, takes) in [lookahead, weight, horizon].into_iter().zip(takers) {
            if let Some(entry) =
                entry.filter(|_| !algorithms.iter().any(|&(algorithm, _)| takes(algorithm)))
            {
                return Err(entry.error("none of the algorithms takes it"));
            }
        }
        let named = |entry: Entry<'_>| {
            let name = string(entry)?.to_ascii_lowercase();
            let unfit = entry.error(format!(
                "none of the inputs and algorithms takes {}",
                search_io::quoted(&name)
            ));
            Ok((name, unfit))
        };
        Ok(Self {
            lookahead: distinct(
                lookahead,
                |entry| Lookahead::new(entry.whole()?).map_err(|error| entry.error(error)),
                |&value| value,
            )?,
            weight: distinct(weight, |entry| entry.read(units::weight), |&value| value)?,
            horizon: distinct(
                horizon,
                |entry| Horizon::new(entry.whole()?).map_err(|error| entry.error(error)),
                |value| value.get(),
            )?,
            heuristic: distinct(heuristic, named, |(name, _)| name.clone())?,
        })
    }
}

impl Source {
    fn parse(entry: Entry<'_>, folder: &Path) -> Result<Self, FileError> {
        let keys = [
            "name", "problems", "map", "scenario", "movement", "passable", "graph", "queries",
            "boards", "size", "goal", "psvn", "starts",
        ];
        let fields = entry.fields(keys)?;
        let [
            name,
            problems,
            map,
            scenario,
            movement,
            passable,
            graph,
            queries,
            boards,
            size,
            goal,
            psvn,
            starts,
        ] = fields;
        let path = |entry| Ok(folder.join(string(entry)?));
        let (kind, own) = if let Some(map) = map {
            let mut rules = Rules::default();
            rules.movement =
                optional(movement, |entry| entry.read(read_movement))?.unwrap_or_default();
            rules.passable =
                optional(passable, |entry| entry.read(str::parse))?.unwrap_or_default();
            (Kind::Maps { map: path(map)?, scenario: optional(scenario, path)?, rules }, 2..6)
        } else if let Some(graph) = graph {
            let query = |pair: Entry<'_>| {
                pair.each(|node| node.whole().map(Node))?
                    .try_into()
                    .map_err(|_| pair.error("expected [[FROM, TO], ...]"))
            };
            (
                Kind::Graph {
                    file: path(graph)?,
                    queries: optional(queries, |all| all.each(query))?.unwrap_or_default(),
                },
                6..8,
            )
        } else if boards.is_some() || size.is_some() {
            let (size, goal) = (
                optional(size, |entry| entry.read(str::parse))?,
                optional(goal, |entry| entry.read(str::parse))?,
            );
            (
                Kind::Boards {
                    file: optional(boards, path)?,
                    size,
                    goal: goal.unwrap_or(GoalName::BlankLast),
                },
                8..11,
            )
        } else if let Some((psvn, starts)) = psvn.zip(starts) {
            (Kind::Psvn { file: path(psvn)?, starts: starts.each(string)? }, 11..13)
        } else {
            return Err(
                entry.error("each needs `map`, `graph`, `boards`, `size`, or `psvn` with `starts`")
            );
        };
        if let Some(stray) =
            (2..keys.len()).filter(|at| !own.contains(at)).find_map(|at| fields[at])
        {
            return Err(stray.error(format!("it does not go with `{}`", keys[own.start])));
        }
        Ok(Self {
            kind,
            name: optional(name, string)?,
            problems: optional(problems, positive)?,
            place: entry.error(""),
        })
    }

    /// An error about this input.
    pub(super) fn error(&self, cause: impl std::fmt::Display) -> anyhow::Error {
        anyhow!("{}{cause}", self.place)
    }
}

fn read_movement(name: &str) -> Result<Movement, &'static str> {
    match name.to_ascii_lowercase().as_str() {
        "four" | "4" | "four-connected" => Ok(Movement::Four),
        "eight" | "8" => Ok(Movement::Eight),
        "cut-corners" => Ok(Movement::EightCuttingCorners),
        _ => Err("the movements are four, eight and cut-corners"),
    }
}
