//! Progress on standard error. It is drawn only on a terminal, and only if informative messages are wanted.

use std::io::IsTerminal;
use std::sync::LazyLock;

pub use indicatif::ProgressBar;
use indicatif::{MultiProgress, ProgressStyle};

static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

/// Whether progress is drawn.
pub fn is_shown() -> bool {
    std::io::stderr().is_terminal() && tracing::enabled!(tracing::Level::INFO)
}

/// A bar. `counter` is what stands beside it, in indicatif's template language.
pub fn bar(length: u64, counter: &str) -> ProgressBar {
    line(ProgressBar::new(length), &format!("{{wide_bar}} {counter}, {{elapsed}}"))
}

/// A line that shows its message.
pub fn message() -> ProgressBar {
    line(ProgressBar::no_length(), "{wide_msg}")
}

fn line(bar: ProgressBar, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).ok().filter(|_| is_shown());
    style.map_or_else(ProgressBar::hidden, |style| BARS.add(bar.with_style(style)))
}

/// Takes the progress off the terminal while `write` writes there.
pub fn suspend<T>(write: impl FnOnce() -> T) -> T {
    BARS.suspend(write)
}
