//! What did not reach a frame set, and why.

use pedway_core::Site;
use serde::Serialize;

use crate::EncodedSet;

/// What was missing or dropped so far. Damaged frames show only in decoding, and are not here.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Losses {
    /// The losses of each camera, in the site's order.
    pub cameras: Vec<CameraLosses>,
    /// Sets to which no camera gave a frame.
    pub empty_sets: u64,
    /// Silences of all cameras that were too long to fill with empty sets.
    pub long_gaps: u64,
    /// The length of those silences together.
    pub long_gap_secs: f64,
    /// What else was wrong with the recording, such as an end that was cut short.
    pub warnings: Vec<String>,
}

/// One camera's part of the [`Losses`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CameraLosses {
    /// The camera's id in the site.
    pub id: String,
    /// Sets that have no frame from it.
    pub missing: u64,
    /// Frames dropped because another was nearer to the set's time.
    pub surplus: u64,
    /// Frames dropped because they came after their set had left, or their time was far off.
    pub mistimed: u64,
    /// Frames dropped because sets were not taken fast enough.
    pub overflowed: u64,
}

impl Losses {
    /// Frames that were there but reached no set, of all cameras.
    pub fn unused_frames(&self) -> u64 {
        self.cameras.iter().map(|camera| camera.surplus + camera.mistimed + camera.overflowed).sum()
    }

    pub(crate) fn new(site: &Site) -> Self {
        let none = |id: &String| CameraLosses { id: id.clone(), ..CameraLosses::default() };
        Self { cameras: site.cameras.iter().map(|c| none(&c.id)).collect(), ..Self::default() }
    }

    pub(crate) fn count_absences(&mut self, set: &EncodedSet) {
        for (camera, frame) in self.cameras.iter_mut().zip(&set.frames) {
            camera.missing += u64::from(frame.is_none());
        }
        self.empty_sets += u64::from(set.frames.iter().all(Option::is_none));
    }

    pub(crate) fn count_long_gap(&mut self, secs: f64) {
        self.long_gaps += 1;
        self.long_gap_secs += secs;
    }
}
