//! Deals frame sets to the workers, and runs what needs them in order: the camera watch and the
//! background.

use std::num::NonZeroUsize;
use std::path::Path;

use crossbeam_channel::{Receiver, Sender, bounded};
use pedway_capture::{EncodedSet, Recording};
use pedway_core::Site;
use pedway_detect::Detector;
use pedway_stitch::{BackgroundLearner, Stitcher};
use pedway_watch::Watch;
use tracing::{debug, debug_span};

use super::set::BusySecs;
use super::worker::{Job, Worker};
use super::{DetectedSet, DetectionStats};
use crate::PipelineError;
use crate::in_order::map_in_order;
use crate::timing::timed;
use crate::weights::network_of;

const SAMPLE_INTERVAL_SECS: f64 = 0.5;
/// Keeps a slow recording from spending its time on the background, and lets threads overlap.
const MIN_SETS_PER_SAMPLE: u64 = 5;
/// The background that a sample updates is used from this many samples later.
const BACKGROUND_DELAY: usize = 2;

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
    let stitcher = Stitcher::new(site).map_err(PipelineError::from)?;
    let interval = ((SAMPLE_INTERVAL_SECS * site.fps).round() as u64).max(MIN_SETS_PER_SAMPLE);
    let mut learner = BackgroundLearner::new(&stitcher, interval as f64 / site.fps);
    let mut watch = Watch::new(site).map_err(PipelineError::from)?;
    let mut background = stitcher.bare_floor();
    let (update_sender, updates) = bounded(BACKGROUND_DELAY);
    for _ in 0..BACKGROUND_DELAY {
        update_sender.send(background.clone()).expect("the receiver is held here");
    }

    let (spare_sets, spare_images) = (Pool::new(), Pool::new());
    let mut count: u64 = 0;
    let next_job = || {
        let Some(set) = source()? else { return Ok(None) };
        let is_sampled = count.is_multiple_of(interval);
        count += 1;
        if is_sampled {
            // This fails only once the sink has failed, and its error is the one to report.
            let Ok(update) = updates.recv() else { return Ok(None) };
            background = update;
        }
        let images = is_sampled.then(|| spare_images.take().unwrap_or_default());
        Ok(Some(Job { set, background: background.clone(), images, spare: spare_sets.take() }))
    };

    let mut worker = Worker::new(site, stitcher, Detector::new(&site.detect, network_of(site)?));
    let mut stats = DetectionStats::new();
    let (totals, spare_sets, spare_images) = (&mut stats, &spare_sets, &spare_images);
    let deliver = move |set: Result<DetectedSet, PipelineError>| {
        let mut set = set?;
        let (is_sampled, mut busy_secs) = (!set.images.is_empty(), BusySecs::default());
        if is_sampled {
            set.findings = timed(&mut busy_secs.watch, debug_span!("watch", set.index), || {
                let findings = watch.look(set.time, set.images(), &set.heads).to_vec();
                debug!(findings = findings.len(), "checked the cameras");
                findings
            });
        }
        sink(&set)?;
        if is_sampled {
            timed(&mut busy_secs.stitch, debug_span!("background", set.index), || {
                let people = set.heads.iter().filter(|head| head.score >= site.detect.threshold);
                learner.look(set.images(), people);
                update_sender.try_send(learner.background()).expect("the sample took one out");
                debug!("updated");
            });
            spare_images.put(std::mem::take(&mut set.images));
        }
        totals.add(site, &set);
        totals.add_time(busy_secs);
        spare_sets.put(set);
        Ok(())
    };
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

/// Used buffers, kept so that a frame set costs no large allocation.
struct Pool<T>(Sender<T>, Receiver<T>);

impl<T> Pool<T> {
    /// No more sets than this are ever under way.
    const CAPACITY: usize = 128;

    fn new() -> Self {
        let (sender, receiver) = bounded(Self::CAPACITY);
        Self(sender, receiver)
    }

    fn take(&self) -> Option<T> {
        self.1.try_recv().ok()
    }

    fn put(&self, spare: T) {
        self.0.try_send(spare).ok();
    }
}
