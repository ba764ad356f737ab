//! The frame rate that a file's times show, and frame numbers for a file that has only times.

use std::collections::BTreeMap;
use std::path::Path;

use pedway_core::Timestamp;
use pedway_core::limits::{MAX_FPS, MIN_FPS};

use crate::field::{Content, Field};
use crate::{DatasetError, ReadOptions, Reader, Row};

/// Enough to measure a rate, and to see how the times are shared.
const SURVEYED_ROWS: usize = 200_000;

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

impl Clock {
    /// Reads as much of the file as it takes.
    pub(crate) fn survey(
        path: &Path,
        content: Content,
        options: ReadOptions,
    ) -> Result<Self, DatasetError> {
        let mut reader = Reader::open_as(path, content, options)?;
        let (stated_fps, is_numbered) = (reader.fps(), reader.has(Field::Frame));
        let (mut frames, mut sightings) = (BTreeMap::new(), Vec::new());
        if !reader.has(Field::Time) {
            return Ok(Self { fps: stated_fps, frames });
        }
        for rows in 0.. {
            let Some(row) = reader.next_row()? else { break };
            frames.extend(row.time.map(|time| (time, row.frame.unwrap_or(0))));
            sightings.extend(row.time.filter(|_| rows < SURVEYED_ROWS).map(|time| (row.id, time)));
            if is_numbered && rows == SURVEYED_ROWS {
                break;
            }
        }
        let measured_fps = measured_fps(&frames, is_numbered);
        if let Some((stated, measured)) = stated_fps.zip(measured_fps)
            && frames.len() >= FRAMES_TO_CONTRADICT
            && !agree(stated, measured, is_numbered)
        {
            let cause = format!(
                "has times that show {measured} frames a second, not {stated}; leave --fps out, or \
                 correct the file"
            );
            return Err(DatasetError::in_file(path, cause));
        }
        let fps = stated_fps.or(measured_fps);
        if !is_numbered {
            if stated_fps.is_none() && reader.has(Field::Id) && is_staggered(sightings, &frames) {
                let cause = "gives each person times of their own; give the rows of a frame one time, or --fps if \
                     they have";
                return Err(DatasetError::in_file(path, cause));
            }
            number_frames(&mut frames, fps.unwrap_or(0.0));
        }
        Ok(Self { fps, frames })
    }

    /// The rate, for whatever cannot do without one.
    pub(crate) fn required(fps: Option<f64>, path: &Path) -> Result<f64, DatasetError> {
        let cause = match fps {
            Some(fps) if (MIN_FPS..=MAX_FPS).contains(&fps) => return Ok(fps),
            Some(fps) => format!(
                "has times {:.4} s apart, which no camera gives; if they are not in seconds, head \
                 the column as in `time (ms)`",
                fps.recip()
            ),
            None => "does not state its frame rate; give it with --fps".into(),
        };
        Err(DatasetError::in_file(path, cause))
    }

    pub(crate) fn frame_of(&self, row: &Row) -> u64 {
        row.frame.or_else(|| self.frames.get(&row.time?).copied()).unwrap_or(0)
    }
}

/// A file without frame numbers may hold only every second or third frame.
fn agree(stated_fps: f64, measured_fps: f64, is_numbered: bool) -> bool {
    let step = if is_numbered { 1.0 } else { (stated_fps / measured_fps).round().max(1.0) };
    (stated_fps / step / measured_fps - 1.0).abs() <= FPS_TOLERANCE
}

/// Whether somebody else's time mostly lies between two of one person's.
fn is_staggered(mut sightings: Vec<(u64, Timestamp)>, frames: &BTreeMap<Timestamp, u64>) -> bool {
    sightings.sort_unstable();
    let steps = sightings.windows(2).filter(|pair| pair[0].0 == pair[1].0);
    let skips = steps.clone().filter(|pair| frames.range(pair[0].1..pair[1].1).nth(1).is_some());
    2 * skips.count() > steps.count().max(FRAMES_TO_CONTRADICT)
}

/// Frames in which nobody was seen have no rows, but are counted.
fn number_frames(frames: &mut BTreeMap<Timestamp, u64>, fps: f64) {
    let mut previous: Option<(Timestamp, u64)> = None;
    for (&time, frame) in frames {
        *frame = previous.map_or(0, |(earlier, number)| {
            number.saturating_add(((time.secs_since(earlier) * fps).round() as u64).max(1))
        });
        previous = Some((time, *frame));
    }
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
