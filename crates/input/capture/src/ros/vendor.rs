//! What the Orbbec and RealSense viewers put in their bags besides the images.

use pedway_core::Timestamp;

use super::message::{ImageMessage, MessageReader, MessageType};
use super::orbbec::{self, OrbbecMetadata};
use super::realsense::{self, RealSenseMetadata};
use crate::bytes::Bytes;

/// What a viewer's bag says of the one camera that it holds.
#[derive(Default)]
pub(super) struct VendorMetadata {
    pub(super) orbbec: OrbbecMetadata,
    pub(super) realsense: RealSenseMetadata,
    /// The time of the first frame on the recording computer's clock, and on the camera's.
    host_time: Option<Timestamp>,
    camera_time: Option<Timestamp>,
}

pub(super) fn is_depth(topic: &str) -> bool {
    topic == orbbec::DEPTH_TOPIC || realsense::is_depth(topic)
}

/// Whether a topic is worth reading for [`VendorMetadata`].
pub(super) fn is_metadata(topic: &str) -> bool {
    orbbec::METADATA_TOPICS.contains(&topic) || realsense::is_metadata(topic)
}

impl VendorMetadata {
    pub(super) fn depth_unit_mm(&self) -> Option<f64> {
        self.realsense.depth_unit_mm.or(self.orbbec.depth_unit_mm())
    }

    /// What moves a camera's own clock, which starts at power-on, to the computer's.
    pub(super) fn clock_shift_secs(&self) -> f64 {
        let camera_time = self.camera_time.filter(|&time| time < Timestamp::UNTIMED_START);
        self.host_time
            .or(self.realsense.host_time)
            .zip(camera_time)
            .map_or(0.0, |(host, camera)| host.secs_since(camera))
    }

    pub(super) fn read_first_image(&mut self, topic: &str, image: ImageMessage) -> Option<()> {
        self.camera_time = Some(image.stamp);
        if topic == orbbec::DEPTH_TOPIC {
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
            self.realsense.read_unit({ image.extra }.f32()?)?;
        }
        Some(())
    }

    /// Takes in a metadata message. One that is shorter than its fields is passed over.
    pub(super) fn read(&mut self, topic: &str, kind: MessageType, message: &[u8]) -> Option<()> {
        if orbbec::METADATA_TOPICS.contains(&topic) {
            return self.orbbec.read(topic, MessageReader::after_header(kind, message)?.1.rest());
        }
        self.realsense.read(topic, kind, message)
    }
}

/// A depth unit in millimetres, unless it is left at 0.
pub(super) fn unit_mm(unit: f32, mm_per_unit: f64) -> Option<f64> {
    // Rounded, so that 0.001 m in single precision is 1 mm.
    let unit_mm = (f64::from(unit) * mm_per_unit * 1e5).round() / 1e5;
    (unit_mm > 0.0).then_some(unit_mm)
}
