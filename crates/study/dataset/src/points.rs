//! A whole file in memory, in frame order.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use pedway_core::Timestamp;
use pedway_core::limits::MAX_PEOPLE;

use crate::clock::Clock;
use crate::field::{Content, Field};
use crate::reader::WideRow;
use crate::{DatasetError, ReadOptions, Reader, Row};

/// Twice the published Glow week, and about 10 GB.
const MAX_ROWS: usize = 50_000_000;

/// One person in one numbered frame.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// As the file numbers it, or counted from its first time.
    pub frame: u64,
    /// Names the trajectory.
    pub id: u64,
    /// Known if the file has times or a frame rate.
    pub time: Option<Timestamp>,
    /// x and y as measured.
    pub position_m: [f64; 2],
    /// x and y after smoothing, if the file has them.
    pub smoothed_m: Option<[f64; 2]>,
    /// Of the top of the head.
    pub height_m: Option<f64>,
    /// The name of the route.
    pub route: Option<String>,
    /// Whether the position fills a gap between detections.
    pub interpolated: Option<bool>,
    /// What sort of person this is, such as `child`.
    pub kind: Option<String>,
}

/// Every row of one file.
#[derive(Clone, Debug)]
pub struct Points {
    /// By frame, then by id.
    pub points: Vec<Point>,
    pub(crate) fps: Option<f64>,
    has_ids: bool,
    is_numbered: bool,
    path: PathBuf,
}

impl Points {
    /// Reads a file in the format that its extension names.
    pub fn read(path: &Path, options: ReadOptions) -> Result<Self, DatasetError> {
        Self::read_as(path, Content::Trajectories, options)
    }

    /// As [`Self::read`], for truth or detections: the file needs no ids, and may have a `kind`.
    pub fn read_sightings(path: &Path, options: ReadOptions) -> Result<Self, DatasetError> {
        Self::read_as(path, Content::Sightings, options)
    }

    fn read_as(path: &Path, content: Content, options: ReadOptions) -> Result<Self, DatasetError> {
        let too_many = || {
            let cause = format!("has more rows than fit in memory, at most {MAX_ROWS}; split it");
            DatasetError::in_file(path, cause)
        };
        let mut reader = Reader::open_as(path, content, options)?;
        if reader.len_hint().is_some_and(|rows| rows > MAX_ROWS as u64) {
            return Err(too_many());
        }
        let clock = Clock::survey(path, content, options)?;
        let (has_ids, is_numbered) = (reader.has(Field::Id), reader.has(Field::Frame));
        let mut points: Vec<Point> = Vec::new();
        while let Some(WideRow { row, kind, .. }) = reader.next_wide_row()? {
            let Row { id, time, position_m, smoothed_m, height_m, interpolated, .. } = row;
            let [route, kind] = [row.route, kind].map(|it| (!it.is_empty()).then(|| it.to_owned()));
            let frame = clock.frame_of(&row);
            if has_ids && points.last().is_some_and(|last| last.key() == (frame, id)) {
                return Err(reader.row_error(twice(frame, id)));
            }
            if points.len() == MAX_ROWS || points.try_reserve(1).is_err() {
                return Err(too_many());
            }
            points.push(Point {
                frame,
                id,
                time,
                position_m,
                smoothed_m,
                height_m,
                route,
                interpolated,
                kind,
            });
        }
        let mut read = Self { points, fps: clock.fps, has_ids, is_numbered, path: path.to_owned() };
        read.sort_frames().map(|()| read)
    }

    /// Puts the rows in order, and refuses a frame that cannot be one.
    pub(crate) fn sort_frames(&mut self) -> Result<(), DatasetError> {
        self.points.sort_by_key(Point::key);
        for frame in self.points.chunk_by(|a, b| a.frame == b.frame) {
            let (number, rows) = (frame[0].frame, frame.len());
            if rows > MAX_PEOPLE {
                let cause = format!(
                    "frame {number} has {rows} rows and the limit is {MAX_PEOPLE}; check the frames"
                );
                return Err(self.error(cause));
            }
            if let Some(twins) = frame.windows(2).find(|two| self.has_ids && two[0].id == two[1].id)
            {
                return Err(self.error(twice(number, twins[0].id)));
            }
        }
        Ok(())
    }

    /// Frames a second, as stated or as the times show. The error asks for `--fps`.
    pub fn fps(&self) -> Result<f64, DatasetError> {
        Clock::required(self.fps, &self.path)
    }

    /// Whether the file has an id column. Without one every id is 0.
    pub fn has_ids(&self) -> bool {
        self.has_ids
    }

    /// Whether the frame numbers are the file's own, and not counted from its first time.
    pub fn is_numbered(&self) -> bool {
        self.is_numbered
    }

    /// An error about the whole file.
    pub fn error(&self, cause: impl Display) -> DatasetError {
        DatasetError::in_file(&self.path, cause)
    }
}

impl Point {
    fn key(&self) -> (u64, u64) {
        (self.frame, self.id)
    }
}

pub(crate) fn twice(frame: u64, id: u64) -> String {
    format!("id {id} is in frame {frame} twice; remove one of the rows")
}
