use std::fs;

use pedway_testkit::{in_checkout, shared_data};

use crate::support::{fails_saying, succeeds};

fn assert_holds(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "not all of {parts:?} in:\n{text}");
}

#[test]
fn foreign_recordings_are_described_without_a_site() {
    for (name, parts) in [
        ("3dj_test.oni", ["OpenNI", "12 of 640x480 at 29.97 Hz", "mirrored"]),
        ("realsense_single_depth_color_640x480.bag", ["ROS 1", "2 of 640x480", "fx 390.43"]),
        (
            "synthetic_orbbec_sdk_v2_recorder.bag",
            ["60 of 640x480 at 30.00 Hz", "2.00 s", "fy 571.00"],
        ),
    ] {
        let Some(path) = shared_data(&format!("recordings/{name}")) else { return };
        assert_holds(&succeeds(&[&"info", &path]), &parts);
    }
}

#[test]
fn gaps_pauses_damage_and_an_early_end_are_told() {
    let mut bytes = fs::read(in_checkout("fixtures/recording-1.mcap")).unwrap();
    let last_frame = bytes.windows(4).rposition(|start| start == b"PWD\x01").unwrap();
    bytes[last_frame + 30] ^= 1;
    let data_end =
        bytes.windows(9).rposition(|record| record == b"\x0F\x04\0\0\0\0\0\0\0").unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, &bytes[..data_end]).unwrap();
    let text = succeeds(&[&"info", &file.path(), &"--verify"]);
    assert_holds(
        &text,
        &["6 at 30 Hz, 1 empty", "pauses      1", "0.120 s after", "damaged   1", "cut short"],
    );
}

#[test]
fn a_file_that_is_no_recording_is_named() {
    fails_saying(&[&"info", &in_checkout("Cargo.toml")], &["Cargo.toml", "not a recording"]);
}
