//! ROS 1 and ROS 2 recordings, and the dialects of the Orbbec and RealSense viewers.

mod bag;
mod catalogue;
mod lens;
mod message;
mod vendor;
mod write;

pub(crate) use self::bag::feeds;
pub(crate) use self::catalogue::Catalogue;
pub(crate) use self::message::{ImageMessage, MessageType, Picture};
pub(crate) use self::write::RosWriter;

/// The topic that a camera has unless the site names another.
fn standard_topic(camera_id: &str) -> String {
    format!("/{camera_id}/depth/image_raw")
}
