//! What a report must know of a recording once its rows have been read.

use pedway_core::{Site, Timestamp};
use serde::{Deserialize, Serialize};

use crate::people::LONGEST_STEP_SECS;

/// The start of 2001. Earlier times only count from the start of a recording.
const FIRST_REAL_TIME: Timestamp = Timestamp::from_micros(978_307_200_000_000);

/// Separate recordings are laid end to end, at least this far apart.
const BETWEEN_RECORDINGS_SECS: f64 = 10.0;

/// A speed is taken over this long before and after its frame.
const HALF_WINDOW_SECS: f64 = 0.2;

/// A recording without its rows.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Source {
    pub(crate) inputs: Vec<String>,
    pub(crate) rows: u64,
    pub(crate) fps: f64,
    /// The time from one frame that it holds to the next.
    pub(crate) frame_secs: f64,
    /// Whether its times are its own, and not counted from frame numbers.
    pub(super) has_times: bool,
    /// The time of its first frame, which may be an empty one.
    pub(super) first_time: Option<Timestamp>,
    /// The times of its first and its last row.
    pub(super) row_span: Option<[Timestamp; 2]>,
    /// Whether a run's own record says which frames there were.
    pub(crate) is_logged: bool,
    /// Whether its ids count from 0, as those of every replay do.
    pub(super) has_own_ids: bool,
    /// Each site under which it was made, with the first file that this holds for.
    pub(crate) sites: Vec<(String, Site)>,
    pub(crate) assumptions: Vec<String>,
    pub(crate) doubts: Vec<String>,
    /// What is added to its times to put it after an earlier recording, if it is separate from that.
    #[serde(skip)]
    pub(crate) shift_secs: Option<f64>,
}

impl Source {
    /// Whether its times are those of a real clock.
    pub(crate) fn has_clock(&self) -> bool {
        self.has_times && self.first_time.is_none_or(|first| first >= FIRST_REAL_TIME)
    }

    /// A key for a stable sort, in which those without a clock keep the order that they were given in.
    pub(crate) fn order(&self) -> Option<Timestamp> {
        self.first_time.filter(|_| self.has_clock())
    }

    /// How many rows before and after its own a speed is taken over.
    pub(crate) fn frame_step(&self) -> usize {
        ((HALF_WINDOW_SECS / self.frame_secs).round() as usize).max(1)
    }

    /// Makes one without a clock a separate recording, after the frames that end at `end`. A file
    /// whose own times go on from there is left as it is.
    pub(crate) fn place_after(&mut self, end: Option<Timestamp>) {
        if let Some((first, end)) = self.first_time.filter(|_| !self.has_clock()).zip(end)
            && (!self.has_times || first <= end)
        {
            self.shift_secs =
                Some((end.secs_since(first) + BETWEEN_RECORDINGS_SECS).ceil().max(0.0));
        }
    }

    /// Whether its ids name the same people as those of `before`, whose frames end at `end`.
    pub(crate) fn goes_on_from(&self, before: &Self, end: Option<Timestamp>) -> bool {
        let gap_secs = self.row_span.zip(end).map(|([first, _], end)| first.secs_since(end));
        let is_separate = self.shift_secs.is_some() || self.has_own_ids || before.has_own_ids;
        !is_separate
            && gap_secs.is_some_and(|secs| secs <= LONGEST_STEP_SECS)
            && self.frame_step() == before.frame_step()
    }

    /// Whether it has a clock, and rows at or after the first of `later`.
    pub(crate) fn overlaps(&self, later: &Self) -> bool {
        let spans = self.row_span.zip(later.row_span);
        self.has_clock() && spans.is_some_and(|([_, last], [first, _])| first <= last)
    }
}
