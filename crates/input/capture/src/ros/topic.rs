//! The names of ROS topics.

/// The topic that a camera has unless the site names another.
pub(super) fn standard_topic(camera_id: &str) -> String {
    format!("/{camera_id}/depth/image_raw")
}

/// Whether a topic's name says that the distortion has been taken out of its images.
pub(super) fn is_rectified(topic: &str) -> bool {
    topic.rsplit('/').next().is_some_and(|image| image.contains("_rect"))
}
