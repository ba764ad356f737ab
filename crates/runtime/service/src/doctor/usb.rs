//! The USB ports that cameras are on: permissions, speed and load.

use std::collections::BTreeMap;
use std::path::Path;

use pedway_device::usb;
use rustix::fs::{Access, access};

use super::{Finding, Verdict};

/// What the vendor advises for several cameras.
const USB_BUFFER_MB: u32 = 128;
const CAMERAS_PER_USB_2_BUS: usize = 2;
const CAMERAS_PER_USB_3_BUS: usize = 4;

pub(super) fn examine_usb(root: &Path) -> Vec<Finding> {
    let (cameras, mut findings, mut by_bus) = (usb::cameras(root), Vec::new(), BTreeMap::new());
    for camera in &cameras {
        let is_barred = access(&camera.node, Access::READ_OK | Access::WRITE_OK).is_err();
        let remedy = "this user may not open it: install 60-pedway.rules, join the group video, and replug it";
        let finding =
            Finding::ok("usb", format!("port {} is {}", camera.port, camera.node.display()));
        findings.push(finding.but_if(is_barred, Verdict::Fault, remedy));
        if camera.wants_usb_3 && camera.is_on_usb_2 {
            let remedy = "the camera is made for USB 3 and lacks modes without it: change the port or the cable";
            let finding = Finding::ok("usb", format!("port {} runs as USB 2", camera.port));
            findings.push(finding.but_if(true, Verdict::Warning, remedy));
        }
        *by_bus.entry((camera.bus, camera.is_on_usb_2)).or_insert(0) += 1;
    }
    for ((bus, is_usb_2), count) in by_bus {
        let (version, most) =
            if is_usb_2 { (2, CAMERAS_PER_USB_2_BUS) } else { (3, CAMERAS_PER_USB_3_BUS) };
        let remedy =
            format!("USB {version} carries about {most}, so move some to another controller");
        let finding = Finding::ok("usb", format!("bus {bus} has {count} cameras"));
        findings.push(finding.but_if(count > most, Verdict::Warning, &remedy));
    }
    if let Some(limit_mb) = usb::buffer_limit_mb(root).filter(|_| cameras.len() > 1) {
        let remedy =
            format!("add usbcore.usbfs_memory_mb={USB_BUFFER_MB} to the kernel's command line");
        let finding = Finding::ok("usb", format!("buffers are limited to {limit_mb} MB"));
        findings.push(finding.but_if(
            (1..USB_BUFFER_MB).contains(&limit_mb),
            Verdict::Warning,
            &remedy,
        ));
    }
    findings
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    /// The complaints about cameras that each have a product id, a bus and a speed. The first is closed.
    fn complaints(cameras: &[[&str; 3]], buffer_mb: &str) -> Vec<String> {
        let root = tempfile::tempdir().unwrap();
        let write = |path: String, text: &str| {
            let path = root.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        };
        for (index, &[product, bus, speed]) in cameras.iter().enumerate() {
            let address = index.to_string();
            let names = ["idVendor", "idProduct", "busnum", "devnum", "speed"];
            for (name, text) in names.iter().zip(["2bc5", product, bus, &address, speed]) {
                write(format!("sys/bus/usb/devices/{bus}-{address}/{name}"), text);
            }
            if index > 0 {
                write(format!("dev/bus/usb/00{bus}/00{address}"), "");
            }
        }
        write("sys/module/usbcore/parameters/usbfs_memory_mb".into(), buffer_mb);
        let findings = examine_usb(root.path()).into_iter();
        findings.filter(|it| it.verdict() != Verdict::Ok).map(|it| it.to_string()).collect()
    }

    #[test]
    fn a_closed_device_a_crowded_bus_and_small_buffers_each_get_their_remedy() {
        let found = complaints(&[["0401", "1", "480"]; 3], "16\n");
        assert_eq!(found.len(), 3, "{found:?}");
        for (complaint, remedy) in found.iter().zip(["60-pedway.rules", "controller", "=128"]) {
            assert!(complaint.contains(remedy), "{complaint}");
        }
    }

    #[test]
    fn colour_halves_are_no_cameras_and_the_advice_follows_the_speed_of_the_link() {
        let [colour, depth] = [["0501", "1", "480"], ["0403", "1", "480"]];
        let femto = ["066b", "2", "5000"];
        assert_eq!(
            complaints(&[colour, depth, colour, depth, femto, femto, femto], "128"),
            [""; 0]
        );
        let found = complaints(&[colour, ["066b", "1", "480"]], "128");
        assert!(found.len() == 1 && found[0].contains("made for USB 3"), "{found:?}");
    }
}
