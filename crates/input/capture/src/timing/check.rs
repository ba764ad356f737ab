//! Makes one camera's stored times rise evenly.
//!
//! The assembler drops a frame whose set has left. After a time far in the future or a clock that
//! was set back that would be every frame to the end, so both are dealt with here first.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use pedway_core::{Camera, Timestamp};

use super::Survey;
use crate::EncodedFrame;
use crate::error::{Result, invalid};
use crate::feed::{Feed, StoredFrame};
use crate::warnings::Warnings;

/// After a jump of more periods than this, the next frames say whether it was a pause or an
/// outlier.
const JUMP_PERIODS: f64 = 8.0;

/// The longest run of outliers that is told from a clock that was set.
const MAX_OUTLIER_FRAMES: usize = 8;

/// A clock may stand or lag for this many frames, which are dropped and counted.
const MAX_STALLED_FRAMES: u32 = 64;

/// A frame that is stamped this much later than its logging allows shows a clock that was set on.
const MIN_STEP_ON_SECS: f64 = 1.0;

pub(crate) struct TimeCheckedFeed {
    pub(crate) feed: Box<dyn Feed>,
    recording: PathBuf,
    camera_id: String,
    period_secs: f64,
    uses_log_times: bool,
    comes_in_bursts: bool,
    /// What is added to each time, which changes whenever the clock was set.
    shift_secs: f64,
    /// How long after its stamp a frame is logged, since the clock was last set.
    lag_secs: Option<f64>,
    ahead: VecDeque<StoredFrame>,
    /// The latest time so far, as it is stored, and when its frame was logged.
    newest: Option<(Timestamp, Option<Timestamp>)>,
    stalled_frames: u32,
    pub(crate) outlier_frames: u64,
    warnings: Warnings,
}

impl TimeCheckedFeed {
    /// `shift_secs` is added to the times, besides the camera's own offset.
    pub(crate) fn new(
        feed: Box<dyn Feed>,
        (camera, survey, shift_secs): (&Camera, &Survey, f64),
        fps: f64,
        recording: &Path,
        warnings: &Warnings,
    ) -> Self {
        Self {
            feed,
            recording: recording.to_owned(),
            camera_id: camera.id.clone(),
            period_secs: fps.recip(),
            uses_log_times: survey.uses_log_times,
            comes_in_bursts: survey.comes_in_bursts(fps),
            shift_secs: camera.time_offset_secs + shift_secs,
            lag_secs: survey.lag_secs(),
            ahead: VecDeque::new(),
            newest: None,
            stalled_frames: 0,
            outlier_frames: 0,
            warnings: warnings.clone(),
        }
    }

    /// The next frame, and its time on the clock of all cameras.
    pub(crate) fn next_frame(&mut self) -> Result<Option<(Timestamp, EncodedFrame)>> {
        loop {
            self.read_ahead(1)?;
            let Some(stored) = self.ahead.pop_front() else { return Ok(None) };
            if self.is_outlier(stored.time)? {
                self.outlier_frames += 1;
                continue;
            }
            self.follow_step(&stored)?;
            self.check_rising(&stored)?;
            let time = self.time_of_exposure(stored.time)?;
            return Ok(Some((time.plus_secs(self.shift_secs), stored.frame)));
        }
    }

    fn read_ahead(&mut self, frames: usize) -> Result<()> {
        while self.ahead.len() < frames
            && let Some(mut next) = self.feed.next_frame()?
        {
            next.time = next.logged.filter(|_| self.uses_log_times).unwrap_or(next.time);
            self.ahead.push_back(next);
        }
        Ok(())
    }

    fn is_outlier(&mut self, time: Timestamp) -> Result<bool> {
        let newest = self.newest.map(|(newest, _)| newest);
        if newest.is_some_and(|it| time.secs_since(it) <= JUMP_PERIODS * self.period_secs) {
            return Ok(false);
        }
        self.read_ahead(MAX_OUTLIER_FRAMES + 1)?;
        // Two must agree, since a later time may be the outlier.
        let is_back =
            |later: &&StoredFrame| later.time < time && newest.is_none_or(|it| later.time > it);
        Ok(self.ahead.iter().rev().take_while(is_back).count() >= 2)
    }

