//! Which device a camera of the site is, and what it should deliver.

use pedway_core::{Camera, Intrinsics, MissingIntrinsics};

use crate::{DeviceError, DeviceInfo};

/// The device and video mode that one camera of a site needs.
#[derive(Clone, Debug)]
pub struct Request {
    id: String,
    serial: Option<String>,
    usb_port: Option<String>,
    /// Whether no other camera of this process competes for a device.
    is_alone: bool,
    pub(crate) width: usize,
    pub(crate) height: usize,
    pub(crate) fps: u32,
}

impl Request {
    /// Asks for 640x480 at 30 Hz from the only device that is attached.
    pub fn vga(id: &str) -> Self {
        let Intrinsics { width, height, .. } = Intrinsics::ASTRA;
        let id = id.to_owned();
        Self { id, serial: None, usb_port: None, is_alone: true, width, height, fps: 30 }
    }

    /// One request for each of `cameras`, which are all read by this process. Fails if one has no
    /// intrinsics.
    pub fn for_cameras(cameras: &[Camera], fps: f64) -> Result<Vec<Self>, MissingIntrinsics> {
        let request = |camera: &Camera| {
            let Intrinsics { width, height, .. } = *camera.lens()?.intrinsics();
            Ok(Self {
                id: camera.id.clone(),
                serial: camera.serial.clone(),
                usb_port: camera.usb_port.clone(),
                is_alone: cameras.len() == 1,
                width,
                height,
                fps: fps.round().max(1.0) as u32,
            })
        };
        cameras.iter().map(request).collect()
    }

    /// The camera's id in the site.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// Whether a device with this serial number, on this port, can be the requested camera.
    #[doc(hidden)]
    pub fn admits(&self, serial: Option<&str>, usb_port: Option<&str>) -> bool {
        self.serial.as_deref().is_none_or(|wanted| serial == Some(wanted))
            && self.usb_port.as_deref().is_none_or(|wanted| usb_port == Some(wanted))
    }

    /// Refuses an image of another size than the camera's lens describes.
    #[doc(hidden)]
    pub fn check_size(&self, width: usize, height: usize) -> Result<(), DeviceError> {
        if (width, height) == (self.width, self.height) {
            return Ok(());
        }
        Err(self.wrong_mode(format!("{width}x{height}")))
    }

    /// The one of the `free` devices that is this camera.
    pub(crate) fn choose(&self, mut free: Vec<DeviceInfo>) -> Result<DeviceInfo, DeviceError> {
        let is_bound = self.serial.is_some() || self.usb_port.is_some();
        if !is_bound && !free.is_empty() && (free.len() > 1 || !self.is_alone) {
            return Err(DeviceError::Unbound(free));
        }
        match free.iter().position(|it| self.admits(it.serial.as_deref(), it.usb_port.as_deref())) {
            Some(found) => Ok(free.swap_remove(found)),
            None => Err(DeviceError::NotAttached { wanted: self.binding(), attached: free }),
        }
    }

    fn binding(&self) -> String {
        match (&self.serial, &self.usb_port) {
            (Some(serial), Some(port)) => format!("serial {serial:?} on USB port {port:?}"),
            (Some(serial), None) => format!("serial {serial:?}"),
            (None, Some(port)) => format!("USB port {port:?}"),
            (None, None) => "a depth stream".to_owned(),
        }
    }

    pub(crate) fn wrong_mode(&self, found: String) -> DeviceError {
        let wanted = format!("{}x{} depth at {} Hz", self.width, self.height, self.fps);
        DeviceError::WrongMode { wanted, found }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn attached() -> Vec<DeviceInfo> {
        let device = |serial: &str, port: &str| DeviceInfo {
            serial: Some(serial.to_owned()),
            usb_port: Some(port.to_owned()),
            ..DeviceInfo::default()
        };
        vec![device("11", "1-1"), device("22", "1-2")]
    }

    #[test]
    fn a_port_binds_a_device_and_a_serial_that_contradicts_it_is_refused() {
        let by_port = Request { usb_port: Some("1-2".to_owned()), ..Request::vga("cam0") };
        assert_eq!(by_port.choose(attached()).unwrap(), attached()[1]);

        let swapped = Request { serial: Some("11".to_owned()), ..by_port };
        assert!(matches!(swapped.choose(attached()), Err(DeviceError::NotAttached { .. })));
    }

    #[test]
    fn an_unbound_camera_takes_a_device_only_when_there_is_no_choice() {
        let (alone, one) = (Request::vga("cam0"), attached()[..1].to_vec());
        assert!(alone.choose(one.clone()).is_ok());
        assert!(matches!(alone.choose(attached()), Err(DeviceError::Unbound(_))));
        let one_of_two = Request { is_alone: false, ..alone };
        assert!(matches!(one_of_two.choose(one), Err(DeviceError::Unbound(_))));
    }
}
