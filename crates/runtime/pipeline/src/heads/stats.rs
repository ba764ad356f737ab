use std::collections::BTreeMap;

use pedway_core::Site;
use pedway_watch::Finding;

use super::set::{BusySecs, DetectedSet};

/// The totals of [`find_heads`](crate::find_heads).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DetectionStats {
    /// How many frame sets there were.
    pub frames: u64,
    /// Frames that were skipped as damaged, by camera id.
    pub damaged_frames: BTreeMap<String, u64>,
    /// Every camera that was noticed to have moved, or to disagree with the site.
    pub findings: Vec<Finding>,
    /// Busy time by stage, summed over threads.
    pub stage_seconds: [(&'static str, f64); 4],
}

impl DetectionStats {
    pub(super) fn new() -> Self {
        let mut stats = Self::default();
        stats.add_time(BusySecs::default());
        stats
    }

    pub(super) fn add(&mut self, site: &Site, set: &DetectedSet) {
        self.frames += 1;
        self.add_time(set.busy_secs);
        for finding in &set.findings {
            tracing::warn!("{finding}");
            self.findings.push(finding.clone());
        }
        for (camera, error) in &set.damage {
            error.warn_unless_many(self.damaged_frames.values().sum());
            *self.damaged_frames.entry(site.cameras[*camera].id.clone()).or_default() += 1;
        }
    }

    pub(super) fn add_time(&mut self, BusySecs { decode, stitch, detect, watch }: BusySecs) {
        let more = [("decode", decode), ("stitch", stitch), ("detect", detect), ("watch", watch)];
        for (total, (stage, secs)) in self.stage_seconds.iter_mut().zip(more) {
            *total = (stage, total.1 + secs);
        }
    }
}