    /// If the clock was set just before this frame, goes on as if it had not been.
    fn follow_step(&mut self, stored: &StoredFrame) -> Result<()> {
        let Some((newest, newest_logged)) = self.newest else { return Ok(()) };
        let step_secs = stored.time.secs_since(newest);
        let lag_secs = stored.logged.map(|logged| logged.secs_since(stored.time));
        let is_on = step_secs > MIN_STEP_ON_SECS
            && lag_secs.zip(self.lag_secs).is_some_and(|(now, was)| was - now > MIN_STEP_ON_SECS);
        // A file that begins earlier than the last one ended is rather another camera's.
        let is_back =
            step_secs < -self.period_secs && !stored.begins_file && self.stalled_frames == 0;
        if !(is_on || is_back) || !self.goes_on_from(stored.time)? {
            return Ok(());
        }
        let logged_secs = stored.logged.zip(newest_logged).map(|(now, was)| now.secs_since(was));
        let periods = logged_secs.map_or(1.0, |secs| (secs / self.period_secs).round().max(1.0));
        let set_secs = step_secs - periods * self.period_secs;
        let (id, way) = (&self.camera_id, if is_back { "back" } else { "on" });
        let cause = format!(
            "the clock of camera {id:?} was set {way} by {:.3} s at {newest}; later times go on as \
             if it had not been",
            set_secs.abs()
        );
        self.warnings.add(&self.recording, cause);
        (self.shift_secs, self.lag_secs, self.newest) =
            (self.shift_secs - set_secs, lag_secs, None);
        Ok(())
    }

    /// Whether the next frames follow one at `time` closely, and none leaps back to the old clock.
    fn goes_on_from(&mut self, time: Timestamp) -> Result<bool> {
        self.read_ahead(MAX_OUTLIER_FRAMES + 1)?;
        let newest = self.newest.map_or(time, |(newest, _)| newest);
        let longest_secs =
            (time.secs_since(newest).abs() + self.period_secs).max(2.5 * self.period_secs);
        let times = || std::iter::once(time).chain(self.ahead.iter().map(|later| later.time));
        let mut steps_secs = times().zip(times().skip(1)).map(|(a, b)| b.secs_since(a));
        Ok(self.ahead.len() >= 2 && steps_secs.all(|secs| (0.0..longest_secs).contains(&secs)))
    }

    fn check_rising(&mut self, &StoredFrame { time, logged, .. }: &StoredFrame) -> Result<()> {
        let Some((newest, _)) = self.newest.filter(|&(newest, _)| time <= newest) else {
            (self.newest, self.stalled_frames) = (Some((time, logged)), 0);
            return Ok(());
        };
        self.stalled_frames += 1;
        if self.stalled_frames < MAX_STALLED_FRAMES {
            return Ok(());
        }
        let cause = format!(
            "the times of camera {:?} stop rising at {newest}, and {MAX_STALLED_FRAMES} frames \
             later say {time}; if its clock stood still, split the recording there, and if the files \
             are one camera each, give each camera its `file` in the site",
            self.camera_id
        );
        Err(invalid(&self.recording, cause))
    }

    /// Frames are held up, but never early. So each was taken at least a period before the next.
    fn time_of_exposure(&mut self, time: Timestamp) -> Result<Timestamp> {
        if !self.comes_in_bursts {
            return Ok(time);
        }
        self.read_ahead(2 * MAX_OUTLIER_FRAMES)?;
        let later = self.ahead.iter().map(|later| later.time).zip(1_u32..);
        let later = later.take_while(|&(later, _)| later.secs_since(time) > -self.period_secs);
        let bounds =
            later.map(|(later, frames)| later.plus_secs(-f64::from(frames) * self.period_secs));
        Ok(bounds.fold(time, Timestamp::min))
    }
}
