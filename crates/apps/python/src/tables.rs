//! Trajectories in any format, and the other tables that pedway writes.

use std::path::{Path, PathBuf};

use arrow_array::ArrayRef;
use arrow_array::builder::{
    ArrayBuilder, BooleanBuilder, Float64Builder, Int64Builder, LargeStringBuilder,
    TimestampMicrosecondBuilder,
};
use pedway_core::diagnostics::error_message;
use pedway_dataset::Completed;
use pedway_jobs::{OnProgress, Progress, announce};
use pedway_store::RunFolder;
use pedway_table::{Row, TableError};
use pyo3::prelude::*;

use crate::arrow::Table;
use crate::call::{Watch, long};
use crate::columns::TrajectoryColumns;
use crate::failure::Failure;
use crate::options::ReadingOptions;

/// The pages for this many rows are still in the cache when they are filled.
const ROWS_AT_A_TIME: usize = 1 << 14;

const OUT_OF_MEMORY: &str = "the rows up to here fill the memory; read a part, such as one folder of a \
                             live run's hours/, or use `measure`, which holds no rows";

/// These hold names and words, even where a route is called `1`.
const TEXT_COLUMNS: &[&str] = &[
    "began",
    "day",
    "destination",
    "direction",
    "ended",
    "hour",
    "kind",
    "line",
    "name",
    "origin",
    "path",
    "policy",
    "route",
    "series",
    "stream",
    "suspect",
    "timezone",
    "view",
    "zone",
];
const TIME_COLUMNS: &[&str] = &["time", "first_time", "last_time"];
const FLAG_COLUMNS: &[&str] =
    &["counterflow", "cut_short", "in_reference_area", "left_out", "turned_back"];

/// Also gives the frame rate, or else why there is none.
#[pyfunction]
pub(crate) fn read_trajectories(
    watch: Watch,
    path: PathBuf,
    reading: ReadingOptions,
) -> PyResult<(Table, Option<f64>, Option<String>)> {
    let reading = reading.parse()?;
    long(watch, vec![path.clone()], move |on_progress| {
        let input = reading.input(&path);
        announce(input);
        on_progress(Progress::rows(0));
        let dataset = Completed::open(input)?;
        let mut columns = TrajectoryColumns::default();
        dataset.visit(|row| {
            if columns.len() > 0 && columns.len().is_multiple_of(ROWS_AT_A_TIME) {
                columns.reserve(ROWS_AT_A_TIME).map_err(|_| OUT_OF_MEMORY)?;
                on_progress(Progress::rows(columns.len() as u64));
            }
            columns.push(row);
            Ok(())
        })?;
        let (table, fps) = (columns.finish()?, dataset.fps());
        Ok((table, fps.as_ref().ok().copied(), fps.err().map(|cause| error_message(&cause))))
    })
}

/// The table in the files called `name` of a run's folder, one for each period, or of a report's.
#[pyfunction]
pub(crate) fn read_table(watch: Watch, folder: PathBuf, name: String) -> PyResult<Vec<Table>> {
    long(watch, vec![folder.join(&name)], move |on_progress| {
        let run = RunFolder::open(&folder).ok();
        let files = run.as_ref().map(|run| run.files(&name)).filter(|files| !files.is_empty());
        let mut rows = 0;
        let tables = (files.unwrap_or_else(|| vec![folder.join(&name)]).iter())
            .map(|file| read_file(file, &mut rows, on_progress))
            .collect::<Result<_, _>>()?;
        run.iter().try_for_each(RunFolder::check_unchanged)?;
        Ok(tables)
    })
}

fn read_file(file: &Path, rows: &mut u64, on_progress: OnProgress) -> Result<Table, Failure> {
    let mut table = pedway_table::Table::open(file, &[]).map_err(Failure::new)?;
    let headings = table.headings();
    let places = (0..).map_while(|place| Some(table.column_at(place)?.0));
    let mut columns: Vec<_> = places.zip(headings.written().map(Column::named)).collect();
    while let Some(row) = table.next_row().map_err(Failure::new)? {
        for (place, column) in &mut columns {
            column.push(row, *place).map_err(Failure::new)?;
        }
        *rows += 1;
        on_progress(Progress::rows(*rows));
    }
    let names = headings.written().map(pedway_table::text_of_cell);
    Table::new(names.zip(columns.into_iter().map(|(_, column)| column.finish())))
}

enum Column {
    Text(LargeStringBuilder),
    Time(TimestampMicrosecondBuilder),
    Flag(BooleanBuilder),
    /// Numbers are whole until one is written with decimals.
    Whole(Int64Builder),
    Decimal(Float64Builder),
}

impl Column {
    fn named(name: &str) -> Self {
        match name {
            _ if TEXT_COLUMNS.contains(&name) => Self::Text(Default::default()),
            _ if TIME_COLUMNS.contains(&name) => Self::Time(Default::default()),
            _ if FLAG_COLUMNS.contains(&name) => Self::Flag(Default::default()),
            _ => Self::Whole(Default::default()),
        }
    }

    fn push(&mut self, row: Row, place: pedway_table::Column) -> Result<(), TableError> {
        match self {
            Self::Text(texts) => {
                texts.append_option(Some(row.text(place)?).filter(|it| !it.is_empty()))
            }
            Self::Time(times) if row.is_missing(place) => times.append_null(),
            Self::Time(times) => times.append_value(row.time(place)?.micros()),
            Self::Flag(flags) if row.is_missing(place) => flags.append_null(),
            Self::Flag(flags) => flags.append_value(row.flag(place)?),
            Self::Decimal(numbers) => numbers.append_option(row.optional_number(Some(place))?),
            Self::Whole(numbers) if row.is_missing(place) => numbers.append_null(),
            Self::Whole(numbers) => match row.text(place)?.parse() {
                Ok(whole) => numbers.append_value(whole),
                Err(_) => {
                    let mut decimals = Float64Builder::new();
                    decimals.extend(numbers.finish().iter().map(|it| it.map(|it| it as f64)));
                    *self = Self::Decimal(decimals);
                    self.push(row, place)?;
                }
            },
        }
        Ok(())
    }

    fn finish(self) -> ArrayRef {
        match self {
            Self::Text(mut it) => ArrayBuilder::finish(&mut it),
            Self::Time(mut it) => ArrayBuilder::finish(&mut it),
            Self::Flag(mut it) => ArrayBuilder::finish(&mut it),
            Self::Whole(mut it) => ArrayBuilder::finish(&mut it),
            Self::Decimal(mut it) => ArrayBuilder::finish(&mut it),
        }
    }
}
