//! The frames of a recording, with those in which nobody was seen.

use pedway_core::Timestamp;
use pedway_count::FrameTime;
use pedway_dataset::Sighting;

use super::occupancy::{Logged, Occupancy};
use super::recording::Recording;
use crate::MeasureError;

/// In a file with no record of its frames, a longer time without rows is a break in the recording.
pub(crate) const LONGEST_LULL_SECS: f64 = 600.0;

/// The same limit in frames, which binds only at rates above 60 a second.
const LONGEST_LULL_FRAMES: u64 = 36_000;

/// How many of a site's cameras gave an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cameras {
    /// All did, or nothing says otherwise.
    All,
    Some,
    None,
}

/// One frame of a recording.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    pub(crate) at: FrameTime,
    /// The time that it stands for.
    pub(crate) secs: f64,
    pub(crate) cameras: Cameras,
}

impl Recording {
    /// Gives `visit` every frame in order, with the people in it.
    pub(crate) fn visit(
        &self,
        mut visit: impl FnMut(Frame, &[Sighting]) -> Result<(), MeasureError>,
    ) -> Result<(), MeasureError> {
        let (mut occupancy, is_logged) =
            (Occupancy::open(self.logged_periods())?, self.source.is_logged);
        let mut previous = None;
        self.frames.visit(|people| {
            let at = FrameTime { frame: people[0].frame, time: people[0].time };
            while let Some(row) = occupancy.take_if(|frame| frame < at.frame)? {
                visit(self.frame(row.at, Some(row)), &[])?;
            }
            if let Some(previous) = previous.replace(at).filter(|_| !is_logged) {
                self.between(previous, at).try_for_each(|at| visit(self.frame(at, None), &[]))?;
            }
            visit(self.frame(at, occupancy.take_if(|frame| frame == at.frame)?), people)
        })?;
        while let Some(row) = occupancy.take_if(|_| true)? {
            visit(self.frame(row.at, Some(row)), &[])?;
        }
        Ok(self.run.iter().try_for_each(|run| run.check_unchanged())?)
    }

    fn frame(&self, at: FrameTime, logged: Option<Logged>) -> Frame {
        let cameras = match logged {
            Some(Logged { cameras_ok: 0, .. }) => Cameras::None,
            Some(row) if row.cameras_ok < row.cameras => Cameras::Some,
            _ => Cameras::All,
        };
        // Only a run that changed its rate needs more than the rate that its times show.
        let of_period = logged
            .and_then(|row| row.fps)
            .filter(|_| self.periods.len() > 1 || self.frames.rows == 0);
        let secs = of_period.map_or(self.source.frame_secs, f64::recip);
        Frame {
            at: FrameTime { time: at.time.plus_secs(self.source.shift_secs.unwrap_or(0.0)), ..at },
            secs,
            cameras,
        }
    }

    /// The empty frames between two that have rows, unless they are so many as to be a break.
    fn between(&self, from: FrameTime, to: FrameTime) -> impl Iterator<Item = FrameTime> {
        let steps = to.frame.saturating_sub(from.frame) / self.frames.stride;
        let secs = to.time.secs_since(from.time);
        let is_lull = secs <= LONGEST_LULL_SECS && steps <= LONGEST_LULL_FRAMES;
        (1..if is_lull { steps } else { 1 }).map(move |step| {
            let frame = from.frame + step * self.frames.stride;
            let time = match self.frames.has_times {
                true => from.time.plus_secs(secs * step as f64 / steps as f64),
                false => Timestamp::of_untimed_frame(frame, self.source.fps),
            };
            FrameTime { frame, time }
        })
    }
}
