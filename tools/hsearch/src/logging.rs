//! Messages to standard error.

use std::fmt;
use std::io::{self, Write};

use tracing::{Event, Level, Subscriber};
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::fmt::format::{FmtSpan, Writer};
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields, FormattedFields};
use tracing_subscriber::layer::SubscriberExt;
use tracing_subscriber::registry::LookupSpan;
use tracing_subscriber::util::SubscriberInitExt;

use crate::options::Globals;

/// Shows the messages that the flags ask for, and those that `RUST_LOG` does, as in `hsearch_solvers=debug`.
pub(crate) fn install(globals: &Globals) {
    let flagged = globals
        .quiet
        .then_some(LevelFilter::ERROR)
        .or(globals.verbose.then_some(LevelFilter::DEBUG));
    let named = std::env::var("RUST_LOG")
        .ok()
        .filter(|text| !text.trim().is_empty())
        .map(|text| text.parse::<Targets>());
    let targets = named
        .as_ref()
        .and_then(|named| named.as_ref().ok())
        .filter(|_| !globals.quiet)
        .cloned()
        .unwrap_or_default();
    // Whatever `RUST_LOG` says, an error is shown.
    let level =
        flagged.or(targets.default_level()).unwrap_or(LevelFilter::INFO).max(LevelFilter::ERROR);
    let lines = tracing_subscriber::fmt::layer()
        .with_writer(|| StandardError)
        .with_span_events(FmtSpan::CLOSE)
        .log_internal_errors(false)
        .event_format(Plain);
    // It fails only if a caller has a subscriber already, and then that one serves.
    let _ = tracing_subscriber::registry().with(lines).with(targets.with_default(level)).try_init();
    if let Some(Err(error)) = named {
        tracing::warn!("RUST_LOG has no effect: {error}");
    }
}

/// Standard error, with any progress taken off it meanwhile.
struct StandardError;

impl Write for StandardError {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        hsearch_solvers::progress::suspend(|| io::stderr().write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stderr().flush()
    }
}

/// One line a message, in the manner of a compiler. A detail begins with the spans that it is in.
struct Plain;

impl<S, N> FormatEvent<S, N> for Plain
where
    S: Subscriber + for<'a> LookupSpan<'a>,
    N: for<'a> FormatFields<'a> + 'static,
{
    fn format_event(
        &self,
        context: &FmtContext<'_, S, N>,
        mut line: Writer<'_>,
        event: &Event<'_>,
    ) -> fmt::Result {
        let level = *event.metadata().level();
        if level > Level::INFO {
            for span in context.event_scope().into_iter().flat_map(|scope| scope.from_root()) {
                let extensions = span.extensions();
                let fields = extensions.get::<FormattedFields<N>>().map_or("", |fields| fields);
                write!(line, "{}{{{fields}}}: ", span.name())?;
            }
        } else if level < Level::INFO {
            line.write_str(if level == Level::ERROR { "error: " } else { "warning: " })?;
        }
        context.format_fields(line.by_ref(), event)?;
        writeln!(line)
    }
}
