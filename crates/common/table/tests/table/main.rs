//! Tables as people save them.

// A helper that cannot set a test up should stop it.
#![allow(clippy::unwrap_used)]

mod properties;
mod refusals;
mod spellings;
mod times;

use std::io::Cursor;

use pedway_table::{Table, TableError};

fn table(bytes: impl Into<Vec<u8>>, required: &[&str]) -> Result<Table, TableError> {
    Table::from_reader(Cursor::new(bytes.into()), "heads.csv", required)
}

/// The columns `frame` and `x` of every row.
fn heads(bytes: impl Into<Vec<u8>>) -> Result<Vec<(u64, f64)>, TableError> {
    let mut table = table(bytes, &["frame", "x"])?;
    let (frame, x) = (table.column("frame")?, table.column("x")?);
    let mut rows = Vec::new();
    while let Some(row) = table.next_row()? {
        rows.push((row.count(frame)?, row.number(x)?));
    }
    Ok(rows)
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}
