//! An error as one line for the user.

use search_games::PositionError;
use search_io::FileError;

/// An error and its sources, separated by colons.
///
/// Unlike `{:#}`, it stops at an error whose own message covers its source, so that no cause is
/// said twice.
pub fn error_message(error: &anyhow::Error) -> String {
    let mut parts: Vec<String> = Vec::new();
    for link in error.chain() {
        parts.push(link.to_string());
        if link.is::<FileError>() || link.is::<PositionError>() {
            break;
        }
    }
    parts.join(": ")
}
