//! The interface that hides the differences between vendor libraries.

use crate::{DeviceError, DeviceInfo, Request, Stream};

/// What each vendor's binding provides.
pub(crate) trait Backend: Send {
    /// The attached devices, as far as they can be known without opening any.
    fn list(&self) -> Result<Vec<DeviceInfo>, DeviceError>;

    /// The serial number of a device that was listed without one. This may open it.
    fn serial(&self, _device: &DeviceInfo) -> Result<Option<String>, DeviceError> {
        Ok(None)
    }

    /// Starts the depth stream. Its [`Stream::device`] has all that the device tells.
    fn open(&self, device: DeviceInfo, request: &Request) -> Result<Box<dyn Stream>, DeviceError>;
}
