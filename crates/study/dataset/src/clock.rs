//! The frame rate that a file's times show, and frame numbers for a file that has only times.

use std::collections::BTreeMap;
use std::path::Path;

use pedway_core::Timestamp;
use pedway_core::limits::{MAX_FPS, MIN_FPS};

use crate::field::Field;
use crate::resample::{Sightings, is_staggered};
use crate::visit::stream_file;
use crate::{DatasetError, DatasetErrorKind, Input, Reader, Row};

/// Enough to measure a rate, and to see how the times are shared.
pub(crate) const SURVEYED_ROWS: usize = 200_000;

/// Fewer frames than this prove nothing against a stated rate, which may be off by this share.
const FRAMES_TO_CONTRADICT: usize = 10;
const FPS_TOLERANCE: f64 = 0.05;

/// A step longer than this many usual ones is a break, and says nothing of the rate.
const BREAK: f64 = 1.5;

pub(crate) struct Clock {
    pub(crate) fps: Option<f64>,
    /// The number of the frame at each time.
    frames: BTreeMap<Timestamp, u64>,
}

/// Gathers what a [`Clock`] is worked out from, as rows are read.
#[derive(Clone, Default)]
pub(crate) struct ClockBuilder {
    stated_fps: Option<f64>,
    has_times: bool,
    pub(crate) is_numbered: bool,
    pub(crate) has_ids: bool,
    rows: usize,
    frames: BTreeMap<Timestamp, u64>,
    /// Who was seen when, in a file without frame numbers.
    sightings: Sightings,
}

impl ClockBuilder {
    /// Notes which columns the rows to come have.
    pub(crate) fn begin_file(&mut self, reader: &Reader) {
        (self.stated_fps, self.has_times) = (reader.fps(), reader.has(Field::Time));
        (self.is_numbered, self.has_ids) = (reader.has(Field::Frame), reader.has(Field::Id));
    }

    pub(crate) fn add(&mut self, row: &Row) {
        if let Some(time) = row.time.filter(|_| self.needs_rows()) {
            // The rows of a frame mostly come together, and then need no search.
            match self.frames.last_entry().filter(|last| *last.key() == time) {
                Some(mut last) => _ = last.insert(row.frame.unwrap_or(0)),
                None => _ = self.frames.insert(time, row.frame.unwrap_or(0)),
            }
            if !self.is_numbered && self.rows < SURVEYED_ROWS {
                self.sightings.push((row.id, time));
            }
        }
        self.rows += 1;
    }

    fn needs_rows(&self) -> bool {
        self.has_times && !(self.is_numbered && self.rows > SURVEYED_ROWS)
    }

    /// Fails if the times contradict a stated rate, or are not shared by the people of a frame.
    pub(crate) fn build(self, path: &Path) -> Result<Clock, DatasetError> {
        let Self { stated_fps, is_numbered, has_ids, mut frames, sightings, .. } = self;
        let measured_fps = measured_fps(&frames, is_numbered);
        if let Some((stated, measured)) = stated_fps.zip(measured_fps)
            && frames.len() >= FRAMES_TO_CONTRADICT
            && !agree(stated, measured, is_numbered)
        {
            let cause = format!(
                "has times that show {measured} frames a second, not {stated}; leave --fps out, or \
                 correct the file"
            );
            return Err(DatasetError::of_kind(DatasetErrorKind::FrameRate, path, cause));
        }
        let fps = stated_fps.or(measured_fps);
        if !is_numbered {
            if stated_fps.is_none() && has_ids && is_staggered(sightings) {
                let cause = "begins with times that people share, and later gives each person \
                             their own; split it where that changes";
                return Err(DatasetError::in_file(path, cause));
            }
            number_frames(&mut frames, fps.unwrap_or(0.0));
        }
        Ok(Clock { fps, frames })
    }
}

