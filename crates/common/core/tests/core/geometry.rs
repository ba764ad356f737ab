//! The pose convention and the lens model.

use glam::DVec3;
use pedway_core::{Intrinsics, Lens, Pose};

#[test]
fn an_unrotated_camera_has_image_right_along_x_and_image_down_along_minus_y() {
    let point = Pose::new([1.0, 2.0, 4.0], [0.0; 3]).world_point(DVec3::new(0.5, 0.25, 3.0));
    assert!(point.distance(DVec3::new(1.5, 1.75, 1.0)) < 1e-12);
}

#[test]
fn tilt_is_applied_before_yaw() {
    let axis = Pose::new([0.0; 3], [30.0, 0.0, 90.0]).world_from_camera.z_axis;
    assert!(axis.distance(DVec3::new(-0.5, 0.0, -0.75_f64.sqrt())) < 1e-12);
}

#[test]
fn a_ray_projects_back_onto_its_pixel_through_distortion_and_mirror() {
    let distortion = [0.09, -0.27, 0.002, -0.001, 0.09];
    for mirrored in [false, true] {
        let lens = Lens::new(Intrinsics { distortion, ..Intrinsics::ASTRA }, mirrored);
        for (column, row) in [(0.0, 0.0), (639.0, 20.0), (100.0, 400.0)] {
            let ray = lens.ray(column, row);
            assert_eq!(ray.x < 0.0, (column < 320.0) != mirrored);
            assert!(lens.pixel(ray * 3.0).unwrap().distance((column, row).into()) < 1e-5);
        }
    }
}
