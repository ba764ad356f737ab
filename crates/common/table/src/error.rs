//! Why a table cannot be read.

use std::error::Error;
use std::fmt::{self, Display};
use std::io;
use std::panic::AssertUnwindSafe;

/// Why a table cannot be read. The message gives the file, the line, the cause and the remedy.
#[derive(Debug)]
pub struct TableError(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: TableErrorKind,
    message: String,
    line: Option<u64>,
    /// An I/O error is not unwind-safe by itself, but this one is only ever read.
    source: Option<AssertUnwindSafe<io::Error>>,
}

/// The cause of a [`TableError`], for a caller to match on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TableErrorKind {
    /// The file cannot be opened or read. [`Error::source`] gives the [`io::Error`].
    Io,
    /// No line names any required column, as in a file that is empty or is not text.
    NoHeader,
    /// The header lacks a required column.
    MissingColumn,
    /// Two columns have the name that was asked for.
    DuplicateColumn,
    /// A heading states a unit in which its values would be misread.
    UnsupportedUnit,
    /// A row is too long, has the wrong number of cells, or was refused by the caller.
    BadRow,
    /// A cell does not hold the kind of value that was asked for.
    BadCell,
    /// The caller refused the whole file through [`Table::error`](crate::Table::error).
    Other,
}

impl TableError {
    /// What went wrong.
    pub fn kind(&self) -> TableErrorKind {
        self.0.kind
    }

    /// The line at which reading failed, counted from 1. It is `None` for an error about the whole
    /// file or its header.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    pub(crate) fn new(
        kind: TableErrorKind,
        origin: &str,
        line: Option<u64>,
        cause: impl Display,
    ) -> Self {
        let message = match line {
            Some(line) => format!("{origin}, line {line}: {cause}"),
            None => format!("{origin}: {cause}"),
        };
        Self(Box::new(Details { kind, message, line, source: None }))
    }

    pub(crate) fn with_source(mut self, source: io::Error) -> Self {
        self.0.source = Some(AssertUnwindSafe(source));
        self
    }
}

impl Display for TableError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl Error for TableError {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        self.0.source.as_deref().map(|source| source as _)
    }
}

pub(crate) fn unreadable(origin: &str, source: io::Error) -> TableError {
    let cause = format!("cannot be read: {source}; check the path");
    TableError::new(TableErrorKind::Io, origin, None, cause).with_source(source)
}

/// Enough of some text to recognise it in a message, quoted and with control characters escaped.
pub(crate) fn excerpt(text: &[u8]) -> String {
    const MAX_BYTES: usize = 80;
    let shown = String::from_utf8_lossy(&text[..text.len().min(MAX_BYTES)]);
    format!("{shown:?}{}", if text.len() > MAX_BYTES { "..." } else { "" })
}
