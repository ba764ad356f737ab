use serde::{Deserialize, Serialize};

use super::validation::{InvalidValue, require, require_within};

/// The `[track]` table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct TrackSettings {
    /// A head must be seen for this long, and at least three times, to become a track.
    pub confirm_secs: f64,
    /// The longest time unseen that is bridged.
    pub max_gap_secs: f64,
    /// A head that strays just over the area's edge for up to this long keeps its id.
    pub edge_grace_secs: f64,
    /// A track this old goes on under a new id, since its rows wait for its final route.
    pub max_track_secs: f64,
    /// Standard deviation of a detection's position along each axis.
    pub noise_m: f64,
    /// A doubtful track's rows wait up to this long to be judged as a whole. At 0 none is reviewed.
    pub review_secs: f64,
    /// Frames in the Savitzky-Golay window; odd.
    pub smooth_window: usize,
    /// Degree of the Savitzky-Golay polynomial.
    pub smooth_order: usize,
}

impl Default for TrackSettings {
    fn default() -> Self {
        Self {
            confirm_secs: 0.15,
            max_gap_secs: 1.0,
            edge_grace_secs: 3.0,
            max_track_secs: 7200.0,
            noise_m: 0.03,
            review_secs: 10.0,
            smooth_window: 11,
            smooth_order: 2,
        }
    }
}

impl TrackSettings {
    pub(super) fn check(&self) -> Result<(), InvalidValue> {
        require_within("track.confirm_secs", self.confirm_secs, 0.0..=10.0)?;
        require_within("track.max_gap_secs", self.max_gap_secs, 0.0..=10.0)?;
        require_within("track.edge_grace_secs", self.edge_grace_secs, 0.0..=30.0)?;
        require_within("track.max_track_secs", self.max_track_secs, 10.0..=86_400.0)?;
        require_within("track.noise_m", self.noise_m, 0.005..=0.3)?;
        require_within("track.review_secs", self.review_secs, 0.0..=60.0)?;
        require_within("track.smooth_window", self.smooth_window, 1..=301)?;
        require(self.smooth_window % 2 == 1, "track.smooth_window", || {
            format!("is {}; give an odd number of frames", self.smooth_window)
        })?;
        require_within("track.smooth_order", self.smooth_order, 0..=6)
    }
}
