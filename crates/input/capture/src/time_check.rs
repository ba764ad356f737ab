//! Checks that one camera's stored times keep rising, and drops outliers.
//!
//! The assembler drops a frame whose set has left. After a time far in the future or a clock that
//! was set back that would be every frame to the end, so both are dealt with here first.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use pedway_core::{Camera, Timestamp};

use crate::EncodedFrame;
use crate::error::{Result, invalid};
use crate::feed::Feed;

/// After a jump of more periods than this, the next frames say whether it was a pause or an
/// outlier.
const JUMP_PERIODS: f64 = 8.0;

/// The longest run of outliers that is told from a clock that was set back.
const MAX_OUTLIER_FRAMES: usize = 8;

/// A clock may stand or lag for this many frames, which are dropped and counted.
const MAX_STALLED_FRAMES: u32 = 64;

pub(crate) struct TimeCheckedFeed {
    pub(crate) feed: Box<dyn Feed>,
    recording: PathBuf,
    camera_id: String,
    offset_secs: f64,
    jump_secs: f64,
    ahead: VecDeque<(Timestamp, EncodedFrame)>,
    newest: Option<Timestamp>,
    stalled_frames: u32,
    pub(crate) outlier_frames: u64,
}

impl TimeCheckedFeed {
    pub(crate) fn new(feed: Box<dyn Feed>, camera: &Camera, fps: f64, recording: &Path) -> Self {
        Self {
            feed,
            recording: recording.to_owned(),
            camera_id: camera.id.clone(),
            offset_secs: camera.time_offset_secs,
            jump_secs: JUMP_PERIODS / fps,
            ahead: VecDeque::new(),
            newest: None,
            stalled_frames: 0,
            outlier_frames: 0,
        }
    }

    /// The next frame, with the camera's offset added to its time.
    pub(crate) fn next_frame(&mut self) -> Result<Option<(Timestamp, EncodedFrame)>> {
        loop {
            self.read_ahead(1)?;
            let Some((time, frame)) = self.ahead.pop_front() else { return Ok(None) };
            if self.is_outlier(time)? {
                self.outlier_frames += 1;
                continue;
            }
            self.check_rising(time)?;
            return Ok(Some((time.plus_secs(self.offset_secs), frame)));
        }
    }

    fn read_ahead(&mut self, frames: usize) -> Result<()> {
        while self.ahead.len() < frames
            && let Some(next) = self.feed.next_frame()?
        {
            self.ahead.push_back(next);
        }
        Ok(())
    }

    fn is_outlier(&mut self, time: Timestamp) -> Result<bool> {
        if self.newest.is_some_and(|newest| time.secs_since(newest) <= self.jump_secs) {
            return Ok(false);
        }
        self.read_ahead(MAX_OUTLIER_FRAMES + 1)?;
        // Two must agree, since a later time may be the outlier.
        let is_back = |&&(later, _): &&(Timestamp, _)| {
            later < time && self.newest.is_none_or(|newest| later > newest)
        };
        Ok(self.ahead.iter().rev().take_while(is_back).count() >= 2)
    }

    fn check_rising(&mut self, time: Timestamp) -> Result<()> {
        let Some(newest) = self.newest.filter(|&newest| time <= newest) else {
            (self.newest, self.stalled_frames) = (Some(time), 0);
            return Ok(());
        };
        self.stalled_frames += 1;
        if self.stalled_frames < MAX_STALLED_FRAMES {
            return Ok(());
        }
        let cause = format!(
            "the times of camera {:?} stop rising at {newest}, and {MAX_STALLED_FRAMES} frames \
             later say {time}; if its clock was set, split the recording there, and if the files \
             are one camera each, give each camera its `file` in the site",
            self.camera_id
        );
        Err(invalid(&self.recording, cause))
    }
}
