//! CSV and PeTrack text: both are tables, with the unit and frame rate in headings or comments.

use std::io::Read;
use std::path::Path;

use pedway_core::Timestamp;
use pedway_table::{Column, Table, TableError};

use crate::field::{Cells, Content, FIELD_COUNT, Field};
use crate::stated::Stated;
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
        content: Content,
    ) -> Result<(Self, Stated), DatasetError> {
        let required = content.required();
        let required: Vec<&str> = required.iter().map(String::as_str).collect();
        let unnamed = if format == Format::PeTrack { &PETRACK_COLUMNS[..] } else { &[] };
        let origin = path.display().to_string();
        let table = Table::with_default_columns(file, &origin, &required, unnamed)?;

        let mut columns = [None; FIELD_COUNT];
        let mut stated = Stated {
            is_ours: table.optional_column(Field::Id.own_name())?.is_some(),
            unit: unit_in_comments(&table, format == Format::PeTrack)?,
            mentioned_unit: unit_in_comments(&table, true).unwrap_or_default(),
            fps: fps_in_comments(&table)?,
            ..Stated::default()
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

/// From a comment such as `unit: cm` or, with `in_prose`, `X, Y, Z: coordinates (in metres)`.
/// Whole words only, so that `in ms` is not metres.
fn unit_in_comments(table: &Table, in_prose: bool) -> Result<Option<Unit>, TableError> {
    let units = table.preamble().iter().flat_map(|line| {
        let line = line.to_lowercase();
        let words: Vec<&str> = line
            .split(|c: char| !c.is_alphanumeric() && c != '/')
            .filter(|w| !w.is_empty())
            .collect();
        let is_subject = |pair: &[&str]| {
            matches!(
                pair,
                ["x", "y" | "in" | "and"]
                    | ["coordinates" | "position" | "positions" | "unit" | "units", _]
            )
        };
        let is_about_position = in_prose && words.windows(2).any(is_subject);
        let leads =
            |word: &str| matches!(word, "unit" | "units") || (word == "in" && is_about_position);
        let named = words.windows(2).filter(|pair| leads(pair[0])).map(|pair| pair[1]);
        let headed = words.iter().filter_map(|word| word.strip_prefix("x/"));
        named.chain(headed).filter_map(|word| word.parse().ok()).collect::<Vec<Unit>>()
    });
    the_only(table, "unit", units)
}

/// From a comment such as `framerate: 25 fps` or `fps = 25`. The number must follow directly.
fn fps_in_comments(table: &Table) -> Result<Option<f64>, TableError> {
    let number = |word: &str| {
        let digits = word.trim_end_matches("fps").trim_end_matches("hz");
        digits.trim_end_matches([',', '.']).replace(',', ".").parse::<f64>().ok()
    };
    let rates = table.preamble().iter().filter_map(|line| {
        let line = line
            .to_lowercase()
            .replace("frame rate", "framerate")
            .replace("frame_rate", "framerate");
        let words = line.split(|c: char| !c.is_alphanumeric() && !".,-".contains(c));
        let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
        let at = words.iter().position(|word| matches!(*word, "framerate" | "fps"))?;
        if words[at] == "fps" && words[..at].last().is_some_and(|before| number(before).is_some()) {
            return None;
        }
        number(
            words[at + 1..]
                .iter()
                .find(|word| !matches!(**word, "fps" | "hz" | "in" | "of" | "is"))?,
        )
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
    fn text(&self, field: Field, text: &mut String) -> Result<(), DatasetError> {
        if let Some(column) = self.filled(field) {
            text.push_str(&self.row.text(column)?);
        }
        Ok(())
    }

    fn error(&self, cause: String) -> DatasetError {
        self.row.error(cause).into()
    }
}
