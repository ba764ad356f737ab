//! How much was watched, and what was not.

use pedway_core::Timestamp;
use serde::{Deserialize, Serialize};

use crate::input::Cameras;
use crate::people::Crowd;

/// A shorter time between frames is jitter, and outages that are closer together are one.
const LEAST_GAP_SECS: f64 = 2.0;

/// A stretch in which cameras were down.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Outage {
    pub(crate) first_time: Timestamp,
    pub(crate) last_time: Timestamp,
    pub(crate) no_camera_secs: f64,
    pub(crate) some_cameras_secs: f64,
}

/// What the frames at selected times amount to.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Coverage {
    pub(crate) span: Option<[Timestamp; 2]>,
    pub(crate) watched_secs: f64,
    pub(crate) rows: u64,
    pub(crate) rows_outside: u64,
    pub(crate) outages: Vec<Outage>,
    /// The number and the total length of the stretches that have no frames at all.
    pub(crate) breaks: u64,
    pub(crate) break_secs: f64,
    /// When the next frame is due, unless a gap before it was asked for.
    next_due: Option<Timestamp>,
    /// The time and the length of the very first frame, if that is at a selected time.
    opening: Option<(Timestamp, f64)>,
    /// The time of the latest frame, selected or not.
    pub(crate) end: Option<Timestamp>,
}

impl Coverage {
    /// Takes the next frame, and says whether it was watched.
    pub(crate) fn add(&mut self, crowd: &Crowd) -> bool {
        let (time, secs) = (crowd.frame.at.time, crowd.frame.secs);
        if self.end.replace(time).is_none() {
            self.opening = Some((time, secs));
        }
        self.cover(time);
        self.rows += (crowd.positions_m.len() + crowd.outside) as u64;
        self.rows_outside += crowd.outside as u64;
        self.note_break_before(time, secs);
        self.next_due = Some(time.plus_secs(secs));
        match crowd.frame.cameras {
            Cameras::All => {}
            Cameras::Some => self.outage_at(time, secs).some_cameras_secs += secs,
            Cameras::None => self.outage_at(time, secs).no_camera_secs += secs,
        }
        // The tracker bridges a few lost frames, and its rows there are as good as any.
        let is_watched = crowd.frame.cameras != Cameras::None || !crowd.positions_m.is_empty();
        self.watched_secs += if is_watched { secs } else { 0.0 };
        is_watched
    }

    /// Takes the next frame, which is not at a selected time.
    pub(crate) fn skip(&mut self, time: Timestamp) {
        (self.end, self.next_due) = (Some(time), None);
    }

    /// The time before a separate recording is made up, and so is no break.
    pub(crate) fn forget_due_if(&mut self, is_separate: bool) {
        self.next_due.take_if(|_| is_separate);
    }

    /// Takes all frames of `later`, moved by `shift_secs`.
    pub(super) fn merge(&mut self, later: &Self, shift_secs: f64) {
        let moved = |time: Timestamp| time.plus_secs(shift_secs);
        let Some(end) = later.end else { return };
        if let Some((time, secs)) = later.opening {
            self.note_break_before(moved(time), secs);
        }
        (self.end, self.next_due) = (Some(moved(end)), later.next_due.map(moved));
        later.span.into_iter().flatten().for_each(|time| self.cover(moved(time)));
        self.watched_secs += later.watched_secs;
        self.rows += later.rows;
        self.rows_outside += later.rows_outside;
        self.breaks += later.breaks;
        self.break_secs += later.break_secs;
        for more in &later.outages {
            let outage = self.outage_at(moved(more.first_time), 0.0);
            outage.last_time = moved(more.last_time);
            outage.no_camera_secs += more.no_camera_secs;
            outage.some_cameras_secs += more.some_cameras_secs;
        }
    }

    fn cover(&mut self, time: Timestamp) {
        let [first, last] = self.span.unwrap_or([time; 2]);
        self.span = Some([first.min(time), last.max(time)]);
    }

    fn note_break_before(&mut self, time: Timestamp, frame_secs: f64) {
        let late_secs = self.next_due.map(|due| time.secs_since(due));
        if let Some(late_secs) = late_secs.filter(|&late| late > LEAST_GAP_SECS.max(frame_secs)) {
            (self.breaks, self.break_secs) = (self.breaks + 1, self.break_secs + late_secs);
        }
    }

    fn outage_at(&mut self, time: Timestamp, secs: f64) -> &mut Outage {
        let goes_on = |last: &mut Outage| time.secs_since(last.last_time) <= LEAST_GAP_SECS + secs;
        let new = Outage {
            first_time: time,
            last_time: time,
            no_camera_secs: 0.0,
            some_cameras_secs: 0.0,
        };
        let outage = self.outages.pop_if(goes_on).unwrap_or(new);
        self.outages.push_mut(Outage { last_time: time, ..outage })
    }
}
