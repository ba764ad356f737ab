//! Debian's OpenNI2, with the pretend cameras of `pretend_openni2.cpp`.

use std::sync::OnceLock;

use pedway_device::{Driver, Library, VendorOptions};
use pedway_testkit::{in_checkout, required};

use crate::{EventLog, request, watch_until};

fn library() -> Option<&'static Library> {
    static LIBRARY: OnceLock<Library> = OnceLock::new();
    let library = Some(required(in_checkout(".cache/openni2/libOpenNI2.so.0"))?);
    let options = VendorOptions { driver: Some(Driver::Openni2), library, device_file: None };
    Some(LIBRARY.get_or_init(|| options.load().unwrap()))
}

fn frames_of(serial: &str, count: usize) -> Option<EventLog> {
    let request = request(Some(serial), 64, 48);
    Some(watch_until(library()?, &request, |seen| seen.frames.len() == count))
}

#[test]
fn frames_come_unmirrored_in_millimetres_whatever_the_driver_does() {
    for serial in ["steady", "stubborn"] {
        let Some(seen) = frames_of(serial, 4) else { return };
        assert_eq!((seen.frames.len(), seen.faults.len()), (4, 0), "{:?}", seen.faults);
        for (device_micros, image) in seen.frames {
            let frame = ((device_micros - 5_000_000_000) / 33_333) as u16;
            let row: Vec<u16> = (0..64).map(|x| 3000 + x + frame).collect();
            assert_eq!(image.pixels(), row.repeat(48), "{serial}, frame {frame}");
        }
    }
}

fn assert_reopened(serial: &str, cause: &str) {
    let Some(seen) = frames_of(serial, 7) else { return };
    assert_eq!(seen.frames.len(), 7, "{:?}", seen.faults);
    assert!(seen.openings >= 2 && seen.faults[0].contains(cause), "{:?}", seen.faults);
    assert!(seen.frames.windows(2).all(|pair| pair[0].1 != pair[1].1), "a repeat was passed on");
}

#[test]
fn a_frozen_camera_is_reopened() {
    assert_reopened("freezes", "repeats one image");
}

#[test]
fn a_silent_camera_is_reopened() {
    assert_reopened("stalls", "stopped sending");
}

#[test]
fn an_unplugged_camera_is_reopened_when_it_is_back() {
    assert_reopened("unplugs", "cable");
}

#[test]
fn a_missing_serial_no_binding_or_an_impossible_mode_is_refused_by_name() {
    let Some(library) = library() else { return };
    let refusal = |serial| library.open(&request(serial, 64, 48)).err().unwrap().to_string();
    for (serial, words) in [
        (Some("12345"), r#"no free device has serial "12345""#),
        (None, r#"Pretend camera, serial = "fixed""#),
        (Some("fixed"), "has no 64x48 depth at 30 Hz, only 320x240 at 30 Hz"),
    ] {
        assert!(refusal(serial).contains(words), "{}", refusal(serial));
    }
}

#[test]
fn a_library_that_is_not_there_is_named() {
    let library = Some("/nowhere/libOpenNI2.so".into());
    let options = VendorOptions { driver: Some(Driver::Openni2), library, device_file: None };
    let message = options.load().err().unwrap().to_string();
    assert!(message.contains("/nowhere/libOpenNI2.so") && message.contains("--library"));
}
