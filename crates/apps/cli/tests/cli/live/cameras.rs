//! The real vendor libraries: OpenNI2 with pretend cameras, and the Orbbec SDK with a recording.

use std::path::{Path, PathBuf};
use std::process::Command;

use pedway_core::{Area, Camera, Intrinsics, Site};
use pedway_testkit::{in_checkout, required, shared_data};

use super::pretend::assert_lines;
use super::{Running, column, events, eventually};
use crate::support::{exits_with, read_csv};

fn openni2() -> Option<PathBuf> {
    required(in_checkout(".cache/openni2/libOpenNI2.so.0"))
}

/// Writes a site whose cameras are named for their serial numbers.
fn site_of(folder: &Path, serials: &[&str], [width, height]: [usize; 2]) -> PathBuf {
    let (cx, cy, focal) = (width as f64 / 2.0, height as f64 / 2.0, width as f64);
    let lens = Intrinsics { width, height, fx: focal, fy: focal, cx, cy, distortion: [0.0; 5] };
    let mut site = Site::new(Area { x: [-1.0, 1.0], y: [-1.0, 1.0] });
    site.live.patience_secs = 1.0;
    for &serial in serials {
        let mut camera = Camera::new(serial, lens, [0.0, 0.0, 3.0], [0.0; 3]);
        camera.serial = Some(serial.to_owned()).filter(|_| serials.len() > 1);
        site.cameras.push(camera);
    }
    std::fs::write(folder.join("site.toml"), site.to_toml()).unwrap();
    folder.join("site.toml")
}

#[test]
fn a_frozen_camera_is_reopened_while_the_other_goes_on_and_the_interval_is_marked() {
    let Some(library) = openni2() else { return };
    let folder = tempfile::tempdir().unwrap();
    let (site, out) =
        (site_of(folder.path(), &["steady", "freezes"], [64, 48]), folder.path().join("out"));
    let mut run = Running::start(&[
        &"--site",
        &site,
        &"--out",
        &out,
        &"--driver=openni2",
        &"--library",
        &library,
    ]);
    eventually("the camera to be back", || {
        run.log().contains("freezes is back after").then_some(())
    });
    assert!(
        run.end_with("TERM") && run.log().contains("freezes: repeats one image"),
        "{}",
        run.log()
    );

    assert_eq!(events(&out)[..3], ["started", "camera_down freezes", "camera_up freezes"]);
    let marks = column(&out.join("events.csv"), "frame");
    let cameras_ok = column(&out.join("occupancy.csv"), "cameras_ok");
    let outage = &cameras_ok[marks[1] as usize..marks[2] as usize];
    assert!(
        outage.iter().all(|&cameras| cameras <= 1) && outage.iter().sum::<u64>() >= 30,
        "{outage:?}"
    );
}

#[test]
fn the_doctor_names_each_faulty_camera_with_its_remedy() {
    let Some(library) = openni2() else { return };
    let folder = tempfile::tempdir().unwrap();
    let site = site_of(folder.path(), &["steady", "slow", "fixed", "absent"], [64, 48]);
    let (report, _) = exits_with(
        1,
        &[&"doctor", &"--site", &site, &"--secs=3", &"--driver=openni2", &"--library", &library],
    );
    assert_lines(
        &report,
        &[
            ("ok    library", "OpenNI2 sees 7 cameras"),
            ("ok    device", r#"serial = "stubborn""#),
            ("ok    steady", "0% of pixels"),
            ("ok    steady", "ms from its set"),
            ("FAULT slow", "Hz of 30; give it a USB controller"),
            ("FAULT slow", "67% of pixels have no reading; shade it"),
            ("FAULT fixed", "only 320x240"),
            ("FAULT absent", "check the cable"),
        ],
    );
}

#[test]
fn the_doctor_names_a_missing_library_and_an_unusable_folder() {
    let (report, _) = exits_with(
        1,
        &[&"doctor", &"--out=/dev/null/out", &"--driver=orbbec", &"--library=/nowhere.so"],
    );
    assert!(report.contains("FAULT library") && report.contains("/nowhere.so"), "{report}");
    assert!(report.contains("FAULT disk") && report.contains("another --out"), "{report}");
}

#[test]
fn what_is_recorded_through_the_orbbec_sdk_replays() {
    let bag = shared_data("recordings/synthetic_orbbec_sdk_v2_recorder.bag");
    let Some((bag, library)) = bag.zip(required(in_checkout(".cache/orbbec/libOrbbecSDK.so")))
    else {
        return;
    };
    let folder = tempfile::tempdir().unwrap();
    let (site, depth) =
        (site_of(folder.path(), &["femto"], [640, 480]), folder.path().join("depth"));
    let mut record = Command::new("unshare");
    record.args(["-rn", env!("CARGO_BIN_EXE_pedway"), "record", "--secs=1", "--driver=orbbec"]);
    record.arg("--library").arg(library).arg("--device-file").arg(bag).arg("--site").arg(site);
    let output = record.arg("--out").arg(&depth).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

    exits_with(0, &[&"replay", &depth, &"--out", &folder.path().join("out")]);
    let rows = read_csv(&folder.path().join("out/occupancy.csv"));
    // How many more come depends on the processor. The device's own tests count all sixty.
    assert!(rows.len() >= 25 && rows[0]["cameras_ok"] == "1", "{rows:?}");
}
