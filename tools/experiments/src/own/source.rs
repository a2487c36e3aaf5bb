//! One of the `[[inputs]]`. Its keys are the arguments of its space's command, and the same parser reads them.

use std::collections::BTreeSet;
use std::num::NonZeroU32;

use anyhow::anyhow;
use clap::error::{ContextKind, ErrorKind};
use clap::{Arg, ArgAction, ArgMatches, Command};
use hsearch_solvers::Kind;
use search_io::{FileError, quoted};

use super::document::Entry;

/// The keys of every input.
const COMMON: [&str; 3] = ["name", "problems", "puzzle"];
/// Other names of some arguments.
const ALIASES: [(&str, &str); 4] = [
    ("scenario", "scen"),
    ("boards", "instances"),
    ("starts", "start"),
    ("movement", "four-connected"),
];

/// An input, before it is read.
pub(super) struct Source {
    pub(super) kind: &'static Kind,
    /// The flags, as a command line would have them.
    flags: Vec<String>,
    /// The arguments that have no flag.
    pub(super) positionals: Vec<String>,
    pub(super) name: Option<String>,
    /// How many problems to draw, or to take from the start of a list.
    pub(super) problems: Option<u32>,
    /// Where it stands in the file, as an error that lacks only its cause.
    pub(super) place: FileError,
}

fn command(kind: &Kind) -> Command {
    (kind.arguments)(Command::new(kind.name).no_binary_name(true).disable_help_flag(true))
}

fn key_of(argument: &Arg) -> &str {
    argument.get_long().unwrap_or(argument.get_id().as_str())
}

/// The argument that a key stands for.
fn argument<'c>(command: &'c Command, key: &str) -> Option<&'c Arg> {
    let key = ALIASES.iter().find(|(alias, _)| *alias == key).map_or(key, |(_, name)| name);
    command.get_arguments().find(|argument| key_of(argument) == key)
}

/// The kind of space that the entries name, and the entry that names it.
fn choose_kind<'d>(entries: &[Entry<'d>]) -> Result<Option<(&'static Kind, Entry<'d>)>, FileError> {
    let find = |key: &str| entries.iter().copied().find(|entry| entry.name() == key);
    if let Some(puzzle) = find("puzzle") {
        let names = || {
            Vec::from_iter(Kind::ALL.iter().filter(|kind| kind.is_puzzle).map(|kind| kind.name))
                .join(", ")
        };
        let kind = puzzle
            .read(|name| Kind::named(name).ok_or_else(|| format!("the puzzles are {}", names())))?;
        return Ok(Some((kind, puzzle)));
    }
    let by_file = Kind::ALL.iter().find_map(|&kind| {
        let command = command(kind);
        let mut required = command.get_positionals().filter(|argument| argument.is_required_set());
        required.find_map(|argument| find(key_of(argument))).map(|entry| (kind, entry))
    });
    Ok(by_file.or_else(|| {
        Kind::named("tiles")
            .zip(["boards", "size", "board", "instances"].into_iter().find_map(find))
    }))
}

