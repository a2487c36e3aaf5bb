//! The one grammar in which heuristics are named.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

/// A heuristic as people write it. Whether a space has it is known only once a job is made.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum HeuristicName {
    /// `NAME` or `NAME:ARGUMENT`, such as `manhattan` or `pdb:6-6-3`.
    Offered {
        /// The name, in lower case.
        name: String,
        /// What follows the colon.
        argument: Option<String>,
    },
    /// `file:PATH`, the tables that `hsearch pdb build --out` wrote.
    File(PathBuf),
    /// `max(A,B,...)`, the largest of several estimates. No part is itself a maximum.
    Max(Vec<Self>),
}

impl HeuristicName {
    /// The most parts of a maximum.
    const MOST_PARTS: usize = 32;

    /// `NAME` or `NAME:ARGUMENT`.
    pub fn offered(text: &str) -> Self {
        let text = text.trim().to_ascii_lowercase();
        let (name, argument) = text.split_once(':').map_or((&*text, None), |(a, b)| (a, Some(b)));
        Self::Offered {
            name: name.trim().to_owned(),
            argument: argument.map(|argument| argument.trim().to_owned()),
        }
    }

    /// The parts of a maximum, or else this one alone.
    pub(crate) fn parts(&self) -> &[Self] {
        if let Self::Max(parts) = self { parts } else { std::slice::from_ref(self) }
    }

    /// Whether it, or a part of it, has one of these names.
    pub fn has_any(&self, names: &[&str]) -> bool {
        let is_one =
            |part: &Self| matches!(part, Self::Offered { name, .. } if names.contains(&&**name));
        self.parts().iter().any(is_one)
    }

    /// What is left of it without the parts of this `name`.
    pub(crate) fn without(&self, name: &str) -> Option<Self> {
        let mut rest =
            Vec::from_iter(self.parts().iter().filter(|part| !part.has_any(&[name])).cloned());
        if rest.len() > 1 { Some(Self::Max(rest)) } else { rest.pop() }
    }

    /// The files that it reads.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.parts()
            .iter()
            .filter_map(|part| if let Self::File(file) = part { Some(&**file) } else { None })
    }

    /// The same heuristic, with its files taken from `folder`.
    #[must_use]
    pub fn within(&self, folder: &Path) -> Self {
        match self {
            Self::Offered { .. } => self.clone(),
            Self::File(file) => Self::File(folder.join(file)),
            Self::Max(parts) => Self::Max(parts.iter().map(|part| part.within(folder)).collect()),
        }
    }
}

/// `text` without `prefix`, which may be in either case.
fn after<'t>(prefix: &str, text: &'t str) -> Option<&'t str> {
    let (head, rest) = text.split_at_checked(prefix.len())?;
    head.eq_ignore_ascii_case(prefix).then_some(rest)
}

/// Splits at the commas that are outside brackets and come before a name. Others belong to an
/// argument, as in `pdb:1,2/3`.
fn split_parts(list: &str) -> Vec<&str> {
    let (mut parts, mut begin, mut depth) = (Vec::new(), 0, 0);
    for (at, letter) in list.char_indices() {
        depth += i64::from(letter == '(') - i64::from(letter == ')');
        let is_before_number =
            || list[at + 1..].trim_start().starts_with(|c: char| c.is_ascii_digit());
        if letter == ',' && depth == 0 && !is_before_number() {
            parts.push(&list[begin..at]);
            begin = at + 1;
        }
    }
    parts.push(&list[begin..]);
    parts
}

impl FromStr for HeuristicName {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim();
        if let Some(file) = after("file:", text) {
            return if file.is_empty() {
                Err("expected file:PATH".to_owned())
            } else {
                Ok(Self::File(file.into()))
            };
        }
        let Some(rest) = after("max(", text) else {
            let is_name = text.starts_with(|letter: char| letter.is_ascii_alphabetic());
            return is_name
                .then(|| Self::offered(text))
                .ok_or_else(|| "expected NAME, NAME:ARGUMENT, file:PATH or max(A,B)".to_owned());
        };
        let parts = split_parts(rest.strip_suffix(')').ok_or("max( has no closing bracket")?);
        let too_many = || format!("max takes at most {} heuristics", Self::MOST_PARTS);
        if text.matches('(').count() > Self::MOST_PARTS {
            return Err(too_many());
        }
        let parts = parts.into_iter().map(str::parse).collect::<Result<Vec<Self>, _>>()?;
        let parts: Vec<Self> = parts.iter().flat_map(Self::parts).cloned().collect();
        if parts.len() > Self::MOST_PARTS { Err(too_many()) } else { Ok(Self::Max(parts)) }
    }
}

impl fmt::Display for HeuristicName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Offered { name, argument: None } => f.write_str(name),
            Self::Offered { name, argument: Some(argument) } => write!(f, "{name}:{argument}"),
            Self::File(file) => write!(f, "file:{}", file.display()),
            Self::Max(parts) => {
                write!(
                    f,
                    "max({})",
                    parts.iter().map(Self::to_string).collect::<Vec<_>>().join(",")
                )
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_read_in_either_case_and_with_commas_in_their_arguments() {
        for (text, read) in [
            (" Manhattan ", "manhattan"),
            ("FILE:My Tables.pdb", "file:My Tables.pdb"),
            ("MAX(pdb:1,2/3, gap)", "max(pdb:1,2/3,gap)"),
            ("max(a,max(b,file:c))", "max(a,b,file:c)"),
        ] {
            assert_eq!(text.parse::<HeuristicName>().unwrap().to_string(), read);
        }
        assert_eq!("max(pdb:1,2/3,gap)".parse::<HeuristicName>().unwrap().parts().len(), 2);
    }

    #[test]
    fn nonsense_is_refused() {
        let deep = format!("{}a{}", "max(".repeat(10_000), ")".repeat(10_000));
        for text in ["", "8", "file:", "max(a", "max()", "max(a,)", "é", &deep] {
            assert!(text.parse::<HeuristicName>().is_err(), "{text}");
        }
    }
}
