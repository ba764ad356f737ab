//! Streaming the rows of a file in any format, and settling its unit and frame rate.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use pedway_core::limits::MAX_FPS;

use crate::field::{FIELD_COUNT, Field, Scales};
use crate::parallel::{self, Outcome};
use crate::parquet::ParquetFile;
use crate::text::TextFile;
use crate::{DatasetError, Format, Points, ReadOptions, Row, Unit};

/// What a file says about itself.
#[derive(Debug, Default)]
pub(crate) struct Stated {
    pub(crate) has: [bool; FIELD_COUNT],
    /// It has our `tracked_object` column, and so is in metres by definition.
    pub(crate) is_ours: bool,
    pub(crate) unit: Option<Unit>,
    pub(crate) column_units: [Option<Unit>; FIELD_COUNT],
    pub(crate) fps: Option<f64>,
}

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
}

impl Reader {
    /// Opens a file in the format that its extension names.
    pub fn open(path: &Path, options: ReadOptions) -> Result<Self, DatasetError> {
        let file = File::open(path).map_err(|cause| {
            DatasetError::in_file(path, format!("cannot be read: {cause}; check the path"))
        })?;
        let format = Format::required(path)?;
        let (source, stated) = if format == Format::Parquet {
            let (file, stated) = ParquetFile::open(file, path)?;
            (Source::Parquet(Box::new(file)), stated)
        } else {
            let (file, stated) = TextFile::open(file, path, format)?;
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
        let (file, stated) = TextFile::open(text, path, Format::Csv)?;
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
        Ok(Self { source, has: stated.has, scales, route: String::new() })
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
        let mut reader = Self::open(path, options)?;
        if !reader.is_smoothed() {
            let points = Points::read(path, options)?;
            let outcome = points.smoothed_rows()?.try_for_each(|row| visit(&row));
            return outcome.map_err(|cause| DatasetError::in_file(path, cause));
        }
        let Outcome::Stopped(taken, refusal) = parallel::visit(path, options, &mut visit) else {
            return Ok(());
        };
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
    pub(crate) fn is_smoothed(&self) -> bool {
        let is_timed = self.has(Field::Time) || self.fps().is_some();
        is_timed && self.has(Field::VelocityX) && self.has(Field::VelocityY)
    }

    /// As stated by the file or the options.
    pub(crate) fn fps(&self) -> Option<f64> {
        self.scales.fps
    }

    fn row_error(&self, cause: impl Display) -> DatasetError {
        match &self.source {
            Source::Text(file) => file.row_error(cause),
            Source::Parquet(file) => file.row_error(cause),
        }
    }
}

impl Stated {
    fn scales(&self, format: Format, options: ReadOptions) -> Result<Scales, String> {
        let stated_unit = self.column_units[Field::X as usize].or(self.unit);
        let unit = match agreed(stated_unit, options.unit, "--unit")? {
            _ if self.is_ours => stated_unit.unwrap_or(Unit::Metres),
            Some(unit) => unit,
            None if format != Format::PeTrack => Unit::Metres,
            None => return Err("does not state its unit; give it with --unit m, cm or mm".into()),
        };
        let fps = agreed(self.fps, options.fps, "--fps")?;
        if let Some(fps) = fps.filter(|fps| !(0.1..=MAX_FPS).contains(fps)) {
            return Err(format!("a frame rate of {fps} is not from 0.1 to {MAX_FPS}; correct it"));
        }
        Ok(Scales { units: self.column_units.map(|own| own.unwrap_or(unit)), fps })
    }
}

fn agreed<T: Copy + PartialEq + std::fmt::Debug>(
    stated: Option<T>,
    given: Option<T>,
    flag: &str,
) -> Result<Option<T>, String> {
    match stated.zip(given) {
        Some((stated, given)) if stated != given => {
            let values = format!("{stated:?}, but {flag} gives {given:?}").to_lowercase();
            Err(format!("states {values}; leave the flag out, or correct the file"))
        }
        _ => Ok(stated.or(given)),
    }
}
