//! A TOML file's values, each knowing its line. Keys may be in either case, and one value may stand
//! for a list of one.

use std::fmt::Display;

use hsearch_solvers::units;
use search_io::{FileError, Text, quoted};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// A value, and the key that it stands under.
#[derive(Clone, Copy)]
pub(super) struct Entry<'d> {
    text: &'d Text,
    key: &'d str,
    value: &'d Spanned<DeValue<'d>>,
}

/// Where a value stands, for an error that is found after the file has been parsed.
pub(super) struct Place {
    key: String,
    offset: usize,
}

impl Place {
    pub(super) fn error(&self, text: &Text, cause: impl Display) -> FileError {
        error_at(text, self.offset, format!("{}: {cause}", self.key))
    }
}

fn error_at(text: &Text, offset: usize, cause: impl Display) -> FileError {
    text.error(cause)
        .at_line(1 + text.contents().bytes().take(offset).filter(|&byte| byte == b'\n').count())
}

pub(super) fn parse(text: &Text) -> Result<Spanned<DeValue<'_>>, FileError> {
    let unreadable = |error: toml::de::Error| {
        let offset = error.span().map_or(0, |span| span.start);
        let (before, _) = text.contents().split_at_checked(offset).unwrap_or_default();
        let line = text.contents()[before.rfind('\n').map_or(0, |end| end + 1)..]
            .lines()
            .next()
            .unwrap_or_default();
        error_at(
            text,
            offset,
            format!("{} is not TOML: {}", quoted(line.trim()), error.message().replace('\n', "; ")),
        )
    };
    Ok(Spanned::new(
        0..0,
        DeValue::Table(DeTable::parse(text.contents()).map_err(unreadable)?.into_inner()),
    ))
}

impl<'d> Entry<'d> {
    pub(super) fn root(text: &'d Text, value: &'d Spanned<DeValue<'d>>) -> Self {
        Self { text, key: "the file", value }
    }

    pub(super) fn error(&self, cause: impl Display) -> FileError {
        self.place().error(self.text, cause)
    }

    pub(super) fn place(&self) -> Place {
        Place { key: self.key.to_owned(), offset: self.value.span().start }
    }

    pub(super) fn is_integer(&self) -> bool {
        matches!(self.value.get_ref(), DeValue::Integer(_))
    }

    pub(super) fn is_list(&self) -> bool {
        matches!(self.value.get_ref(), DeValue::Array(_))
    }

    /// The table's values. A key that is not `known` is an error, which lists the `usual` ones.
    pub(super) fn entries(
        &self,
        is_known: impl Fn(&str) -> bool,
        usual: &[&str],
    ) -> Result<Vec<Self>, FileError> {
        let DeValue::Table(table) = self.value.get_ref() else {
            return Err(self.error("expected a table"));
        };
        let mut entries: Vec<Self> = Vec::new();
        for (key, value) in table {
            let fail = |cause: String| {
                error_at(self.text, key.span().start, format!("{} {cause}", quoted(key.get_ref())))
            };
            let entry = Self { text: self.text, key: key.get_ref(), value };
            if !is_known(&entry.name()) {
                return Err(fail(format!(
                    "is not a key of {}; its keys are {}",
                    self.key,
                    usual.join(", ")
                )));
            }
            if entries.iter().any(|other| other.name() == entry.name()) {
                return Err(fail("is given twice".to_owned()));
            }
            entries.push(entry);
        }
        Ok(entries)
    }

    /// Its key as a flag would have it: in lower case, with `-` for `_`.
    pub(super) fn name(&self) -> String {
        self.key.to_ascii_lowercase().replace('_', "-")
    }

    /// The table's value for each of `keys`. Any other key is an error.
    pub(super) fn fields<const N: usize>(
        &self,
        keys: [&str; N],
    ) -> Result<[Option<Self>; N], FileError> {
        let entries = self.entries(|name| keys.contains(&name), &keys)?;
        Ok(keys.map(|key| entries.iter().find(|entry| entry.name() == key).copied()))
    }

    /// The items of the list, or the value itself if it is no list.
    pub(super) fn items(&self) -> Result<Vec<Self>, FileError> {
        match self.value.get_ref() {
            DeValue::Array(items) if items.is_empty() => Err(self.error("the list is empty")),
            DeValue::Array(items) => {
                Ok(items.iter().map(|value| Self { value, ..*self }).collect())
            }
            _ => Ok(vec![*self]),
        }
    }

    /// What `read` makes of each of its [items](Self::items).
    pub(super) fn each<T>(
        &self,
        read: impl Fn(Self) -> Result<T, FileError>,
    ) -> Result<Vec<T>, FileError> {
        let mut values = Vec::new();
        for item in self.items()? {
            values.push(read(item)?);
        }
        Ok(values)
    }

    /// A string, a number or a boolean, as it is written.
    pub(super) fn written(&self) -> Result<&'d str, FileError> {
        Ok(match self.value.get_ref() {
            DeValue::String(text) => text.trim(),
            DeValue::Integer(number) if number.radix() == 10 => number.as_str(),
            DeValue::Float(number) => number.as_str(),
            DeValue::Boolean(true) => "true",
            DeValue::Boolean(false) => "false",
            _ => return Err(self.error("expected a string, a decimal number, true or false")),
        })
    }

    /// What `parse` makes of a string, a number or a boolean.
    pub(super) fn read<T, E: Display>(
        &self,
        parse: impl Fn(&str) -> Result<T, E>,
    ) -> Result<T, FileError> {
        let written = self.written()?;
        parse(written)
            .map_err(|cause| self.error(format!("{} cannot be used: {cause:#}", quoted(written))))
    }

    /// A whole number, zero or more, which may be written as `1e6`.
    pub(super) fn whole<N: TryFrom<u64>>(&self) -> Result<N, FileError> {
        self.read(|text| N::try_from(units::whole(text)?).map_err(|_| "it is too large".to_owned()))
    }
}