impl Source {
    pub(super) fn parse(table: Entry<'_>) -> Result<Self, FileError> {
        let commands: Vec<Command> = Kind::ALL.iter().map(|kind| command(kind)).collect();
        let is_known = |key: &str| {
            COMMON.contains(&key) || commands.iter().any(|command| argument(command, key).is_some())
        };
        let mut usual = BTreeSet::new();
        usual.extend(commands.iter().flat_map(Command::get_arguments).map(key_of).chain(COMMON));
        let entries = table.entries(is_known, &Vec::from_iter(usual))?;
        let Some((kind, chooser)) = choose_kind(&entries)? else {
            return Err(
                table.error("each needs `map`, `graph`, `boards`, `size`, `psvn` or `puzzle`")
            );
        };
        let mut source = Self {
            kind,
            flags: Vec::new(),
            positionals: Vec::new(),
            name: None,
            problems: None,
            place: table.error(""),
        };
        let command = command(kind);
        for entry in &entries {
            let name = entry.name();
            if let Some(argument) = argument(&command, &name) {
                source.add(entry, argument)?;
            } else if name == "name" {
                source.name = Some(entry.read(str::parse)?);
            } else if name == "problems" {
                source.problems = Some(
                    NonZeroU32::new(entry.whole()?)
                        .ok_or_else(|| entry.error("it must be at least 1"))?
                        .get(),
                );
            } else if name != "puzzle" {
                return Err(entry.error(format!("it does not go with `{}`", chooser.name())));
            }
        }
        source.matches(&source.positionals).map_err(|error| {
            let blamed =
                error.get(ContextKind::InvalidArg).map(ToString::to_string).unwrap_or_default();
            let flag = blamed.split(' ').next().and_then(|word| word.strip_prefix("--"));
            let is_blamed = |entry: &&Entry<'_>| {
                flag.is_some() && argument(&command, &entry.name()).and_then(Arg::get_long) == flag
            };
            entries.iter().find(is_blamed).unwrap_or(&table).error(explain(&error))
        })?;
        Ok(source)
    }

    /// Adds the words that `entry` stands for.
    fn add(&mut self, entry: &Entry<'_>, argument: &Arg) -> Result<(), FileError> {
        let values = || entry.each(|value| value.read(str::parse::<String>));
        if entry.name() == "movement" {
            self.flags.extend(entry.read(movement_flag)?.map(str::to_owned));
        } else if entry.name() == "queries" && entry.is_list() {
            let query = |pair: Entry<'_>| {
                let nodes: Result<[u32; 2], _> = pair.each(|node| node.whole())?.try_into();
                let [from, to] = nodes.map_err(|_| pair.error("expected [[FROM, TO], ...]"))?;
                Ok([format!("--from={from}"), format!("--to={to}")])
            };
            self.flags.extend(entry.each(query)?.into_iter().flatten());
        } else if argument.is_positional() {
            self.positionals.extend(values()?);
        } else if matches!(argument.get_action(), ArgAction::SetTrue) {
            self.flags
                .extend(entry.read(str::parse::<bool>)?.then(|| format!("--{}", key_of(argument))));
        } else {
            self.flags
                .extend(values()?.iter().map(|value| format!("--{}={value}", key_of(argument))));
        }
        Ok(())
    }

    /// What the space's command makes of the flags and these `positionals`.
    pub(super) fn matches(
        &self,
        positionals: &[impl AsRef<std::ffi::OsStr>],
    ) -> Result<ArgMatches, clap::Error> {
        let flags = self.flags.iter().map(AsRef::as_ref).chain(["--".as_ref()]);
        command(self.kind).try_get_matches_from(flags.chain(positionals.iter().map(AsRef::as_ref)))
    }

    /// An error about this input.
    pub(super) fn error(&self, cause: impl std::fmt::Display) -> anyhow::Error {
        anyhow!("{}{cause}", self.place)
    }
}

/// The parser's complaint, on one line and without its advice on usage.
fn explain(error: &clap::Error) -> String {
    let value =
        error.get(ContextKind::InvalidValue).filter(|_| error.kind() == ErrorKind::ValueValidation);
    if let Some((value, cause)) = value.zip(std::error::Error::source(error)) {
        return format!("{} cannot be used: {cause}", quoted(&value.to_string()));
    }
    let text = error.render().to_string();
    let first = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
    Vec::from_iter(first.split_whitespace()).join(" ")
}

fn movement_flag(name: &str) -> Result<Option<&'static str>, &'static str> {
    let movements: [(&[&str], _); 3] = [
        (&["four", "4", "four-connected"], Some("--four-connected")),
        (&["eight", "8"], None),
        (&["cut-corners"], Some("--cut-corners")),
    ];
    let found = movements.iter().find(|(names, _)| names.contains(&&*name.to_ascii_lowercase()));
    found.map(|&(_, flag)| flag).ok_or("the movements are four, eight and cut-corners")
}
