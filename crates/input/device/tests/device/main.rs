//! Both vendor libraries, for real. `scripts/setup-cameras` prepares them.

// A helper that cannot set a test up should stop it.
#![allow(clippy::unwrap_used)]

mod openni2;
mod orbbec;

use std::sync::atomic::{AtomicBool, Ordering};

use pedway_core::{Camera, DepthImage, Intrinsics};
use pedway_device::{Event, Library, Request, watch};

fn request(serial: Option<&str>, width: usize, height: usize) -> Request {
    let lens = Intrinsics { width, height, ..Intrinsics::ASTRA };
    let mut camera = Camera::new("cam0", lens, [0.0, 0.0, 3.0], [0.0; 3]);
    camera.serial = serial.map(str::to_owned);
    Request::for_cameras(&[camera], 30.0).unwrap().remove(0)
}

#[derive(Default)]
struct EventLog {
    frames: Vec<(i64, DepthImage)>,
    faults: Vec<String>,
    openings: usize,
}

/// Watches a camera until `is_enough`, or until it has failed five times.
fn watch_until(
    library: &Library,
    request: &Request,
    is_enough: impl Fn(&EventLog) -> bool,
) -> EventLog {
    let (mut seen, stop) = (EventLog::default(), AtomicBool::new(false));
    let note = |event: Event| {
        match event {
            Event::Opened(_) => seen.openings += 1,
            Event::Frame { device_micros: time, image } => seen.frames.push((time, image.clone())),
            Event::Fault(fault) => seen.faults.push(fault.to_string()),
        }
        stop.store(is_enough(&seen) || seen.faults.len() == 5, Ordering::Relaxed);
    };
    watch(|| library.open(request), &stop, note);
    seen
}
