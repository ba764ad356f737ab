//! The core library of the Orbbec SDK v2, playing a recording through its ordinary pipeline.

use std::net::TcpListener;
use std::process::Command;
use std::sync::mpsc;

use pedway_capture::Recording;
use pedway_device::{Driver, Request, VendorOptions};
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

#[test]
fn the_sdk_tells_the_modes_and_the_lens_that_its_recording_holds() {
    let device_file = shared_data("recordings/synthetic_orbbec_sdk_v2_recorder.bag");
    let Some((options, bag)) = options().zip(device_file).filter(|_| is_isolated()) else { return };
    let stored = Recording::open_unplaced(&bag, None).unwrap().site().cameras[0].lens().unwrap();
    let library = VendorOptions { device_file: Some(bag), ..options }.load().unwrap();

    let told = library.open(&Request::any("cam0")).unwrap().device().lens.unwrap();
    for (column, row) in [(0.0, 0.0), (639.0, 100.0)] {
        assert!(told.ray(column, row).distance(stored.ray(column, row)) < 1e-6, "{told:?}");
    }
    let refusal = library.open(&request(None, 640, 576)).err().unwrap().to_string();
    assert!(refusal.contains("no 640x576 depth at 30 Hz, only 640x480 at 30 Hz"), "{refusal}");
}

#[test]
fn a_camera_on_ethernet_is_called_at_its_address_with_no_search_for_others() {
    let Some(options) = options().filter(|_| is_isolated()) else { return };
    assert!(Command::new("ip").args(["link", "set", "lo", "up"]).status().unwrap().success());
    let camera = TcpListener::bind("127.0.0.1:8090").unwrap();
    let (called, calls) = mpsc::channel();
    // It hangs up on the first call, and then stops listening.
    std::thread::spawn(move || called.send(camera.accept().is_ok()));

    let request = Request::for_address("cam0", "127.0.0.1:8090".parse().unwrap());
    let refusal = options.load().unwrap().open(&request).err().unwrap().to_string();
    assert!(refusal.contains("cannot open a camera at 127.0.0.1:8090"), "{refusal}");
    assert_eq!(calls.try_recv(), Ok(true));
    let counters = std::fs::read_to_string("/proc/net/snmp").unwrap();
    let udp = counters.lines().filter(|line| line.starts_with("Udp:")).nth(1).unwrap();
    assert!(udp.split(' ').skip(1).all(|count| count == "0"), "{udp}");
}
