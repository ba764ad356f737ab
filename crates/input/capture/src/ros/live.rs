//! ROS 2 messages that come from a running node, read as those of a bag are.

use pedway_core::{Lens, Timestamp};

use super::catalogue::DEPTH_NAMES;
use super::lens::StoredLens;
use super::message::{ImageMessage, MessageRole, MessageType};
use super::topic::is_rectified;
use crate::EncodedFrame;
use crate::frame::Content;

/// The topics that a camera may have unless the site names one, in order of preference.
pub fn standard_topics(camera_id: &str) -> Vec<String> {
    DEPTH_NAMES.map(|name| format!("/{camera_id}/depth/{name}")).into()
}

/// A `sensor_msgs/msg/Image`, whose pixels are not decoded yet.
#[non_exhaustive]
pub struct Image {
    /// The time in its header.
    pub stamp: Timestamp,
    /// The encoding of its pixels, such as `16UC1`.
    pub encoding: String,
    /// The whole message, for a [`crate::Decoder`].
    pub frame: EncodedFrame,
}

impl Image {
    /// Reads a message in CDR. Gives `None` if it is cut short.
    pub fn parse(message: Vec<u8>) -> Option<Self> {
        let kind = MessageType { role: MessageRole::Image, is_cdr: true };
        let ImageMessage { stamp, encoding, .. } = ImageMessage::parse(kind, &message)?;
        let encoding = encoding.to_owned();
        Some(Self { stamp, encoding, frame: Content::Ros(kind, message).into_frame() })
    }
}

/// The lens that a `CameraInfo` in CDR gives the images of `depth_topic`, which have this width and
/// height; or why it gives none.
pub fn lens(message: &[u8], depth_topic: &str, size: (usize, usize)) -> Result<Lens, String> {
    let kind = MessageType { role: MessageRole::CameraInfo, is_cdr: true };
    let lens = StoredLens::parse(kind, message, is_rectified(depth_topic));
    lens.ok_or("it holds no calibration")?.to_lens(Some(size))
}
