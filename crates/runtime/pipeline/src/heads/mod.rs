//! Frame sets in, heads out: decoding, stitching and detection, on any number of threads.
//!
//! The one thing that carries over from set to set is the background. It is learned from a look at
//! two sets a second, and what a look teaches takes effect a fixed number of sets later. So sets
//! can be worked on side by side, and the result never depends on which thread was faster.

mod worker;

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::time::Instant;

use crossbeam_channel::{Receiver, Sender, bounded};
use pedway_calibrate::{Finding, Watch};
use pedway_capture::{DecodeError, EncodedSet};
use pedway_core::{DepthImage, Detection, Site, Timestamp};
use pedway_detect::Detector;
use pedway_stitch::{BackgroundLearner, HeightMap, Stitcher};

use crate::PipelineError;
use crate::in_order::map_in_order;
use crate::weights::network_of;
pub(crate) use worker::DECODE;
use worker::{Job, STAGES, Worker};

const LOOK_INTERVAL_SECS: f64 = 0.5;
/// Keeps a slow recording from spending its time on the background, and lets threads overlap.
const MIN_SETS_PER_LOOK: u64 = 5;
/// What a look teaches is used from this many looks later.
const LOOKS_OF_DELAY: usize = 2;

/// What was found in one frame set.
#[non_exhaustive]
pub struct Seen {
    /// Of the set.
    pub index: u64,
    /// Of the set.
    pub time: Timestamp,
    /// Whether each of the site's cameras gave a usable frame.
    pub delivered: Vec<bool>,
    /// Down to the site's weak threshold, and to a little outside its area.
    pub heads: Vec<Detection>,
    /// What the heads were found in.
    pub map: HeightMap,
    /// Cameras that have just been noticed to have moved, or to disagree with the site.
    pub findings: Vec<Finding>,
    /// One per camera if the set was a look, and otherwise none.
    images: Vec<DepthImage>,
    damage: Vec<(usize, DecodeError)>,
    busy_secs: [f64; STAGES.len()],
}

impl Seen {
    /// How many cameras gave a usable frame.
    pub fn cameras_ok(&self) -> usize {
        self.delivered.iter().filter(|&&delivered| delivered).count()
    }

    /// The decoded images by camera index, for about two sets a second. Other sets give none.
    pub fn images(&self) -> impl Iterator<Item = (usize, &DepthImage)> {
        self.images.iter().enumerate().filter(|&(camera, _)| self.delivered[camera])
    }
}

/// What [`find_heads`] did.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Work {
    /// Frame sets.
    pub frames: u64,
    /// Frames that were skipped as damaged, by camera id.
    pub damaged_frames: BTreeMap<String, u64>,
    /// Every camera that was noticed to have moved, or to disagree with the site.
    pub findings: Vec<Finding>,
    /// Busy time by stage, summed over threads.
    pub stage_seconds: [(&'static str, f64); STAGES.len()],
}

/// Finds the heads in every set from `source`, and gives them to `sink` in order, each as soon as
/// it is ready. With more than one thread the source runs on its own, and may block.
pub fn find_heads<E: From<PipelineError> + Send>(
    site: &Site,
    threads: NonZeroUsize,
    mut source: impl FnMut() -> Result<Option<EncodedSet>, E> + Send,
    mut sink: impl FnMut(&Seen) -> Result<(), E>,
) -> Result<Work, E> {
    let stitcher = Stitcher::new(site).map_err(PipelineError::from)?;
    let sets_per_look = ((LOOK_INTERVAL_SECS * site.fps).round() as u64).max(MIN_SETS_PER_LOOK);
    let mut learner = BackgroundLearner::new(&stitcher, sets_per_look as f64 / site.fps);
    let mut watch = Watch::new(site).map_err(PipelineError::from)?;
    let mut background = stitcher.bare_floor();
    let (teach, lessons) = bounded(LOOKS_OF_DELAY);
    for _ in 0..LOOKS_OF_DELAY {
        teach.send(background.clone()).expect("the receiver is held here");
    }

    let (spares, spare_images) = (Pool::new(), Pool::new());
    let mut count: u64 = 0;
    let next_job = || {
        let Some(set) = source()? else { return Ok(None) };
        let is_look = count.is_multiple_of(sets_per_look);
        count += 1;
        if is_look {
            // Fails only once the sink has failed, and its error is the one to report.
            let Ok(lesson) = lessons.recv() else { return Ok(None) };
            background = lesson;
        }
        let images = is_look.then(|| spare_images.take().unwrap_or_default());
        Ok(Some(Job { set, background: background.clone(), images, spare: spares.take() }))
    };

    let mut worker = Worker::new(site, stitcher, Detector::new(&site.detect, network_of(site)?));
    let mut work = Work { stage_seconds: STAGES.map(|stage| (stage, 0.0)), ..Work::default() };
    let (tally, spares, spare_images) = (&mut work, &spares, &spare_images);
    let deliver = move |seen: Result<Seen, PipelineError>| {
        let mut seen = seen?;
        if !seen.images.is_empty() {
            let start = Instant::now();
            seen.findings = watch.look(seen.time, seen.images(), &seen.heads).to_vec();
            seen.busy_secs[worker::WATCH] += start.elapsed().as_secs_f64();
        }
        sink(&seen)?;
        if !seen.images.is_empty() {
            let start = Instant::now();
            learner.look(
                seen.images(),
                seen.heads.iter().filter(|head| head.score >= site.detect.threshold),
            );
            teach.try_send(learner.background()).expect("each look took a lesson out first");
            spare_images.put(std::mem::take(&mut seen.images));
            seen.busy_secs[worker::STITCH] += start.elapsed().as_secs_f64();
        }
        tally.add(site, &seen);
        spares.put(seen);
        Ok(())
    };
    map_in_order::<_, _, E>(threads, next_job, move |job| worker.run(job), deliver)?;
    Ok(work)
}

impl Work {
    fn add(&mut self, site: &Site, seen: &Seen) {
        self.frames += 1;
        for ((_, total), secs) in self.stage_seconds.iter_mut().zip(seen.busy_secs) {
            *total += secs;
        }
        for finding in &seen.findings {
            tracing::warn!("{finding}");
            self.findings.push(finding.clone());
        }
        for (camera, error) in &seen.damage {
            error.warn_unless_many(self.damaged_frames.values().sum());
            *self.damaged_frames.entry(site.cameras[*camera].id.clone()).or_default() += 1;
        }
    }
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
