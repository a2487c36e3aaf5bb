//! Ctrl-C, and the signal with which a scheduler ends a job.

/// From now on either signal removes any half-written file and ends the process. An experiment's rows
/// are saved as they come, so there is nothing to wait for.
#[cfg(unix)]
pub(crate) fn install() {
    use std::io::IsTerminal;

    use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};

    // With its signal caught, a limit on file size is an error of the write, as a full disk is.
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ]) else {
        return;
    };
    std::thread::spawn(move || {
        let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) else { return };
        let _no_more_writes = search_io::abandon_writes();
        if std::io::stderr().is_terminal() {
            // Past the progress bar, or the prompt.
            eprintln!();
        }
        tracing::warn!("interrupted; finished runs and tables are kept");
        std::process::exit(128 + signal);
    });
}

/// Elsewhere the process just ends, which loses no more.
#[cfg(not(unix))]
pub(crate) fn install() {}
