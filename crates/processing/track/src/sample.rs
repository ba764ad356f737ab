//! The unit that tracks pass on to be smoothed.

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
