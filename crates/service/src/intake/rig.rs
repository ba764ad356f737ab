//! What is known of each live camera, and the frame sets that they make. It reads no clock.

use std::collections::VecDeque;

use pedway_capture::{Assembler, EncodedFrame, EncodedSet, Losses};
use pedway_core::{Site, Timestamp};
use serde::Serialize;

use super::clock::ClockFit;

/// Sets no longer wait for a camera that has been silent this long.
const SILENCE_SECS: f64 = 1.0;

/// How long a camera's first sender keeps it against a second.
const TENURE_SECS: f64 = 0.5;

/// Frames from a second sender before it is plainly no restart.
const RIVAL_FRAMES: u32 = 100;

/// More frames than the assembler holds for one camera.
const MAX_PENDING: usize = 128;

/// Which frame of which opening of a device, and its time on the device's clock.
#[derive(Clone, Copy, Default)]
pub(super) struct Tick {
    pub(super) epoch: u64,
    pub(super) sequence: u64,
    pub(super) device_micros: i64,
}

/// Word from one camera.
pub(super) enum News {
    /// A frame has been taken, and is on its way.
    #[cfg(feature = "zenoh")]
    Stamp(Tick),
    /// The frame, and the bytes that it took on the link.
    Frame(Tick, EncodedFrame, usize),
    Fault(String),
}

/// One camera's link and clock, as `/api/health` shows them.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct CameraLink {
    /// Why it sends no frames, if that is known.
    pub(crate) fault: Option<String>,
    pub(crate) frames_received: u64,
    /// Read by the agent, but never received.
    pub(crate) frames_lost_on_link: u64,
    pub(crate) bytes_received: u64,
    pub(crate) reopenings: u64,
    pub(crate) clock_offset_secs: Option<f64>,
    pub(crate) clock_drift_ppm: Option<f64>,
    /// How long after a set's time this camera exposes.
    pub(crate) skew_secs: Option<f64>,
}

#[derive(Default)]
struct Lane {
    link: CameraLink,
    sender: Option<Sender>,
    rival_frames: u32,
    /// The time and the arrival of each frame that is not in a set yet.
    pending: VecDeque<(Timestamp, Timestamp)>,
    newest: Option<(Timestamp, Timestamp)>,
}

/// One opening of a device.
struct Sender {
    epoch: u64,
    sequence: Option<u64>,
    clock: ClockFit,
    heard_at: Timestamp,
}

pub(super) struct Rig {
    site: Site,
    lanes: Vec<Lane>,
    assembler: Assembler,
}

impl Rig {
    pub(super) fn new(site: &Site) -> Self {
        let lanes = site.cameras.iter().map(|_| Lane::default()).collect();
        Self { site: site.clone(), lanes, assembler: Assembler::new(site) }
    }

    pub(super) fn take(&mut self, camera: usize, news: News, now: Timestamp) {
        let (lane, id) = (&mut self.lanes[camera], &self.site.cameras[camera].id);
        match news {
            #[cfg(feature = "zenoh")]
            News::Stamp(tick) => _ = lane.time_of(tick, now),
            News::Frame(tick, frame, bytes) => {
                let Some(time) = lane.time_of(tick, now) else { return lane.note_rival(id) };
                lane.note_frame(tick, (time, now), bytes);
                self.assembler.push(camera, time, frame.of_camera(&self.site.cameras[camera]));
            }
            News::Fault(fault) => {
                if lane.link.fault.as_ref() != Some(&fault) {
                    tracing::warn!("{id}: {fault}");
                }
                lane.link.fault = Some(fault);
            }
        }
    }

    /// The next set that is ready, and when its last frame arrived.
    pub(super) fn pop(&mut self, now: Timestamp) -> Option<(EncodedSet, Timestamp)> {
        let set = self.assembler.pop_live(now, self.patience_secs(now))?;
        let delivered = self.lanes.iter_mut().zip(&set.frames).filter(|(_, frame)| frame.is_some());
        let arrived = delivered.filter_map(|(lane, _)| lane.settle(set.time)).max();
        Some((set, arrived.unwrap_or(now)))
    }

    /// Nothing more can come from before the newest frame of the slowest camera that still sends.
    fn patience_secs(&self, now: Timestamp) -> f64 {
        let newest = self.lanes.iter().filter_map(|lane| lane.newest);
        let silence_secs = SILENCE_SECS.max(self.site.live.patience_secs);
        let sending = newest.filter(|&(_, arrived)| now.secs_since(arrived) < silence_secs);
        let lag_secs = sending.map(|(time, _)| now.secs_since(time)).reduce(f64::max);
        lag_secs.unwrap_or(f64::INFINITY).min(self.site.live.patience_secs)
    }

    pub(super) fn links(&self) -> Vec<CameraLink> {
        let link = |lane: &Lane| {
            let clock = lane.sender.as_ref().map(|sender| &sender.clock);
            CameraLink {
                clock_offset_secs: clock.map(ClockFit::offset_secs),
                clock_drift_ppm: clock.and_then(ClockFit::drift_ppm),
                ..lane.link.clone()
            }
        };
        self.lanes.iter().map(link).collect()
    }

