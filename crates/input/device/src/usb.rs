//! What Linux knows of USB devices, whichever library drives them.

use std::fs;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

/// The USB vendor ids of Orbbec and PrimeSense.
const CAMERA_VENDOR_IDS: [&str; 2] = ["2bc5", "1d27"];

/// Orbbec's product ids for the colour half of a camera that shows up as two devices.
const COLOUR_PRODUCT_IDS: RangeInclusive<u16> = 0x0500..=0x05ff;

/// The product ids of the Astra 2, the Femtos, and the Gemini 2 and 330 families.
const USB_3_PRODUCT_IDS: [RangeInclusive<u16>; 3] =
    [0x0660..=0x0660, 0x0669..=0x0675, 0x0800..=0x08ff];

const USB_2_MBPS: f64 = 480.0;

/// A depth camera's place on the USB.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UsbCamera {
    /// The port as Linux names it, such as `2-1.3`.
    pub port: String,
    /// The file that its library must be allowed to read and write.
    pub node: PathBuf,
    /// The bus, which is one controller's bandwidth.
    pub bus: u32,
    /// Whether its link is USB 2 or slower.
    pub is_on_usb_2: bool,
    /// Whether the model is made for USB 3.
    pub wants_usb_3: bool,
    address: u32,
}

/// The cameras that the kernel lists, by port. `root` is `/`, but for tests.
pub fn cameras(root: &Path) -> Vec<UsbCamera> {
    let entries = fs::read_dir(root.join("sys/bus/usb/devices")).into_iter().flatten().flatten();
    let mut cameras: Vec<_> = entries.filter_map(|entry| camera_at(root, &entry.path())).collect();
    cameras.sort_by(|a, b| a.port.cmp(&b.port));
    cameras
}

/// Megabytes that the kernel lends to USB transfers; 0 means no limit.
pub fn buffer_limit_mb(root: &Path) -> Option<u32> {
    read(&root.join("sys/module/usbcore/parameters/usbfs_memory_mb"))?.parse().ok()
}

/// The port of the device that OpenNI2 calls `vendor/product@bus/address`.
pub(crate) fn port_of_uri(root: &Path, uri: &str) -> Option<String> {
    let (bus, address) = uri.rsplit_once('@')?.1.split_once('/')?;
    let place = (bus.parse().ok()?, address.parse().ok()?);
    cameras(root).into_iter().find(|it| (it.bus, it.address) == place).map(|it| it.port)
}

/// The port of the device that the Orbbec SDK calls `bus-port-address`.
pub(crate) fn port_of_uid(uid: &str) -> Option<String> {
    let (port, _address) = uid.rsplit_once('-')?;
    port.contains('-').then(|| port.to_owned())
}

fn camera_at(root: &Path, folder: &Path) -> Option<UsbCamera> {
    let vendor = read(&folder.join("idVendor"))?;
    CAMERA_VENDOR_IDS.contains(&vendor.as_str()).then_some(())?;
    let product = read(&folder.join("idProduct")).and_then(|id| u16::from_str_radix(&id, 16).ok());
    let is_among =
        |ids: &RangeInclusive<u16>| vendor == "2bc5" && product.is_some_and(|id| ids.contains(&id));
    if is_among(&COLOUR_PRODUCT_IDS) {
        return None;
    }
    let speed_mbps = read(&folder.join("speed")).and_then(|speed| speed.parse::<f64>().ok());
    let bus = read(&folder.join("busnum"))?.parse().ok()?;
    let address = read(&folder.join("devnum"))?.parse().ok()?;
    let node = root.join(format!("dev/bus/usb/{bus:03}/{address:03}"));
    Some(UsbCamera {
        port: folder.file_name()?.to_str()?.to_owned(),
        node,
        bus,
        is_on_usb_2: speed_mbps.is_none_or(|mbps| mbps <= USB_2_MBPS),
        wants_usb_3: USB_3_PRODUCT_IDS.iter().any(is_among),
        address,
    })
}

fn read(path: &Path) -> Option<String> {
    fs::read_to_string(path).ok().map(|text| text.trim().to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_libraries_names_lead_to_the_kernels_port() {
        let root = tempfile::tempdir().unwrap();
        for (port, vendor, address) in [("2-1.3", "2bc5", "7"), ("2-2", "046d", "8")] {
            let folder = root.path().join("sys/bus/usb/devices").join(port);
            fs::create_dir_all(&folder).unwrap();
            for (name, value) in [("idVendor", vendor), ("busnum", "2"), ("devnum", address)] {
                fs::write(folder.join(name), format!("{value}\n")).unwrap();
            }
        }
        assert_eq!(port_of_uri(root.path(), "2bc5/0401@2/7").as_deref(), Some("2-1.3"));
        assert_eq!(port_of_uri(root.path(), "046d/0001@2/8"), None);
        assert_eq!(cameras(root.path())[0].node, root.path().join("dev/bus/usb/002/007"));
        assert_eq!(port_of_uid("2-1.3-7").as_deref(), Some("2-1.3"));
    }
}
