//! One live camera: who sends as it, its clock, and its frames on their way into sets.

use std::collections::VecDeque;
use std::sync::Arc;

use pedway_capture::EncodedFrame;
use pedway_core::{Camera, Timestamp};
use pedway_device::DeviceInfo;
use serde::Serialize;

use super::clock::ClockFit;
use crate::lens_check::LensCheck;

/// How long a camera's first sender keeps it against a second.
const TAKEOVER_SECS: f64 = 0.5;

/// Frames from a second sender before it is plainly no restart.
const SECOND_SENDER_FRAMES: u32 = 100;

/// A sender's first frames are dated only once there are this many. Alone, the very first would be
/// off by its whole delay, which is at its longest then, and could land in the wrong set.
const FRAMES_TO_DATE: u64 = 4;

/// A fault is logged again only after this many sound frames: a minute of them.
const FRAMES_TO_FORGET: u64 = 1800;

/// More frames than the assembler holds for one camera.
const MAX_PENDING: usize = 128;

/// Which frame of which opening of a device, and its time on the device's clock.
#[derive(Clone, Copy, Default)]
pub(super) struct FrameStamp {
    pub(super) epoch: u64,
    pub(super) sequence: u64,
    pub(super) device_micros: i64,
}

/// One camera's link and clock, as `/api/health` shows them.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct CameraLink {
    /// Why it sends no frames, if that is known.
    pub(crate) fault: Option<String>,
    pub(crate) frames_received: u64,
    /// Frames that the agent read, but that never arrived.
    pub(crate) frames_lost_on_link: u64,
    pub(crate) bytes_received: u64,
    pub(crate) reopenings: u64,
    pub(crate) clock_offset_secs: Option<f64>,
    pub(crate) clock_drift_ppm: Option<f64>,
    /// How long after a set's time this camera exposes.
    pub(crate) skew_secs: Option<f64>,
    #[serde(skip)]
    pub(crate) device: Option<Arc<DeviceInfo>>,
}

#[derive(Default)]
pub(super) struct CameraStream {
    link: CameraLink,
    sender: Option<Sender>,
    second_sender_frames: u32,
    /// The fault that was logged last, with the number of frames received by then.
    logged_fault: Option<(String, u64)>,
    /// The time and the arrival of each frame that is not in a set yet.
    pending: VecDeque<(Timestamp, Timestamp)>,
    /// No frame from before the first time is still to come, as of the second.
    pub(super) progress: Option<(Timestamp, Timestamp)>,
}

/// One opening of a device.
struct Sender {
    epoch: u64,
    sequence: Option<u64>,
    clock: ClockFit,
    last_arrival: Timestamp,
    frames: u64,
    /// Each with its time on the device's clock, and its arrival.
    undated: Vec<(i64, Timestamp, EncodedFrame)>,
}

impl CameraStream {
    /// Takes the stamp of a frame, and says whether it counts: not while another sender holds the camera.
    pub(super) fn observe_stamp(&mut self, stamp: FrameStamp, now: Timestamp) -> bool {
        if let Some(other) = self.sender.as_ref().filter(|sender| sender.epoch != stamp.epoch) {
            if self.link.fault.is_none() && now.secs_since(other.last_arrival) < TAKEOVER_SECS {
                return false;
            }
            (self.sender, self.second_sender_frames) = (None, 0);
            self.link.reopenings += 1;
        }
        let sender = self.sender.get_or_insert_with(|| Sender {
            epoch: stamp.epoch,
            sequence: None,
            clock: ClockFit::new(stamp.device_micros, now),
            last_arrival: now,
            frames: 0,
            undated: Vec::new(),
        });
        sender.last_arrival = now;
        sender.clock.observe(stamp.device_micros, now);
        true
    }

    /// Takes the frame whose stamp came last, and gives those that now have a time.
    pub(super) fn date(
        &mut self,
        stamp: FrameStamp,
        frame: EncodedFrame,
        bytes: usize,
    ) -> Vec<(Timestamp, EncodedFrame)> {
        let Some(sender) = &mut self.sender else { return Vec::new() };
        let before = sender.sequence.replace(stamp.sequence);
        let lost =
            before.map_or(0, |before| stamp.sequence.saturating_sub(before).saturating_sub(1));
        self.link.frames_lost_on_link = self.link.frames_lost_on_link.saturating_add(lost);
        self.link.frames_received += 1;
        self.link.bytes_received += bytes as u64;
        self.link.fault = None;

        sender.frames += 1;
        sender.undated.push((stamp.device_micros, sender.last_arrival, frame));
        self.progress = Some((sender.clock.time_of(sender.undated[0].0), sender.last_arrival));
        if sender.frames < FRAMES_TO_DATE {
            return Vec::new();
        }
        let date = |(device_micros, arrived, frame)| {
            let time = sender.clock.time_of(device_micros);
            if self.pending.len() == MAX_PENDING {
                self.pending.pop_front();
            }
            self.pending.push_back((time, arrived));
            (time, frame)
        };
        sender.undated.drain(..).map(date).collect()
    }

    pub(super) fn note_second_sender(&mut self, id: &str) {
        self.second_sender_frames = self.second_sender_frames.saturating_add(1);
        if self.second_sender_frames == SECOND_SENDER_FRAMES {
            tracing::warn!("{id}: two agents send as this camera; check each one's --camera");
        }
    }

    /// Warns, once for each device, if the site has another lens for it.
    pub(super) fn note_device(&mut self, camera: &Camera, device: DeviceInfo) {
        if self.link.device.as_ref().is_none_or(|known| known.lens != device.lens)
            && let Some(check) = device.lens.and_then(|lens| LensCheck::new(camera, lens))
            && check.is_notable()
        {
            tracing::warn!("{}: {check}", camera.id);
        }
        self.link.device = Some(Arc::new(device));
    }

    pub(super) fn note_fault(&mut self, id: &str, fault: String) {
        let frames = self.link.frames_received;
        let is_new =
            |(logged, then): &(String, u64)| *logged != fault || frames - then > FRAMES_TO_FORGET;
        if self.logged_fault.as_ref().is_none_or(is_new) {
            tracing::warn!("{id}: {fault}");
            self.logged_fault = Some((fault.clone(), frames));
        }
        self.link.fault = Some(fault);
    }

    /// Forgets the frames up to the one that went into the set at `time`, and gives its arrival.
    pub(super) fn settle(&mut self, time: Timestamp) -> Option<Timestamp> {
        let skew_secs = |place: usize| self.pending[place].0.secs_since(time);
        let off_secs = |place| (skew_secs(place) - self.link.skew_secs.unwrap_or(0.0)).abs();
        let nearest =
            (0..self.pending.len()).min_by(|&a, &b| off_secs(a).total_cmp(&off_secs(b)))?;
        self.link.skew_secs = Some(skew_secs(nearest));
        self.pending.drain(..=nearest).next_back().map(|(_, arrived)| arrived)
    }

    pub(super) fn link(&self) -> CameraLink {
        let clock = self.sender.as_ref().map(|sender| &sender.clock);
        CameraLink {
            clock_offset_secs: clock.map(ClockFit::offset_secs),
            clock_drift_ppm: clock.and_then(ClockFit::drift_ppm),
            ..self.link.clone()
        }
    }
}
