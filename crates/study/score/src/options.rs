//! How to score.

use std::collections::BTreeMap;

use pedway_core::Site;

/// The options of [`score`](crate::score()).
#[derive(Clone, Copy, Debug)]
pub struct Scoring<'a> {
    /// A found head matches a true one up to this far away.
    pub radius_m: f64,
    /// The site gives the area and the zones. Without it everyone counts.
    pub site: Option<&'a Site>,
    /// People count only when they are at least this far inside the area.
    pub edge_m: f64,
    /// Whether a frame with no truth is known to be empty. Otherwise it is not scored.
    pub all_frames: bool,
    /// The live count on path B by frame, as [`read_live_n_b`](crate::read_live_n_b) gives it.
    pub live_n_b: Option<&'a BTreeMap<u64, u64>>,
}

impl Default for Scoring<'_> {
    fn default() -> Self {
        Self { radius_m: 0.2, site: None, edge_m: 0.1, all_frames: false, live_n_b: None }
    }
}
