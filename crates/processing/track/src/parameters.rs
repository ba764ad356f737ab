//! The site's settings, counted in frames.

use pedway_core::{Area, Site};
use serde::{Deserialize, Serialize};

use crate::smooth::SavitzkyGolay;

/// Two sightings fit any straight line; the third is the first that can disagree.
const MIN_CONFIRM_HITS: usize = 3;

/// The longest time unseen before a track is confirmed.
const TENTATIVE_GAP_SECS: f64 = 0.1;

/// A track that only weak detections feed for this long has probably slid onto an object.
const MAX_WEAK_SECS: f64 = 3.0;

/// After the input begins, those already in view may take this long to be detected.
const OPENING_SECS: f64 = 0.2;

/// A detector sees a head only once most of it is in view, which is about this far in.
const EDGE_BAND_M: f64 = 0.35;

/// A track's first or last sighting may be this long from its crossing of the edge.
const EDGE_LAG_SECS: f64 = 0.15;

#[derive(Serialize, Deserialize)]
pub(crate) struct Parameters {
    pub(crate) area: Area,
    pub(crate) period_secs: f64,
    pub(crate) strong_score: f64,
    pub(crate) weak_score: f64,
    pub(crate) noise_m2: f64,
    /// A new track starts with the noise that the others have learnt. It comes with the review.
    #[serde(default)]
    pub(crate) shares_noise: bool,
    pub(crate) confirm_hits: usize,
    pub(crate) tentative_gap_frames: u64,
    pub(crate) max_gap_frames: u64,
    pub(crate) max_weak_frames: u64,
    pub(crate) opening_frames: u64,
    pub(crate) edge_grace_frames: u64,
    pub(crate) max_track_frames: u64,
    pub(crate) smoothing: SavitzkyGolay,
}

impl Parameters {
    pub(crate) fn of(site: &Site) -> Self {
        let settings = &site.track;
        let frames = |secs: f64| (secs * site.fps).round() as u64;
        Self {
            area: site.area,
            period_secs: 1.0 / site.fps,
            strong_score: site.detect.threshold,
            weak_score: site.detect.weak_threshold,
            noise_m2: settings.noise_m.powi(2),
            shares_noise: settings.review_secs > 0.0,
            confirm_hits: MIN_CONFIRM_HITS.max(frames(settings.confirm_secs) as usize),
            tentative_gap_frames: frames(TENTATIVE_GAP_SECS).max(1),
            max_gap_frames: frames(settings.max_gap_secs),
            max_weak_frames: frames(MAX_WEAK_SECS).max(1),
            opening_frames: frames(OPENING_SECS),
            edge_grace_frames: frames(settings.edge_grace_secs),
            max_track_frames: frames(settings.max_track_secs).max(2),
            smoothing: SavitzkyGolay::new(settings.smooth_window, settings.smooth_order),
        }
    }

    /// Returns how many frames last `secs`, and at least one.
    pub(crate) fn frames_in(&self, secs: f64) -> u64 {
        ((secs / self.period_secs).round() as u64).max(1)
    }

    /// Returns how far a point is inside the area's edge, which is negative outside.
    pub(crate) fn inside_m(&self, [x_m, y_m]: [f64; 2]) -> f64 {
        self.area.depth_inside_m(x_m, y_m)
    }

    /// Whether someone first or last seen here, at this speed, has just crossed the edge.
    pub(crate) fn is_at_edge(&self, position_m: [f64; 2], speed_mps: f64) -> bool {
        self.inside_m(position_m) < EDGE_BAND_M + speed_mps * EDGE_LAG_SECS.max(self.period_secs)
    }
}
