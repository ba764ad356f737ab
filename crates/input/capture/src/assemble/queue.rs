//! One camera's waiting frames, and its phase against the sets.

use std::collections::VecDeque;

use pedway_core::Timestamp;

use crate::{CameraLosses, EncodedFrame};

/// The most frames that wait for each camera, which is two seconds at 30 Hz.
const MAX_WAITING_FRAMES: usize = 64;

/// A frame more periods than this before its expected time belongs to a set that has left.
const OLDEST_USABLE_PERIODS: f64 = -0.8;

/// The share of a frame's timing error that moves its camera's phase, once that has settled.
const PHASE_GAIN: f64 = 0.1;

/// Frames after which a phase is trusted, and absences after which it is forgotten: a camera that
/// is reopened comes back at any phase.
const SETTLING_FRAMES: u32 = 10;

/// A set that is yet to be gathered.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub(super) due: Timestamp,
    pub(super) period_secs: f64,
}

#[derive(Default)]
pub(super) struct CameraQueue {
    /// The frames that no set has taken yet, in time order.
    waiting: VecDeque<(Timestamp, EncodedFrame)>,
    /// How long after a set's time this camera exposes.
    pub(super) phase_secs: Option<f64>,
    frames_in_phase: u32,
    absences_in_a_row: u32,
    pub(super) has_ended: bool,
}

impl CameraQueue {
    pub(super) fn push(
        &mut self,
        time: Timestamp,
        frame: EncodedFrame,
        period_secs: f64,
        losses: &mut CameraLosses,
    ) {
        // One outlier in the future would otherwise hold back every frame that follows it.
        let is_outlier = |last: &mut (Timestamp, _)| last.0.secs_since(time) > 8.0 * period_secs;
        losses.mistimed += u64::from(self.waiting.pop_back_if(is_outlier).is_some());
        if self.waiting.len() == MAX_WAITING_FRAMES {
            self.waiting.pop_front();
            losses.overflowed += 1;
        }
        let place = self.waiting.partition_point(|(other, _)| *other <= time);
        self.waiting.insert(place, (time, frame));
    }

    pub(super) fn first_time(&self) -> Option<Timestamp> {
        self.waiting.front().map(|(time, _)| *time)
    }

    /// How long after this camera was expected in `slot` a frame was taken.
    pub(super) fn lateness_secs(&self, slot: Slot, time: Timestamp) -> f64 {
        time.secs_since(slot.due) - self.phase_secs.unwrap_or(0.0)
    }

    fn lateness_periods(&self, slot: Slot, time: Timestamp) -> f64 {
        self.lateness_secs(slot, time) / slot.period_secs
    }

    fn lateness_periods_at(&self, slot: Slot, place: usize) -> Option<f64> {
        self.waiting.get(place).map(|(time, _)| self.lateness_periods(slot, *time))
    }

    pub(super) fn has_passed(&self, slot: Slot, time: Timestamp) -> bool {
        self.lateness_periods(slot, time) < OLDEST_USABLE_PERIODS
    }

    /// Whether a frame for `slot` or later is here, or none from before `horizon` can still come.
    pub(super) fn is_decided(&self, slot: Slot, horizon: Timestamp) -> bool {
        self.lateness_periods(slot, horizon) >= 0.5
            || self
                .waiting
                .back()
                .is_some_and(|(time, _)| self.lateness_periods(slot, *time) >= -0.5)
    }

    /// Whether a later frame could change what [`Self::take`] gives, or show a time to be an
    /// outlier.
    pub(super) fn needs_more(&self, slot: Option<Slot>) -> bool {
        let Some(before_last) = self.waiting.len().checked_sub(2) else { return !self.has_ended };
        let lateness_periods = slot.and_then(|slot| self.lateness_periods_at(slot, before_last));
        !self.has_ended && lateness_periods.is_some_and(|lateness_periods| lateness_periods < 0.5)
    }

    /// The frame that is nearest to `slot`, if one is near enough.
    pub(super) fn take(&mut self, slot: Slot, losses: &mut CameraLosses) -> Option<EncodedFrame> {
        loop {
            let first = self.lateness_periods_at(slot, 0)?;
            let second = self.lateness_periods_at(slot, 1).unwrap_or(f64::INFINITY);
            // Until the phase is known, the first frame sets it, and so is the nearest.
            let has_nearer_frame =
                self.phase_secs.is_some() && second < 0.5 && second.abs() <= first.abs();
            if first < OLDEST_USABLE_PERIODS || has_nearer_frame {
                self.waiting.pop_front();
                losses.surplus += 1;
                continue;
            }
            // Two frames that crowd the next slot, and none in this, mean that one was held up.
            let was_held_up = first < 1.0 && second < 1.5;
            let taken = self.waiting.pop_front_if(|_| first < 0.5 || was_held_up);
            return taken.map(|(_, frame)| frame);
        }
    }

    /// Updates the moving average of the phase with how long after the set's time the camera
    /// exposed, if it did.
    pub(super) fn learn_phase(&mut self, observed_secs: Option<f64>) {
        let Some(observed_secs) = observed_secs else {
            self.absences_in_a_row = self.absences_in_a_row.saturating_add(1);
            if self.absences_in_a_row >= SETTLING_FRAMES {
                self.forget_phase();
            }
            return;
        };
        self.absences_in_a_row = 0;
        self.frames_in_phase = self.frames_in_phase.saturating_add(1);
        let phase = self.phase_secs.get_or_insert(observed_secs);
        *phase +=
            PHASE_GAIN.max(f64::from(self.frames_in_phase).recip()) * (observed_secs - *phase);
    }

    pub(super) fn settled_phase_secs(&self) -> Option<f64> {
        self.phase_secs.filter(|_| self.frames_in_phase >= SETTLING_FRAMES)
    }

    pub(super) fn forget_phase(&mut self) {
        (self.phase_secs, self.frames_in_phase) = (None, 0);
    }
}
