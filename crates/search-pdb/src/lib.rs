//! Pattern databases: tables of exact distances in a simpler space, used as heuristics.
//!
//! A [`Database`] is some [`Table`]s and a [`Description`] of what they are for. It is saved as one
//! checksummed file, and mapped into memory when opened. [`Max`] and [`Sum`] combine any heuristics.
//!
//! ```
//! use search_pdb::{Database, Description, Encoding, Table};
//!
//! let folder = tempfile::tempdir()?;
//! let file = folder.path().join("tiny.pdb");
//! let table = Table::new(Encoding::Bytes, vec![0, 1, 2, 1], vec![1, 2, 1]);
//! Database::new(Description::new("a ring of four", vec![0], vec![]), vec![table]).save(&file)?;
//!
//! assert_eq!(Database::open(&file)?.tables()[0].bytes()[2], 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod combine;
mod database;
mod file;
mod memory;
mod table;

pub use combine::{Max, Sum};
pub use database::{Database, Description};
pub use file::{FORMAT_VERSION, Header, TableHeader, is_database};
pub use search_io::FileError;
pub use table::{Encoding, Table};
