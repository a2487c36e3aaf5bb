//! `hsearch pdb build`

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Result, ensure};
use hsearch_solvers::TableOptions;
use search_core::Limit;
use search_pdb::{Encoding, Header};

use super::Summary;
use crate::options::Globals;

#[derive(clap::Args)]
pub(crate) struct Build {
    #[command(flatten)]
    tables: TableOptions,
    /// The file to write [default: the cache]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Build {
    /// What was built, unless the time limit came first.
    pub(super) fn run(&self, globals: &Globals) -> Result<Option<Summary>> {
        let (began, kind) = (Instant::now(), self.tables.kind()?);
        self.out.as_deref().map_or(Ok(()), check_destination)?;
        match kind.build_tables(
            &self.tables,
            &globals.table_store(),
            self.out.clone(),
            globals.limits().time,
        ) {
            Ok(file) => {
                let seconds = Some(began.elapsed().as_secs_f64());
                if self.tables.is_lossless() {
                    warn_of_plain_tables(&file)?;
                }
                Ok(Some(Summary { seconds, ..Summary::read(&file)? }))
            }
            Err(error) => {
                let limit: Limit = error.downcast()?;
                tracing::warn!("the build stopped at the {limit}");
                Ok(None)
            }
        }
    }
}

/// Says which tables compression without loss would not have made smaller.
fn warn_of_plain_tables(file: &Path) -> Result<()> {
    let tables = Header::read(file)?.tables;
    let plain = tables.iter().filter(|table| table.encoding == Encoding::Bytes).count();
    if plain > 0 {
        tracing::warn!(
            "{plain} of {} tables would be no smaller, and are not compressed: in some group the \
             distances differ too much, or only some entries have a path",
            tables.len()
        );
    }
    Ok(())
}

/// Refuses, before the work is done, a file that cannot be written or holds something else.
fn check_destination(file: &Path) -> Result<()> {
    let folder = file.parent().filter(|folder| !folder.as_os_str().is_empty());
    ensure!(folder.is_none_or(Path::is_dir), "{}: its folder does not exist", file.display());
    ensure!(
        !file.exists() || search_pdb::is_database(file),
        "{} exists and is not a pattern database; choose another --out",
        file.display()
    );
    Ok(())
}
