use std::fs::File;
use std::io;
use std::sync::Arc;

use parquet::basic::Compression;
use parquet::data_type::{BoolType, ByteArrayType, DataType, DoubleType, Int64Type};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter};
use parquet::schema::parser::parse_message_type;

use super::{VERSION, VERSION_KEY};
use crate::Row;

/// Times are UTC but carry no zone, so that pandas and DuckDB give the same values as for the CSV.
const SCHEMA: &str = "message trajectories {
    optional int64 time (timestamp(micros, false));
    optional int64 tracked_object;
    optional double x;
    optional double y;
    optional double x_sav;
    optional double y_sav;
    optional double vx_sav;
    optional double vy_sav;
    optional int64 frame;
    optional double height;
    optional binary route (string);
    optional boolean interpolated;
}";

/// About 30 MB while it is gathered.
const ROWS_IN_GROUP: usize = 1 << 18;

pub(crate) struct ParquetWriter {
    file: SerializedFileWriter<File>,
    time: Pending<Int64Type>,
    id: Pending<Int64Type>,
    planar: [Pending<DoubleType>; 6],
    frame: Pending<Int64Type>,
    height: Pending<DoubleType>,
    route: Pending<ByteArrayType>,
    interpolated: Pending<BoolType>,
}

impl ParquetWriter {
    pub(crate) fn new(file: File) -> io::Result<Self> {
        let version = KeyValue::new(VERSION_KEY.to_owned(), VERSION.to_owned());
        let properties = WriterProperties::builder()
            .set_compression(Compression::ZSTD(Default::default()))
            .set_key_value_metadata(Some(vec![version]));
        let schema = Arc::new(parse_message_type(SCHEMA)?);
        Ok(Self {
            file: SerializedFileWriter::new(file, schema, Arc::new(properties.build()))?,
            time: Pending::new(),
            id: Pending::new(),
            planar: std::array::from_fn(|_| Pending::new()),
            frame: Pending::new(),
            height: Pending::new(),
            route: Pending::new(),
            interpolated: Pending::new(),
        })
    }

    pub(crate) fn write(&mut self, row: &Row) -> io::Result<()> {
        self.time.push(row.time.map(|time| time.micros()));
        self.id.push(Some(row.id.cast_signed()));
        self.planar.iter_mut().zip(row.planar_values()).for_each(|(column, v)| column.push(v));
        self.frame.push(row.frame.map(u64::cast_signed));
        self.height.push(row.height_m);
        self.route.push((!row.route.is_empty()).then(|| row.route.into()));
        self.interpolated.push(row.interpolated);
        if self.id.is_filled.len() == ROWS_IN_GROUP {
            self.write_group()?;
        }
        Ok(())
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        if !self.id.is_filled.is_empty() {
            self.write_group()?;
        }
        self.file.close()?;
        Ok(())
    }

    fn write_group(&mut self) -> Result<()> {
        let mut group = self.file.next_row_group()?;
        self.time.write(&mut group)?;
        self.id.write(&mut group)?;
        self.planar.iter_mut().try_for_each(|column| column.write(&mut group))?;
        self.frame.write(&mut group)?;
        self.height.write(&mut group)?;
        self.route.write(&mut group)?;
        self.interpolated.write(&mut group)?;
        group.close().map(drop)
    }
}

/// One column of the row group being gathered.
struct Pending<T: DataType> {
    values: Vec<T::T>,
    is_filled: Vec<i16>,
}

impl<T: DataType> Pending<T> {
    fn new() -> Self {
        Self { values: Vec::new(), is_filled: Vec::new() }
    }

    fn push(&mut self, value: Option<T::T>) {
        self.is_filled.push(value.is_some().into());
        self.values.extend(value);
    }

    fn write(&mut self, group: &mut SerializedRowGroupWriter<File>) -> Result<()> {
        let next = group.next_column()?;
        let mut column = next.ok_or(ParquetError::General("the schema is too short".into()))?;
        column.typed::<T>().write_batch(&self.values, Some(&self.is_filled), None)?;
        self.values.clear();
        self.is_filled.clear();
        column.close()
    }
}
