//! The names of ROS topics.

/// The endings under which `image_transport` publishes one stream, in order of preference.
const TRANSPORTS: [&str; 3] = ["", "/compressedDepth", "/compressed"];

pub(super) fn transports_of(raw_name: &str) -> impl Iterator<Item = String> {
    TRANSPORTS.iter().map(move |end| format!("{raw_name}{end}"))
}

pub(super) fn raw_name(topic: &str) -> &str {
    TRANSPORTS[1..].iter().find_map(|end| topic.strip_suffix(end)).unwrap_or(topic)
}

/// The topic that a camera has unless the site names another.
pub(super) fn standard_topic(camera_id: &str) -> String {
    format!("/{camera_id}/depth/image_raw")
}

/// Whether a topic's name says that the distortion has been taken out of its images.
pub(super) fn is_rectified(topic: &str) -> bool {
    topic.rsplit('/').next().is_some_and(|image| image.contains("_rect"))
}
