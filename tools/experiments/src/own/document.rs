//! A TOML file's values, each knowing its line. Keys may be in either case, and one value may stand
//! for a list of one.

use std::fmt::Display;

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
        error_at(self.text, self.value.span().start, format!("{}: {cause}", self.key))
    }

    /// The table's value for each of `keys`. Any other key is an error.
    pub(super) fn fields<const N: usize>(
        &self,
        keys: [&'static str; N],
    ) -> Result<[Option<Self>; N], FileError> {
        let DeValue::Table(table) = self.value.get_ref() else {
            return Err(self.error("expected a table"));
        };
        let mut fields = [None; N];
        for (key, value) in table {
            let fail = |cause: String| {
                error_at(self.text, key.span().start, format!("{} {cause}", quoted(key.get_ref())))
            };
            let at = keys.iter().position(|known| known.eq_ignore_ascii_case(key.get_ref()));
            let at = at.ok_or_else(|| {
                fail(format!("is not a key of {}; its keys are {}", self.key, keys.join(", ")))
            })?;
            if fields[at].replace(Self { text: self.text, key: keys[at], value }).is_some() {
                return Err(fail("is given twice".to_owned()));
            }
        }
        Ok(fields)
    }

    /// What `read` makes of each item of the list, or of the value if it is no list.
    pub(super) fn each<T>(
        &self,
        read: impl Fn(Self) -> Result<T, FileError>,
    ) -> Result<Vec<T>, FileError> {
        match self.value.get_ref() {
            DeValue::Array(items) if items.is_empty() => Err(self.error("the list is empty")),
            DeValue::Array(items) => {
                items.iter().map(|value| read(Self { value, ..*self })).collect()
            }
            _ => Ok(vec![read(*self)?]),
        }
    }

    /// What `parse` makes of a string or a number.
    pub(super) fn read<T, E: Display>(
        &self,
        parse: impl Fn(&str) -> Result<T, E>,
    ) -> Result<T, FileError> {
        let written = match self.value.get_ref() {
            DeValue::String(text) => text.trim(),
            DeValue::Integer(number) if number.radix() == 10 => number.as_str(),
            DeValue::Float(number) => number.as_str(),
            _ => return Err(self.error("expected a string or a decimal number")),
        };
        parse(written)
            .map_err(|cause| self.error(format!("{} cannot be used: {cause:#}", quoted(written))))
    }

    /// A whole number, zero or more, which may be written as `1e6`.
    pub(super) fn whole<N: TryFrom<u64>>(&self) -> Result<N, FileError> {
        self.read(|text| {
            let float = || {
                text.parse::<f64>()
                    .ok()
                    .filter(|number| number.fract() == 0.0 && (0.0..9e15).contains(number))
            };
            let number = text.parse().ok().or_else(|| float().map(|number| number as u64));
            N::try_from(number.ok_or("expected a whole number, zero or more")?)
                .map_err(|_| "it is too large")
        })
    }
}
