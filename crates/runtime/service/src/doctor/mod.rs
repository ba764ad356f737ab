//! Checks of a machine and its cameras, each fault with its remedy.

mod cameras;

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use pedway_core::Timestamp;
use pedway_device::{VendorOptions, usb};
use rustix::fs::{Access, access};

pub use self::cameras::examine_cameras;
use crate::disk::disk_space;
use crate::intake::HostClock;

/// A clock that reads earlier than 2024 has not been set.
const EARLIEST_SET_CLOCK: Timestamp = Timestamp::from_micros(1_704_067_200_000_000);

/// What the vendor advises for several cameras.
const USB_BUFFER_MB: u32 = 128;
const CAMERAS_PER_BUS: usize = 2;

/// The rows of a day with twenty people always in view, at 30 Hz.
const BUSY_DAY_BYTES: u64 = 7_000_000_000;

/// How bad a finding is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// Nothing to do.
    Ok,
    /// A run will work, perhaps not well or not for long.
    Warning,
    /// A run will not give a sound dataset.
    Fault,
}

/// The result of one check. It displays as one line.
#[derive(Clone, Debug)]
pub struct Finding {
    verdict: Verdict,
    subject: String,
    text: String,
}

impl Finding {
    /// How bad it is.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    fn ok(subject: &str, text: impl ToString) -> Self {
        Self { verdict: Verdict::Ok, subject: subject.to_owned(), text: text.to_string() }
    }

    fn fault(subject: &str, text: impl ToString) -> Self {
        Self { verdict: Verdict::Fault, ..Self::ok(subject, text) }
    }

    /// Adds the verdict and the remedy, if the finding `is_bad`.
    fn but_if(self, is_bad: bool, verdict: Verdict, remedy: &str) -> Self {
        if is_bad {
            Self { verdict, text: format!("{}; {remedy}", self.text), ..self }
        } else {
            self
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict = match self.verdict {
            Verdict::Ok => "ok",
            Verdict::Warning => "WARN",
            Verdict::Fault => "FAULT",
        };
        write!(f, "{verdict:<6}{:<10} {}", self.subject, self.text)
    }
}

/// Whether a vendor's library loads, and which cameras it sees.
pub fn examine_library(vendor: &VendorOptions) -> Vec<Finding> {
    let listed = vendor.load().and_then(|library| Ok((library.driver(), library.list()?)));
    let (driver, devices) = match listed {
        Ok(listed) => listed,
        Err(error) => return vec![Finding::fault("library", error)],
    };
    let remedy =
        "check the cables; a Persee or a first Astra needs Orbbec's own OpenNI2 (--library)";
    let library = Finding::ok("library", format!("{driver} sees {} cameras", devices.len()));
    let devices = devices.iter().map(|device| Finding::ok("device", device));
    [library.but_if(devices.len() == 0, Verdict::Fault, remedy)]
        .into_iter()
        .chain(devices)
        .collect()
}

/// This machine's clock, and its USB as far as cameras are on it.
pub fn examine_host() -> Vec<Finding> {
    let now = HostClock::start().now();
    let remedy = "set it, and keep it set with NTP, since it dates every row";
    let clock = Finding::ok("clock", format!("reads {now} UTC"));
    let clock = clock.but_if(now < EARLIEST_SET_CLOCK, Verdict::Fault, remedy);
    [clock].into_iter().chain(examine_usb(Path::new("/"))).collect()
}

fn examine_usb(root: &Path) -> Vec<Finding> {
    let (cameras, mut findings, mut by_bus) = (usb::cameras(root), Vec::new(), BTreeMap::new());
    for camera in &cameras {
        let is_barred = access(&camera.node, Access::READ_OK | Access::WRITE_OK).is_err();
        let remedy = "this user may not open it: install 60-pedway.rules, join the group video, and replug it";
        let finding =
            Finding::ok("usb", format!("port {} is {}", camera.port, camera.node.display()));
        findings.push(finding.but_if(is_barred, Verdict::Fault, remedy));
        *by_bus.entry(camera.bus).or_insert(0) += 1;
    }
    for (bus, count) in by_bus {
        let remedy = "USB 2 carries about two, so move some to another controller";
        let finding = Finding::ok("usb", format!("bus {bus} has {count} cameras"));
        findings.push(finding.but_if(count > CAMERAS_PER_BUS, Verdict::Warning, remedy));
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

/// Whether a run could write to `out`, and for how long. Nothing is made there.
pub fn examine_disk(out: &Path) -> Finding {
    let existing = out.ancestors().find(|folder| folder.exists()).unwrap_or(Path::new("."));
    if !existing.is_dir() || access(existing, Access::WRITE_OK).is_err() {
        let text = format!(
            "{} is no folder that this user may write to; choose another --out",
            existing.display()
        );
        return Finding::fault("disk", text);
    }
    let free_bytes = match disk_space(existing) {
        Ok((free_bytes, _)) => free_bytes,
        Err(error) => return Finding::fault("disk", error),
    };
    let (free_gb, days) = (free_bytes as f64 / 1e9, free_bytes as f64 / BUSY_DAY_BYTES as f64);
    let text = format!(
        "{free_gb:.1} GB free in {}: {days:.1} days of a steady crowd's rows",
        existing.display()
    );
    Finding::ok("disk", text).but_if(
        days < 1.0,
        Verdict::Warning,
        "make room, or choose another --out",
    )
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_closed_device_a_crowded_bus_and_small_buffers_each_get_their_remedy() {
        let root = tempfile::tempdir().unwrap();
        let write = |path: String, text: &str| {
            let path = root.path().join(path);
            fs::create_dir_all(path.parent().unwrap())
                .and_then(|()| fs::write(path, text))
                .unwrap();
        };
        for address in ["1", "2", "3"] {
            for (name, text) in [("idVendor", "2bc5"), ("busnum", "1"), ("devnum", address)] {
                write(format!("sys/bus/usb/devices/1-{address}/{name}"), text);
            }
        }
        ["001", "002"].into_iter().for_each(|node| write(format!("dev/bus/usb/001/{node}"), ""));
        write("sys/module/usbcore/parameters/usbfs_memory_mb".into(), "16\n");

        let findings = examine_usb(root.path());
        let verdicts: Vec<_> = findings.iter().map(Finding::verdict).collect();
        assert_eq!(
            verdicts,
            [Verdict::Ok, Verdict::Ok, Verdict::Fault, Verdict::Warning, Verdict::Warning]
        );
        for (finding, remedy) in findings[2..].iter().zip(["60-pedway.rules", "controller", "=128"])
        {
            assert!(finding.to_string().contains(remedy), "{finding}");
        }
    }
}
