use std::fmt::Display;
use std::fs::File;
use std::path::PathBuf;

use parquet::column::reader::get_column_reader;
use parquet::data_type::ByteArray;
use parquet::errors::ParquetError;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::file::statistics::Statistics;
use pedway_core::Timestamp;
use pedway_table::{Headings, TimeColumn};

use super::column::{Column, Value};
use super::guard::guarded;
use super::pages::CheckedPages;
use super::{FPS_KEY, VERSION, VERSION_KEY};
use crate::field::{Cells, Content, FIELD_COUNT, Field};
use crate::layout::Layout;
use crate::metadata::Metadata;
use crate::{DatasetError, Input};

pub(crate) struct ParquetFile {
    file: SerializedFileReader<File>,
    path: PathBuf,
    columns: [Option<Column>; FIELD_COUNT],
    times: TimeColumn,
    next_group: usize,
    batch_rows: usize,
    /// The current row: within the batch from 0, and within the file from 1.
    at: usize,
    row: u64,
}

impl ParquetFile {
    pub(crate) fn open(
        file: File,
        input: Input,
        content: Content,
    ) -> Result<(Self, Metadata), DatasetError> {
        let path = input.path;
        let refuse = |cause: String| DatasetError::in_file(path, cause);
        let file = guarded(path, || SerializedFileReader::new(file))?;
        let metadata = file.metadata().file_metadata();
        let value_of = |key| {
            let mut entries = metadata.key_value_metadata().into_iter().flatten();
            entries.find(|entry| entry.key == key)?.value.as_deref()
        };
        if let Some(version) = value_of(VERSION_KEY).filter(|&version| version != VERSION) {
            return Err(refuse(format!("has dataset format {version:?}; upgrade pedway")));
        }

        let schema = metadata.schema_descr().columns();
        let headings = Headings::new(schema.iter().map(|column| column.path().string()));
        let (layout, places) = Layout::fitting(&headings, content, input.columns)
            .map_err(|cause| input.unknown_columns(cause))?;
        let not_a_rate = |_| refuse(format!("its `{FPS_KEY}` is no number; correct it"));
        let fps = value_of(FPS_KEY).map(str::parse).transpose().map_err(not_a_rate)?;
        let mut stated = Metadata { fps, ..Metadata::default() };
        stated.note_columns(layout, &places, &headings).map_err(refuse)?;
        if let Some(list) = places.iter().flatten().find(|&&it| schema[it].max_rep_level() > 0) {
            return Err(refuse(format!("column `{}` is a list; unnest it", schema[*list].path())));
        }
        let mut columns = places.map(|place| place.map(|it| Column::new(it, &schema[it])));
        if places[Field::Id as usize].is_some_and(|place| has_only_missing_ids(&file, place)) {
            content.allow_no_ids(path)?;
            (columns[Field::Id as usize], stated.has[Field::Id as usize]) = (None, false);
        }
        let times =
            TimeColumn::new(places[Field::Time as usize].and_then(|it| headings.unit_at(it)?));
        let path = path.to_owned();
        Ok((
            Self { file, path, columns, times, next_group: 0, batch_rows: 0, at: 0, row: 0 },
            stated,
        ))
    }

    pub(crate) fn next_cells(&mut self) -> Result<Option<&Self>, DatasetError> {
        self.at += 1;
        if self.at >= self.batch_rows {
            pedway_core::cancel::checkpoint();
            self.at = 0;
            self.batch_rows = guarded(&self.path.clone(), || self.read_batch())?;
        }
        self.row += 1;
        Ok((self.batch_rows > 0).then_some(self))
    }

    pub(crate) fn rows(&self) -> Option<u64> {
        self.file.metadata().file_metadata().num_rows().try_into().ok()
    }

    pub(crate) fn row_error(&self, cause: impl Display) -> DatasetError {
        DatasetError::at_row(&self.path, self.row, cause)
    }

