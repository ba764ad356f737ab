//! ROS 1 and ROS 2 recordings, and the dialects of the Orbbec and RealSense viewers.

mod bag;
mod catalogue;
mod files;
mod lens;
pub mod live;
mod message;
mod orbbec;
mod realsense;
mod topic;
mod vendor;
mod write;

pub(crate) use self::bag::feeds;
pub(crate) use self::catalogue::Catalogue;
pub(crate) use self::message::{ImageMessage, MessageType, RawImageLayout};
pub(crate) use self::write::RosWriter;
