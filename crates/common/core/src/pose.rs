use glam::{DMat3, DVec3};

/// Where a camera hangs and which way it faces.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    /// The optical centre in the world.
    pub position_m: DVec3,
    /// Turns a direction in the camera's frame into one in the world.
    pub world_from_camera: DMat3,
}

impl Pose {
    /// From a site file's values: `Rz · Ry · Rx · diag(1, -1, -1)`, so that all zero looks down.
    pub fn new(position_m: [f64; 3], rotation_deg: [f64; 3]) -> Self {
        let [rx, ry, rz] = rotation_deg.map(f64::to_radians);
        let world_from_camera = DMat3::from_rotation_z(rz)
            * DMat3::from_rotation_y(ry)
            * DMat3::from_rotation_x(rx)
            * DMat3::from_diagonal(DVec3::new(1.0, -1.0, -1.0));
        Self { position_m: position_m.into(), world_from_camera }
    }

    /// A point of the camera's frame, in the world.
    pub fn world_point(&self, point_in_camera: DVec3) -> DVec3 {
        self.world_from_camera * point_in_camera + self.position_m
    }

    /// A point of the world, in the camera's frame.
    pub fn camera_point(&self, point_in_world: DVec3) -> DVec3 {
        self.world_from_camera.transpose() * (point_in_world - self.position_m)
    }
}
