//! Streaming the rows of a file in any format.

use std::fmt::Display;
use std::io::Read;
use std::path::Path;

use crate::field::{Cells, Content, Field, Scales};
use crate::metadata::Metadata;
use crate::resample::{Resampled, has_own_times};
use crate::source::Source;
use crate::{DatasetError, Input, ReadOptions, Row, Unit};

/// The rows of one file, in the file's order and in bounded memory.
///
/// A file in which people have times of their own is the exception. It is read whole, and comes
/// resampled to one rate and in time order.
pub struct Reader {
    source: Source,
    stated: Metadata,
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
    /// Opens a file in any format and layout that pedway knows.
    pub fn open(path: &Path, options: ReadOptions) -> Result<Self, DatasetError> {
        Self::of(Input::new(path, options))
    }

    /// As [`Self::open`], for an [`Input`] that is a file.
    pub fn of(input: Input) -> Result<Self, DatasetError> {
        Self::open_as(input, Content::Trajectories)
    }

    pub(crate) fn open_as(input: Input, content: Content) -> Result<Self, DatasetError> {
        let open = || Self::new(Source::open(input, content)?, input);
        let mut reader = open()?;
        let may_have_own_times =
            reader.has(Field::Time) && reader.has(Field::Id) && !reader.has(Field::Frame);
        if !may_have_own_times || !input.path.is_file() {
            return Ok(reader);
        }
        // A faulty row is reported in its turn, after those before it have been given out.
        if reader.stated.is_stepwise || has_own_times(&mut open()?).unwrap_or(false) {
            let fps = reader.fps();
            let rows = Resampled::read(&mut reader, fps, input.path)?;
            reader.scales.fps = Some(rows.fps);
            reader.source = Source::Resampled(Box::new(rows));
        }
        Ok(reader)
    }

    /// Reads a header and some rows of the file that `input` names.
    pub(crate) fn of_part(
        text: impl Read + Send + 'static,
        input: Input,
    ) -> Result<Self, DatasetError> {
        Self::new(Source::of_text(text, input, Content::Trajectories)?, input)
    }

    fn new((source, mut stated): (Source, Metadata), input: Input) -> Result<Self, DatasetError> {
        let scales = stated.scales(input)?;
        stated.usual_fps.take_if(|_| input.options.fps.or(stated.fps).is_some());
        Ok(Self { source, stated, scales, route: String::new(), kind: String::new() })
    }

    /// The next row. It has a time if the file has times, or frame numbers and a frame rate.
    #[inline]
    pub fn next_row(&mut self) -> Result<Option<Row<'_>>, DatasetError> {
        let (scales, route) = (&self.scales, &mut self.route);
        match &mut self.source {
            Source::Text(file) => file.next_cells()?.map(|c| scales.row(&c, route)).transpose(),
            Source::Parquet(file) => file.next_cells()?.map(|c| scales.row(c, route)).transpose(),
            Source::JuPedSim(file) => file.next_cells()?.map(|c| scales.row(c, route)).transpose(),
            Source::Resampled(rows) => Ok(rows.next_row().map(|wide| wide.row)),
        }
    }

    pub(crate) fn next_wide_row(&mut self) -> Result<Option<WideRow<'_>>, DatasetError> {
        fn widened<'a>(
            cells: Option<&impl Cells>,
            scales: &Scales,
            [route, kind]: [&'a mut String; 2],
        ) -> Result<Option<WideRow<'a>>, DatasetError> {
            let Some(cells) = cells else { return Ok(None) };
            kind.clear();
            cells.text(Field::Kind, kind)?;
            let (row, score) = (scales.row(cells, route)?, cells.number(Field::Score)?);
            Ok(Some(WideRow { row, kind, score }))
        }
        let (scales, texts) = (&self.scales, [&mut self.route, &mut self.kind]);
        match &mut self.source {
            Source::Text(file) => widened(file.next_cells()?.as_ref(), scales, texts),
            Source::Parquet(file) => widened(file.next_cells()?, scales, texts),
            Source::JuPedSim(file) => widened(file.next_cells()?, scales, texts),
            Source::Resampled(rows) => Ok(rows.next_row()),
        }
    }

    pub(crate) fn has(&self, field: Field) -> bool {
        self.stated.has[field as usize]
    }

    /// Whether its first line and any stretch of its rows would be read alike as a file of their own.
    pub(crate) fn can_be_divided(&self) -> bool {
        matches!(self.source, Source::Text(_)) && self.stated.is_one_line_header
    }

    pub(crate) fn is_in_metres(&self) -> bool {
        self.scales.units.iter().all(|&unit| unit == Unit::Metres)
    }

    /// What was assumed, each as the rest of a sentence about the file.
    pub(crate) fn assumptions(&self) -> impl Iterator<Item = String> {
        let rate = match (&self.source, self.fps()) {
            (Source::Resampled(_), Some(fps)) => Some(format!(
                "gives each person times of their own, and is resampled to {fps} frames a second"
            )),
            (_, Some(fps)) if self.stated.usual_fps.is_some() => {
                Some(format!("is taken to have {fps} frames a second; --fps gives another rate"))
            }
            _ => None,
        };
        self.stated.remark.map(str::to_owned).into_iter().chain(rate)
    }

    /// The number of rows, if the format states it.
    pub(crate) fn len_hint(&self) -> Option<u64> {
        match &self.source {
            Source::Parquet(file) => file.rows(),
            _ => None,
        }
    }

    /// The frame rate that the file or the options state.
    pub(crate) fn fps(&self) -> Option<f64> {
        self.scales.fps
    }

    pub(crate) fn row_error(&self, cause: impl Display) -> DatasetError {
        self.source.row_error(cause)
    }
}
