//! What a whole recording holds: cameras, rates, length and gaps.

use std::collections::VecDeque;

use pedway_core::{DepthImage, Timestamp};

use crate::error::Result;
use crate::{Decoder, EncodedFrame, Recording, measure_fps};

/// The latest frames of a camera, over which its rate is measured.
const RATE_FRAMES: usize = 1024;

/// A step between two frames of more periods than this is a gap.
const GAP_PERIODS: f64 = 1.75;

/// The longest gaps that are kept for each camera.
const KEPT_GAPS: usize = 3;

/// The length of a recording, and the rate and gaps of each camera.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Overview {
    /// The number of frame sets, including empty ones.
    pub sets: u64,
    /// The times of the first and the last set.
    pub span: Option<[Timestamp; 2]>,
    /// The figures of each camera, in the site's order.
    pub cameras: Vec<CameraOverview>,
}

/// One camera's part of an [`Overview`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CameraOverview {
    /// The width and height of the camera's first intact frame.
    pub size: Option<[usize; 2]>,
    /// The number of its frames that reached a set.
    pub frames: u64,
    /// The number of its frames that were decoded and proved damaged.
    pub damaged: u64,
    /// The times of its first and last frame.
    pub span: Option<[Timestamp; 2]>,
    /// Its rate, not counting gaps.
    pub fps: Option<f64>,
    /// The number of times that it missed one frame or more.
    pub gaps: u64,
    /// The few longest gaps, longest first.
    pub longest_gaps: Vec<Gap>,
    latest_times: VecDeque<Timestamp>,
}

/// A stretch without frames.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gap {
    /// The time of the frame before it.
    pub start: Timestamp,
    /// The time from the frame before the gap to the frame after it.
    pub secs: f64,
}

impl Overview {
    /// Reads the rest of `recording`, and calls `on_set` after each set. Only each camera's first
    /// frame is decoded, unless `verify` asks for all. Fails if reading does, or a frame is of the
    /// wrong kind; damaged frames are only counted.
    pub fn read(recording: &mut Recording, verify: bool, mut on_set: impl FnMut()) -> Result<Self> {
        let cameras = vec![CameraOverview::default(); recording.site().cameras.len()];
        let (mut overview, fps) = (Self { cameras, ..Self::default() }, recording.site().fps);
        let (mut decoder, mut image) = (Decoder::new(), DepthImage::default());
        while let Some(set) = recording.next_set()? {
            overview.sets += 1;
            extend(&mut overview.span, set.time);
            for (camera, frame) in overview.cameras.iter_mut().zip(&set.frames) {
                let Some(frame) = frame else { continue };
                camera.add(frame.time.unwrap_or(set.time), fps);
                if verify || camera.size.is_none() {
                    camera.decode(frame, &mut decoder, &mut image)?;
                }
            }
            on_set();
        }
        for camera in &mut overview.cameras {
            camera.fps = measure_fps(std::mem::take(&mut camera.latest_times).make_contiguous());
        }
        Ok(overview)
    }
}

impl CameraOverview {
    fn add(&mut self, time: Timestamp, fps: f64) {
        self.frames += 1;
        let step = self.span.map(|[_, start]| Gap { start, secs: time.secs_since(start) });
        if let Some(gap) = step.filter(|step| step.secs * fps > GAP_PERIODS) {
            self.gaps += 1;
            let place = self.longest_gaps.partition_point(|longer| longer.secs >= gap.secs);
            self.longest_gaps.insert(place, gap);
            self.longest_gaps.truncate(KEPT_GAPS);
        }
        extend(&mut self.span, time);
        if self.latest_times.len() == RATE_FRAMES {
            self.latest_times.pop_front();
        }
        self.latest_times.push_back(time);
    }

    fn decode(
        &mut self,
        frame: &EncodedFrame,
        decoder: &mut Decoder,
        image: &mut DepthImage,
    ) -> Result<()> {
        match decoder.decode(frame, image) {
            Ok(()) => self.size = self.size.or(Some([image.width(), image.height()])),
            Err(error) if error.is_damage() => {
                error.warn_unless_many(self.damaged);
                self.damaged += 1;
            }
            Err(error) => return Err(error.into()),
        }
        Ok(())
    }
}

fn extend(span: &mut Option<[Timestamp; 2]>, time: Timestamp) {
    span.get_or_insert([time; 2])[1] = time;
}
