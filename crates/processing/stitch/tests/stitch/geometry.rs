use pedway_core::{Camera, DepthImage, Intrinsics};
use pedway_stitch::{StitchError, Stitcher};

use crate::scene::{LENS, disc, overhead, points, site_of, stitch};

fn unlike_cameras() -> [Camera; 4] {
    let tilted = Camera::new("tilted", LENS, [1.2, -0.5, 3.6], [12.0, 20.0, 35.0]);
    let distortion = [0.09, -0.27, 0.003, -0.002, 0.09];
    let mut odd = Camera::new(
        "odd",
        Intrinsics { distortion, ..LENS },
        [-0.5, 0.6, 4.4],
        [-3.0, 2.0, -100.0],
    );
    (odd.mirrored, odd.depth_unit_mm) = (true, 0.1);
    [overhead(), tilted, odd, Camera::new("low", LENS, [0.3, 0.1, 2.4], [0.0, 0.0, 180.0])]
}

#[test]
fn every_camera_alone_and_all_together_put_a_head_in_one_place() {
    let cameras = unlike_cameras();
    for cameras in cameras.chunks(1).chain([&cameras[..]]) {
        let points = points(&stitch(cameras, &[disc([0.31, 0.17, 1.7], 0.1)]));
        let mean =
            |axis: usize| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64;
        // A disc of five cells' radius covers about 80, and its rim some more.
        assert!((70..120).contains(&points.len()), "{}: {} cells", cameras[0].id, points.len());
        for (axis, expected_m) in [0.31, 0.17, 1.7].into_iter().enumerate() {
            assert!((mean(axis) - expected_m).abs() < 0.005, "{}: axis {axis}", cameras[0].id);
        }
    }
}

#[test]
fn the_map_knows_how_high_each_camera_sees_over_a_cell() {
    for camera in unlike_cameras() {
        let (lens, pose) = (camera.lens().unwrap(), camera.pose());
        let map = Stitcher::new(&site_of(std::slice::from_ref(&camera))).unwrap().blank_map();
        let mut errors_m = Vec::new();
        for (row, column) in map.cells().indexed_iter().map(|(at, _)| at).step_by(97) {
            let [x_m, y_m] = map.world_m(column as f64, row as f64);
            let mut heights_m = (50..450).rev().map(|height_cm| f64::from(height_cm) / 100.0);
            let top_m =
                heights_m.find(|&z_m| lens.shows(pose.camera_point([x_m, y_m, z_m].into())));
            let found_m = f64::from(map.view_ceiling_mm(column, row)) / 1000.0;
            errors_m.push((found_m.max(0.5) - top_m.unwrap_or(0.5)).abs());
        }
        errors_m.sort_by(f64::total_cmp);
        let most_m = errors_m[errors_m.len() * 19 / 20];
        assert!(most_m < 0.15, "{}: {most_m} m", camera.id);
    }
}

#[test]
fn the_floor_and_a_lamp_overhead_leave_the_map_empty() {
    assert!(points(&stitch(&unlike_cameras()[..3], &[disc([0.0, 0.0, 3.2], 0.1)])).is_empty());
}

#[test]
fn an_image_of_another_size_is_refused_by_name() {
    let mut stitcher = Stitcher::new(&site_of(&[overhead()])).unwrap();
    let (background, mut map) = (stitcher.bare_floor(), stitcher.blank_map());
    let error = stitcher.add(0, &DepthImage::blank(640, 480), &background, &mut map).unwrap_err();
    assert!(
        error.to_string().contains("\"above\" gave a 640x480 image where the site says 320x240")
    );
    assert!(matches!(
        error,
        StitchError::WrongImageSize { expected: [320, 240], found: [640, 480], .. }
    ));
}

#[test]
fn a_site_whose_cameras_hang_elsewhere_is_refused() {
    let far = Camera::new("far", LENS, [40.0, 0.0, 4.0], [0.0; 3]);
    let error = Stitcher::new(&site_of(&[far])).err().unwrap();
    assert!(matches!(error, StitchError::AreaUnseen(_)));
    assert!(error.to_string().contains("sees its [area]"));
}

#[test]
fn a_camera_without_intrinsics_can_be_matched_on() {
    let mut site = site_of(&[overhead()]);
    site.cameras[0].intrinsics = None;
    assert!(matches!(Stitcher::new(&site), Err(StitchError::MissingIntrinsics(_))));
}
