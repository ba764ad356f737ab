//! The core library of the Orbbec SDK v2, playing a recording through its ordinary pipeline.

use std::process::Command;

use pedway_device::{Driver, VendorOptions};
use pedway_testkit::{in_checkout, required, shared_data};

use crate::{request, watch_until};

const ISOLATED: &str = "PEDWAY_TEST_HAS_NO_NETWORK";

/// Whether this process has no network. If it has, runs the test again in one that has none.
fn is_isolated() -> bool {
    if std::env::var_os(ISOLATED).is_some() {
        return true;
    }
    let test = std::thread::current().name().unwrap().to_owned();
    let mut again = Command::new("unshare");
    again.arg("-rn").arg(std::env::current_exe().unwrap()).args([&test, "--exact", "--nocapture"]);
    let output = again.env(ISOLATED, "1").output().unwrap();
    let [report, log] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    assert!(output.status.success() && report.contains("1 passed"), "{report}{log}");
    false
}

fn options() -> Option<VendorOptions> {
    let library = Some(required(in_checkout(".cache/orbbec/libOrbbecSDK.so"))?);
    Some(VendorOptions { driver: Some(Driver::Orbbec), library, device_file: None })
}

#[test]
fn all_sixty_frames_of_a_recording_arrive_and_silence_then_reopens_the_device() {
    let device_file = shared_data("recordings/synthetic_orbbec_sdk_v2_recorder.bag");
    let Some(options) = options().filter(|_| device_file.is_some() && is_isolated()) else {
        return;
    };
    let library = VendorOptions { device_file, ..options }.load().unwrap();
    let seen = watch_until(&library, &request(None, 640, 480), |seen| seen.frames.len() == 61);

    assert_eq!(seen.frames.len(), 61, "{:?}", seen.faults);
    assert_eq!((seen.openings, &seen.frames[60]), (2, &seen.frames[0]));
    // As the `rosbags` package reads them.
    let start = |frame: usize| (seen.frames[frame].0, &seen.frames[frame].1.pixels()[..4]);
    assert_eq!(start(0), (5_000_000, &[3976, 4023, 3976, 3976][..]));
    assert_eq!(start(59), (6_966_647, &[3976, 4023, 3976, 3976][..]));
}

#[test]
fn listing_cameras_opens_no_internet_socket() {
    let Some(options) = options().filter(|_| is_isolated()) else { return };
    let library = options.load().unwrap();
    library.list().unwrap();
    for table in ["udp", "udp6", "tcp", "tcp6"] {
        let sockets = std::fs::read_to_string(format!("/proc/net/{table}")).unwrap_or_default();
        assert!(sockets.lines().count() <= 1, "{sockets}");
    }
}
