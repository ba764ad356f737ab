use std::fmt::Display;
use std::fs::File;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use parquet::basic::{ConvertedType, LogicalType, TimeUnit};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::{ByteArray, DataType};
use parquet::errors::ParquetError;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::schema::types::ColumnDescriptor;
use pedway_core::Timestamp;

use super::{VERSION, VERSION_KEY};
use crate::DatasetError;
use crate::field::{Cells, FIELD_COUNT, Field};
use crate::reader::Stated;

const ROWS_IN_BATCH: usize = 4096;

/// Other programs choose other types: pandas keeps the times of a CSV as text, and turns whole
/// numbers into floats.
#[derive(Clone, Debug)]
enum Value {
    Null,
    Integer(i64),
    Float(f64),
    Text(ByteArray),
}

struct Column {
    index: usize,
    reader: Option<ColumnReader>,
    batch: Vec<Value>,
}

pub(crate) struct ParquetFile {
    file: SerializedFileReader<File>,
    path: PathBuf,
    columns: [Option<Column>; FIELD_COUNT],
    time_unit: Option<TimeUnit>,
    next_group: usize,
    batch_rows: usize,
    /// The current row: within the batch from 0, and within the file from 1.
    at: usize,
    row: u64,
}

impl ParquetFile {
    pub(crate) fn open(file: File, path: &Path) -> Result<(Self, Stated), DatasetError> {
        let refuse = |cause: String| DatasetError::in_file(path, cause);
        let file = guarded(path, || SerializedFileReader::new(file))?;
        let metadata = file.metadata().file_metadata();
        let version =
            metadata.key_value_metadata().into_iter().flatten().find(|e| e.key == VERSION_KEY);
        if let Some(version) = version.and_then(|e| e.value.as_deref()).filter(|&v| v != VERSION) {
            return Err(refuse(format!("has dataset format {version:?}; upgrade pedway")));
        }

        let schema = metadata.schema_descr().columns();
        let find =
            |name: &str| schema.iter().position(|c| c.path().string().eq_ignore_ascii_case(name));
        let found = Field::NAMED.map(|(_, names)| names.split('|').find_map(find));
        let when = if found[Field::Frame as usize].is_some() { Field::Frame } else { Field::Time };
        let required = [Field::Id, when, Field::X, Field::Y];
        if let Some(field) = required.into_iter().find(|&field| found[field as usize].is_none()) {
            return Err(refuse(format!("has no column `{}`; add or rename it", field.own_name())));
        }
        if let Some(odd) = found.iter().flatten().map(|&i| &schema[i]).find(|c| !is_plain(c)) {
            return Err(refuse(format!("column `{}` is a list or a decimal; cast it", odd.name())));
        }

        let stated = Stated {
            has: found.map(|index| index.is_some()),
            is_ours: find(Field::Id.own_name()).is_some(),
            ..Stated::default()
        };
        let time_unit = found[Field::Time as usize].and_then(|index| time_unit(&schema[index]));
        let columns =
            found.map(|i| i.map(|index| Column { index, reader: None, batch: Vec::new() }));
        let path = path.to_owned();
        Ok((
            Self { file, path, columns, time_unit, next_group: 0, batch_rows: 0, at: 0, row: 0 },
            stated,
        ))
    }

    pub(crate) fn next_cells(&mut self) -> Result<Option<&Self>, DatasetError> {
        self.at += 1;
        if self.at >= self.batch_rows {
            self.at = 0;
            self.batch_rows = guarded(&self.path.clone(), || self.read_batch())?;
        }
        self.row += 1;
        Ok((self.batch_rows > 0).then_some(self))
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
                column.reader = Some(group.get_column_reader(column.index)?);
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

    fn text<'a>(&self, field: Field, bytes: &'a ByteArray) -> Result<&'a str, DatasetError> {
        bytes.as_utf8().or_else(|_| self.wrong(field, "UTF-8"))
    }
}

/// The library panics on some damaged files.
fn guarded<T>(
    path: &Path,
    read: impl FnOnce() -> Result<T, ParquetError>,
) -> Result<T, DatasetError> {
    let cause = match catch_unwind(AssertUnwindSafe(read)) {
        Ok(Ok(value)) => return Ok(value),
        Ok(Err(error)) => error.to_string(),
        Err(_) => "it is damaged".to_owned(),
    };
    let remedy = "write it again, uncompressed or with snappy or zstd";
    Err(DatasetError::in_file(path, format!("cannot be read as Parquet ({cause}); {remedy}")))
}

fn is_plain(column: &ColumnDescriptor) -> bool {
    column.max_rep_level() == 0 && column.converted_type() != ConvertedType::DECIMAL
}

