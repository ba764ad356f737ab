//! The rows of an SQLite file's tables, for ROS 2 bags and JuPedSim's trajectories.
//!
//! Walking a table's B-tree in row order is a small part of the SQLite file format. Doing it here
//! spares the build of SQLite, and reads files that were cut short, which SQLite refuses.
//!
//! ```
//! use pedway_sqlite::{Value, values};
//!
//! // A row is the length of its header, the type of each value, and then the values.
//! let row = [3, 1, 17, 42, b'h', b'i'];
//! assert!(values(&row).eq([Value::Integer(42), Value::Text(b"hi")]));
//! ```

mod database;
mod page;
mod record;

pub use database::{Damage, Database, MAGIC, Table, has_unmerged_log};
pub use record::{Value, values};
