//! One thread's share of [`find_heads`](super::find_heads): a whole frame set at a time.

use std::num::NonZeroUsize;

use pedway_capture::{Decoder, EncodedSet};
use pedway_core::{DepthImage, Site};
use pedway_detect::Detector;
use pedway_stitch::{Background, Stitcher};
use tracing::{debug, debug_span, trace};

use super::set::{BusySecs, DetectedSet};
use crate::PipelineError;
use crate::timing::timed;

pub(super) struct Job {
    pub(super) set: EncodedSet,
    pub(super) background: Background,
    /// Where to keep the decoded images, if they are wanted.
    pub(super) images: Option<Vec<DepthImage>>,
    /// An earlier result, for its buffers.
    pub(super) spare: Option<DetectedSet>,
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
    ) -> Result<DetectedSet, PipelineError> {
        let _span = debug_span!("frame", number = set.index).entered();
        let mut busy_secs = BusySecs::default();
        let (mut map, mut heads, mut delivered) = match spare {
            Some(DetectedSet { map, heads, delivered, .. }) => (map, heads, delivered),
            None => (self.stitcher.blank_map(), Vec::new(), vec![false; self.cameras]),
        };
        let mut images = images.map_or_else(Vec::new, |mut images| {
            images.resize_with(self.cameras, DepthImage::default);
            images
        });
        timed(&mut busy_secs.stitch, debug_span!("stitch"), || map.clear());
        heads.clear();
        delivered.fill(false);

        let mut damage = Vec::new();
        for (camera, frame) in set.frames.into_iter().enumerate().take(self.cameras) {
            let Some(frame) = frame else { continue };
            let (image, stride) = match images.get_mut(camera) {
                Some(whole) => (whole, NonZeroUsize::MIN),
                None => (&mut self.image, self.stitcher.stride(camera)),
            };
            let decoded = timed(&mut busy_secs.decode, debug_span!("decode", camera), || {
                self.decoder.decode_sampled(&frame, stride, image).inspect(|()| trace!("decoded"))
            });
            drop(frame);
            match decoded {
                Ok(()) => delivered[camera] = true,
                Err(error) if error.is_damage() => damage.push((camera, error)),
                Err(error) => return Err(error.into()),
            }
            if delivered[camera] {
                timed(&mut busy_secs.stitch, debug_span!("stitch", camera), || {
                    self.stitcher
                        .add(camera, image, &background, &mut map)
                        .inspect(|()| trace!("added"))
                })?;
            }
        }
        let cameras = delivered.iter().filter(|&&delivered| delivered).count();
        debug_span!("decode").in_scope(|| debug!(cameras, damaged = damage.len(), "decoded"));
        debug_span!("stitch").in_scope(|| debug!(cameras, "stitched"));
        if cameras > 0 {
            timed(&mut busy_secs.detect, debug_span!("detect"), || {
                self.detector.detect(&map, &mut heads);
                debug!(heads = heads.len(), "detected");
            });
        }
        Ok(DetectedSet {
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
