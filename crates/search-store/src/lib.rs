//! The parts that search algorithms share: node stores and open lists.
//!
//! A [`Registry`] numbers the states of a search, by the domain's own index ([`Dense`]) or by
//! hashing ([`Hashed`]). [`Nodes`] keeps a record for each number. [`Heap`] and [`Tournament`]
//! are open lists of [`Key`]s.
//!
//! ```
//! use search_store::{Heap, Key};
//!
//! let mut open = Heap::default();
//! open.push(Key::new(10u32, 2, 0));
//! open.push(Key::new(10u32, 7, 1));
//! open.push(Key::new(12u32, 9, 2));
//! // The least f wins, and among equals the larger g.
//! assert_eq!(open.pop().map(Key::item), Some(1));
//! ```

mod hashed;
mod heap;
mod key;
mod nodes;
mod registry;
mod tournament;

pub use hashed::Hashed;
pub use heap::Heap;
pub use key::Key;
pub use nodes::Nodes;
pub use registry::{Dense, Registry};
pub use tournament::{Seat, Tournament};
