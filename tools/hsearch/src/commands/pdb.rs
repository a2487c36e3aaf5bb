//! `hsearch pdb`

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Result, ensure};
use clap::Subcommand;
use hsearch_solvers::Cache;
use hsearch_solvers::tiles::{GoalName, TableMaker, mebibytes};
use search_pdb::{FORMAT_VERSION, Header};
use search_tiles::Shape;
use search_tiles::tables::{Partition, Tables};
use serde::Serialize;

use crate::Verdict;
use crate::options::Globals;
use crate::output::print_rows;

#[derive(Subcommand)]
pub(crate) enum Arguments {
    /// Build tables, into the cache or a file
    #[command(
        after_help = "Example:\n  hsearch pdb build --puzzle 15 --partition 5-5-5 --out fifteen.pdb"
    )]
    Build(Build),
    /// Show what a file's header says
    #[command(after_help = "Example:\n  hsearch pdb info fifteen.pdb")]
    Info {
        /// A file of tables
        file: PathBuf,
    },
    /// Check every byte of a file
    #[command(after_help = "Example:\n  hsearch pdb verify fifteen.pdb")]
    Verify {
        /// A file of tables
        file: PathBuf,
    },
    /// List the tables in the cache
    #[command(after_help = "Example:\n  hsearch pdb list")]
    List,
    /// Delete the tables in the cache
    #[command(after_help = "Example:\n  hsearch pdb clean")]
    Clean,
}

#[derive(clap::Args)]
pub(crate) struct Build {
    /// 8, 15, 24, or WxH [default: the goal's, or 15]
    #[arg(long, value_name = "SIZE", alias = "size")]
    puzzle: Option<Shape>,
    /// The patterns' sizes, as in 6-6-3, or their tiles, as in 1,2,3/4,5,6,7,8 [default: 7-8 for
    /// the 15-puzzle, else patterns of up to six]
    #[arg(long)]
    partition: Option<String>,
    /// blank-last, blank-first, or a board. Tables serve every goal with the blank in a like place
    #[arg(long, default_value = "blank-last")]
    goal: GoalName,
    /// The file to write [default: the cache]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Arguments {
    pub(crate) fn run(&self, globals: &Globals) -> Result<Verdict> {
        let mut rows = Vec::new();
        match self {
            Self::Build(build) => rows.push(build.run(globals)?),
            Self::Info { file } => rows.push(Summary::read(file)?),
            Self::Verify { file } => {
                Tables::open(file)?;
                tracing::info!("{} is sound", file.display());
                rows.push(Summary::read(file)?);
            }
            Self::List => {
                let cache = Cache::locate()?;
                tracing::info!("the cache is {}", cache.folder().display());
                for file in cache.entries()? {
                    rows.extend(
                        Summary::read(&file).inspect_err(|error| tracing::warn!("{error}")),
                    );
                }
            }
            Self::Clean => {
                let cache = Cache::locate()?;
                let freed = mebibytes(cache.clean()?);
                tracing::info!("freed {freed} in {}", cache.folder().display());
            }
        }
        print_rows(globals.format, &rows)?;
        Ok(Verdict::Success)
    }
}

impl Build {
    fn run(&self, globals: &Globals) -> Result<Summary> {
        let shape = self.puzzle.or(self.goal.shape()).unwrap_or(Shape::FIFTEEN);
        let goal = self.goal.board(shape)?;
        let partition = match &self.partition {
            Some(text) => Partition::parse(text, &goal)?,
            None if shape == Shape::FIFTEEN => Partition::with_sizes(&[7, 8], &goal)?,
            None => Partition::quick(&goal)?,
        };
        let began = Instant::now();
        let file = match &self.out {
            Some(file) => {
                check_destination(file)?;
                globals.table_maker().build(&partition)?.save(file)?;
                file.clone()
            }
            None => {
                let cache = Cache::locate()?;
                globals.table_maker().fetch(&cache, &partition)?.1?;
                TableMaker::file(&cache, &partition)
            }
        };
        Ok(Summary { seconds: Some(began.elapsed().as_secs_f64()), ..Summary::read(&file)? })
    }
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

/// What a file's header says.
#[derive(Serialize)]
struct Summary {
    file: String,
    format: u32,
    puzzle: String,
    partition: String,
    goal: String,
    patterns: String,
    encoding: String,
    tables: usize,
    entries: u64,
    bytes: u64,
    depth: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    seconds: Option<f64>,
}

impl Summary {
    fn read(file: &Path) -> Result<Self> {
        fn joined(items: impl IntoIterator<Item = impl ToString>, separator: &str) -> String {
            items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
        }
        let Header { description, tables, .. } = Header::read(file)?;
        Ok(Self {
            file: file.display().to_string(),
            format: FORMAT_VERSION,
            partition: joined(description.patterns.iter().map(Vec::len), "-"),
            goal: joined(&description.goal, " "),
            patterns: joined(description.patterns.iter().map(|pattern| joined(pattern, ",")), "/"),
            puzzle: description.puzzle,
            encoding: joined(tables.first().map(|table| table.encoding), ""),
            tables: tables.len(),
            entries: tables
                .iter()
                .flat_map(|table| &table.histogram)
                .fold(0, |sum, &count| count.saturating_add(sum)),
            bytes: tables.iter().map(|table| table.bytes).sum(),
            depth: tables
                .iter()
                .map(|table| table.histogram.len().saturating_sub(1))
                .max()
                .unwrap_or(0),
            seconds: None,
        })
    }
}
