//! The cells of one row, read as numbers, times or text.

use std::borrow::Cow;
use std::fmt::Display;
use std::ops::Range;

use pedway_core::Timestamp;

use crate::error::{TableError, TableErrorKind, excerpt};
use crate::header::{Column, Heading, TableHeader};
use crate::lines::Lines;
use crate::number::DecimalMarks;
use crate::time::TimeParser;
use crate::{cells, number, time, write};

/// The state of a table being read. The table advances it, and a [`Row`] borrows it.
pub(crate) struct ReaderState {
    /// What errors call the file.
    pub(crate) origin: String,
    pub(crate) header: TableHeader,
    pub(crate) lines: Lines,
    /// Where each cell lies in the current line.
    pub(crate) spans: Vec<Range<usize>>,
    /// The line on which the current row begins.
    pub(crate) row_line: u64,
    pub(crate) marks: DecimalMarks,
    pub(crate) time_parser: TimeParser,
}

impl ReaderState {
    pub(crate) fn heading(&self, column: Column) -> &Heading {
        &self.header.headings[column.0]
    }

    pub(crate) fn row_error(&self, kind: TableErrorKind, cause: impl Display) -> TableError {
        TableError::new(kind, &self.origin, Some(self.row_line), cause)
    }
}

/// One row of a [`Table`](crate::Table). Every error names the file, the line, the column and the
/// value.
#[derive(Clone, Copy)]
pub struct Row<'a>(pub(crate) &'a ReaderState);

impl<'a> Row<'a> {
    /// Reads a finite number. Fails on anything else, and on a mark that could separate thousands.
    #[inline]
    pub fn number(self, column: Column) -> Result<f64, TableError> {
        self.0.marks.number(self.unquoted(column)).map_err(|cause| self.cell_error(column, cause))
    }

    /// As [`Self::number`], but gives `None` if the column is absent or the cell is empty, `NaN` or
    /// `NA`.
    #[inline]
    pub fn optional_number(self, column: Option<Column>) -> Result<Option<f64>, TableError> {
        column.filter(|&column| !self.is_missing(column)).map(|c| self.number(c)).transpose()
    }

    #[inline]
    fn integer(self, column: Column) -> Result<i64, TableError> {
        number::integer(self.unquoted(column)).map_err(|cause| self.cell_error(column, cause))
    }

    /// Reads a whole number. Fails if it is negative, has a fraction, or was rounded as `1.2E+11`
    /// is.
    #[inline]
    pub fn count(self, column: Column) -> Result<u64, TableError> {
        u64::try_from(self.integer(column)?)
            .map_err(|_| self.cell_error(column, "is negative; count from 0"))
    }

    /// Reads `true` or `false` in any letter case, or 1 or 0. Fails on anything else.
    #[inline]
    pub fn flag(self, column: Column) -> Result<bool, TableError> {
        match self.unquoted(column) {
            b"0" | b"0.0" | b"0,0" => Ok(false),
            b"1" | b"1.0" | b"1,0" => Ok(true),
            word if word.eq_ignore_ascii_case(b"false") => Ok(false),
            word if word.eq_ignore_ascii_case(b"true") => Ok(true),
            _ => Err(self.cell_error(column, "is neither true nor false; write 1 or 0")),
        }
    }

    /// Reads text without the blanks round it, and without the apostrophe that [`crate::text_cell`]
    /// adds. Fails unless it is UTF-8.
    #[inline]
    pub fn text(self, column: Column) -> Result<Cow<'a, str>, TableError> {
        let raw = self.raw(column);
        if raw.iter().all(u8::is_ascii_alphanumeric)
            && let Ok(word) = str::from_utf8(raw)
        {
            return Ok(word.into());
        }
        let text = cells::text(raw)
            .ok_or_else(|| self.cell_error(column, "is not UTF-8; save the file as UTF-8"))?;
        Ok(match text.strip_prefix('\'') {
            Some(name) if write::needs_apostrophe(name) => name.to_owned().into(),
            _ => text,
        })
    }

    /// A date and time as [`crate::parse_time`] reads it, or a number: seconds, milliseconds,
    /// microseconds or nanoseconds since 1970, or seconds since [`Timestamp::UNTIMED_START`]. A
    /// heading such as `time (ms)` fixes the unit. Fails if the cell is no time, or could be read
    /// as two.
    #[inline]
    pub fn time(self, column: Column) -> Result<Timestamp, TableError> {
        time::parse_canonical(self.unquoted(column))
            .map_or_else(|| self.time_in_any_format(column), Ok)
    }

    /// Whether the cell is empty, or says that it has no value.
    #[inline(always)]
    pub fn is_missing(self, column: Column) -> bool {
        !matches!(self.raw(column), [.., b'0'..=b'9']) && number::is_missing(self.unquoted(column))
    }

    /// The line of the file on which the row begins, counted from 1.
    pub fn line(self) -> u64 {
        self.0.row_line
    }

    /// An error about this row.
    pub fn error(self, cause: impl Display) -> TableError {
        self.0.row_error(TableErrorKind::BadRow, cause)
    }

    /// An error about one cell. `cause` continues a sentence that starts with its value.
    #[cold]
    pub fn cell_error(self, column: Column, cause: impl Display) -> TableError {
        let heading = &self.0.heading(column).written;
        let cause = format!("{} in column `{heading}` {cause}", excerpt(self.unquoted(column)));
        self.0.row_error(TableErrorKind::BadCell, cause)
    }

    fn time_in_any_format(self, column: Column) -> Result<Timestamp, TableError> {
        let time = if number::is_number(self.unquoted(column)) {
            let unit_micros = self.0.heading(column).unit.as_deref().and_then(time::unit_micros);
            self.0.time_parser.parse_number(self.number(column)?, unit_micros)
        } else {
            self.0.time_parser.parse_text(&self.text(column)?)
        };
        time.map_err(|cause| self.cell_error(column, cause))
    }

    #[inline(always)]
    fn raw(self, column: Column) -> &'a [u8] {
        &self.0.lines.current()[self.0.spans[column.0].clone()]
    }

    #[inline(always)]
    fn unquoted(self, column: Column) -> &'a [u8] {
        cells::unquoted(self.raw(column))
    }
}
