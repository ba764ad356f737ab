//! The minutes of each quarter of an hour, packed into one row for each source. A step that ends
//! within a quarter then reads a few rows there, and not hundreds.

use std::collections::BTreeMap;

use rusqlite::{Connection, OptionalExtension, Transaction, params};

use crate::batch::Sums;
use crate::database::QUARTER_MINUTES;
use crate::error::Result;

/// By the minute within the quarter, and by series.
pub(crate) type Minutes = BTreeMap<(u8, u32), Sums>;

/// A minute, a series and three sums, little-endian.
const ENTRY_BYTES: usize = 1 + 4 + 3 * 8;

/// The first minute of the quarter that holds `minute`.
pub(crate) fn first_minute(minute: i64) -> i64 {
    minute - minute.rem_euclid(QUARTER_MINUTES)
}

pub(crate) fn add(
    transaction: &Transaction,
    start: i64,
    source: i64,
    mut minutes: Minutes,
) -> Result<()> {
    let mut find = transaction
        .prepare_cached("SELECT minutes FROM quarters WHERE (minute, source) = (?, ?)")?;
    let earlier: Option<Vec<u8>> = find.query_row([start, source], |row| row.get(0)).optional()?;
    for (key, sums) in entries(&earlier.unwrap_or_default()) {
        *minutes.entry(key).or_default() += sums;
    }
    let mut bytes = Vec::with_capacity(minutes.len() * ENTRY_BYTES);
    for ((minute, series), Sums { count, amount, secs }) in minutes {
        bytes.push(minute);
        bytes.extend(series.to_le_bytes());
        bytes.extend([count, amount, secs].into_iter().flat_map(f64::to_le_bytes));
    }
    let mut replace = transaction.prepare_cached("REPLACE INTO quarters VALUES (?, ?, ?)")?;
    replace.execute(params![start, source, bytes])?;
    Ok(())
}

/// Gives `take` each series and its sums in the minutes `from..to`, which lie in one quarter.
pub(crate) fn read(
    reader: &Connection,
    [from, to]: [i64; 2],
    mut take: impl FnMut(u32, Sums),
) -> Result<()> {
    let start = first_minute(from);
    let mut select = reader.prepare_cached("SELECT minutes FROM quarters WHERE minute = ?")?;
    let mut rows = select.query([start])?;
    while let Some(row) = rows.next()? {
        for ((minute, series), sums) in entries(row.get_ref(0)?.as_blob().unwrap_or_default()) {
            if (from..to).contains(&(start + i64::from(minute))) {
                take(series, sums);
            }
        }
    }
    Ok(())
}

fn entries(bytes: &[u8]) -> impl Iterator<Item = ((u8, u32), Sums)> {
    bytes.as_chunks::<ENTRY_BYTES>().0.iter().map(|&[minute, a, b, c, d, ref sums @ ..]| {
        let [count, amount, secs] = [0, 1, 2].map(|at| f64::from_le_bytes(sums.as_chunks().0[at]));
        ((minute, u32::from_le_bytes([a, b, c, d])), Sums { count, amount, secs })
    })
}
