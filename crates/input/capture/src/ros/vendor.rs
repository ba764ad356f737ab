//! What the Orbbec and RealSense viewers put in their ROS 1 bags besides the images.

use pedway_core::{Intrinsics, Timestamp};

use super::lens::{Distortion, StoredLens};
use super::message::{ImageMessage, MessageReader, MessageType};
use crate::bytes::Bytes;

pub(super) const ORBBEC_DEPTH: &str = "/cam/sensor_3/frameType_3";
const ORBBEC_PROFILE: &str = "/cam/streamProfileType_3";
const ORBBEC_PROPERTY: &str = "/cam/property";

// The SDK's property ids.
const MIRROR: u32 = 14;
const PRECISION_LEVEL: u32 = 75;
const CAMERA_CONVERTS_DISPARITY: u32 = 85;
const FREE_DEPTH_UNIT: u32 = 176;

const UNIT_MM_OF_PRECISION_LEVEL: [f64; 7] = [1.0, 0.8, 0.4, 0.1, 0.2, 0.5, 0.05];

/// What a viewer's bag says of the one camera that it holds.
#[derive(Default)]
pub(super) struct VendorMetadata {
    pub(super) lens: Option<StoredLens>,
    level_unit_mm: Option<f64>,
    stated_unit_mm: Option<f64>,
    pub(super) mirrored: Option<bool>,
    pub(super) holds_disparity: bool,
    /// The time of the first frame on the recording computer's clock, and on the camera's.
    host_time: Option<Timestamp>,
    camera_time: Option<Timestamp>,
}

pub(super) fn is_depth(topic: &str) -> bool {
    topic == ORBBEC_DEPTH || is_realsense_depth(topic, "/image/data")
}

/// Whether a topic is worth reading for [`VendorMetadata`].
pub(super) fn is_metadata(topic: &str) -> bool {
    [ORBBEC_PROFILE, ORBBEC_PROPERTY].contains(&topic)
        || is_realsense_unit(topic)
        || is_realsense_depth(topic, "/image/metadata")
}

fn is_realsense_depth(topic: &str, end: &str) -> bool {
    topic.starts_with("/device_") && topic.contains("/Depth_") && topic.ends_with(end)
}

fn is_realsense_unit(topic: &str) -> bool {
    topic.ends_with("/option/Depth Units/value") || topic.ends_with("/option/Depth_Units/value")
}

impl VendorMetadata {
    pub(super) fn depth_unit_mm(&self) -> Option<f64> {
        self.stated_unit_mm.or(self.level_unit_mm)
    }

    /// What moves a camera's own clock, which starts at power-on, to the computer's.
    pub(super) fn clock_shift_secs(&self) -> f64 {
        let camera_time = self.camera_time.filter(|&time| time < Timestamp::UNTIMED_START);
        self.host_time.zip(camera_time).map_or(0.0, |(host, camera)| host.secs_since(camera))
    }

    pub(super) fn read_first_image(&mut self, topic: &str, mut image: ImageMessage) -> Option<()> {
        self.camera_time = Some(image.stamp);
        if topic == ORBBEC_DEPTH {
            // The fields differ between SDK versions, but the host's time follows the camera's.
            let is_stamp = |field: &[u8]| {
                Bytes(field)
                    .u64()
                    .is_some_and(|us| us.cast_signed().abs_diff(image.stamp.micros()) <= 1)
            };
            let stamp_at = image.extra.0.windows(8).position(is_stamp)?;
            let micros = Bytes(&image.extra.0[stamp_at + 8..]).u64()?.cast_signed();
            self.host_time = (micros > 0).then_some(Timestamp::from_micros(micros));
        } else {
            self.state_unit(image.extra.f32()?, 1000.0);
        }
        Some(())
    }

    /// Takes in a metadata message. One that is shorter than its fields is passed over.
    pub(super) fn read(&mut self, topic: &str, kind: MessageType, message: &[u8]) -> Option<()> {
        let after_header = || Some(MessageReader::after_header(kind, message)?.1.rest());
        match topic {
            ORBBEC_PROFILE => self.lens = orbbec_lens(after_header()?),
            ORBBEC_PROPERTY => self.read_orbbec_property(after_header()?)?,
            _ if is_realsense_unit(topic) => self.state_unit(Bytes(message).f32()?, 1000.0),
            _ => {
                let mut pair = Bytes(message);
                if pair.text()? == "system_time" && self.host_time.is_none() {
                    let millis: f64 = pair.text()?.parse().ok()?;
                    self.host_time = Some(Timestamp::from_micros((millis * 1e3).round() as i64));
                }
            }
        }
        Some(())
    }

    fn read_orbbec_property(&mut self, mut fields: Bytes) -> Option<()> {
        let (id, value) = (fields.u32()?, Bytes(fields.counted()?).u32()?);
        match id {
            MIRROR => self.mirrored = Some(value != 0),
            PRECISION_LEVEL => {
                self.level_unit_mm = UNIT_MM_OF_PRECISION_LEVEL.get(value as usize).copied();
            }
            CAMERA_CONVERTS_DISPARITY => self.holds_disparity = value == 0,
            FREE_DEPTH_UNIT => self.state_unit(f32::from_bits(value), 1.0),
            _ => {}
        }
        Some(())
    }

    fn state_unit(&mut self, unit: f32, mm_per_unit: f64) {
        // Rounded, so that 0.001 m in single precision is 1 mm.
        let unit_mm = (f64::from(unit) * mm_per_unit * 1e5).round() / 1e5;
        if unit_mm > 0.0 {
            self.stated_unit_mm = Some(unit_mm);
        }
    }
}

fn orbbec_lens(mut profile: Bytes) -> Option<StoredLens> {
    let (_stream_and_format, _pose) = (profile.take(2)?, profile.take(12 * 4)?);
    let (width, height, _fps) = (profile.u16()?.into(), profile.u16()?.into(), profile.u16()?);
    let numbers: Vec<f64> = std::iter::from_fn(|| profile.f32().map(f64::from)).collect();
    let &[fx, fy, cx, cy, k1, k2, k3, k4, k5, k6, p1, p2] = numbers.first_chunk()?;
    let pinhole = Intrinsics { width, height, fx, fy, cx, cy, distortion: [0.0; 5] };
    let distortion = Distortion::Rational([k1, k2, p1, p2, k3, k4, k5, k6]);
    (fx > 0.0).then_some(StoredLens { pinhole, distortion })
}
