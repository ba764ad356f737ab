//! Pairs the frames of a site's live cameras into sets. It reads no clock.

use pedway_capture::{Assembler, EncodedFrame, EncodedSet, Losses};
use pedway_core::{Site, Timestamp};
use pedway_device::DeviceInfo;

use super::stream::{CameraLink, CameraStream, FrameStamp};

/// Sets no longer wait for a camera that has been silent this long.
const SILENCE_SECS: f64 = 1.0;

/// What one camera, or its agent, has sent.
pub(super) enum CameraMessage {
    /// A frame has been taken, and is on its way.
    #[cfg(feature = "zenoh")]
    Stamp(FrameStamp),
    /// The frame, and the bytes that it took on the link.
    Frame(FrameStamp, EncodedFrame, usize),
    /// What the device told of itself when it was opened.
    Description(Box<DeviceInfo>),
    Fault(String),
}

pub(super) struct Synchronizer {
    site: Site,
    streams: Vec<CameraStream>,
    assembler: Assembler,
}

impl Synchronizer {
    pub(super) fn new(site: &Site) -> Self {
        let streams = site.cameras.iter().map(|_| CameraStream::default()).collect();
        Self { site: site.clone(), streams, assembler: Assembler::new(site) }
    }

    pub(super) fn take(&mut self, camera: usize, message: CameraMessage, now: Timestamp) {
        let (stream, id) = (&mut self.streams[camera], &self.site.cameras[camera].id);
        match message {
            #[cfg(feature = "zenoh")]
            CameraMessage::Stamp(stamp) => _ = stream.observe_stamp(stamp, now),
            CameraMessage::Frame(stamp, frame, bytes) if stream.observe_stamp(stamp, now) => {
                let dated = stream.date(stamp, frame.of_camera(&self.site.cameras[camera]), bytes);
                dated
                    .into_iter()
                    .for_each(|(time, frame)| self.assembler.push(camera, time, frame));
            }
            CameraMessage::Frame(..) => stream.note_second_sender(id),
            CameraMessage::Description(device) => {
                stream.note_device(&self.site.cameras[camera], *device)
            }
            CameraMessage::Fault(fault) => stream.note_fault(id, fault),
        }
    }

    /// The next set that is ready, and when its last frame arrived.
    pub(super) fn pop(&mut self, now: Timestamp) -> Option<(EncodedSet, Timestamp)> {
        let set = self.assembler.pop_live(now, self.patience_secs(now))?;
        let delivered =
            self.streams.iter_mut().zip(&set.frames).filter(|(_, frame)| frame.is_some());
        let arrived = delivered.filter_map(|(stream, _)| stream.settle(set.time)).max();
        Some((set, arrived.unwrap_or(now)))
    }

    /// Nothing more can come from before the newest frame of the slowest camera that still sends.
    fn patience_secs(&self, now: Timestamp) -> f64 {
        let progress = self.streams.iter().filter_map(|stream| stream.progress);
        let silence_secs = SILENCE_SECS.max(self.site.live.patience_secs);
        let sending = progress.filter(|&(_, arrived)| now.secs_since(arrived) < silence_secs);
        let lag_secs = sending.map(|(time, _)| now.secs_since(time)).reduce(f64::max);
        lag_secs.unwrap_or(f64::INFINITY).min(self.site.live.patience_secs)
    }

    pub(super) fn links(&self) -> Vec<CameraLink> {
        self.streams.iter().map(CameraStream::link).collect()
    }

    pub(super) fn losses(&self) -> Losses {
        self.assembler.losses()
    }
}

#[cfg(test)]
mod tests {
    use pedway_capture::Decoder;
    use pedway_core::{DepthImage, Intrinsics};

    use super::*;

    fn synchronizer() -> Synchronizer {
        let mut site = Site::glow();
        site.cameras.truncate(3);
        let lens = Intrinsics { width: 1, height: 1, ..Intrinsics::ASTRA };
        site.cameras.iter_mut().for_each(|camera| camera.intrinsics = Some(lens));
        Synchronizer::new(&site)
    }

    fn time_of(frame: u16) -> Timestamp {
        Timestamp::of_untimed_frame(frame.into(), 30.0)
    }

    /// A frame whose one pixel is `shows`, from a clock with its own offset and drift.
    fn frame(epoch: u64, number: u16, shows: u16) -> CameraMessage {
        let (offset_secs, rate) = (1000.0 * epoch as f64, 1.0 + 5e-4 * (epoch as f64 - 1.0));
        let device_micros = ((offset_secs + rate * f64::from(number) / 30.0) * 1e6) as i64;
        let image = DepthImage::from_pixels(1, 1, vec![shows]).unwrap();
        CameraMessage::Frame(
            FrameStamp { epoch, sequence: number.into(), device_micros },
            image.into(),
            0,
        )
    }

    fn shown(set: &EncodedSet) -> Vec<Option<u16>> {
        let pixel = |frame: &EncodedFrame| {
            let mut image = DepthImage::default();
            Decoder::new().decode(frame, &mut image).unwrap();
            image.pixels()[0]
        };
        set.frames.iter().map(|frame| frame.as_ref().map(pixel)).collect()
    }

    #[test]
    fn clocks_that_drift_frames_apart_still_pair_the_same_exposures() {
        let (mut synchronizer, mut sets) = (synchronizer(), 0);
        for number in 0..6000 {
            let now = time_of(number).plus_secs(0.001);
            (0..3).for_each(|camera| {
                synchronizer.take(camera, frame(camera as u64, number, number), now)
            });
            while let Some((set, _)) = synchronizer.pop(now) {
                assert_eq!(shown(&set), [Some(sets); 3]);
                sets += 1;
            }
        }
        assert_eq!(sets, 6000);
    }

    #[test]
    fn first_frames_that_are_held_up_by_most_of_a_period_are_still_paired() {
        let (mut synchronizer, mut sets) = (synchronizer(), 0);
        for number in 0..30 {
            for (camera, first_delay_secs) in [0.001, 0.018, 0.028].into_iter().enumerate() {
                let now =
                    time_of(number).plus_secs(if number == 0 { first_delay_secs } else { 0.001 });
                synchronizer.take(camera, frame(camera as u64, number, number), now);
                while let Some((set, _)) = synchronizer.pop(now) {
                    assert_eq!(shown(&set), [Some(sets); 3]);
                    sets += 1;
                }
            }
        }
        assert_eq!(sets, 30);
    }

    #[test]
    fn a_dead_camera_delays_the_rest_by_one_frame_and_a_second_sender_is_ignored() {
        let (mut synchronizer, mut newest) = (synchronizer(), Vec::new());
        for number in (0..90).filter(|&number| number != 10) {
            synchronizer.take(0, frame(0, number, number), time_of(number));
            synchronizer.take(0, frame(2, number, 999), time_of(number));
            synchronizer.take(1, frame(1, number, number), time_of(number));
            while let Some((set, _)) = synchronizer.pop(time_of(number)) {
                newest = shown(&set);
            }
        }
        assert_eq!(newest, [Some(88), Some(88), None]);
        assert_eq!(synchronizer.links()[0].frames_lost_on_link, 1);
    }
}
