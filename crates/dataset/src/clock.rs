//! The frame rate that a file's times show, and frame numbers for a file that has only times.

use std::collections::BTreeMap;
use std::path::Path;

use pedway_core::Timestamp;

use crate::field::Field;
use crate::{DatasetError, ReadOptions, Reader, Row};

/// Numbered frames that are enough to measure a rate.
const SURVEYED_FRAMES: usize = 10_000;

/// A step longer than this many usual ones is a break, and says nothing of the rate.
const BREAK: f64 = 1.5;

pub(crate) struct Clock {
    pub(crate) fps: Option<f64>,
    /// The number of the frame at each time.
    frames: BTreeMap<Timestamp, u64>,
}

impl Clock {
    /// Reads as much of the file as it takes.
    pub(crate) fn survey(path: &Path, options: ReadOptions) -> Result<Self, DatasetError> {
        let mut reader = Reader::open(path, options)?;
        let (stated_fps, is_numbered) = (reader.fps(), reader.has(Field::Frame));
        let mut frames = BTreeMap::new();
        if is_numbered && (stated_fps.is_some() || !reader.has(Field::Time)) {
            return Ok(Self { fps: stated_fps, frames });
        }
        while let Some(row) = reader.next_row()? {
            frames.extend(row.time.map(|time| (time, row.frame.unwrap_or(0))));
            if is_numbered && frames.len() == SURVEYED_FRAMES {
                break;
            }
        }
        let fps = stated_fps.or_else(|| measured_fps(&frames, is_numbered));
        if !is_numbered {
            number_frames(&mut frames, fps.unwrap_or(0.0));
        }
        Ok(Self { fps, frames })
    }

    pub(crate) fn frame_of(&self, row: &Row) -> u64 {
        row.frame.or_else(|| self.frames.get(&row.time?).copied()).unwrap_or(0)
    }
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
