//! The interface that hides the differences between vendor libraries.

use std::collections::HashSet;

use crate::{DeviceError, DeviceInfo, Request, Stream};

/// What each vendor's binding provides.
pub(crate) trait Backend: Send {
    /// The attached devices, but for those whose address is `in_use`, which are left undisturbed.
    fn list(&self, in_use: &HashSet<String>) -> Result<Vec<DeviceInfo>, DeviceError>;
    fn open(&self, device: DeviceInfo, request: &Request) -> Result<Box<dyn Stream>, DeviceError>;
}
