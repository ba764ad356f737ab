use std::fs;
use std::path::Path;

use pedway_testkit::{in_checkout, python, shared_data};

use crate::support::{exits_with, fails_saying, read_csv, succeeds};

#[test]
fn a_recording_survives_every_format_byte_for_byte() {
    let Some(source) = shared_data("recordings/3dj_test.oni") else { return };
    let folder = tempfile::tempdir().unwrap();
    let [first, png, ros, last] =
        ["1.mcap", "png", "ros.mcap", "2.mcap"].map(|n| folder.path().join(n));
    assert!(succeeds(&[&"convert", &source, &first]).contains("12 frame sets"));
    succeeds(&[&"convert", &first, &png]);
    succeeds(&[&"convert", &png, &ros, &"--ros"]);
    succeeds(&[&"convert", &ros, &last]);
    assert!(fs::read(&first).unwrap() == fs::read(&last).unwrap());
    assert!(!png.join("site.toml").exists(), "stand-in poses must not pass for a site");
    fails_saying(&[&"replay", &last, &"--out", &folder.path().join("out")], &["--site"]);
}

#[test]
fn the_real_walker_gives_the_same_track_from_bags_that_rosbags_wrote() {
    let (Some(walker), Some(mut python)) = (shared_data("walker-kinect"), python()) else { return };
    let folder = tempfile::tempdir().unwrap();
    let script = in_checkout("crates/input/capture/tests/reference/write_bags.py");
    assert!(
        python.arg(script).arg("copy").args([&walker, folder.path()]).status().unwrap().success()
    );

    // The bags must supply the lens.
    let site = folder.path().join("site.toml");
    let text = fs::read_to_string(walker.join("site.toml")).unwrap();
    let lines: Vec<&str> = text.lines().filter(|line| !line.starts_with("intrinsics")).collect();
    fs::write(&site, lines.join("\n")).unwrap();

    let track = |recording: &Path| {
        let out = tempfile::tempdir().unwrap();
        succeeds(&[&"replay", &recording, &"--site", &site, &"--out", &out.path()]);
        let mut rows = read_csv(&out.path().join("trajectories.csv"));
        // The bags have times of day, and the PNG files none.
        rows.iter_mut().for_each(|row| drop(row.remove("time")));
        rows
    };
    let expected = track(&walker);
    assert!(expected.len() > 250);
    for name in ["ros1.bag", "ros2-sqlite", "ros2-mcap"] {
        assert!(track(&folder.path().join(name)) == expected, "{name}");
    }
}

#[test]
fn nothing_is_overwritten_unasked_and_the_input_never() {
    let folder = tempfile::tempdir().unwrap();
    let source = in_checkout("fixtures/recording-1.mcap");
    for name in ["copy.mcap", "png"] {
        let out = folder.path().join(name);
        succeeds(&[&"convert", &source, &out]);
        fails_saying(&[&"convert", &source, &out], &[name, "--force"]);
        succeeds(&[&"convert", &source, &out, &"--force"]);
        fails_saying(&[&"convert", &out, &out, &"--force"], &["being read"]);
    }
    let [png, linked] = ["png", "linked"].map(|name| folder.path().join(name));
    fails_saying(&[&"convert", &png, &png.join("inside.mcap")], &["being read"]);
    fs::create_dir(&linked).unwrap();
    std::os::unix::fs::symlink(png.join("cam0"), linked.join("cam0")).unwrap();
    fails_saying(&[&"convert", &linked, &png, &"--force"], &["site.toml", "would be lost"]);
    fs::remove_file(png.join("site.toml")).unwrap();
    fails_saying(&[&"convert", &linked, &png, &"--force"], &["being read"]);
}

#[test]
fn a_conversion_that_fails_leaves_what_was_there() {
    let folder = tempfile::tempdir().unwrap();
    let [png, out] = ["png", "out.mcap"].map(|name| folder.path().join(name));
    succeeds(&[&"convert", &in_checkout("fixtures/recording-1.mcap"), &png]);
    fs::write(png.join("cam1/000004.png"), "P2 1 1 255 0").unwrap();
    fs::write(&out, "precious").unwrap();
    fails_saying(&[&"convert", &png, &out, &"--force"], &["cam1/000004.png", "8-bit"]);
    assert_eq!(fs::read_to_string(&out).unwrap(), "precious");
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);

    let older = folder.path().join("older");
    succeeds(&[&"convert", &in_checkout("fixtures/recording-1.mcap"), &older]);
    let before = succeeds(&[&"info", &older]);
    fails_saying(&[&"convert", &png, &older, &"--force"], &["8-bit"]);
    assert_eq!(succeeds(&[&"info", &older]), before);
    assert_eq!(older.read_dir().unwrap().count(), 3);
}

#[test]
fn a_dataset_is_converted_once_its_unit_is_given() {
    let folder = tempfile::tempdir().unwrap();
    let [text, csv] = ["walk.txt", "walk.csv"].map(|name| folder.path().join(name));
    fs::write(&text, "# framerate: 10 fps\n1 0 100 200 170\n1 1 110 200 170\n").unwrap();
    fails_saying(&[&"convert", &text, &csv], &["--unit"]);
    succeeds(&[&"convert", &text, &csv, &"--unit", &"cm"]);
    assert_eq!(read_csv(&csv)[1]["x"], "1.100000");
}

#[test]
fn formats_that_do_not_go_together_are_wrong_usage() {
    for (input, output) in [("a.csv", "b.mcap"), ("a.mcap", "b.csv"), ("a.mcap", "b.mkv")] {
        exits_with(2, &[&"convert", &input, &output]);
    }
}

#[test]
fn neither_analyze_nor_fit_writes_over_its_input() {
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("flow.csv");
    fs::copy(in_checkout("fixtures/dataset-v1/trajectories.csv"), &input).unwrap();
    fails_saying(&[&"analyze", &input, &"--out", &folder.path(), &"--force"], &["being read"]);
    fails_saying(&[&"fit", &input, &"--out", &input, &"--force"], &["being read"]);
}
