//! A whole file in memory, in frame order.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use pedway_core::Timestamp;
use pedway_core::limits::MAX_PEOPLE;

use crate::clock::{Clock, ClockBuilder};
use crate::field::Content;
use crate::reader::WideRow;
use crate::{DatasetError, Input, ReadOptions, Reader, Row, too_many_rows};

/// Twice the published Glow week, and about 10 GB.
pub(crate) const MAX_ROWS: usize = 50_000_000;

/// One person in one numbered frame.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// The frame's number in the file, or else counted from its first time.
    pub frame: u64,
    /// The id of the trajectory.
    pub id: u64,
    /// The time, if the file has times or a frame rate.
    pub time: Option<Timestamp>,
    /// x and y as measured.
    pub position_m: [f64; 2],
    /// x and y after smoothing, if the file has them.
    pub smoothed_m: Option<[f64; 2]>,
    /// The height of the top of the head.
    pub height_m: Option<f64>,
    /// The name of the route.
    pub route: Option<String>,
    /// Whether the position fills a gap between detections.
    pub interpolated: Option<bool>,
    /// What sort of person this is, such as `child`.
    pub kind: Option<String>,
}

/// Every row of one file or run.
#[derive(Clone, Debug)]
pub struct Points {
    /// The rows, ordered by frame and then by id.
    pub points: Vec<Point>,
    pub(crate) fps: Option<f64>,
    has_ids: bool,
    is_numbered: bool,
    path: PathBuf,
}

impl Points {
    /// Reads a run's folder, or a file in any known format. It fails on a row
    /// that cannot be read, an id that is twice in a frame, or more rows than fit in memory.
    pub fn read(path: &Path, options: ReadOptions) -> Result<Self, DatasetError> {
        Self::of(Input::new(path, options))
    }

    /// As [`Self::read`], for an [`Input`].
    pub fn of(input: Input) -> Result<Self, DatasetError> {
        Self::read_as(input, Content::Trajectories)
    }

    /// As [`Self::read`], for truth or detections: the file needs no ids, and may have a `kind`.
    pub fn read_sightings(path: &Path, options: ReadOptions) -> Result<Self, DatasetError> {
        Self::sightings_of(Input::new(path, options))
    }

    /// As [`Self::read_sightings`], for an [`Input`].
    pub fn sightings_of(input: Input) -> Result<Self, DatasetError> {
        Self::read_as(input, Content::Sightings)
    }

    pub(crate) fn read_as(input: Input, content: Content) -> Result<Self, DatasetError> {
        input.require_one_rate()?;
        let (mut points, mut clock) = (Vec::new(), ClockBuilder::default());
        input
            .read_files(|file| read_file(file, content, &mut clock, &mut points).map(|()| true))?;
        let (has_ids, is_numbered) = (clock.has_ids, clock.is_numbered);
        let clock = clock.build(input.path)?;
        if !is_numbered {
            points.iter_mut().for_each(|point| point.frame = clock.frame_at(point.time));
        }
        let path = input.path.to_owned();
        let mut read = Self { points, fps: clock.fps, has_ids, is_numbered, path };
        read.sort_frames().map(|()| read)
    }

    /// Puts the rows in order, and refuses a frame that cannot be one.
    pub(crate) fn sort_frames(&mut self) -> Result<(), DatasetError> {
        self.points.sort_by_key(Point::key);
        for frame in self.points.chunk_by(|a, b| a.frame == b.frame) {
            let number = frame[0].frame;
            if frame.len() > MAX_PEOPLE {
                return Err(self.error(too_many_rows(format_args!("frame {number}"))));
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

/// Appends the rows of one file. Those with only a time are left in frame 0.
fn read_file(
    file: Input,
    content: Content,
    clock: &mut ClockBuilder,
    points: &mut Vec<Point>,
) -> Result<(), DatasetError> {
    let mut reader = Reader::open_as(file, content)?;
    if reader.len_hint().is_some_and(|rows| rows > MAX_ROWS as u64) {
        return Err(too_many_for_memory(file.path));
    }
    clock.begin_file(&reader);
    while let Some(WideRow { row, kind, .. }) = reader.next_wide_row()? {
        clock.add(&row);
        let Row { id, time, position_m, smoothed_m, height_m, interpolated, .. } = row;
        let [route, kind] = [row.route, kind].map(|it| (!it.is_empty()).then(|| it.to_owned()));
        let frame = row.frame.unwrap_or(0);
        if let Some(last) = points.last().filter(|last| clock.has_ids && last.key() == (frame, id))
        {
            match time.filter(|_| !clock.is_numbered) {
                None => return Err(reader.row_error(twice(frame, id))),
                Some(time) if last.time == Some(time) => {
                    return Err(reader.row_error(twice_at(time, id)));
                }
                Some(_) => {}
            }
        }
        if points.len() == MAX_ROWS || points.try_reserve(1).is_err() {
            return Err(too_many_for_memory(file.path));
        }
        let point =
            Point { frame, id, time, position_m, smoothed_m, height_m, route, interpolated, kind };
        points.push(point);
    }
    Ok(())
}

impl Point {
    fn key(&self) -> (u64, u64) {
        (self.frame, self.id)
    }
}

pub(crate) fn too_many_for_memory(path: &Path) -> DatasetError {
    let cause = format!("has more rows than fit in memory, at most {MAX_ROWS}; split it");
    DatasetError::in_file(path, cause)
}

pub(crate) fn twice(frame: u64, id: u64) -> String {
    format!("id {id} is in frame {frame} twice; remove one of the rows")
}

/// The cause and the remedy for an id that has two rows at one time.
#[doc(hidden)]
pub fn twice_at(time: Timestamp, id: u64) -> String {
    format!(
        "id {id} is there twice at {time}; remove the repeat, or save times with their fractions \
         of a second"
    )
}
