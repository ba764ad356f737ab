//! The identity of an attached camera.

use std::fmt;
use std::path::Path;

/// One attached camera.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeviceInfo {
    /// The name of the model.
    pub name: String,
    /// The serial number, which is unknown if the device cannot be opened.
    pub serial: Option<String>,
    /// The USB port as Linux names it: the bus, then the port of each hub, such as `2-1.3`.
    pub usb_port: Option<String>,
    /// The URI or UID by which its library opens it.
    pub(crate) address: String,
}

impl DeviceInfo {
    /// A recording that stands in for a camera.
    pub(crate) fn of_file(file: &Path) -> Self {
        let address = file.display().to_string();
        Self { name: address.clone(), address, ..Self::default() }
    }
}

impl fmt::Display for DeviceInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)?;
        if let Some(serial) = &self.serial {
            write!(f, ", serial = {serial:?}")?;
        }
        if let Some(port) = &self.usb_port {
            write!(f, ", usb_port = {port:?}")?;
        }
        Ok(())
    }
}
