//! The interface of an open camera, real or played from a recording.

use std::time::Duration;

use pedway_core::DepthImage;

use crate::{DeviceError, DeviceInfo};

/// An open camera. Dropping it closes the device.
pub trait Stream {
    /// The device that is being read.
    fn device(&self) -> &DeviceInfo;

    /// Waits up to `timeout` for a frame, and gives its time in microseconds on the camera's clock.
    /// Gives `None` if no frame came. Fails if the library does, the frame is not in the requested
    /// mode, or a recording has ended.
    fn read(
        &mut self,
        timeout: Duration,
        image: &mut DepthImage,
    ) -> Result<Option<i64>, DeviceError>;

    /// Whether this is a sensor, in which a pause or two equal images mean a fault.
    fn is_live(&self) -> bool {
        true
    }
}
