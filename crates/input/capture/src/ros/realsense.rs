//! What the RealSense SDK's recorder stores besides the images: in a ROS 1 bag up to version 2.57,
//! and since then in a `.db3` file, with most of it as text.

use pedway_core::{Intrinsics, Timestamp};

use super::lens::{Distortion, StoredLens};
use super::message::MessageType;
use super::topic::raw_name;
use super::vendor::unit_mm;
use crate::bytes::Bytes;

const IMAGES: &str = "/image/data";
const FRAME_METADATA: &str = "/image/metadata";

/// What a RealSense recording says of the one camera that it holds.
#[derive(Default)]
pub(super) struct RealSenseMetadata {
    pub(super) depth_unit_mm: Option<f64>,
    /// The lens as a `.db3` file states it at its start.
    pub(super) lens: Option<StoredLens>,
    /// When the recording computer got the first frame.
    pub(super) host_time: Option<Timestamp>,
}

/// When one frame was taken and when it arrived. The stamps in a `.db3` file say only when it was
/// written.
#[derive(Clone, Copy)]
pub(super) struct FrameTimes {
    pub(super) camera: Timestamp,
    pub(super) host: Timestamp,
}

pub(super) fn is_depth(topic: &str) -> bool {
    is_of_depth(raw_name(topic), IMAGES)
}

pub(super) fn is_metadata(topic: &str) -> bool {
    is_unit(topic) || is_of_depth(topic, FRAME_METADATA) || is_lens(topic)
}

/// The topics that may hold the `CameraInfo` of a depth topic.
pub(super) fn info_topics(depth_topic: &str) -> Option<[String; 2]> {
    let stream = raw_name(depth_topic).strip_suffix(IMAGES)?;
    Some(["info", "image"].map(|part| format!("{stream}/{part}/camera_info")))
}

/// Whether `topic` has a message of metadata for each image of `depth_topic`.
pub(super) fn describes_frames_of(topic: &str, depth_topic: &str) -> bool {
    let stream = topic.strip_suffix(FRAME_METADATA);
    stream.is_some() && stream == raw_name(depth_topic).strip_suffix(IMAGES)
}

fn is_of_depth(topic: &str, end: &str) -> bool {
    topic.starts_with("/device_") && topic.contains("/Depth_") && topic.ends_with(end)
}

fn is_unit(topic: &str) -> bool {
    topic.ends_with("/option/Depth Units/value") || topic.ends_with("/option/Depth_Units/value")
}

fn is_lens(topic: &str) -> bool {
    let stream = topic.strip_suffix("/camera_info").and_then(|stream| stream.rsplit('/').next());
    topic.starts_with("/device_") && stream.is_some_and(|stream| stream.starts_with("Depth_"))
}

impl RealSenseMetadata {
    /// Takes in a metadata message. One that is shorter than its fields is passed over.
    pub(super) fn read(&mut self, topic: &str, kind: MessageType, message: &[u8]) -> Option<()> {
        if !kind.is_cdr {
            return self.read_ros1(topic, Bytes(message));
        }
        let text = text_of(message)?;
        if is_lens(topic) {
            self.lens = parse_lens(text);
            return Some(());
        }
        self.host_time = self.host_time.or(time_in(text, "system_time"));
        let metres = if is_unit(topic) { text } else { value_in(text, "depth_units")? };
        self.read_unit(metres.parse().ok()?)
    }

    fn read_ros1(&mut self, topic: &str, mut message: Bytes) -> Option<()> {
        if is_unit(topic) {
            return self.read_unit(message.f32()?);
        }
        if message.text()? == "system_time" && self.host_time.is_none() {
            self.host_time = time_of(message.text()?);
        }
        Some(())
    }

    pub(super) fn read_unit(&mut self, metres: f32) -> Option<()> {
        self.depth_unit_mm = Some(unit_mm(metres, 1000.0)?);
        Some(())
    }
}

impl FrameTimes {
    pub(super) fn parse(kind: MessageType, message: &[u8]) -> Option<Self> {
        let text = text_of(message).filter(|_| kind.is_cdr)?;
        Some(Self { camera: time_in(text, "timestamp")?, host: time_in(text, "system_time")? })
    }
}

/// The text of a `std_msgs/msg/String`, after CDR's four bytes of encapsulation.
fn text_of(message: &[u8]) -> Option<&str> {
    Some(Bytes(message.get(4..)?).text()?.trim_end_matches('\0'))
}

/// The value of `key` in text such as `width=640;height=480`.
fn value_in<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    text.split(';').find_map(|pair| pair.strip_prefix(key)?.strip_prefix('='))
}

fn time_in(text: &str, key: &str) -> Option<Timestamp> {
    time_of(value_in(text, key)?)
}

fn time_of(millis: &str) -> Option<Timestamp> {
    Some(Timestamp::from_micros((millis.parse::<f64>().ok()? * 1e3).round() as i64))
}

fn parse_lens(text: &str) -> Option<StoredLens> {
    let side = |key| value_in(text, key)?.parse().ok();
    let number = |key| value_in(text, key)?.parse().ok().filter(|it: &f64| it.is_finite());
    let (width, height, distortion) = (side("width")?, side("height")?, [0.0; 5]);
    let (fx, fy, cx, cy) = (number("fx")?, number("fy")?, number("ppx")?, number("ppy")?);
    let terms = value_in(text, "coeffs")?.split(',').map(|term| term.parse().ok());
    let terms: Vec<f64> = terms.collect::<Option<_>>()?;
    (fx > 0.0).then_some(StoredLens {
        pinhole: Intrinsics { width, height, fx, fy, cx, cy, distortion },
        distortion: Distortion::named(value_in(text, "model")?, &terms),
    })
}
