//! JuPedSim's SQLite files, or any with a table `trajectory_data`.

use std::fmt::Display;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use pedway_core::Timestamp;
use pedway_sqlite::{Database, Table, Value, has_unmerged_log, values};
use pedway_table::{Headings, TimeColumn};

use crate::field::{Cells, Content, Field};
use crate::layout::{Layout, Places};
use crate::metadata::Metadata;
use crate::{DatasetError, Input};

const DAMAGED: &str = "is damaged or was cut short; copy it again, once the simulation has ended";

pub(crate) struct JuPedSimFile {
    database: Database,
    table: Table,
    path: PathBuf,
    places: Places,
    times: TimeColumn,
    next_id: u64,
    /// The current row, counted from 1.
    row: u64,
}

impl JuPedSimFile {
    pub(crate) fn open(
        file: File,
        input: Input,
        content: Content,
    ) -> Result<(Self, Metadata), DatasetError> {
        let path = input.path;
        let refuse = |cause: &str| DatasetError::in_file(path, cause);
        let unreadable = |cause| DatasetError::unreadable(path, cause);
        if has_unmerged_log(path) {
            return Err(refuse("has its end in the -wal file; open it once with `sqlite3`"));
        }
        let database = Database::open(file).map_err(unreadable)?;
        let mut database =
            database.filter(|it| !it.is_cut_short()).ok_or_else(|| refuse(DAMAGED))?;
        let Some(table) = database.table("trajectory_data").map_err(unreadable)? else {
            return Err(refuse(match database.table("messages").map_err(unreadable)? {
                Some(_) => "is a recording; for the trajectories in it, use `pedway replay`",
                None => "is an SQLite file without JuPedSim's table `trajectory_data`",
            }));
        };
        let headings = Headings::new(table.columns());
        let (layout, places) = Layout::fitting(&headings, content, input.columns)
            .map_err(|cause| input.unknown_columns(cause))?;
        let fps = stated_fps(&mut database).map_err(unreadable)?;
        let mut stated = Metadata { fps, ..Metadata::default() };
        stated.note_columns(layout, &places, &headings).map_err(|cause| refuse(&cause))?;
        let (path, times) = (Path::to_owned(path), TimeColumn::new(None));
        Ok((Self { database, table, path, places, times, next_id: 0, row: 0 }, stated))
    }

    pub(crate) fn next_cells(&mut self) -> Result<Option<&Self>, DatasetError> {
        let found = self.database.find_row(&self.table, self.next_id);
        let found = found.map_err(|cause| DatasetError::unreadable(&self.path, cause))?;
        if self.database.take_damage().is_some() {
            return Err(DatasetError::in_file(&self.path, DAMAGED));
        }
        let Some(id) = found else { return Ok(None) };
        (self.next_id, self.row) = (id + 1, self.row + 1);
        Ok(Some(self))
    }

    pub(crate) fn row_error(&self, cause: impl Display) -> DatasetError {
        DatasetError::at_row(&self.path, self.row, cause)
    }

    fn value(&self, field: Field) -> Value<'_> {
        let value = self.places[field as usize].and_then(|it| values(self.database.row()).nth(it));
        value.unwrap_or(Value::Null)
    }
}

/// The `fps` among the keys and values of the table `metadata`.
fn stated_fps(database: &mut Database) -> io::Result<Option<f64>> {
    let (Some(table), mut next) = (database.table("metadata")?, 0) else { return Ok(None) };
    while let Some(id) = database.find_row(&table, next)? {
        let mut row = values(database.row());
        if row.next() == Some(Value::Text(b"fps")) {
            return Ok(row.next().and_then(number));
        }
        next = id + 1;
    }
    Ok(None)
}

fn number(value: Value) -> Option<f64> {
    match value {
        Value::Integer(whole) => Some(whole as f64),
        Value::Real(real) => Some(real),
        Value::Text(text) => str::from_utf8(text).ok()?.trim().parse().ok(),
        Value::Null | Value::Blob(_) => None,
    }
}

impl Cells for JuPedSimFile {
    fn has(&self, field: Field) -> bool {
        self.places[field as usize].is_some()
    }

    fn number(&self, field: Field) -> Result<Option<f64>, DatasetError> {
        match self.value(field) {
            Value::Null => Ok(None),
            value => number(value).map(Some).ok_or_else(|| self.not_a(field, "number")),
        }
    }

    fn count(&self, field: Field) -> Result<Option<u64>, DatasetError> {
        match self.value(field) {
            Value::Null => Ok(None),
            Value::Integer(whole @ 0..) => Ok(Some(whole.cast_unsigned())),
            _ => Err(self.not_a(field, "whole number from 0")),
        }
    }

    fn time(&self) -> Result<Option<Timestamp>, DatasetError> {
        let time = self.number(Field::Time)?.map(|count| self.times.number(count));
        time.transpose().map_err(|cause| self.row_error(format!("`time` {cause}")))
    }

    fn interpolated(&self) -> Result<Option<bool>, DatasetError> {
        Ok(self.number(Field::Interpolated)?.map(|flag| flag != 0.0))
    }

    fn text(&self, field: Field, text: &mut String) -> Result<(), DatasetError> {
        match self.value(field) {
            Value::Text(bytes) => text.push_str(&String::from_utf8_lossy(bytes)),
            _ => text.extend(self.number(field)?.map(|number| number.to_string())),
        }
        Ok(())
    }

    fn error(&self, cause: String) -> DatasetError {
        self.row_error(cause)
    }
}
