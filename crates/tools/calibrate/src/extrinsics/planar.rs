//! Planar poses: rigid motions along the floor, in x, y and yaw.

use glam::{DAffine2, DVec2, DVec3};
use pedway_core::Camera;

/// Returns the pose of a camera's level frame in the world.
pub(super) fn planar_pose(camera: &Camera) -> DAffine2 {
    let pose = camera.pose();
    let yaw: DVec2 = pose.world_from_camera.x_axis.truncate();
    DAffine2::from_angle_translation(yaw.to_angle(), pose.position_m.truncate())
}

/// Moves a point along the floor, keeping its height.
pub(super) fn transform(motion: DAffine2, point_m: DVec3) -> DVec3 {
    motion.transform_point2(point_m.truncate()).extend(point_m.z)
}
