//! Winter clothes, which pad the shoulders and hide the neck.

use glam::DVec3;

use crate::proportions::Proportions;
use crate::rng::SeededRng;
use crate::solid::{Shape, Solid};

/// Dresses a body in a coat, a scarf and a lowered hood, or in some or none of them.
pub(crate) fn dress(proportions: &Proportions, rng: &mut SeededRng, solids: &mut Vec<Solid>) {
    if rng.chance(0.6) {
        coat(proportions, rng, solids);
    }
    if rng.chance(0.25) {
        solids.push(scarf(proportions, rng));
    }
    if rng.chance(0.25) {
        solids.push(lowered_hood(proportions, rng));
    }
}

fn coat(proportions: &Proportions, rng: &mut SeededRng, solids: &mut Vec<Solid>) {
    let &Proportions { collar, hips, depth_m, width_m, scale, .. } = proportions;
    let (padding_m, slope_m) = (rng.uniform(0.055, 0.1) * scale, rng.uniform(0.0, 0.09) * scale);
    for out in [1.0, -1.0] {
        let drop_m = padding_m + slope_m + rng.plus_or_minus(0.025);
        let shoulder =
            collar + DVec3::new(rng.plus_or_minus(0.04), out * (width_m - 0.03), -drop_m);
        solids.push(Solid::sphere(shoulder, padding_m));
        solids.push(Solid::rod(collar - DVec3::Z * padding_m * 0.8, shoulder, padding_m * 0.9));
    }
    if rng.chance(0.5) {
        let hem = hips.with_z(hips.z * rng.uniform(0.4, 0.9));
        let girth = [depth_m, width_m * 0.9].map(|half_m| half_m * rng.uniform(1.05, 1.35));
        solids.push(Solid::spanning(Shape::Cushion, hem, collar - DVec3::Z * 0.1, girth));
    }
    for _ in 0..rng.index_below(4) {
        let radii = rng.point_in([[0.04, 0.1]; 3]) * scale;
        let place = rng.point_in([[-depth_m, depth_m], [-width_m, width_m], [-0.2, 0.0]]);
        solids.push(Solid::ellipsoid(collar + place * 0.8 - DVec3::Z * radii.z, radii));
    }
}

fn scarf(proportions: &Proportions, rng: &mut SeededRng) -> Solid {
    let radii = rng.point_in([[0.09, 0.15], [0.09, 0.15], [0.04, 0.07]]) * proportions.scale.sqrt();
    Solid::ellipsoid(proportions.collar.lerp(proportions.head, 0.2), radii)
}

fn lowered_hood(proportions: &Proportions, rng: &mut SeededRng) -> Solid {
    let radii = rng.point_in([[0.06, 0.13], [0.08, 0.17], [0.05, 0.11]]) * proportions.scale;
    let place = rng.point_in([
        [-1.25 * proportions.depth_m, -0.7 * proportions.depth_m],
        [0.0; 2],
        [-0.07, 0.02],
    ]);
    Solid::ellipsoid(proportions.collar + place, radii)
}
