//! The names of ROS topics.

/// The topic that a camera has unless the site names another.
pub(super) fn standard_topic(camera_id: &str) -> String {
    format!("/{camera_id}/depth/image_raw")
}
