//! Checks of a machine and its cameras, each fault with its remedy.

mod cameras;
mod devices;
mod usb;

use std::fmt;
use std::path::Path;

use pedway_core::Timestamp;
use pedway_device::VendorOptions;
use rustix::fs::{Access, access};

pub use self::cameras::examine_cameras;
pub use self::devices::examine_devices;
use self::usb::examine_usb;
use crate::disk::disk_space;
use crate::intake::HostClock;

/// A clock that reads earlier than 2024 has not been set.
const EARLIEST_SET_CLOCK: Timestamp = Timestamp::from_micros(1_704_067_200_000_000);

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