    fn read_batch(&mut self) -> Result<usize, ParquetError> {
        loop {
            let columns = self.columns.iter_mut().flatten();
            let counts = columns.map(Column::read_batch).collect::<Result<Vec<_>, _>>()?;
            if counts.iter().any(|&count| count != counts[0]) {
                return Err(ParquetError::General("its columns differ in length".into()));
            }
            if counts[0] > 0 || self.next_group == self.file.num_row_groups() {
                return Ok(counts[0]);
            }
            let group = self.file.get_row_group(self.next_group)?;
            for column in self.columns.iter_mut().flatten() {
                let schema = group.metadata().column(column.index).column_descr_ptr();
                let pages = group.get_column_page_reader(column.index)?;
                let pages = CheckedPages { pages, is_nullable: schema.max_def_level() > 0 };
                column.reader = Some(get_column_reader(schema, Box::new(pages)));
            }
            self.next_group += 1;
        }
    }

    fn value(&self, field: Field) -> &Value {
        self.columns[field as usize].as_ref().map_or(&Value::Null, |column| &column.batch[self.at])
    }

    fn wrong<T>(&self, field: Field, expected: &str) -> Result<T, DatasetError> {
        Err(self.row_error(format!("`{}` is not {expected}; correct it", field.own_name())))
    }

    fn utf8<'a>(&self, field: Field, bytes: &'a ByteArray) -> Result<&'a str, DatasetError> {
        bytes.as_utf8().or_else(|_| self.wrong(field, "UTF-8"))
    }
}

/// MOTChallenge gives the id -1 to every row of a file without identities.
fn has_only_missing_ids(file: &SerializedFileReader<File>, place: usize) -> bool {
    let first_group = file.metadata().row_groups().first();
    match first_group.and_then(|group| group.columns().get(place)?.statistics()) {
        Some(Statistics::Int32(ids)) => ids.max_opt() == Some(&-1),
        Some(Statistics::Int64(ids)) => ids.max_opt() == Some(&-1),
        _ => false,
    }
}

impl Cells for ParquetFile {
    fn has(&self, field: Field) -> bool {
        self.columns[field as usize].is_some()
    }

    fn number(&self, field: Field) -> Result<Option<f64>, DatasetError> {
        let number = match self.value(field) {
            Value::Null => return Ok(None),
            Value::Integer(value) => Some(*value as f64),
            Value::Float(value) => Some(*value),
            Value::Text(bytes) => self.utf8(field, bytes)?.trim().parse().ok(),
            Value::Time(_) => None,
        };
        number.map_or_else(|| self.wrong(field, "a number"), |it| Ok((!it.is_nan()).then_some(it)))
    }

    fn count(&self, field: Field) -> Result<Option<u64>, DatasetError> {
        if let Value::Integer(value @ 0..) = *self.value(field) {
            return Ok(Some(value.cast_unsigned()));
        }
        match self.number(field) {
            Ok(None) => Ok(None),
            Ok(Some(value @ 0.0..1e15)) if value.fract() == 0.0 => Ok(Some(value as u64)),
            _ => self.wrong(field, "a whole number from 0"),
        }
    }

    fn time(&self) -> Result<Option<Timestamp>, DatasetError> {
        let time = match self.value(Field::Time) {
            Value::Null => return Ok(None),
            Value::Time(time) => Ok(*time),
            // pandas stores a duration so, and its unit where only Arrow can read it.
            Value::Integer(..100_000_000) if !self.times.has_unit() => {
                let cause = "`time` counts in no stated unit; name it as in `time (ms)`";
                return Err(self.row_error(cause));
            }
            Value::Integer(count) => self.times.number(*count as f64),
            Value::Float(count) => self.times.number(*count),
            Value::Text(bytes) => self.times.text(self.utf8(Field::Time, bytes)?),
        };
        time.map(Some).map_err(|cause| self.row_error(format!("`time` {cause}")))
    }

    fn interpolated(&self) -> Result<Option<bool>, DatasetError> {
        Ok(self.number(Field::Interpolated)?.map(|flag| flag != 0.0))
    }

    fn text(&self, field: Field, text: &mut String) -> Result<(), DatasetError> {
        match self.value(field) {
            Value::Text(bytes) => text.push_str(self.utf8(field, bytes)?),
            _ => text.extend(self.number(field)?.map(|number| number.to_string())),
        }
        Ok(())
    }

    fn error(&self, cause: String) -> DatasetError {
        self.row_error(cause)
    }
}
