//! The cells of one row, read as numbers, times or text.

use std::borrow::Cow;
use std::fmt::Display;

use pedway_core::Timestamp;

use crate::error::excerpt;
use crate::{Column, Table, TableError, cells, number, time, write};

/// One row of a [`Table`]. Every error names the file, the line, the column and the value.
#[derive(Clone, Copy)]
pub struct Row<'a>(pub(crate) &'a Table);

impl<'a> Row<'a> {
    /// A finite number.
    #[inline]
    pub fn number(self, column: Column) -> Result<f64, TableError> {
        self.0.marks.number(self.bare(column)).map_err(|cause| self.cell_error(column, cause))
    }

    /// A finite number, or `None` if the column is absent or the cell is empty, `NaN` or `NA`.
    #[inline]
    pub fn optional_number(self, column: Option<Column>) -> Result<Option<f64>, TableError> {
        column.filter(|&column| !self.is_missing(column)).map(|c| self.number(c)).transpose()
    }

    #[inline]
    fn integer(self, column: Column) -> Result<i64, TableError> {
        number::integer(self.bare(column)).map_err(|cause| self.cell_error(column, cause))
    }

    /// A whole number that is not negative.
    #[inline]
    pub fn count(self, column: Column) -> Result<u64, TableError> {
        u64::try_from(self.integer(column)?)
            .map_err(|_| self.cell_error(column, "is negative; count from 0"))
    }

    /// `true` or `false` in any letter case, or 1 or 0.
    #[inline]
    pub fn flag(self, column: Column) -> Result<bool, TableError> {
        match self.bare(column) {
            b"0" | b"0.0" | b"0,0" => Ok(false),
            b"1" | b"1.0" | b"1,0" => Ok(true),
            word if word.eq_ignore_ascii_case(b"false") => Ok(false),
            word if word.eq_ignore_ascii_case(b"true") => Ok(true),
            _ => Err(self.cell_error(column, "is neither true nor false; write 1 or 0")),
        }
    }

    /// Text without the blanks round it, and without the mark that [`crate::text_cell`] adds.
    #[inline]
    pub fn text(self, column: Column) -> Result<Cow<'a, str>, TableError> {
        let written = self.written(column);
        if written.iter().all(u8::is_ascii_alphanumeric)
            && let Ok(word) = str::from_utf8(written)
        {
            return Ok(word.into());
        }
        let text = cells::text(written)
            .ok_or_else(|| self.cell_error(column, "is not UTF-8; save the file as UTF-8"))?;
        Ok(match text.strip_prefix('\'') {
            Some(name) if write::needs_mark(name) => name.to_owned().into(),
            _ => text,
        })
    }

    /// A date and time as [`crate::parse_time`] reads it, or a number: seconds, milliseconds,
    /// microseconds or nanoseconds since 1970, or seconds since [`Timestamp::UNTIMED_START`]. A
    /// heading such as `time (ms)` fixes the unit.
    #[inline]
    pub fn time(self, column: Column) -> Result<Timestamp, TableError> {
        time::parse_own(self.bare(column)).map_or_else(|| self.any_time(column), Ok)
    }

    /// Whether the cell is empty, or says that it has no value.
    #[inline(always)]
    pub fn is_missing(self, column: Column) -> bool {
        !matches!(self.written(column), [.., b'0'..=b'9']) && number::is_missing(self.bare(column))
    }

    /// The line of the file on which the row begins, counted from 1.
    pub fn line(self) -> u64 {
        self.0.row_line
    }

    /// An error about this row.
    pub fn error(self, cause: impl Display) -> TableError {
        self.0.row_error(cause)
    }

    /// An error about one cell. `cause` continues a sentence that starts with its value.
    #[cold]
    pub fn cell_error(self, column: Column, cause: impl Display) -> TableError {
        let heading = &self.0.heading(column).written;
        self.error(format!("{} in column `{heading}` {cause}", excerpt(self.bare(column))))
    }

    fn any_time(self, column: Column) -> Result<Timestamp, TableError> {
        let mut habits = self.0.habits.get();
        let time = if number::is_number(self.bare(column)) {
            let unit_micros = self.0.heading(column).unit.as_deref().and_then(time::unit_micros);
            habits.counted(self.number(column)?, unit_micros)
        } else {
            habits.calendar(&self.text(column)?)
        };
        self.0.habits.set(habits);
        time.map_err(|cause| self.cell_error(column, cause))
    }

    #[inline(always)]
    fn written(self, column: Column) -> &'a [u8] {
        &self.0.lines.current()[self.0.spans[column.0].clone()]
    }

    #[inline(always)]
    fn bare(self, column: Column) -> &'a [u8] {
        cells::bare(self.written(column))
    }
}
