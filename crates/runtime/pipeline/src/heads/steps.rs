//! The steps before and after a worker, which need the frame sets in order: the background and the
//! camera watch.

use crossbeam_channel::{Receiver, Sender, bounded};
use pedway_capture::EncodedSet;
use pedway_core::{DepthImage, Site};
use pedway_detect::Detector;
use pedway_stitch::{Background, BackgroundLearner, Stitcher};
use pedway_watch::Watch;
use tracing::{debug, debug_span};

use super::set::BusySecs;
use super::worker::{Job, Worker};
use super::{DetectedSet, DetectionStats};
use crate::PipelineError;
use crate::timing::timed;
use crate::weights::network_of;

const SAMPLE_INTERVAL_SECS: f64 = 0.5;
/// Keeps a slow recording from spending its time on the background, and lets threads overlap.
const MIN_SETS_PER_SAMPLE: u64 = 5;
/// The background that a sample updates is used from this many samples later.
const BACKGROUND_DELAY: usize = 2;

/// Gives each frame set the background that is due for it.
pub(super) struct Dealer {
    sets_per_sample: u64,
    dealt: u64,
    background: Background,
    updates: Receiver<Background>,
    spares: Spares,
}

/// Checks the cameras and learns the background, from the sets that were sampled.
pub(super) struct Collector {
    site: Site,
    watch: Watch,
    learner: BackgroundLearner,
    updates: Sender<Background>,
    spares: Spares,
}

/// The three steps that each frame set of `site` goes through.
pub(super) fn steps(site: &Site) -> Result<(Dealer, Worker, Collector), PipelineError> {
    let stitcher = Stitcher::new(site)?;
    let sets_per_sample =
        ((SAMPLE_INTERVAL_SECS * site.fps).round() as u64).max(MIN_SETS_PER_SAMPLE);
    let learner = BackgroundLearner::new(&stitcher, sets_per_sample as f64 / site.fps);
    let (watch, background) = (Watch::new(site)?, stitcher.bare_floor());
    let (sender, updates) = bounded(BACKGROUND_DELAY);
    for _ in 0..BACKGROUND_DELAY {
        sender.send(background.clone()).expect("the receiver is held here");
    }
    let spares = Spares { sets: Pool::new(), images: Pool::new() };
    Ok((
        Dealer { sets_per_sample, dealt: 0, background, updates, spares: spares.clone() },
        Worker::new(site, stitcher, Detector::new(&site.detect, network_of(site)?)),
        Collector { site: site.clone(), watch, learner, updates: sender, spares },
    ))
}

impl Dealer {
    /// Waits for the background if need be, and gives `None` if the collector is gone.
    pub(super) fn deal(&mut self, set: EncodedSet) -> Option<Job> {
        let is_sampled = self.dealt.is_multiple_of(self.sets_per_sample);
        self.dealt += 1;
        if is_sampled {
            self.background = self.updates.recv().ok()?;
        }
        let images = is_sampled.then(|| self.spares.images.take().unwrap_or_default());
        Some(Job {
            set,
            background: self.background.clone(),
            images,
            spare: self.spares.sets.take(),
        })
    }
}

impl Collector {
    /// Gives `sink` the next set in order, and adds it to `stats`.
    pub(super) fn collect<E>(
        &mut self,
        mut set: DetectedSet,
        stats: &mut DetectionStats,
        sink: impl FnOnce(&DetectedSet) -> Result<(), E>,
    ) -> Result<(), E> {
        let (is_sampled, mut busy_secs) = (!set.images.is_empty(), BusySecs::default());
        if is_sampled {
            set.findings = timed(&mut busy_secs.watch, debug_span!("watch", set.index), || {
                let findings = self.watch.look(set.time, set.images(), &set.heads).to_vec();
                debug!(findings = findings.len(), "checked the cameras");
                findings
            });
        }
        sink(&set)?;
        if is_sampled {
            timed(&mut busy_secs.stitch, debug_span!("background", set.index), || {
                let threshold = self.site.detect.threshold;
                self.learner
                    .look(set.images(), set.heads.iter().filter(|it| it.score >= threshold));
                self.updates.try_send(self.learner.background()).expect("the sample took one out");
                debug!("updated");
            });
            self.spares.images.put(std::mem::take(&mut set.images));
        }
        stats.add(&self.site, &set);
        stats.add_time(busy_secs);
        self.spares.sets.put(set);
        Ok(())
    }
}

/// Used buffers, kept so that a frame set costs no large allocation.
#[derive(Clone)]
struct Spares {
    sets: Pool<DetectedSet>,
    images: Pool<Vec<DepthImage>>,
}

struct Pool<T>(Sender<T>, Receiver<T>);

impl<T> Clone for Pool<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), self.1.clone())
    }
}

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
