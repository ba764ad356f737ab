//! The Zenoh key expressions of the link.

/// A camera's key is this prefix followed by its id.
pub(crate) const CAMERA_KEY_PREFIX: &str = "pedway/camera/";
/// Under this prefix an agent describes the camera's device. A release before it hears nothing.
pub(crate) const DEVICE_KEY_PREFIX: &str = "pedway/device/";
pub(crate) const OCCUPANCY_KEY: &str = "pedway/occupancy";
