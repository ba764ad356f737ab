//! The time from the arrival of a set's last frame to the publishing of its counts.

use std::time::Duration;

use serde::Serialize;

const BOUNDS_SECS: [f64; 11] = [0.005, 0.01, 0.02, 0.03, 0.05, 0.075, 0.1, 0.2, 0.5, 1.0, 2.0];

/// A histogram as Prometheus takes it.
#[derive(Clone, Serialize)]
pub(crate) struct Latency {
    /// Each bound in seconds, and the sets that took no longer.
    pub(super) within: [(f64, u64); BOUNDS_SECS.len()],
    pub(super) sets: u64,
    pub(super) sum_secs: f64,
    longest_secs: f64,
}

impl Latency {
    pub(super) fn new() -> Self {
        Self {
            within: BOUNDS_SECS.map(|bound| (bound, 0)),
            sets: 0,
            sum_secs: 0.0,
            longest_secs: 0.0,
        }
    }

    pub(super) fn add(&mut self, latency: Duration) {
        let secs = latency.as_secs_f64();
        self.within.iter_mut().for_each(|(bound, sets)| *sets += u64::from(secs <= *bound));
        self.sets += 1;
        self.sum_secs += secs;
        self.longest_secs = self.longest_secs.max(secs);
    }
}
