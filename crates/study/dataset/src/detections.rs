//! Heads from any detector: a table of `frame,x,y`, with `height` and `score` if known.

use std::fmt::Display;
use std::path::Path;

use pedway_core::Detection;

use crate::field::Content;
use crate::reader::WideRow;
use crate::{DatasetError, Input, ReadOptions, Reader};

/// Nobody is this tall, so the column is in another unit.
const MAX_HEIGHT_M: f64 = 4.0;

/// The rows of a file of detections, in the file's order. Other columns are ignored.
pub struct Detections {
    reader: Reader,
    has_scores: Option<bool>,
}

impl Detections {
    /// Opens delimited text under any name, or Parquet.
    pub fn open(path: &Path) -> Result<Self, DatasetError> {
        Self::of(Input::new(path, ReadOptions::default()))
    }

    /// As [`Self::open`], for an [`Input`] that is a file.
    pub fn of(input: Input) -> Result<Self, DatasetError> {
        Ok(Self { reader: Reader::open_as(input, Content::Detections)?, has_scores: None })
    }

    /// A frame's number and a head in it. An unknown height is NaN, and with no scores all are 1.
    pub fn next_head(&mut self) -> Result<Option<(u64, Detection)>, DatasetError> {
        let Some(WideRow { row, score, .. }) = self.reader.next_wide_row()? else {
            return Ok(None);
        };
        let (frame, [x_m, y_m]) = (row.frame.unwrap_or(0), row.position_m);
        let height_m = row.height_m.unwrap_or(f64::NAN);
        let cause = if *self.has_scores.get_or_insert(score.is_some()) != score.is_some() {
            "some rows have a score and some have none; fill them in, or remove the column".into()
        } else if let Some(score) = score.filter(|score| !(0.0..=1.0).contains(score)) {
            format!("the score {score} is not from 0 to 1; rescale the scores")
        } else if row.height_m.is_some_and(|height_m| !(0.0..=MAX_HEIGHT_M).contains(&height_m)) {
            format!("{height_m} is no person's height; give metres above the floor")
        } else {
            return Ok(Some((
                frame,
                Detection { x_m, y_m, height_m, score: score.unwrap_or(1.0) },
            )));
        };
        Err(self.row_error(cause))
    }

    /// An error that names the file and the row that was read last.
    pub fn row_error(&self, cause: impl Display) -> DatasetError {
        self.reader.row_error(cause)
    }
}
