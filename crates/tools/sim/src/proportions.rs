//! The measurements of one body.

use glam::DVec3;

use crate::Kind;
use crate::rng::SeededRng;

/// The positions and sizes of a body's parts, which accessories are fitted to.
pub(crate) struct Proportions {
    pub(crate) head: DVec3,
    pub(crate) head_radii: DVec3,
    /// The middle of the top of the shoulders.
    pub(crate) collar: DVec3,
    pub(crate) hips: DVec3,
    /// Half the depth of the chest, front to back.
    pub(crate) depth_m: f64,
    /// Half the width of the shoulders.
    pub(crate) width_m: f64,
    /// The stature over that of an adult of 1.75 m.
    pub(crate) scale: f64,
}

impl Proportions {
    pub(crate) fn sample(kind: Kind, side: f64, rng: &mut SeededRng) -> Self {
        let stature_m = match kind {
            Kind::Child => rng.uniform(1.0, 1.45),
            Kind::Short => rng.uniform(1.4, 1.58),
            _ => rng.normal(1.74, 0.1).clamp(1.52, 2.08),
        };
        let scale = stature_m / 1.75;
        let head_radii = if rng.chance(0.25) {
            DVec3::splat(rng.uniform(0.085, 0.12))
        } else {
            DVec3::new(rng.uniform(0.085, 0.12), rng.uniform(0.07, 0.098), rng.uniform(0.1, 0.135))
        } * scale.powf(rng.uniform(0.25, 0.8));

        // How far the head is ahead of the shoulders, how far above them, and how far it has sunk.
        let (ahead_m, above_m, sunk_m) = match kind {
            Kind::Stooping | Kind::Cyclist => {
                (rng.uniform(0.12, 0.27), rng.uniform(0.07, 0.2), rng.uniform(0.08, 0.25))
            }
            Kind::Phone => (rng.uniform(0.06, 0.17), rng.uniform(0.13, 0.25), 0.04),
            _ => (rng.uniform(-0.03, 0.11), rng.uniform(0.16, 0.33), 0.0),
        };
        let aside_m = if kind == Kind::Embrace {
            side * rng.uniform(0.02, 0.08)
        } else {
            rng.plus_or_minus(0.03)
        };
        let top_m = stature_m - sunk_m;
        let collar = DVec3::new(-ahead_m * scale, -aside_m, top_m - above_m * scale.sqrt());
        Self {
            head: DVec3::new(0.0, 0.0, top_m - head_radii.z),
            head_radii,
            collar,
            hips: DVec3::new(collar.x * rng.uniform(1.0, 2.0), collar.y, 0.5 * top_m),
            depth_m: rng.uniform(0.1, 0.18) * scale,
            width_m: rng.uniform(0.175, 0.28) * scale,
            scale,
        }
    }

    pub(crate) fn crown(&self) -> DVec3 {
        self.head + DVec3::Z * self.head_radii.z
    }
}
