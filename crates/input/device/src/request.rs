//! Which device a camera of the site is, and what it should deliver.

use std::net::SocketAddrV4;

use pedway_capture::live_ros;
use pedway_core::site::SyncMode;
use pedway_core::{Camera, MissingIntrinsics};
use serde::{Deserialize, Serialize};

use crate::{DeviceError, DeviceInfo, Driver, Mode};

/// The device and video mode that one camera of a site needs.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Request {
    id: String,
    serial: Option<String>,
    usb_port: Option<String>,
    address: Option<SocketAddrV4>,
    topic: Option<String>,
    /// The very device, if it was picked from a list.
    uri: Option<String>,
    /// Whether no other camera of this process competes for a device.
    is_alone: bool,
    /// The size and the rate are left to the device where they are `None`.
    size: Option<[usize; 2]>,
    fps: Option<u32>,
    pub(crate) sync: Option<SyncSetting>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct SyncSetting {
    pub(crate) mode: SyncMode,
    pub(crate) delay_micros: u32,
}

impl Request {
    /// Asks the only device that is attached for its mode that is nearest to 640x480 at 30 Hz.
    pub fn any(id: &str) -> Self {
        Self {
            id: id.to_owned(),
            serial: None,
            usb_port: None,
            address: None,
            topic: None,
            uri: None,
            is_alone: true,
            size: None,
            fps: None,
            sync: None,
        }
    }

    /// Asks for 640x480 at 30 Hz from the only device that is attached.
    pub fn vga(id: &str) -> Self {
        let Mode { width, height, fps } = Mode::VGA;
        Self::any(id).in_mode(Some([width, height]), Some(fps.into()))
    }

    /// Asks for one of the devices that [`Library::list`](crate::Library::list) gave.
    pub fn for_device(id: &str, device: &DeviceInfo) -> Self {
        Self { uri: Some(device.uri.clone()), topic: device.topic.clone(), ..Self::any(id) }
    }

    /// Asks for the Orbbec that listens at `address`.
    pub fn for_address(id: &str, address: SocketAddrV4) -> Self {
        Self { address: Some(address), ..Self::any(id) }
    }

    /// One request for each of `cameras`, which are all read by this process. A camera without
    /// intrinsics leaves the size of its images to the device.
    pub fn for_each(cameras: &[Camera], fps: f64) -> Vec<Self> {
        let competitors = cameras.iter().filter(|camera| camera.address.is_none()).count();
        let request = |camera: &Camera| Self {
            serial: camera.serial.clone(),
            usb_port: camera.usb_port.clone(),
            address: camera.socket_address(),
            topic: camera.topic.clone(),
            is_alone: competitors == 1,
            sync: camera
                .sync
                .map(|mode| SyncSetting { mode, delay_micros: camera.sync_delay_micros }),
            ..Self::any(&camera.id)
                .in_mode(camera.intrinsics.map(|it| [it.width, it.height]), Some(fps))
        };
        cameras.iter().map(request).collect()
    }

    /// As [`Self::for_each`], but it fails if a camera has no intrinsics.
    pub fn for_cameras(cameras: &[Camera], fps: f64) -> Result<Vec<Self>, MissingIntrinsics> {
        cameras.iter().try_for_each(|camera| camera.lens().map(drop))?;
        Ok(Self::for_each(cameras, fps))
    }

    /// Asks for this width and height, and this rate. `None` leaves either to the device.
    #[must_use]
    pub fn in_mode(self, size: Option<[usize; 2]>, fps: Option<f64>) -> Self {
        Self { size, fps: fps.map(|fps| fps.round().max(1.0) as u32), ..self }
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
        match self.size {
            Some(size) if size != [width, height] => {
                let found = format!("{width}x{height}");
                Err(DeviceError::WrongMode { wanted: self.wanted_mode(), found })
            }
            _ => Ok(()),
        }
    }

