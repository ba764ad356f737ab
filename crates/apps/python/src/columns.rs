//! Arrow columns, built a value at a time.

use std::collections::TryReserveError;
use std::sync::Arc;

use arrow_array::builder::BooleanBuilder;
use arrow_array::{
    ArrayRef, BooleanArray, Float64Array, Int64Array, LargeStringArray, TimestampMicrosecondArray,
};
use arrow_buffer::OffsetBuffer;
use pedway_core::Timestamp;
use pedway_dataset::{CSV_HEADER, Row};
use pedway_jobs::model::{self, Cell};

use crate::arrow::Table;
use crate::failure::Failure;
use crate::prefault;

/// The columns of `trajectories.csv`. Each is one block of memory, in which a number that is missing
/// is NaN, so that pandas can take it as it is.
#[derive(Default)]
pub(crate) struct TrajectoryColumns {
    time_micros: Vec<i64>,
    id: Vec<i64>,
    planar: [[Vec<f64>; 2]; 3],
    frame: Vec<i64>,
    height_m: Vec<f64>,
    /// The names end to end, where each row's begins, and whether it has one.
    routes: Vec<u8>,
    route_starts: Vec<i64>,
    has_route: BooleanBuilder,
    interpolated: BooleanBuilder,
}

impl TrajectoryColumns {
    pub(crate) fn len(&self) -> usize {
        self.id.len()
    }

    /// Makes room for so many more rows. Running out of memory in a `push` would end the interpreter.
    pub(crate) fn reserve(&mut self, rows: usize) -> Result<(), TryReserveError> {
        let bytes_per_row = self.routes.len().div_ceil(self.len().max(1));
        let wholes = [&mut self.time_micros, &mut self.id, &mut self.frame, &mut self.route_starts];
        wholes.into_iter().try_for_each(|column| prefault::reserve(column, rows))?;
        let mut decimals = self.planar.iter_mut().flatten().chain([&mut self.height_m]);
        decimals.try_for_each(|column| prefault::reserve(column, rows))?;
        prefault::reserve(&mut self.routes, bytes_per_row * rows)
    }

    /// Takes a row of a [`pedway_dataset::Completed`] dataset.
    #[inline]
    pub(crate) fn push(&mut self, row: &Row) {
        // NumPy reads this as "not a time".
        self.time_micros.push(row.time.map_or(i64::MIN, Timestamp::micros));
        self.id.push(row.id.cast_signed());
        let pairs = [Some(row.position_m), row.smoothed_m, row.velocity_m_per_s];
        for ([xs, ys], pair) in self.planar.iter_mut().zip(pairs) {
            let [x, y] = pair.unwrap_or([f64::NAN; 2]);
            xs.push(x);
            ys.push(y);
        }
        self.frame.push(row.frame.expect("a completed row has a frame").cast_signed());
        self.height_m.push(row.height_m.unwrap_or(f64::NAN));
        self.route_starts.push(self.routes.len() as i64);
        self.routes.extend_from_slice(row.route.as_bytes());
        self.has_route.append_value(!row.route.is_empty());
        self.interpolated.append_option(row.interpolated);
    }

    pub(crate) fn finish(mut self) -> Result<Table, Failure> {
        let whole = |values| Arc::new(Int64Array::from(values)) as ArrayRef;
        let decimal = |values| Arc::new(Float64Array::from(values)) as ArrayRef;
        let time = Arc::new(TimestampMicrosecondArray::from(self.time_micros));
        let mut columns = vec![time as ArrayRef, whole(self.id)];
        columns.extend(self.planar.into_iter().flatten().map(decimal));
        columns.extend([whole(self.frame), decimal(self.height_m)]);
        self.route_starts.push(self.routes.len() as i64);
        let starts = OffsetBuffer::new(self.route_starts.into());
        let gaps = self.has_route.finish().into_parts().0.into();
        let routes = LargeStringArray::try_new(starts, self.routes.into(), Some(gaps));
        columns.push(Arc::new(routes.map_err(Failure::new)?));
        columns.push(Arc::new(self.interpolated.finish()));
        Table::new(CSV_HEADER.split(',').zip(columns))
    }
}

/// A table of the model's `rows`, which all have the same columns.
pub(crate) fn table_of_rows(rows: &[model::Row]) -> Result<Table, Failure> {
    let names = rows.iter().take(1).flatten().map(|(name, _)| name);
    let columns = (0..).map(|place| column_of_cells(rows.iter().map(move |row| &row[place].1)));
    Table::new(names.zip(columns))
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
