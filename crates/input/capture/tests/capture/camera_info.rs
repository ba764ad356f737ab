//! The lens that a `CameraInfo` gives to its images.

use std::path::Path;

use pedway_core::{Intrinsics, Lens};

use crate::support::*;

fn lens(bag: &Path) -> Lens {
    open(bag).site().cameras[0].lens().unwrap()
}

#[test]
fn a_region_binning_and_rectification_change_the_lens_as_in_ros() {
    let folder = tempfile::tempdir().unwrap();
    let Some(_) = reference("write_camera_infos.py", &[&folder.path()]) else { return };
    let undistorted = Intrinsics { distortion: [0.0; 5], ..LENS };
    for (name, expected) in [
        ("cropped", LENS),
        ("binned", LENS),
        ("cropped-and-binned", LENS),
        ("camera-named-rect", LENS),
        ("rectified", Intrinsics { fx: 45.0, fy: 46.0, cx: 28.0, cy: 18.0, ..undistorted }),
        ("rectified-without-p", undistorted),
    ] {
        assert_eq!(
            *lens(&folder.path().join(format!("{name}.bag"))).intrinsics(),
            expected,
            "{name}"
        );
    }
    for (name, cause) in [("thin-prism", "12 terms"), ("folded-fisheye", "fisheye lens")] {
        let recording = open(&folder.path().join(format!("{name}.bag")));
        assert_eq!(recording.site().cameras[0].intrinsics, None, "{name}");
        assert_warns(&recording, &[cause, "`intrinsics`"]);
    }
}

#[test]
fn fisheye_lenses_agree_with_opencvs_to_a_tenth_of_a_pixel() {
    let folder = tempfile::tempdir().unwrap();
    let Some(points) = reference("write_camera_infos.py", &[&folder.path()]) else { return };
    assert_eq!(points.lines().count(), 4);
    for (name, numbers) in points.lines().filter_map(|line| line.split_once(' ')) {
        let lens = lens(&folder.path().join(name));
        let numbers: Vec<f64> = numbers.split(' ').map(|it| it.parse().unwrap()).collect();
        let errors_px = numbers.as_chunks().0.iter().map(|&[x, y, column, row]| {
            assert!(lens.sees(column, row), "{name} at {column}, {row}");
            lens.pixel([x, y, 1.0].into()).unwrap().distance([column, row].into())
        });
        let worst_px = errors_px.reduce(f64::max).unwrap();
        println!("{name}: {worst_px:.4} px");
        assert!(worst_px < 0.1, "{name}: {worst_px} px");
    }
}
