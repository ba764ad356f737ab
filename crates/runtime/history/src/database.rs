//! The database's file and its tables.

use std::path::Path;
use std::time::Duration;

use rusqlite::{Connection, ErrorCode};

use crate::error::Result;

/// Marks the file as pedway's. The bytes spell "pdwy".
const APPLICATION_ID: i32 = 0x7064_7779;

/// A database of any other version is made again from the tables.
const VERSION: i32 = 1;

/// Totals are also kept by this many minutes, which divides every time zone's offset.
pub(crate) const QUARTER_MINUTES: i64 = 15;

/// A `minute` or an `hour` counts from 1970 in UTC. `docs/history.md` says what each series holds.
const SCHEMA: &str = "
    CREATE TABLE sources (
        id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT, first_row BLOB, bytes INTEGER, last_bytes_crc INTEGER,
        UNIQUE (name, first_row));
    CREATE TABLE series (id INTEGER PRIMARY KEY, kind TEXT, name TEXT, detail TEXT, UNIQUE (kind, name, detail));
    CREATE TABLE totals (
        minutes INTEGER, minute INTEGER, series INTEGER, source INTEGER, count REAL, amount REAL, secs REAL,
        PRIMARY KEY (minutes, minute, series, source)) WITHOUT ROWID;
    CREATE TABLE quarters (minute INTEGER, source INTEGER, minutes BLOB, PRIMARY KEY (minute, source));
    CREATE TABLE frames (frame INTEGER, source INTEGER, minute INTEGER, PRIMARY KEY (frame, source)) WITHOUT ROWID;
    CREATE TABLE heat (hour INTEGER, source INTEGER, cells BLOB, PRIMARY KEY (hour, source));
    CREATE TABLE events (source INTEGER, micros INTEGER, event TEXT, subject TEXT, message TEXT);
    CREATE INDEX events_by_time ON events (micros);
    CREATE INDEX starts ON events (micros) WHERE event = 'started';";

/// The tables whose rows come from a source.
pub(crate) const DERIVED_TABLES: [&str; 5] = ["totals", "quarters", "frames", "heat", "events"];

/// Another process may be reading the same folder into the same database.
const PATIENCE: Duration = Duration::from_secs(10);

pub(crate) fn connect(path: &Path) -> rusqlite::Result<Connection> {
    let connection = Connection::open(path)?;
    connection.busy_timeout(PATIENCE)?;
    Ok(connection)
}

/// Opens the database for writing, and makes it anew if it is damaged or of another version. It
/// gives `None` for a database that is not pedway's.
pub(crate) fn open(path: &Path) -> Result<Option<Connection>> {
    let identify = || {
        let connection = connect(path)?;
        let marks = "SELECT *, (SELECT count(*) FROM sqlite_schema) FROM pragma_application_id, pragma_user_version";
        connection.query_row(marks, [], |row| <(i32, i32, i64)>::try_from(row))
    };
    let is_current = match identify() {
        Ok((APPLICATION_ID, version, _)) => version == VERSION,
        Ok((_, _, 0)) => false,
        Ok(_) => return Ok(None),
        Err(error) if is_damage(&error) => false,
        Err(error) => return Err(error.into()),
    };
    if !is_current {
        remove(path);
    }
    let connection = connect(path)?;
    // Readers then never wait, and a power cut can lose only what is soon read again.
    connection.execute_batch("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL")?;
    if !is_current {
        let marks =
            format!("PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {VERSION}");
        connection.execute_batch(&format!("BEGIN; {SCHEMA} {marks}; COMMIT"))?;
    }
    Ok(Some(connection))
}

fn is_damage(error: &rusqlite::Error) -> bool {
    matches!(error.sqlite_error_code(), Some(ErrorCode::NotADatabase | ErrorCode::DatabaseCorrupt))
}

fn remove(path: &Path) {
    for ending in ["", "-wal", "-shm"] {
        let mut file = path.as_os_str().to_owned();
        file.push(ending);
        std::fs::remove_file(file).ok();
    }
}