    /// The best of `modes` that fits. If none does, what was asked for, with VGA's for the rest.
    pub(crate) fn mode_among(&self, modes: &[Mode]) -> Mode {
        let fits = |mode: &&Mode| {
            self.size.is_none_or(|size| size == [mode.width, mode.height])
                && self.fps.is_none_or(|fps| fps == mode.fps)
        };
        modes.iter().filter(fits).copied().min_by_key(Mode::rank).unwrap_or_else(|| {
            let [width, height] = self.size.unwrap_or([Mode::VGA.width, Mode::VGA.height]);
            Mode { width, height, fps: self.fps.unwrap_or(Mode::VGA.fps) }
        })
    }

    /// The error for a device that has only `modes`.
    pub(crate) fn lacking_from(&self, modes: &[Mode]) -> DeviceError {
        DeviceError::NoSuchMode { wanted: self.wanted_mode(), modes: modes.to_vec() }
    }

    /// The device, if it is opened by what the site says of it and need not be looked for.
    pub(crate) fn stated_device(&self, driver: Driver) -> Option<DeviceInfo> {
        match driver {
            Driver::Openni2 => None,
            Driver::Orbbec => self.address.map(DeviceInfo::at),
            Driver::Ros2 => self.topics().first().map(|topic| DeviceInfo::of_topic(topic)),
        }
    }

    /// The ROS topics that may be this camera's, in order of preference.
    pub(crate) fn topics(&self) -> Vec<String> {
        self.topic.clone().map_or_else(|| live_ros::standard_topics(&self.id), |topic| vec![topic])
    }

    /// The one of the `free` devices that is this camera.
    pub(crate) fn choose(&self, mut free: Vec<DeviceInfo>) -> Result<DeviceInfo, DeviceError> {
        let is_bound = self.serial.is_some()
            || self.usb_port.is_some()
            || self.address.is_some()
            || self.uri.is_some();
        if !is_bound && !free.is_empty() && (free.len() > 1 || !self.is_alone) {
            return Err(DeviceError::Unbound(free));
        }
        let is_this = |device: &DeviceInfo| {
            self.admits(device.serial.as_deref(), device.usb_port.as_deref())
                && self.address == device.address
                && self.uri.as_ref().is_none_or(|uri| *uri == device.uri)
        };
        match free.iter().position(is_this) {
            Some(found) => Ok(free.swap_remove(found)),
            None => Err(self.not_among(free)),
        }
    }

    pub(crate) fn not_among(&self, attached: Vec<DeviceInfo>) -> DeviceError {
        DeviceError::NotAttached { wanted: self.binding(), attached }
    }

    fn binding(&self) -> String {
        match (&self.serial, &self.usb_port) {
            (Some(serial), Some(port)) => format!("serial {serial:?} on USB port {port:?}"),
            (Some(serial), None) => format!("serial {serial:?}"),
            (None, Some(port)) => format!("USB port {port:?}"),
            (None, None) => match self.address {
                Some(address) => format!("the address {address}, which needs --driver orbbec"),
                None => "a depth stream".to_owned(),
            },
        }
    }

    fn wanted_mode(&self) -> String {
        let size = self.size.map(|[width, height]| format!("{width}x{height} "));
        let rate = self.fps.map(|fps| format!(" at {fps} Hz"));
        format!("{}depth{}", size.unwrap_or_default(), rate.unwrap_or_default())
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
    fn each_model_left_to_itself_gives_its_mode_nearest_to_vga() {
        let mode = |(width, height, fps)| Mode { width, height, fps };
        let femto = [(1024, 1024, 15), (512, 512, 30), (640, 576, 30), (640, 576, 15)];
        let gemini_2 = [(1280, 800, 30), (640, 400, 60), (640, 400, 30), (320, 200, 30)];
        let gemini_335 = [(848, 480, 30), (640, 360, 30), (640, 480, 30), (1280, 800, 30)];
        let astra_2 = [(1600, 1200, 30), (400, 300, 30), (800, 600, 30), (800, 600, 15)];
        let coarse = [(160, 120, 25), (320, 240, 25), (640, 480, 5), (80, 60, 25)];
        let best = [femto, gemini_2, gemini_335, astra_2, coarse]
            .map(|modes| Request::any("cam0").mode_among(&modes.map(mode)));
        let wanted =
            [(640, 576, 30), (640, 400, 30), (640, 480, 30), (800, 600, 30), (320, 240, 25)];
        assert_eq!(best, wanted.map(mode));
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
