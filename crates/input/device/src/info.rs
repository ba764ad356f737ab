//! What a camera tells of itself.

use std::fmt;
use std::net::SocketAddrV4;
use std::path::Path;

use pedway_core::site::SyncMode;
use pedway_core::{Camera, Intrinsics, Lens};
use serde::{Deserialize, Serialize};

use crate::Mode;

/// Room for a few hundred modes.
const MAX_JSON_BYTES: usize = 32_768;

/// One camera. Its modes, lens and sync state are known only once it is open.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct DeviceInfo {
    /// The name of the model.
    pub name: String,
    /// The serial number, which is unknown if the device cannot be opened.
    pub serial: Option<String>,
    /// The USB port as Linux names it: the bus, then the port of each hub, such as `2-1.3`.
    pub usb_port: Option<String>,
    /// Where it listens, if it is on Ethernet.
    pub address: Option<SocketAddrV4>,
    /// Its depth topic, if it is read through ROS.
    pub topic: Option<String>,
    /// The modes that it offers.
    pub modes: Vec<Mode>,
    /// The mode that it was started in.
    pub mode: Option<Mode>,
    /// The lens of the unmirrored frames in that mode.
    pub lens: Option<Lens>,
    /// Its sync mode, if it has a sync port.
    pub sync: Option<SyncMode>,
    /// How long after a trigger it exposes.
    pub sync_delay_micros: u32,
    /// The URI or UID by which its library opens it.
    pub(crate) uri: String,
    /// Why it could not be asked for its serial number.
    #[serde(skip)]
    pub(crate) fault: Option<String>,
}

// A device's lens is kept only if a site could hold it, and then it has no NaN.
impl Eq for DeviceInfo {}

impl DeviceInfo {
    /// A recording that stands in for a camera.
    pub(crate) fn of_file(file: &Path) -> Self {
        let uri = file.display().to_string();
        Self { name: uri.clone(), uri, ..Self::default() }
    }

    /// A camera on Ethernet, which no list shows.
    pub(crate) fn at(address: SocketAddrV4) -> Self {
        Self { address: Some(address), uri: address.to_string(), ..Self::default() }
    }

    /// A camera behind its ROS 2 driver.
    pub(crate) fn of_topic(topic: &str) -> Self {
        let uri = format!("/{}", topic.trim_start_matches('/'));
        Self {
            name: "a ROS 2 publisher".to_owned(),
            topic: Some(uri.clone()),
            uri,
            ..Self::default()
        }
    }

    /// The form in which an agent sends it.
    #[doc(hidden)]
    pub fn to_json(&self) -> Vec<u8> {
        serde_json::to_vec(self).expect("numbers and text are JSON")
    }

    /// The inverse of [`Self::to_json`]. It gives `None` for what no agent would send.
    #[doc(hidden)]
    pub fn from_json(json: &[u8]) -> Option<Self> {
        let device: Self =
            serde_json::from_slice(json.get(..MAX_JSON_BYTES).unwrap_or(json)).ok()?;
        let is_plain = !device.to_string().contains(char::is_control);
        (is_plain && device.lens.is_none_or(Camera::is_valid_lens)).then_some(device)
    }
}

/// The lens that a device states in single precision, unless it is one that no camera has.
/// `terms` are in OpenCV's order.
pub(crate) fn stated_lens(mode: Mode, pinhole: [f32; 4], terms: [f32; 8]) -> Option<Lens> {
    // Through text, 504.83 stays that in a site file, and does not become 504.829986572.
    let widen = |value: f32| value.to_string().parse().unwrap_or(f64::NAN);
    let ([fx, fy, cx, cy], Mode { width, height, .. }) = (pinhole.map(widen), mode);
    let pinhole = Intrinsics { width, height, fx, fy, cx, cy, distortion: [0.0; 5] };
    Some(Lens::with_eight_terms(pinhole, terms.map(widen), false))
        .filter(|&lens| Camera::is_valid_lens(lens))
}

impl fmt::Display for DeviceInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)?;
        let address = self.address.map(|address| address.to_string());
        for (key, value) in [
            ("serial", &self.serial),
            ("usb_port", &self.usb_port),
            ("address", &address),
            ("topic", &self.topic),
        ] {
            value.iter().try_for_each(|value| write!(f, ", {key} = {value:?}"))?;
        }
        self.fault.iter().try_for_each(|fault| write!(f, " [{fault}]"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_description_crosses_the_link_whole_and_a_harmful_one_is_refused() {
        let terms = [20.4, 9.7, 1e-4, -3e-5, 0.31, 20.7, 16.6, 2.1];
        let lens = stated_lens(Mode::VGA, [504.83, 504.9, 322.1, 238.0], terms);
        let device = DeviceInfo { lens, modes: vec![Mode::VGA], ..DeviceInfo::default() };
        assert_eq!(lens.unwrap().intrinsics().fx, 504.83);
        assert_eq!(DeviceInfo::from_json(&device.to_json()), Some(device.clone()));

        let flat = String::from_utf8(device.to_json()).unwrap().replace("504.83", "0");
        let noisy = DeviceInfo { name: "\u{1b}[2J".to_owned(), ..device.clone() };
        let long = DeviceInfo { modes: vec![Mode::VGA; 2000], ..device };
        for json in [flat.into_bytes(), noisy.to_json(), long.to_json(), b"{".to_vec()] {
            assert_eq!(DeviceInfo::from_json(&json), None);
        }
    }
}
