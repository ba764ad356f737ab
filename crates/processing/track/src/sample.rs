//! The unit that tracks pass on to be smoothed.

use pedway_core::Detection;
use serde::{Deserialize, Serialize};

/// One head in one frame, detected or interpolated, before smoothing.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Sample {
    pub(crate) frame: u64,
    pub(crate) position_m: [f64; 2],
    pub(crate) height_m: f64,
    pub(crate) interpolated: bool,
    pub(crate) jumped: bool,
    pub(crate) doubled: bool,
}

impl Sample {
    /// The samples of the frames between this one and `later`, along a straight line.
    pub(crate) fn towards(self, later: Self) -> impl Iterator<Item = Self> {
        (self.frame + 1..later.frame).map(move |frame| {
            let share = (frame - self.frame) as f64 / (later.frame - self.frame) as f64;
            let between = |from: f64, to: f64| from + (to - from) * share;
            Self {
                frame,
                position_m: [0, 1].map(|i| between(self.position_m[i], later.position_m[i])),
                height_m: between(self.height_m, later.height_m),
                interpolated: true,
                ..later
            }
        })
    }

    pub(crate) fn of(frame: u64, head: &Detection) -> Self {
        Self {
            frame,
            position_m: [head.x_m, head.y_m],
            height_m: head.height_m,
            interpolated: false,
            jumped: false,
            doubled: false,
        }
    }
}
