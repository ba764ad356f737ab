//! Numbers the sets and records them, so that the recording holds exactly what the stages get.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use pedway_capture::EncodedSet;
use pedway_core::Timestamp;

use crate::error::Result;
use crate::event::{Event, FrameTime};
use crate::intake::{Collector, Intake, QueuedSet};
use crate::recorder::Recorder;

/// The least time between two runs in one folder.
const RESTART_GAP_SECS: f64 = 1.0;

const RECORDER_RETRY_SECS: f64 = 60.0;

/// What the sink must know of a set beside its heads.
pub(crate) struct SetStatus {
    pub(crate) arrived: Instant,
    pub(crate) was_dropped: bool,
    pub(crate) is_recording_paused: bool,
    /// What happened while the set was numbered and recorded.
    pub(crate) events: Vec<Event>,
}

pub(crate) struct Sequencer {
    intake: Intake,
    next_frame: u64,
    /// The newest time of an earlier run in the folder, until the first set has been placed.
    follows: Option<Timestamp>,
    shift_secs: f64,
    recorder: Option<Recorder>,
    recorder_failed_at: Option<Timestamp>,
}

impl Sequencer {
    pub(crate) fn new(intake: Intake, next_frame: u64, follows: Option<Timestamp>) -> Self {
        Self {
            intake,
            next_frame,
            follows,
            shift_secs: 0.0,
            recorder: None,
            recorder_failed_at: None,
        }
    }

    pub(crate) fn collector(&self) -> Arc<Collector> {
        self.intake.collector()
    }

    pub(crate) fn record_with(&mut self, recorder: Recorder) {
        self.recorder = Some(recorder);
    }

    pub(crate) fn next(&mut self, stop: &AtomicBool) -> Result<Option<(EncodedSet, SetStatus)>> {
        let Some(QueuedSet { mut set, arrived, was_dropped }) = self.intake.next(stop)? else {
            return Ok(None);
        };
        let events = [self.place(&mut set), self.record(&set)].into_iter().flatten().collect();
        let is_recording_paused = self.recorder_failed_at.is_some();
        Ok(Some((set, SetStatus { arrived, was_dropped, is_recording_paused, events })))
    }

    /// Completes the recording, and closes the cameras.
    pub(crate) fn finish(mut self) -> Result<()> {
        self.recorder.as_mut().map_or(Ok(()), Recorder::finish)
    }

    /// Puts the set after all that the folder holds, even if the clock has gone back since.
    fn place(&mut self, set: &mut EncodedSet) -> Option<Event> {
        let overlap_secs = self.follows.take().map(|newest| newest.secs_since(set.time));
        let overlap_secs = overlap_secs.filter(|&secs| secs >= 0.0);
        self.shift_secs = overlap_secs.map_or(self.shift_secs, |secs| secs + RESTART_GAP_SECS);
        (set.index, set.time) = (self.next_frame, set.time.plus_secs(self.shift_secs));
        self.next_frame += 1;
        overlap_secs.map(|_| {
            let message = format!(
                "times are moved on by {:.3} s, to follow the earlier run in this folder",
                self.shift_secs
            );
            FrameTime { frame: set.index, time: set.time }.warning("time_shifted", "", message)
        })
    }

    /// The dataset matters more than the depth, so a recorder that fails only pauses.
    fn record(&mut self, set: &EncodedSet) -> Option<Event> {
        let at = FrameTime { frame: set.index, time: set.time };
        let is_resting = |failed_at| set.time.secs_since(failed_at) < RECORDER_RETRY_SECS;
        let recorder =
            self.recorder.as_mut().filter(|_| !self.recorder_failed_at.is_some_and(is_resting))?;
        match recorder.write(set) {
            Ok(()) => {
                self.recorder_failed_at.take()?;
                Some(at.info("recording_resumed", "", "recording depth again".to_owned()))
            }
            Err(error) => {
                let is_first = self.recorder_failed_at.replace(set.time).is_none();
                is_first.then(|| {
                    at.warning(
                        "recording_paused",
                        "",
                        format!("depth is not being recorded: {error}"),
                    )
                })
            }
        }
    }
}
