//! The names of topics and types, as ROS 2 and DDS spell them.

pub(crate) const IMAGE: &str = "sensor_msgs::msg::dds_::Image_";
pub(crate) const CAMERA_INFO: &str = "sensor_msgs::msg::dds_::CameraInfo_";

/// The words by which drivers mark images that are not a camera's own depth. Infrared has 16 bits
/// too and a ZED's confidence is in floats, so only their names give those away.
const OTHER_IMAGES: [&str; 11] = [
    "color",
    "confidence",
    "disparity",
    "gray",
    "infra",
    "ir",
    "left",
    "mask",
    "mono",
    "rgb",
    "right",
];

/// A topic with the leading slash that a user may have left out.
pub(crate) fn absolute(topic: &str) -> String {
    format!("/{}", topic.trim_start_matches('/'))
}

pub(crate) fn dds_topic(topic: &str) -> String {
    format!("rt{topic}")
}

/// `None` for the DDS topics that carry services, or that are not ROS's at all.
pub(crate) fn ros_topic(dds_topic: &str) -> Option<&str> {
    dds_topic.strip_prefix("rt").filter(|topic| topic.starts_with('/'))
}

pub(crate) fn ros_type(dds_type: &str) -> String {
    dds_type.trim_end_matches('_').replace("::dds_", "").replace("::", "/")
}

/// Where `image_transport` puts the `CameraInfo` of an image topic.
pub(crate) fn info_topic(image_topic: &str) -> String {
    format!("{}/camera_info", image_topic.rsplit_once('/').unwrap_or_default().0)
}

/// Whether an image topic may hold depth, by its name. Discovery tells no encodings, and to
/// subscribe to every image would make drivers start streams that nobody needs.
pub(crate) fn suggests_depth(topic: &str) -> bool {
    let topic = topic.to_lowercase();
    // What stands before the last two parts is the user's name for the camera.
    let stream = || topic.rsplit('/').take(2);
    let is_other = |word: &str| OTHER_IMAGES.contains(&word.trim_end_matches(char::is_numeric));
    stream().any(|part| part == "depth") || !stream().flat_map(|it| it.split('_')).any(is_other)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_vendors_depth_topics_are_told_from_their_other_images() {
        for topic in [
            "/camera/camera/depth/image_rect_raw",
            "/oak/stereo/image_raw",
            "/zed/zed_node/depth/depth_registered",
            "/left/depth/image_raw",
            "/left/depth",
            "/gate/image",
        ] {
            assert!(suggests_depth(topic), "{topic}");
        }
        for topic in [
            "/camera/camera/infra1/image_rect_raw",
            "/camera/camera/aligned_depth_to_color/image_raw",
            "/depth/ir/image_raw",
            "/oak/rgb/image_raw",
            "/zed/zed_node/confidence/confidence_map",
            "/zed/zed_node/stereo/image_rect_color",
        ] {
            assert!(!suggests_depth(topic), "{topic}");
        }
    }
}
