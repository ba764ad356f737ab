//! Streaming the rows of a file in any format.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::field::{Cells, Content, FIELD_COUNT, Field, Scales};
use crate::parallel::{self, Outcome};
use crate::parquet::ParquetFile;
use crate::stated::Stated;
use crate::text::TextFile;
use crate::{DatasetError, Format, Points, ReadOptions, Row};

/// A file whose first this many rows have no velocity is taken to have none.
const ROWS_TO_SHOW_VELOCITY: usize = 100;

enum Source {
    Text(Box<TextFile>),
    Parquet(Box<ParquetFile>),
}

/// The rows of one file, in the file's order and in bounded memory.
pub struct Reader {
    source: Source,
    has: [bool; FIELD_COUNT],
    scales: Scales,
    route: String,
    kind: String,
}

/// A row with the columns that trajectories do not have.
pub(crate) struct WideRow<'a> {
    pub(crate) row: Row<'a>,
    pub(crate) kind: &'a str,
    pub(crate) score: Option<f64>,
}

impl Reader {
    /// Opens a file in the format that its extension names.
    pub fn open(path: &Path, options: ReadOptions) -> Result<Self, DatasetError> {
        Self::open_as(path, Content::Trajectories, options)
    }

    pub(crate) fn open_as(
        path: &Path,
        content: Content,
        options: ReadOptions,
    ) -> Result<Self, DatasetError> {
        let file = File::open(path).map_err(|cause| {
            DatasetError::in_file(path, format!("cannot be read: {cause}; check the path"))
        })?;
        let format = match content {
            // They may come through a pipe, and are never PeTrack's.
            Content::Detections if Format::of(path) != Some(Format::Parquet) => Format::Csv,
            _ => Format::required(path)?,
        };
        let (source, stated) = if format == Format::Parquet {
            let (file, stated) = ParquetFile::open(file, path, content)?;
            (Source::Parquet(Box::new(file)), stated)
        } else {
            let (file, stated) = TextFile::open(file, path, format, content)?;
            (Source::Text(Box::new(file)), stated)
        };
        Self::new(source, &stated, format, path, options)
    }

    /// For part of the file at `path`.
    pub(crate) fn of_csv(
        text: impl Read + Send + 'static,
        path: &Path,
        options: ReadOptions,
    ) -> Result<Self, DatasetError> {
        let (file, stated) = TextFile::open(text, path, Format::Csv, Content::Trajectories)?;
        Self::new(Source::Text(Box::new(file)), &stated, Format::Csv, path, options)
    }

    fn new(
        source: Source,
        stated: &Stated,
        format: Format,
        path: &Path,
        options: ReadOptions,
    ) -> Result<Self, DatasetError> {
        let scales = stated.scales(format, options).map_err(|e| DatasetError::in_file(path, e))?;
        Ok(Self { source, has: stated.has, scales, route: String::new(), kind: String::new() })
    }

    /// The next row. It has a time if the file has times, or frame numbers and a frame rate.
    #[inline]
    pub fn next_row(&mut self) -> Result<Option<Row<'_>>, DatasetError> {
        let (scales, route) = (&self.scales, &mut self.route);
        match &mut self.source {
            Source::Text(file) => file.next_cells()?.map(|c| scales.row(&c, route)).transpose(),
            Source::Parquet(file) => file.next_cells()?.map(|c| scales.row(c, route)).transpose(),
        }
    }

    pub(crate) fn next_wide_row(&mut self) -> Result<Option<WideRow<'_>>, DatasetError> {
        fn widened<'a>(
            cells: &impl Cells,
            scales: &Scales,
            [route, kind]: [&'a mut String; 2],
        ) -> Result<WideRow<'a>, DatasetError> {
            kind.clear();
            cells.text(Field::Kind, kind)?;
            Ok(WideRow { row: scales.row(cells, route)?, kind, score: cells.number(Field::Score)? })
        }
        let (scales, texts) = (&self.scales, [&mut self.route, &mut self.kind]);
        match &mut self.source {
            Source::Text(file) => {
                file.next_cells()?.map(|c| widened(&c, scales, texts)).transpose()
            }
            Source::Parquet(file) => {
                file.next_cells()?.map(|c| widened(c, scales, texts)).transpose()
            }
        }
    }

    /// Gives `visit` every row of a file, each with its time. A file without velocities is read
    /// whole, smoothed, and visited in time order; any other is streamed, and a large CSV is parsed
    /// on several threads.
    ///
    /// An error from `visit` is returned with the file and the place added.
    pub fn visit_smoothed(
        path: &Path,
        options: ReadOptions,
        mut visit: impl FnMut(&Row) -> Result<(), String>,
    ) -> Result<(), DatasetError> {
        if !Self::open(path, options)?.is_smoothed()? {
            let points = Points::read(path, options)?;
            let outcome = points.smoothed_rows()?.try_for_each(|row| visit(&row));
            return outcome.map_err(|cause| DatasetError::in_file(path, cause));
        }
        let Outcome::Stopped(taken, refusal) = parallel::visit(path, options, &mut visit) else {
            return Ok(());
        };
        let mut reader = Self::open(path, options)?;
        for _ in 0..taken + u64::from(refusal.is_some()) {
            reader.next_row()?;
        }
        if let Some(cause) = refusal {
            return Err(reader.row_error(cause));
        }
        while let Some(row) = reader.next_row()? {
            if let Err(cause) = visit(&row) {
                return Err(reader.row_error(cause));
            }
        }
        Ok(())
    }

    pub(crate) fn has(&self, field: Field) -> bool {
        self.has[field as usize]
    }

    /// Whether rows come with times and velocities.
    fn is_smoothed(&mut self) -> Result<bool, DatasetError> {
        for _ in 0..ROWS_TO_SHOW_VELOCITY {
            let Some(row) = self.next_row()? else { break };
            if row.velocity_m_per_s.is_some() {
                return Ok(row.time.is_some());
            }
        }
        Ok(false)
    }

    /// The number of rows, if the format states it.
    pub(crate) fn len_hint(&self) -> Option<u64> {
        match &self.source {
            Source::Text(_) => None,
            Source::Parquet(file) => file.rows(),
        }
    }

    /// As stated by the file or the options.
    pub(crate) fn fps(&self) -> Option<f64> {
        self.scales.fps
    }

    pub(crate) fn row_error(&self, cause: impl Display) -> DatasetError {
        match &self.source {
            Source::Text(file) => file.row_error(cause),
            Source::Parquet(file) => file.row_error(cause),
        }
    }
}
