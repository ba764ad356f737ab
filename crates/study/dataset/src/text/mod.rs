//! CSV and PeTrack text: both are tables, with the unit and frame rate in headings or comments.

mod comments;
mod open;
mod unnamed;

use pedway_core::Timestamp;
use pedway_table::{Column, Table};

use crate::DatasetError;
use crate::field::{Cells, FIELD_COUNT, Field};

pub(crate) struct TextFile {
    table: Table,
    columns: [Option<Column>; FIELD_COUNT],
}

impl TextFile {
    #[inline]
    pub(crate) fn next_cells(&mut self) -> Result<Option<TextCells<'_>>, DatasetError> {
        Ok(self.table.next_row()?.map(|row| TextCells { row, columns: &self.columns }))
    }

    pub(crate) fn row_error(&self, cause: impl std::fmt::Display) -> DatasetError {
        self.table.row_error(cause).into()
    }
}

pub(crate) struct TextCells<'a> {
    row: pedway_table::Row<'a>,
    columns: &'a [Option<Column>; FIELD_COUNT],
}

impl TextCells<'_> {
    #[inline(always)]
    fn filled(&self, field: Field) -> Option<Column> {
        let column = self.columns[field as usize]?;
        if self.row.is_missing(column) { None } else { Some(column) }
    }
}

// These run several hundred million times for a week's data, and closures here are not inlined.
impl Cells for TextCells<'_> {
    fn has(&self, field: Field) -> bool {
        self.columns[field as usize].is_some()
    }

    #[inline(always)]
    fn number(&self, field: Field) -> Result<Option<f64>, DatasetError> {
        let Some(column) = self.filled(field) else { return Ok(None) };
        Ok(Some(self.row.number(column)?))
    }

    #[inline(always)]
    fn count(&self, field: Field) -> Result<Option<u64>, DatasetError> {
        let Some(column) = self.filled(field) else { return Ok(None) };
        Ok(Some(self.row.count(column)?))
    }

    #[inline(always)]
    fn time(&self) -> Result<Option<Timestamp>, DatasetError> {
        let Some(column) = self.filled(Field::Time) else { return Ok(None) };
        Ok(Some(self.row.time(column)?))
    }

    #[inline(always)]
    fn interpolated(&self) -> Result<Option<bool>, DatasetError> {
        let Some(column) = self.filled(Field::Interpolated) else { return Ok(None) };
        Ok(Some(self.row.flag(column)?))
    }

    #[inline]
    fn text(&self, field: Field, text: &mut String) -> Result<(), DatasetError> {
        let Some(column) = self.columns[field as usize] else { return Ok(()) };
        // `NA` is how R writes a gap, but `none` may well be a name.
        let cell = self.row.text(column)?;
        if cell.eq_ignore_ascii_case("none") || !self.row.is_missing(column) {
            text.push_str(&cell);
        }
        Ok(())
    }

    fn error(&self, cause: String) -> DatasetError {
        self.row.error(cause).into()
    }
}