    pub(super) fn losses(&self) -> Losses {
        self.assembler.losses()
    }
}

impl Lane {
    /// The frame's time on the host's clock; `None` while another sender holds the camera.
    fn time_of(&mut self, tick: Tick, now: Timestamp) -> Option<Timestamp> {
        if let Some(other) = self.sender.as_ref().filter(|sender| sender.epoch != tick.epoch) {
            if self.link.fault.is_none() && now.secs_since(other.heard_at) < TENURE_SECS {
                return None;
            }
            (self.sender, self.rival_frames) = (None, 0);
            self.link.reopenings += 1;
        }
        let sender = self.sender.get_or_insert_with(|| Sender {
            epoch: tick.epoch,
            sequence: None,
            clock: ClockFit::new(tick.device_micros, now),
            heard_at: now,
        });
        sender.heard_at = now;
        Some(sender.clock.observe(tick.device_micros, now))
    }

    fn note_rival(&mut self, id: &str) {
        self.rival_frames = self.rival_frames.saturating_add(1);
        if self.rival_frames == RIVAL_FRAMES {
            tracing::warn!("{id}: two agents send as this camera; check each one's --camera");
        }
    }

    fn note_frame(&mut self, tick: Tick, timing: (Timestamp, Timestamp), bytes: usize) {
        let before = self.sender.as_mut().and_then(|sender| sender.sequence.replace(tick.sequence));
        let lost =
            before.map_or(0, |before| tick.sequence.saturating_sub(before).saturating_sub(1));
        self.link.frames_lost_on_link = self.link.frames_lost_on_link.saturating_add(lost);
        self.link.frames_received += 1;
        self.link.bytes_received += bytes as u64;
        self.link.fault = None;
        if self.pending.len() == MAX_PENDING {
            self.pending.pop_front();
        }
        self.pending.push_back(timing);
        self.newest = Some(timing);
    }

    /// Forgets the frames up to the one that went into the set at `time`, and gives its arrival.
    fn settle(&mut self, time: Timestamp) -> Option<Timestamp> {
        let skew_secs = |place: usize| self.pending[place].0.secs_since(time);
        let off_secs = |place| (skew_secs(place) - self.link.skew_secs.unwrap_or(0.0)).abs();
        let nearest =
            (0..self.pending.len()).min_by(|&a, &b| off_secs(a).total_cmp(&off_secs(b)))?;
        self.link.skew_secs = Some(skew_secs(nearest));
        self.pending.drain(..=nearest).next_back().map(|(_, arrived)| arrived)
    }
}

#[cfg(test)]
mod tests {
    use pedway_capture::Decoder;
    use pedway_core::{DepthImage, Intrinsics};

    use super::*;

    fn rig() -> Rig {
        let mut site = Site::glow();
        site.cameras.truncate(3);
        let lens = Intrinsics { width: 1, height: 1, ..Intrinsics::ASTRA };
        site.cameras.iter_mut().for_each(|camera| camera.intrinsics = Some(lens));
        Rig::new(&site)
    }

    fn time_of(frame: u16) -> Timestamp {
        Timestamp::of_untimed_frame(frame.into(), 30.0)
    }

    /// A frame whose one pixel is `shows`, from a clock with its own offset and drift.
    fn frame(epoch: u64, number: u16, shows: u16) -> News {
        let (offset_secs, rate) = (1000.0 * epoch as f64, 1.0 + 5e-4 * (epoch as f64 - 1.0));
        let device_micros = ((offset_secs + rate * f64::from(number) / 30.0) * 1e6) as i64;
        let image = DepthImage::from_pixels(1, 1, vec![shows]).unwrap();
        News::Frame(Tick { epoch, sequence: number.into(), device_micros }, image.into(), 0)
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
        let (mut rig, mut sets) = (rig(), 0);
        for number in 0..6000 {
            let now = time_of(number).plus_secs(0.001);
            (0..3).for_each(|camera| rig.take(camera, frame(camera as u64, number, number), now));
            while let Some((set, _)) = rig.pop(now) {
                assert_eq!(shown(&set), [Some(sets); 3]);
                sets += 1;
            }
        }
        assert_eq!(sets, 6000);
    }

    #[test]
    fn a_dead_camera_delays_the_rest_by_one_frame_and_a_second_sender_is_ignored() {
        let (mut rig, mut newest) = (rig(), Vec::new());
        for number in (0..90).filter(|&number| number != 10) {
            rig.take(0, frame(0, number, number), time_of(number));
            rig.take(0, frame(2, number, 999), time_of(number));
            rig.take(1, frame(1, number, number), time_of(number));
            while let Some((set, _)) = rig.pop(time_of(number)) {
                newest = shown(&set);
            }
        }
        assert_eq!(newest, [Some(88), Some(88), None]);
        assert_eq!(rig.links()[0].frames_lost_on_link, 1);
    }
}
