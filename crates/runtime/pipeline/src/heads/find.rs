//! Finding heads on any number of threads.

use std::num::NonZeroUsize;
use std::path::Path;

use pedway_capture::{EncodedSet, Recording};
use pedway_core::Site;
use tracing::{debug, debug_span};

use super::set::BusySecs;
use super::steps::steps;
use super::{DetectedSet, DetectionStats};
use crate::PipelineError;
use crate::in_order::map_in_order;
use crate::timing::timed;

/// Finds the heads in every set from `source`, and gives them to `sink` in order, each as soon as
/// it is ready. With more than one thread the source runs on its own, and may block.
///
/// It stops at the first error of either, or if the site or a frame is unusable. A damaged frame is
/// skipped and counted.
pub fn find_heads<E: From<PipelineError> + Send>(
    site: &Site,
    threads: NonZeroUsize,
    mut source: impl FnMut() -> Result<Option<EncodedSet>, E> + Send,
    mut sink: impl FnMut(&DetectedSet) -> Result<(), E>,
) -> Result<DetectionStats, E> {
    let (mut dealer, mut worker, mut collector) = steps(site)?;
    // Dealing fails only once the sink has failed, and its error is the one to report.
    let next_job = || Ok(source()?.and_then(|set| dealer.deal(set)));
    let mut stats = DetectionStats::new();
    let totals = &mut stats;
    let deliver =
        move |set: Result<DetectedSet, PipelineError>| collector.collect(set?, totals, &mut sink);
    debug!(threads, cameras = site.cameras.len(), fps = site.fps, "finding heads");
    map_in_order::<_, _, E>(threads, next_job, move |job| worker.run(job), deliver)?;
    Ok(stats)
}

/// Runs [`find_heads`] on a recording, and counts the time to read it as decoding.
pub(crate) fn find_heads_in(
    recording: &mut Recording,
    input: &Path,
    threads: NonZeroUsize,
    mut sink: impl FnMut(&DetectedSet) -> Result<(), PipelineError>,
) -> Result<DetectionStats, PipelineError> {
    recording.check_depth();
    let (site, mut reading, mut is_usable) = (recording.site().clone(), BusySecs::default(), false);
    let source = || Ok(timed(&mut reading.decode, debug_span!("read"), || recording.next_set())?);
    let mut stats = find_heads(&site, threads, source, |set| {
        is_usable |= set.cameras_ok() > 0;
        sink(set)
    })?;
    stats.add_time(reading);
    if !is_usable {
        let cause = "it holds no frame that can be read; `pedway info` shows what is in it";
        return Err(PipelineError::Empty { path: input.to_owned(), cause });
    }
    Ok(stats)
}
