//! A head with its face, hair and neck.

use glam::{DMat3, DVec3};

use crate::Kind;
use crate::proportions::Proportions;
use crate::rng::SeededRng;
use crate::solid::{Shape, Solid};

pub(crate) fn head(kind: Kind, proportions: &Proportions, rng: &mut SeededRng) -> Vec<Solid> {
    let &Proportions { head, head_radii: radii, collar, scale, .. } = proportions;
    let dropout = match kind {
        Kind::DarkHair => rng.uniform(0.3, 1.15),
        _ => rng.uniform_or_zero(0.15, 0.0, 0.3),
    };
    let turn = DMat3::from_rotation_z(rng.normal(0.0, 0.4));
    // A crew cut or a beret makes the top flat.
    let skull = match rng.chance(0.15) {
        true => Solid::new(Shape::Cushion, head, radii * DVec3::new(0.92, 0.92, 1.0)),
        false => Solid::ellipsoid(head, radii),
    };
    let mut solids = vec![skull.turned(turn)];
    solids.extend(hair(proportions, turn, rng));
    solids.iter_mut().for_each(|solid| *solid = solid.with_dropout(dropout));
    if rng.chance(0.6) {
        let jaw = head + turn * (radii * DVec3::new(rng.uniform(0.3, 0.55), 0.0, -0.5));
        solids.push(Solid::ellipsoid(jaw, radii * 0.65).turned(turn));
    }
    if rng.chance(0.85) {
        let neck_m = rng.uniform(0.045, 0.09) * scale;
        solids.push(Solid::rod(collar - DVec3::Z * 0.08, head - DVec3::Z * 0.05, neck_m));
    }
    solids
}

fn hair(proportions: &Proportions, turn: DMat3, rng: &mut SeededRng) -> Vec<Solid> {
    let &Proportions { head, head_radii: radii, scale, .. } = proportions;
    let mut solids = Vec::new();
    if rng.chance(0.2) {
        let bun =
            head + turn * rng.point_in([[-radii.x * 1.1, -radii.x / 2.0], [0.0; 2], [0.0, 0.07]]);
        solids.push(Solid::sphere(bun, rng.uniform(0.03, 0.055)));
        if rng.chance(0.4) {
            let tip = bun + turn * rng.point_in([[-0.1, -0.03], [-0.04, 0.04], [-0.3, -0.15]]);
            solids.push(Solid::spanning(Shape::Ball, bun, tip, [0.04; 2]));
        }
    }
    if rng.chance(0.25) {
        let long_hair = head + DVec3::new(-0.05, 0.0, -0.12) * scale;
        let size = rng.point_in([[0.9, 1.2], [1.1, 1.5], [1.4, 1.7]]);
        solids.push(Solid::ellipsoid(long_hair, radii * size));
    }
    // Curls widen the head by up to half, and leave its top about where it is.
    let (curls, curl_m) = (rng.uniform_or_zero(0.2, 4.0, 10.0), rng.uniform(0.035, 0.07));
    for _ in 0..curls as usize {
        let outward = rng.point_in([[-1.0, 0.7], [-1.0, 1.0], [-0.3, 0.9]]).normalize_or(DVec3::Z);
        let reach = (radii * 0.9).with_z(radii.z - curl_m * 0.8);
        solids.push(Solid::sphere(head + turn * (outward * reach), curl_m));
    }
    solids
}
