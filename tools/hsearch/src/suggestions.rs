//! Values that the help and the shell's completions suggest, where others are accepted too.

use std::ffi::OsStr;
use std::sync::Arc;

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use clap::{Arg, Command};

type Parse<T> = dyn Fn(&str) -> Result<T, String> + Send + Sync;

/// A parser with some suggestions.
#[derive(Clone)]
pub(crate) struct Suggesting<T> {
    suggestions: Vec<PossibleValue>,
    parse: Arc<Parse<T>>,
}

impl<T> Suggesting<T> {
    pub(crate) fn new(
        suggestions: impl IntoIterator<Item = PossibleValue>,
        parse: impl Fn(&str) -> Result<T, String> + Send + Sync + 'static,
    ) -> Self {
        Self { suggestions: suggestions.into_iter().collect(), parse: Arc::new(parse) }
    }
}

impl<T: Clone + Send + Sync + 'static> TypedValueParser for Suggesting<T> {
    type Value = T;

    fn parse_ref(
        &self,
        command: &Command,
        argument: Option<&Arg>,
        value: &OsStr,
    ) -> Result<T, clap::Error> {
        let parse = self.parse.clone();
        StringValueParser::new()
            .try_map(move |text| parse(&text))
            .parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        (!self.suggestions.is_empty()).then(|| Box::new(self.suggestions.iter().cloned()) as _)
    }
}
