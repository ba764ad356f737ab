//! One column of any type that a dataframe library writes, as values of a few kinds.

use parquet::basic::{ConvertedType, LogicalType, TimeUnit};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::{ByteArray, DataType};
use parquet::errors::ParquetError;
use parquet::schema::types::ColumnDescriptor;
use pedway_core::Timestamp;

const ROWS_IN_BATCH: usize = 4096;

/// pandas keeps the times of a CSV as text, and turns whole numbers into floats.
#[derive(Clone, Debug)]
pub(super) enum Value {
    Null,
    Integer(i64),
    Float(f64),
    Time(Timestamp),
    Text(ByteArray),
}

/// What the schema says that the stored numbers are.
#[derive(Clone, Copy)]
enum Meaning {
    Plain,
    Unsigned,
    /// So many to one.
    Decimal(f64),
    Time(TimeUnit),
}

pub(super) struct Column {
    pub(super) index: usize,
    pub(super) reader: Option<ColumnReader>,
    pub(super) batch: Vec<Value>,
    meaning: Meaning,
}

impl Column {
    pub(super) fn new(index: usize, schema: &ColumnDescriptor) -> Self {
        let meaning = match (schema.logical_type_ref(), schema.converted_type()) {
            (Some(LogicalType::Timestamp(timestamp)), _) => Meaning::Time(timestamp.unit),
            (_, ConvertedType::TIMESTAMP_MILLIS) => Meaning::Time(TimeUnit::MILLIS),
            (_, ConvertedType::TIMESTAMP_MICROS) => Meaning::Time(TimeUnit::MICROS),
            (_, ConvertedType::DECIMAL) => Meaning::Decimal(10f64.powi(schema.type_scale())),
            (_, ConvertedType::UINT_32) => Meaning::Unsigned,
            _ => Meaning::Plain,
        };
        Self { index, reader: None, batch: Vec::new(), meaning }
    }

    /// Gives the number of rows in it, which is 0 at the end of a row group.
    pub(super) fn read_batch(&mut self) -> Result<usize, ParquetError> {
        let (batch, meaning) = (&mut self.batch, self.meaning);
        batch.clear();
        let Some(reader) = &mut self.reader else { return Ok(0) };
        match reader {
            ColumnReader::BoolColumnReader(r) => fill(r, batch, |v| Value::Integer(v.into())),
            ColumnReader::Int32ColumnReader(r) => fill(r, batch, |v| match meaning {
                Meaning::Unsigned => Value::Integer(v.cast_unsigned().into()),
                _ => meaning.of_integer(v.into()),
            }),
            ColumnReader::Int64ColumnReader(r) => fill(r, batch, |v| meaning.of_integer(v)),
            ColumnReader::Int96ColumnReader(r) => {
                fill(r, batch, |v| Value::Time(Timestamp::from_micros(v.to_micros())))
            }
            ColumnReader::FloatColumnReader(r) => fill(r, batch, |v| Value::Float(v.into())),
            ColumnReader::DoubleColumnReader(r) => fill(r, batch, Value::Float),
            ColumnReader::ByteArrayColumnReader(r) => fill(r, batch, |v| meaning.of_bytes(v)),
            ColumnReader::FixedLenByteArrayColumnReader(r) => match meaning {
                Meaning::Decimal(_) => fill(r, batch, |v| meaning.of_bytes(v.into())),
                _ => Err(ParquetError::NYI("16-bit floats and UUIDs".into())),
            },
        }
    }
}

impl Meaning {
    fn of_integer(self, stored: i64) -> Value {
        let at = |micros| Value::Time(Timestamp::from_micros(micros));
        match self {
            Self::Plain | Self::Unsigned => Value::Integer(stored),
            Self::Decimal(per_one) => Value::Float(stored as f64 / per_one),
            Self::Time(TimeUnit::MILLIS) => at(stored.saturating_mul(1000)),
            Self::Time(TimeUnit::MICROS) => at(stored),
            Self::Time(TimeUnit::NANOS) => at(stored / 1000),
        }
    }

    fn of_bytes(self, stored: ByteArray) -> Value {
        let Self::Decimal(per_one) = self else { return Value::Text(stored) };
        // Big-endian two's complement, of any length.
        let sign = if stored.data().first().is_some_and(|&top| top >= 0x80) { -1.0 } else { 0.0 };
        let whole = stored.data().iter().fold(sign, |sum, &byte| sum * 256.0 + f64::from(byte));
        Value::Float(whole / per_one)
    }
}

fn fill<T: DataType>(
    reader: &mut ColumnReaderImpl<T>,
    batch: &mut Vec<Value>,
    wrap: impl Fn(T::T) -> Value,
) -> Result<usize, ParquetError> {
    let (mut is_filled, mut values) = (Vec::new(), Vec::new());
    let (rows, ..) = reader.read_records(ROWS_IN_BATCH, Some(&mut is_filled), None, &mut values)?;
    let mut values = values.into_iter().map(wrap);
    batch.extend((0..rows).map(|row| match is_filled.get(row) {
        Some(0) => Value::Null,
        _ => values.next().unwrap_or(Value::Null),
    }));
    Ok(rows)
}
