//! Bags in the layout of Orbbec's recorder, which stores frames as the camera sent them.

use std::fs;
use std::path::Path;
use std::process::Command;

use pedway_capture::{CaptureError, Recording};
use pedway_testkit::{in_checkout, python, required, shared_data};
use tempfile::TempDir;

use crate::support::*;

/// A folder with the bags of every kind of model, all of which saw [`pattern`].
pub(crate) fn write_orbbec_bags() -> Option<TempDir> {
    let folder = tempfile::tempdir().unwrap();
    reference("write_orbbec_bags.py", &[&"models", &folder.path()])?;
    Some(folder)
}

fn pixels(bag: &Path) -> Vec<u16> {
    let sets = read(&mut open(bag));
    sets.iter().flat_map(|(_, _, images)| images[0].as_ref().unwrap().pixels()).copied().collect()
}

fn pattern_pixels() -> Vec<u16> {
    (0..12).flat_map(|frame| pattern(0, frame).pixels().to_vec()).collect()
}

fn terms(bag: &Path) -> Vec<f64> {
    open(bag).site().cameras[0].lens().unwrap().distortion().to_vec()
}

#[test]
fn packed_depth_comes_back_exactly_in_the_cameras_unit() {
    let Some(folder) = write_orbbec_bags() else { return };
    for bag in entries(&folder.path().join("depth")) {
        assert!(pixels(&bag) == pattern_pixels(), "{bag:?}");
        let unit_mm = if bag.ends_with("femto.bag") { 1.0 } else { 0.8 };
        assert_eq!(open(&bag).site().cameras[0].depth_unit_mm, unit_mm, "{bag:?}");
    }
}

#[test]
fn disparity_becomes_millimetres_to_within_its_own_steps() {
    let Some(folder) = write_orbbec_bags() else { return };
    for (name, half_step_mm) in [
        ("gemini-2", 0),
        ("gemini-435le", 0),
        ("astra-2", 0),
        ("astra-2-unpacked", 0),
        ("high-bits-only", 1),
        ("astra-mini-pro", 2),
        ("astra-mini-pro-y11", 4),
    ] {
        let bag = folder.path().join(format!("disparity/{name}.bag"));
        let (found, seen) = (pixels(&bag), pattern_pixels());
        let worst_mm = found.iter().zip(&seen).map(|(a, b)| a.abs_diff(*b)).max().unwrap();
        assert!(found.len() == seen.len() && worst_mm <= half_step_mm, "{name}: {worst_mm} mm");
        // The bag's precision level is for the SDK's own conversion.
        assert_eq!(open(&bag).site().cameras[0].depth_unit_mm, 1.0, "{name}");
    }
}

#[test]
fn openni_shifts_give_the_depths_of_a_real_kinects_own_table() {
    let Some(oni) = shared_data("recordings/3dj_test.oni") else { return };
    let folder = tempfile::tempdir().unwrap();
    let bag = folder.path().join("shifts.bag");
    let Some(table) = reference("write_orbbec_bags.py", &[&"kinect", &oni, &bag]) else { return };
    let theirs = table.split_whitespace().map(|depth| depth.parse::<u16>().unwrap());
    // OpenNI rounds down, and gives up at 10 m.
    let pairs: Vec<_> = pixels(&bag).into_iter().zip(theirs).collect();
    assert!(pairs.iter().filter(|(_, theirs)| *theirs > 0).count() > 1000);
    for (ours, theirs) in pairs {
        assert!((theirs..=theirs + 1).contains(&ours) || (theirs == 0 && ours >= 10_000), "{ours}");
    }
}

#[test]
fn the_mirror_property_flips_nothing_and_a_site_that_does_is_warned() {
    let Some(folder) = write_orbbec_bags() else { return };
    let bag = folder.path().join("depth/femto.bag");
    assert!(!open(&bag).site().cameras[0].mirrored);
    let mut mirrored = site(1);
    mirrored.cameras[0].mirrored = true;
    assert_warns(&Recording::open(&bag, Some(mirrored)).unwrap(), &["mirrored = false"]);
}

#[test]
fn the_lens_has_opencvs_order_and_the_terms_of_its_model() {
    let Some(folder) = write_orbbec_bags() else { return };
    let (bag, p1, p2) = (|name: &str| folder.path().join(name), 1.0 / 8192.0, -1.0 / 16384.0);
    assert_eq!(terms(&bag("depth/femto.bag")), [8.5, 4.5, p1, p2, 0.125, 9.0, 7.25, 1.0]);
    assert_eq!(terms(&bag("lens/five-terms.bag")), [0.125, -0.25, p1, p2, 0.5]);
    assert_eq!(terms(&bag("lens/none.bag")), [0.0; 5]);

    let fisheye = open(&bag("lens/fisheye.bag")).site().cameras[0].lens().unwrap();
    let angle = 0.5_f64;
    let column = LENS.cx + LENS.fx * (angle + angle.powi(3) / 8.0 - angle.powi(9) / 16.0);
    assert!((fisheye.pixel([angle.tan(), 0.0, 1.0].into()).unwrap().x - column).abs() < 0.001);

    for (name, cause) in [("lens/unknown.bag", "number 9"), ("lens/aligned.bag", "to colour")] {
        let recording = open(&bag(name));
        assert_eq!(recording.site().cameras[0].intrinsics, None);
        assert_warns(&recording, &[cause, "`intrinsics`"]);
    }
}

#[test]
fn what_only_the_vendor_can_read_is_refused_with_the_way_to_have_it_played() {
    let Some(folder) = write_orbbec_bags() else { return };
    for bag in entries(&folder.path().join("closed")) {
        let refusal = Recording::open_unplaced(&bag, None).err().unwrap();
        assert!(matches!(refusal, CaptureError::Unsupported { .. }), "{refusal}");
        assert_says(refusal, &[bag.to_str().unwrap(), "closed extensions", "--device-file"]);
    }
    assert_refused(&folder.path().join("closed/rle.bag"), None, &["RLE", "Y14"]);
    assert_refused(&folder.path().join("odd/uncalibrated.bag"), None, &["not the calibration"]);
}

#[test]
fn a_damaged_first_frame_costs_only_itself() {
    let Some(folder) = write_orbbec_bags() else { return };
    let bag = folder.path().join("disparity/gemini-2.bag");
    let mut bytes = fs::read(&bag).unwrap();
    let encoding_at = bytes.windows(7).position(|it| it == b"\x03\0\0\0y14").unwrap();
    bytes[encoding_at + 4] = b'?';
    fs::write(&bag, bytes).unwrap();
    let (sets, errors) = read_leniently(&mut open(&bag));
    assert!(errors.len() == 1 && errors[0].is_damage(), "{errors:?}");
    assert_eq!(sets[11].2, [Some(pattern(0, 11))]);
}

#[test]
fn bags_that_went_through_the_sdks_own_player_and_recorder_read_the_same() {
    let library = required(in_checkout(".cache/orbbec/libOrbbecSDK.so"));
    let (Some(library), Some(python)) = (library, python()) else { return };
    let Some(folder) = write_orbbec_bags() else { return };
    let script = in_checkout("crates/input/capture/tests/reference/record_again.py");
    for bag in entries(&folder.path().join("playable")) {
        let again = bag.with_extension("again.bag");
        let mut player = Command::new("unshare");
        player.arg("-rn").arg(python.get_program()).args([&script, &library, &bag, &again]);
        assert!(player.current_dir(&folder).status().unwrap().success(), "{bag:?}");
        assert!(pixels(&again) == pattern_pixels(), "{bag:?}");
        assert_eq!(terms(&again), terms(&bag));
    }
}
