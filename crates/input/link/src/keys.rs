//! The Zenoh key expressions of the link.

/// A camera's key is this prefix followed by its id.
pub(crate) const CAMERA_KEY_PREFIX: &str = "pedway/camera/";
pub(crate) const OCCUPANCY_KEY: &str = "pedway/occupancy";
