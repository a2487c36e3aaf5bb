//! Files that the user names.

use std::path::Path;

use search_io::{FileError, Text};

/// The text of a file, or of standard input if the file is `-`.
pub(crate) fn read_text(file: &Path, max_bytes: u64) -> Result<Text, FileError> {
    if file == Path::new("-") {
        Text::from_reader("standard input", std::io::stdin().lock(), max_bytes)
    } else {
        Text::read(file, max_bytes)
    }
}
