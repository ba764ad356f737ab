//! Delimited text as people and spreadsheets save it.
//!
//! A [`Table`] streams rows and finds columns by name. It takes UTF-8 and UTF-16, any line ending,
//! commas, semicolons, tabs, bars or spaces between cells, decimal commas, titles above the header,
//! comments and blank rows. What could be read in two ways is an error that names the line.
//!
//! ```
//! use pedway_table::Table;
//!
//! let saved = "Monday's heads\r\n;Frame;X (m)\r\n0;7;1,25\r\n;;\r\n";
//! let mut table = Table::from_reader(saved.as_bytes(), "heads.csv", &["frame", "x"])?;
//! let (frame, x) = (table.column("frame")?, table.column("x")?);
//! while let Some(row) = table.next_row()? {
//!     assert_eq!((row.count(frame)?, row.number(x)?), (7, 1.25));
//! }
//! # Ok::<(), pedway_table::TableError>(())
//! ```

mod cells;
mod csv;
mod error;
mod header;
mod lines;
mod number;
mod opening;
mod row;
mod scanner;
mod table;
mod time;
mod write;

#[doc(hidden)]
pub use csv::Csv;
pub use error::{TableError, TableErrorKind};
#[doc(hidden)]
pub use header::TableHeader;
pub use header::{Column, Headings};
#[doc(hidden)]
pub use opening::Opening;
pub use row::Row;
pub use scanner::Scanner;
pub use table::Table;
pub use time::{TimeColumn, TimeError, parse_time};
pub use write::{push_decimal, push_integer, text_cell, text_of_cell};
