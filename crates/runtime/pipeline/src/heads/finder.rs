//! Finding heads on the caller's thread, for a source that brings its own loop.

use pedway_capture::EncodedSet;
use pedway_core::Site;

use super::steps::{Collector, Dealer, steps};
use super::worker::Worker;
use super::{DetectedSet, DetectionStats};
use crate::PipelineError;

/// Finds the same heads as [`find_heads`](super::find_heads), one frame set at a time.
pub(crate) struct HeadFinder {
    dealer: Dealer,
    worker: Worker,
    collector: Collector,
    pub(crate) stats: DetectionStats,
}

impl HeadFinder {
    pub(crate) fn new(site: &Site) -> Result<Self, PipelineError> {
        let (dealer, worker, collector) = steps(site)?;
        Ok(Self { dealer, worker, collector, stats: DetectionStats::new() })
    }

    /// Gives `sink` the heads in `set`. After an error it must not be given another.
    pub(crate) fn push(
        &mut self,
        set: EncodedSet,
        sink: impl FnOnce(&DetectedSet) -> Result<(), PipelineError>,
    ) -> Result<(), PipelineError> {
        let job = self.dealer.deal(set).expect("the collector is held here");
        self.collector.collect(self.worker.run(job)?, &mut self.stats, sink)
    }
}
