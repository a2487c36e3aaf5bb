//! Progress bars.

use indicatif::{ProgressBar, ProgressStyle};

/// A bar on standard error, drawn only on a terminal and only if informative messages are wanted.
/// `counter` is what stands beside it, in indicatif's template language.
pub fn progress_bar(length: u64, counter: &str) -> ProgressBar {
    match ProgressStyle::with_template(&format!("{{wide_bar}} {counter}, {{elapsed}}")) {
        Ok(style) if tracing::enabled!(tracing::Level::INFO) => {
            ProgressBar::new(length).with_style(style)
        }
        _ => ProgressBar::hidden(),
    }
}
