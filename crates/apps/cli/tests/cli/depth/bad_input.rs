use std::fs::{self, File};
use std::path::{Path, PathBuf};

use png::{BitDepth, ColorType};
use tempfile::{TempDir, tempdir};

use super::small_recording;
use crate::support::{exits_with, fails_saying, read_csv, read_json, succeeds};

/// A PNG recording, a place for its results, and the tenth image of its first camera.
fn recording() -> (TempDir, [PathBuf; 3]) {
    let folder = tempdir().unwrap();
    let recording = small_recording(folder.path(), "walk", "0.7");
    let files = fs::read_dir(recording.join("left")).unwrap().map(|entry| entry.unwrap().path());
    let mut images: Vec<_> =
        files.filter(|path| path.extension().is_some_and(|end| end == "png")).collect();
    images.sort();
    let paths = [recording, folder.path().join("out"), images.swap_remove(9)];
    (folder, paths)
}

fn write_png(path: &Path, width: u32, colour: ColorType, depth: BitDepth) {
    let mut encoder = png::Encoder::new(File::create(path).unwrap(), width, 240);
    encoder.set_color(colour);
    encoder.set_depth(depth);
    let bytes = width as usize * 240 * colour.samples() * depth as usize / 8;
    encoder.write_header().unwrap().write_image_data(&vec![9; bytes]).unwrap();
}

#[test]
fn an_image_that_is_not_the_sites_depth_stops_the_replay_and_spares_old_results() {
    let (_folder, [recording, out, image]) = recording();
    succeeds(&[&"replay", &recording, &"--out", &out]);
    let before = fs::read(out.join("trajectories.csv")).unwrap();
    for (width, colour, depth, cause) in [
        (100, ColorType::Grayscale, BitDepth::Sixteen, "100x240"),
        (320, ColorType::Grayscale, BitDepth::Eight, "8-bit"),
        (320, ColorType::Rgb, BitDepth::Sixteen, "colour"),
    ] {
        write_png(&image, width, colour, depth);
        fails_saying(
            &[&"replay", &recording, &"--out", &out, &"--force"],
            &[image.to_str().unwrap(), cause],
        );
        assert_eq!(fs::read(out.join("trajectories.csv")).unwrap(), before);
    }
}

#[test]
fn a_damaged_frame_is_skipped_counted_and_reported() {
    let (_folder, [recording, out, image]) = recording();
    fs::write(&image, &fs::read(&image).unwrap()[..2000]).unwrap();
    let (summary, log) = exits_with(0, &[&"replay", &recording, &"--out", &out]);
    assert!(
        summary.contains("1 damaged frame") && log.contains(image.to_str().unwrap()),
        "{summary}{log}"
    );
    assert_eq!(read_json(&out.join("run.json"))["dropped"]["damaged_frames"]["left"], 1);
    let cameras_ok: Vec<_> =
        read_csv(&out.join("occupancy.csv")).iter().map(|row| row["cameras_ok"].clone()).collect();
    assert_eq!(cameras_ok[8..11], ["2", "1", "2"]);
}

#[test]
fn a_missing_camera_and_a_bad_site_are_named() {
    let (_folder, [recording, out, _]) = recording();
    let (site, replay) =
        (recording.join("site.toml"), [&"replay" as _, &recording as _, &"--out" as _, &out as _]);
    let text = fs::read_to_string(&site).unwrap();
    for (from, to, cause) in [
        ("fps =", "fsp =", "unknown key `fsp`"),
        (", 4.2]", ", -4.2]", "height above the floor"),
        ("[detect]", "[detect]\nweights = \"gone.hahog\"", "gone.hahog"),
    ] {
        fs::write(&site, text.replace(from, to)).unwrap();
        fails_saying(&replay, &[recording.to_str().unwrap(), cause]);
    }
    fs::write(&site, text).unwrap();
    fs::remove_dir_all(recording.join("right")).unwrap();
    fails_saying(&replay, &["right"]);
}

#[test]
fn nothing_is_overwritten_without_force() {
    let (_folder, [recording, out, _]) = recording();
    succeeds(&[&"replay", &recording, &"--out", &out]);
    let kept = out.join("trajectories.csv");
    fs::write(&kept, "precious").unwrap();
    fails_saying(&[&"replay", &recording, &"--out", &out], &["--force"]);
    fails_saying(&[&"demo", &"--out", &out], &["--force"]);
    fails_saying(&[&"detect", &recording, &"--out", &kept], &["--force"]);
    fails_saying(&[&"train", &"--out", &kept], &["--force"]);
    fails_saying(&[&"simulate", &"--out", &recording], &["--force"]);
    assert_eq!(fs::read_to_string(&kept).unwrap(), "precious");
    succeeds(&[&"replay", &recording, &"--out", &out, &"--force"]);
    assert!(fs::read_to_string(&kept).unwrap().starts_with("time,tracked_object,"));
}

#[test]
fn wrong_usage_exits_with_2() {
    exits_with(2, &[&"replay", &"somewhere"]);
    exits_with(2, &[&"replay", &"somewhere", &"--out", &"x", &"--threads", &"0"]);
    assert!(
        exits_with(2, &[&"simulate", &"--out", &"x", &"--feature", &"dog"]).1.contains("dark-hair")
    );
}
