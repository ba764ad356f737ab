//! Streaming the rows of a file in any format.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::field::{Cells, Content, FIELD_COUNT, Field, Scales};
use crate::metadata::Metadata;
use crate::parquet::ParquetFile;
use crate::text::TextFile;
use crate::{DatasetError, Format, Input, ReadOptions, Row};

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
        Self::open_as(Input::new(path, options), Content::Trajectories)
    }

    pub(crate) fn open_as(input: Input, content: Content) -> Result<Self, DatasetError> {
        let path = input.path;
        let file = File::open(path).map_err(|cause| DatasetError::unreadable(path, cause))?;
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
        Self::new(source, &stated, format, input)
    }

    /// Reads part of the file at `path`.
    pub(crate) fn of_csv(
        text: impl Read + Send + 'static,
        path: &Path,
        options: ReadOptions,
    ) -> Result<Self, DatasetError> {
        let (file, stated) = TextFile::open(text, path, Format::Csv, Content::Trajectories)?;
        Self::new(Source::Text(Box::new(file)), &stated, Format::Csv, Input::new(path, options))
    }

    fn new(
        source: Source,
        stated: &Metadata,
        format: Format,
        input: Input,
    ) -> Result<Self, DatasetError> {
        let scales = stated.scales(format, input)?;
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

    pub(crate) fn has(&self, field: Field) -> bool {
        self.has[field as usize]
    }

    /// The number of rows, if the format states it.
    pub(crate) fn len_hint(&self) -> Option<u64> {
        match &self.source {
            Source::Text(_) => None,
            Source::Parquet(file) => file.rows(),
        }
    }

    /// The frame rate that the file or the options state.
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
