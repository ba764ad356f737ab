//! CSV and PeTrack text: both are tables, with the unit and frame rate in headings or comments.

use std::io::Read;
use std::path::Path;

use pedway_core::Timestamp;
use pedway_table::{Column, Table};

use crate::field::{Cells, Content, FIELD_COUNT, Field};
use crate::metadata::Metadata;
use crate::{DatasetError, Format, comments};

/// The columns of PeTrack text that does not name them.
const PETRACK_COLUMNS: [&str; 5] = ["id", "frame", "x", "y", "z"];

pub(crate) struct TextFile {
    table: Table,
    columns: [Option<Column>; FIELD_COUNT],
}

impl TextFile {
    pub(crate) fn open(
        file: impl Read + Send + 'static,
        path: &Path,
        format: Format,
        content: Content,
    ) -> Result<(Self, Metadata), DatasetError> {
        let required = content.required();
        let required: Vec<&str> = required.iter().map(String::as_str).collect();
        let unnamed = if format == Format::PeTrack { &PETRACK_COLUMNS[..] } else { &[] };
        let origin = path.display().to_string();
        let table = Table::with_default_columns(file, &origin, &required, unnamed)?;

        let mut columns = [None; FIELD_COUNT];
        let preamble = table.preamble();
        let mut stated = Metadata {
            is_ours: table.optional_column(Field::Id.own_name())?.is_some(),
            unit: comments::unit(preamble, format == Format::PeTrack)
                .map_err(|it| table.error(it))?,
            mentions_other_unit: comments::mention_other_unit(preamble),
            fps: comments::fps(preamble).map_err(|it| table.error(it))?,
            ..Metadata::default()
        };
        for (field, names) in Field::NAMED.into_iter().filter(|&(field, _)| content.reads(field)) {
            if !field.is_length() {
                columns[field as usize] = table.optional_column(names)?;
            } else if let Some((column, unit)) = table.column_with_unit(names)? {
                stated.note_unit(field, unit).map_err(|cause| table.error(cause))?;
                columns[field as usize] = Some(column);
            }
        }
        stated.has = columns.map(|column| column.is_some());
        Ok((Self { table, columns }, stated))
    }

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
