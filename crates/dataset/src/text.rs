//! CSV and PeTrack text: both are tables, with the unit and frame rate in headings or comments.

use std::io::Read;
use std::path::Path;

use pedway_core::Timestamp;
use pedway_table::{Column, Table, TableError};

use crate::field::{Cells, FIELD_COUNT, Field};
use crate::reader::Stated;
use crate::{DatasetError, Format, Unit};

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
    ) -> Result<(Self, Stated), DatasetError> {
        let when = format!("{}|{}", Field::Time.names(), Field::Frame.names());
        let required = [Field::Id.names(), &when, Field::X.names(), Field::Y.names()];
        let unnamed = if format == Format::PeTrack { &PETRACK_COLUMNS[..] } else { &[] };
        let origin = path.display().to_string();
        let table = Table::with_default_columns(file, &origin, &required, unnamed)?;

        let mut columns = [None; FIELD_COUNT];
        let mut stated = Stated {
            is_ours: table.optional_column(Field::Id.own_name())?.is_some(),
            unit: unit_in_comments(&table)?,
            fps: fps_in_comments(&table)?,
            ..Stated::default()
        };
        for (field, names) in Field::NAMED {
            if !field.is_length() {
                columns[field as usize] = table.optional_column(names)?;
            } else if let Some((column, unit)) = table.column_with_unit(names)? {
                let unit = unit.map(|unit| unit.trim_end_matches("/s").parse()).transpose();
                let refuse =
                    |cause| table.error(format!("the unit of `{}`: {cause}", field.own_name()));
                stated.column_units[field as usize] = unit.map_err(refuse)?;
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

/// From a comment such as `X, Y, Z: coordinates (in metres)` or `unit: cm`. Whole words only, so
/// that `in ms` is not metres.
fn unit_in_comments(table: &Table) -> Result<Option<Unit>, TableError> {
    const SUBJECTS: [&str; 6] = ["x", "coordinates", "position", "positions", "unit", "units"];
    let units = table.preamble().iter().flat_map(|line| {
        let line = line.to_lowercase();
        let words: Vec<&str> = line
            .split(|c: char| !c.is_alphanumeric() && c != '/')
            .filter(|w| !w.is_empty())
            .collect();
        let is_about_position = words.iter().any(|word| SUBJECTS.contains(word));
        let leads = |word: &str| is_about_position && matches!(word, "in" | "unit" | "units");
        let named = words.windows(2).filter(|pair| leads(pair[0])).map(|pair| pair[1]);
        let headed = words.iter().filter_map(|word| word.strip_prefix("x/"));
        named.chain(headed).filter_map(|word| word.parse().ok()).collect::<Vec<Unit>>()
    });
    the_only(table, "unit", units)
}

/// From a comment such as `framerate: 25 fps`.
fn fps_in_comments(table: &Table) -> Result<Option<f64>, TableError> {
    let rates = table.preamble().iter().filter_map(|line| {
        let line = line.to_lowercase().replace("frame rate", "framerate");
        let (_, after) = line.split_once("framerate")?;
        let mut words = after.split(|c: char| !c.is_ascii_digit() && !".,-".contains(c));
        words.find_map(|word| word.trim_end_matches(',').replace(',', ".").parse::<f64>().ok())
    });
    the_only(table, "frame rate", rates)
}

fn the_only<T: PartialEq>(
    table: &Table,
    what: &str,
    mut stated: impl Iterator<Item = T>,
) -> Result<Option<T>, TableError> {
    match stated.next() {
        Some(first) if stated.any(|other| other != first) => {
            Err(table.error(format!("its header states more than one {what}; keep the right one")))
        }
        first => Ok(first),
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
    fn route(&self, route: &mut String) -> Result<(), DatasetError> {
        if let Some(column) = self.columns[Field::Route as usize] {
            route.push_str(&self.row.text(column)?);
        }
        Ok(())
    }

    fn error(&self, cause: String) -> DatasetError {
        self.row.error(cause).into()
    }
}
