//! An arm or a leg, which swings about its joint.

use glam::{DMat3, DVec3};

use crate::solid::{Shape, Solid};

/// An arm or leg, posed relative to its joint.
#[derive(Clone)]
pub(crate) struct Limb {
    pub(crate) joint: DVec3,
    pub(crate) to_middle: DVec3,
    pub(crate) to_end: DVec3,
    pub(crate) radius_m: f64,
    /// The radius of the hand, with whatever it holds, or of the foot.
    pub(crate) end_radius_m: f64,
    /// How far it swings in a stride; the sign says with which foot.
    pub(crate) swing_rad: f64,
}

impl Limb {
    /// Makes two rods, or one long ellipsoid if `tapered`. `stride` runs from -1 to 1.
    pub(crate) fn solids(&self, stride: f64, tapered: bool) -> Vec<Solid> {
        let swing = DMat3::from_rotation_y(self.swing_rad * stride);
        let [middle, end] = [self.to_middle, self.to_end].map(|part| self.joint + swing * part);
        let radius = self.radius_m;
        if tapered {
            return vec![Solid::spanning(Shape::Ball, self.joint, end, [radius * 1.25; 2])];
        }
        vec![
            Solid::sphere(self.joint, radius * 1.1),
            Solid::rod(self.joint, middle, radius),
            Solid::sphere(middle, radius),
            Solid::rod(middle, end, radius * 0.8),
            Solid::sphere(end, self.end_radius_m),
        ]
    }
}