impl Clock {
    /// Reads as much of the trajectories as it takes.
    pub(crate) fn of(input: Input) -> Result<Self, DatasetError> {
        let mut builder = ClockBuilder::default();
        input.read_files(|file| {
            let mut reader = Reader::of(file)?;
            builder.begin_file(&reader);
            if builder.has_times && !builder.is_numbered {
                // Every time is needed, which is worth parsing on several threads.
                return stream_file(file, &mut |row| {
                    builder.add(row);
                    Ok(())
                })
                .map(|()| true);
            }
            while builder.needs_rows()
                && let Some(row) = reader.next_row()?
            {
                builder.add(&row);
            }
            Ok(builder.needs_rows())
        })?;
        builder.build(input.path)
    }

    /// The rate, for whatever cannot do without one.
    pub(crate) fn required(fps: Option<f64>, path: &Path) -> Result<f64, DatasetError> {
        let cause = match fps {
            Some(fps) if (MIN_FPS..=MAX_FPS).contains(&fps) => return Ok(fps),
            Some(fps) => format!(
                "has times {:.6} s apart, which no camera gives; head their column with the right \
                 unit, as in `time (s)` or `time (ms)`",
                fps.recip()
            ),
            None => "does not state its frame rate; give it with --fps".into(),
        };
        Err(DatasetError::of_kind(DatasetErrorKind::FrameRate, path, cause))
    }

    /// The numbers of the frames that the clock was worked out from.
    pub(crate) fn numbers(&self) -> impl Iterator<Item = u64> {
        self.frames.values().copied()
    }

    pub(crate) fn frame_at(&self, time: Option<Timestamp>) -> u64 {
        time.and_then(|time| self.frames.get(&time).copied()).unwrap_or(0)
    }
}

/// A file without frame numbers may hold only every second or third frame.
fn agree(stated_fps: f64, measured_fps: f64, is_numbered: bool) -> bool {
    let step = if is_numbered { 1.0 } else { (stated_fps / measured_fps).round().max(1.0) };
    (stated_fps / step / measured_fps - 1.0).abs() <= FPS_TOLERANCE
}

/// Frames in which nobody was seen have no rows, but are counted.
fn number_frames(frames: &mut BTreeMap<Timestamp, u64>, fps: f64) {
    let mut previous: Option<(Timestamp, u64)> = None;
    for (&time, frame) in frames {
        *frame = frame_after(previous, time, fps);
        previous = Some((time, *frame));
    }
}

/// The number of the frame at `time`, given the time and the number of the one before.
pub(crate) fn frame_after(previous: Option<(Timestamp, u64)>, time: Timestamp, fps: f64) -> u64 {
    previous.map_or(0, |(earlier, number)| {
        number.saturating_add(((time.secs_since(earlier) * fps).round() as u64).max(1))
    })
}

/// The roundest rate that the times allow, given their jitter.
fn measured_fps(frames: &BTreeMap<Timestamp, u64>, is_numbered: bool) -> Option<f64> {
    let steps = frames.iter().zip(frames.iter().skip(1));
    let mut periods: Vec<f64> = steps
        .filter_map(|((&earlier, &from), (&later, &to))| {
            let count = if is_numbered { to.checked_sub(from).filter(|&n| n > 0)? } else { 1 };
            Some(later.secs_since(earlier) / count as f64)
        })
        .collect();
    periods.sort_unstable_by(f64::total_cmp);
    let median = *periods.get(periods.len().checked_sub(1)? / 2)?;
    periods.retain(|&period| period < BREAK * median);

    let (count, total) = (periods.len() as f64, periods.iter().sum::<f64>());
    let variance = periods.iter().map(|p| (p - total / count).powi(2)).sum::<f64>() / count;
    let fps = count / total;
    // Two standard errors, and the microsecond that times are rounded to.
    let slack = fps * (2.0 * (variance * count).sqrt() + 1e-6) / total;
    let rounded = [1.0, 10.0, 100.0, 1000.0].map(|scale| (fps * scale).round() / scale);
    Some(rounded.into_iter().find(|round| (round - fps).abs() <= slack).unwrap_or(fps))
}
