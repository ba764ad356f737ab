//! Arrow columns, built a value at a time.

use std::sync::Arc;

use arrow_array::builder::{
    ArrayBuilder, BooleanBuilder, Float64Builder, Int64Builder, LargeStringBuilder,
    TimestampMicrosecondBuilder,
};
use arrow_array::{
    ArrayRef, BooleanArray, Float64Array, Int64Array, LargeStringArray, RecordBatch,
};
use pedway_dataset::{CSV_HEADER, Row};
use pedway_jobs::model::{self, Cell};

use crate::arrow::Table;
use crate::failure::Failure;

/// Any column may have empty cells.
pub(crate) fn batch<N: AsRef<str>>(
    columns: impl IntoIterator<Item = (N, ArrayRef)>,
) -> Result<RecordBatch, Failure> {
    let nullable = columns.into_iter().map(|(name, column)| (name, column, true));
    RecordBatch::try_from_iter_with_nullable(nullable).map_err(Failure::new)
}

/// The columns of `trajectories.csv`, with the types that they have in Parquet.
pub(crate) struct TrajectoryColumns {
    time: TimestampMicrosecondBuilder,
    id: Int64Builder,
    planar: [Float64Builder; 6],
    frame: Int64Builder,
    height: Float64Builder,
    route: LargeStringBuilder,
    interpolated: BooleanBuilder,
}

impl TrajectoryColumns {
    pub(crate) fn with_capacity(rows: usize) -> Self {
        Self {
            time: TimestampMicrosecondBuilder::with_capacity(rows),
            id: Int64Builder::with_capacity(rows),
            planar: std::array::from_fn(|_| Float64Builder::with_capacity(rows)),
            frame: Int64Builder::with_capacity(rows),
            height: Float64Builder::with_capacity(rows),
            route: LargeStringBuilder::with_capacity(rows, rows),
            interpolated: BooleanBuilder::with_capacity(rows),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.id.len()
    }

    pub(crate) fn push(&mut self, row: &Row) {
        self.time.append_option(row.time.map(|time| time.micros()));
        self.id.append_value(row.id.cast_signed());
        let pairs = [Some(row.position_m), row.smoothed_m, row.velocity_m_per_s];
        for ([x, y], pair) in self.planar.as_chunks_mut().0.iter_mut().zip(pairs) {
            x.append_option(pair.map(|it| it[0]));
            y.append_option(pair.map(|it| it[1]));
        }
        self.frame.append_option(row.frame.map(u64::cast_signed));
        self.height.append_option(row.height_m);
        self.route.append_option(Some(row.route).filter(|route| !route.is_empty()));
        self.interpolated.append_option(row.interpolated);
    }

    pub(crate) fn finish(mut self) -> Result<RecordBatch, Failure> {
        let mut columns: Vec<&mut dyn ArrayBuilder> = vec![&mut self.time, &mut self.id];
        columns.extend(self.planar.iter_mut().map(|it| it as &mut dyn ArrayBuilder));
        columns.push(&mut self.frame);
        columns.push(&mut self.height);
        columns.push(&mut self.route);
        columns.push(&mut self.interpolated);
        batch(CSV_HEADER.split(',').zip(columns.into_iter().map(|it| it.finish())))
    }
}

/// A table of the model's `rows`, which all have the same columns.
pub(crate) fn table_of_rows(rows: &[model::Row]) -> Result<Table, Failure> {
    let names = rows.iter().take(1).flatten().map(|(name, _)| name);
    let columns = (0..).map(|place| column_of_cells(rows.iter().map(move |row| &row[place].1)));
    batch(names.zip(columns)).map(Table::from)
}

/// The first cell that has a value gives the type.
fn column_of_cells<'a>(cells: impl Iterator<Item = &'a Cell> + Clone) -> ArrayRef {
    match cells.clone().find(|cell| **cell != Cell::Empty) {
        Some(Cell::Count(_)) => Arc::new(Int64Array::from_iter(
            cells.map(|cell| if let Cell::Count(it) = cell { Some(*it as i64) } else { None }),
        )),
        Some(Cell::Flag(_)) => Arc::new(BooleanArray::from_iter(
            cells.map(|cell| if let Cell::Flag(it) = cell { Some(*it) } else { None }),
        )),
        Some(Cell::Text(_)) => Arc::new(LargeStringArray::from_iter(
            cells.map(|cell| if let Cell::Text(it) = cell { Some(it) } else { None }),
        )),
        _ => Arc::new(Float64Array::from_iter(
            cells.map(|cell| if let Cell::Decimal(it) = cell { Some(*it) } else { None }),
        )),
    }
}