fn time_unit(column: &ColumnDescriptor) -> Option<TimeUnit> {
    match (column.logical_type_ref(), column.converted_type()) {
        (Some(LogicalType::Timestamp(timestamp)), _) => Some(timestamp.unit),
        (_, ConvertedType::TIMESTAMP_MILLIS) => Some(TimeUnit::MILLIS),
        (_, ConvertedType::TIMESTAMP_MICROS) => Some(TimeUnit::MICROS),
        _ => None,
    }
}

impl Column {
    fn read_batch(&mut self) -> Result<usize, ParquetError> {
        let batch = &mut self.batch;
        batch.clear();
        match &mut self.reader {
            None => {}
            Some(ColumnReader::BoolColumnReader(r)) => {
                fill(r, batch, |v| Value::Integer(v.into()))?
            }
            Some(ColumnReader::Int32ColumnReader(r)) => {
                fill(r, batch, |v| Value::Integer(v.into()))?
            }
            Some(ColumnReader::Int64ColumnReader(r)) => fill(r, batch, Value::Integer)?,
            Some(ColumnReader::FloatColumnReader(r)) => fill(r, batch, |v| Value::Float(v.into()))?,
            Some(ColumnReader::DoubleColumnReader(r)) => fill(r, batch, Value::Float)?,
            Some(ColumnReader::ByteArrayColumnReader(r)) => fill(r, batch, Value::Text)?,
            Some(_) => return Err(ParquetError::NYI("INT96 and fixed-length columns".into())),
        }
        Ok(batch.len())
    }
}

fn fill<T: DataType>(
    reader: &mut ColumnReaderImpl<T>,
    batch: &mut Vec<Value>,
    wrap: impl Fn(T::T) -> Value,
) -> Result<(), ParquetError> {
    let (mut is_filled, mut values) = (Vec::new(), Vec::new());
    let (rows, ..) = reader.read_records(ROWS_IN_BATCH, Some(&mut is_filled), None, &mut values)?;
    let mut values = values.into_iter().map(wrap);
    batch.extend((0..rows).map(|row| match is_filled.get(row) {
        Some(0) => Value::Null,
        _ => values.next().unwrap_or(Value::Null),
    }));
    Ok(())
}

impl Cells for ParquetFile {
    fn has(&self, field: Field) -> bool {
        self.columns[field as usize].is_some()
    }

    fn number(&self, field: Field) -> Result<Option<f64>, DatasetError> {
        match *self.value(field) {
            Value::Null => Ok(None),
            Value::Integer(value) => Ok(Some(value as f64)),
            Value::Float(value) => Ok((!value.is_nan()).then_some(value)),
            Value::Text(_) => self.wrong(field, "a number"),
        }
    }

    fn count(&self, field: Field) -> Result<Option<u64>, DatasetError> {
        match *self.value(field) {
            Value::Null => Ok(None),
            Value::Integer(value @ 0..) => Ok(Some(value.cast_unsigned())),
            Value::Float(value @ 0.0..1e15) if value.fract() == 0.0 => Ok(Some(value as u64)),
            _ => self.wrong(field, "a whole number from 0"),
        }
    }

    fn time(&self) -> Result<Option<Timestamp>, DatasetError> {
        let micros = match (self.value(Field::Time), self.time_unit) {
            (Value::Null, _) => return Ok(None),
            (Value::Integer(millis), Some(TimeUnit::MILLIS)) => millis.saturating_mul(1000),
            (Value::Integer(micros), Some(TimeUnit::MICROS)) => *micros,
            (Value::Integer(nanos), Some(TimeUnit::NANOS)) => nanos / 1000,
            (Value::Text(bytes), _) => {
                let text = self.text(Field::Time, bytes)?;
                let time = pedway_table::parse_time(text);
                time.map_err(|cause| self.row_error(format!("{text:?} {cause}")))?.micros()
            }
            _ => return self.wrong(Field::Time, "a timestamp"),
        };
        Ok(Some(Timestamp::from_micros(micros)))
    }

    fn interpolated(&self) -> Result<Option<bool>, DatasetError> {
        Ok(self.number(Field::Interpolated)?.map(|flag| flag != 0.0))
    }

    fn route(&self, route: &mut String) -> Result<(), DatasetError> {
        match self.value(Field::Route) {
            Value::Text(bytes) => route.push_str(self.text(Field::Route, bytes)?),
            _ => route.extend(self.number(Field::Route)?.map(|number| number.to_string())),
        }
        Ok(())
    }

    fn error(&self, cause: String) -> DatasetError {
        self.row_error(cause)
    }
}
