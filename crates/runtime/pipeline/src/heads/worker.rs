//! One thread's share of [`find_heads`](super::find_heads): a whole frame set at a time.

use pedway_capture::{Decoder, EncodedSet};
use pedway_core::{DepthImage, Site};
use pedway_detect::Detector;
use pedway_stitch::{Background, Stitcher};

use super::Seen;
use crate::PipelineError;
use crate::stopwatch::Stopwatch;

pub(super) const STAGES: [&str; 4] = ["decode", "stitch", "detect", "watch"];
pub(crate) const DECODE: usize = 0;
pub(super) const STITCH: usize = 1;
const DETECT: usize = 2;
pub(super) const WATCH: usize = 3;

pub(super) struct Job {
    pub(super) set: EncodedSet,
    pub(super) background: Background,
    /// Where to keep the decoded images, if they are wanted.
    pub(super) images: Option<Vec<DepthImage>>,
    /// An earlier result, for its buffers.
    pub(super) spare: Option<Seen>,
}

pub(super) struct Worker {
    cameras: usize,
    decoder: Decoder,
    /// Each camera in turn is decoded into this and stitched while it is still in the cache.
    image: DepthImage,
    stitcher: Stitcher,
    detector: Detector,
}

impl Clone for Worker {
    fn clone(&self) -> Self {
        let (stitcher, detector) = (self.stitcher.clone(), self.detector.clone());
        Self { decoder: Decoder::new(), image: DepthImage::default(), stitcher, detector, ..*self }
    }
}

impl Worker {
    pub(super) fn new(site: &Site, stitcher: Stitcher, detector: Detector) -> Self {
        Self {
            cameras: site.cameras.len(),
            decoder: Decoder::new(),
            image: DepthImage::default(),
            stitcher,
            detector,
        }
    }

    pub(super) fn run(
        &mut self,
        Job { set, background, images, spare }: Job,
    ) -> Result<Seen, PipelineError> {
        let (mut clock, mut busy_secs) = (Stopwatch::start(), [0.0; STAGES.len()]);
        let mut lap = |stage: usize| busy_secs[stage] += clock.lap_secs();
        let (mut map, mut heads, mut delivered) = match spare {
            Some(Seen { map, heads, delivered, .. }) => (map, heads, delivered),
            None => (self.stitcher.blank_map(), Vec::new(), vec![false; self.cameras]),
        };
        let mut images = images.map_or_else(Vec::new, |mut images| {
            images.resize_with(self.cameras, DepthImage::default);
            images
        });
        map.clear();
        heads.clear();
        delivered.fill(false);
        lap(STITCH);

        let mut damage = Vec::new();
        for (camera, frame) in set.frames.into_iter().enumerate().take(self.cameras) {
            let Some(frame) = frame else { continue };
            let image = images.get_mut(camera).unwrap_or(&mut self.image);
            let decoded = self.decoder.decode(&frame, image);
            drop(frame);
            lap(DECODE);
            match decoded {
                Ok(()) => {
                    self.stitcher.add(camera, image, &background, &mut map)?;
                    delivered[camera] = true;
                }
                Err(error) if error.is_damage() => damage.push((camera, error)),
                Err(error) => return Err(error.into()),
            }
            lap(STITCH);
        }
        if delivered.contains(&true) {
            self.detector.detect(&map, &mut heads);
        }
        lap(DETECT);
        Ok(Seen {
            index: set.index,
            time: set.time,
            delivered,
            heads,
            map,
            findings: Vec::new(),
            images,
            damage,
            busy_secs,
        })
    }
}
