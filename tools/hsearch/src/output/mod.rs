//! Results on standard output.

mod batch;

use std::io::{ErrorKind, Write};
use std::path::Path;

use anyhow::{Context, Result};
use search_io::cell_text;
use serde::Serialize;
use serde_json::Value;

use crate::options::Format;
pub(crate) use batch::{Batch, Entry};

/// Writes to standard output. If nobody is reading any more, the program ends there.
pub(crate) fn print(text: &str) -> Result<()> {
    let mut out = std::io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => std::process::exit(0),
        written => written.context("standard output cannot be written"),
    }
}

/// Prints a few records that are not problems' results. For people, each field gets a line.
pub(crate) fn print_rows(format: Format, rows: &[impl Serialize]) -> Result<()> {
    for (at, row) in rows.iter().enumerate() {
        let Value::Object(fields) = serde_json::to_value(row)? else { continue };
        let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), cell_text);
        print(&match format {
            Format::Json => format!("{}\n", Value::Object(fields)),
            Format::Csv if at == 0 => {
                csv_line(fields.keys())? + &csv_line(fields.values().map(text))?
            }
            Format::Csv => csv_line(fields.values().map(text))?,
            Format::Table => {
                let lines =
                    fields.iter().map(|(name, value)| format!("{name:<10} {}\n", text(value)));
                String::from(if at == 0 { "" } else { "\n" }) + &lines.collect::<String>()
            }
        })?;
    }
    Ok(())
}

/// One CSV record, with its line ending.
pub(crate) fn csv_line(cells: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Result<String> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(cells)?;
    Ok(String::from_utf8(writer.into_inner()?)?)
}

/// Writes a picture or a replay, and says so.
pub(crate) fn write_picture(file: &Path, contents: &str) -> Result<()> {
    search_io::write_atomically(file, |out| out.write_all(contents.as_bytes()))?;
    tracing::info!("wrote {}", file.display());
    Ok(())
}
