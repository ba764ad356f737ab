//! What people wear, carry, push and ride.

use glam::{DMat3, DVec3};

use crate::Kind;
use crate::proportions::Proportions;
use crate::rng::SeededRng;
use crate::solid::{Shape, Solid};

/// Adds the gear of `kind`, and returns the top of the highest head.
pub(crate) fn add(
    kind: Kind,
    proportions: &Proportions,
    rng: &mut SeededRng,
    solids: &mut Vec<Solid>,
) -> DVec3 {
    match kind {
        Kind::Hood => solids.extend(hood(proportions, rng)),
        Kind::Hat => solids.extend(hat(proportions, rng)),
        Kind::Backpack => solids.push(backpack(proportions, rng.uniform(-0.18, 0.04), rng)),
        Kind::TallPack => solids.push(backpack(proportions, rng.uniform(0.04, 0.22), rng)),
        Kind::Umbrella => solids.push(umbrella(proportions, rng)),
        Kind::Pram => solids.extend(pram(proportions, rng)),
        Kind::Cyclist => solids.extend(bicycle(proportions)),
        Kind::ChildOnShoulders => return rider(proportions, rng, solids),
        _ if rng.chance(0.1) => solids.push(bag(proportions, rng)),
        _ if rng.chance(0.02) => solids.push(parcel(proportions, rng)),
        _ => {}
    }
    proportions.crown()
}

fn hood(proportions: &Proportions, rng: &mut SeededRng) -> [Solid; 2] {
    let radii = proportions.head_radii
        + DVec3::new(rng.uniform(0.02, 0.05), rng.uniform(0.015, 0.05), 0.03);
    let middle = proportions.head - DVec3::new(rng.uniform(0.0, 0.03), 0.0, 0.01);
    let nape = proportions.collar.lerp(proportions.head, 0.2) - DVec3::X * 0.04;
    [Solid::ellipsoid(middle, radii), Solid::ellipsoid(nape, radii * rng.uniform(0.9, 1.2))]
}

fn hat(proportions: &Proportions, rng: &mut SeededRng) -> [Solid; 2] {
    let crown = proportions.crown();
    let band = crown - DVec3::Z * rng.uniform(0.05, 0.09);
    let fit = proportions.head_radii.with_z(0.1) + 0.008;
    match rng.index_below(3) {
        0 => {
            let peak = band + DVec3::X * fit.x * rng.sign();
            [Solid::ellipsoid(band, fit), Solid::ellipsoid(peak, DVec3::new(0.09, 0.08, 0.012))]
        }
        1 => {
            let brim_m = rng.uniform(0.14, 0.22);
            let shape = if rng.chance(0.5) { Shape::Cylinder } else { Shape::Ball };
            let tip = DMat3::from_rotation_y(rng.plus_or_minus(0.25));
            let brim = Solid::ellipsoid(band, DVec3::new(brim_m, brim_m, 0.015));
            [Solid::new(shape, band, fit).turned(tip), brim.turned(tip)]
        }
        _ => {
            let bobble = crown + DVec3::new(-rng.uniform(0.0, 0.05), 0.0, 0.05);
            [Solid::ellipsoid(band, fit), Solid::sphere(bobble, rng.uniform(0.03, 0.05))]
        }
    }
}

/// Makes a pack whose top is `rise_m` above the shoulders.
fn backpack(proportions: &Proportions, rise_m: f64, rng: &mut SeededRng) -> Solid {
    let half = rng.point_in([[0.06, 0.15], [0.1, 0.21], [0.16, 0.33]]) * proportions.scale.sqrt();
    let behind_m = proportions.depth_m + half.x * rng.uniform(0.6, 1.25);
    let middle =
        proportions.collar + DVec3::new(-behind_m, rng.plus_or_minus(0.03), rise_m - half.z);
    let shape = rng.choose(&[
        Shape::Ball,
        Shape::Ball,
        Shape::Cushion,
        Shape::Cushion,
        Shape::Cushion,
        Shape::Cylinder,
        Shape::Block,
    ]);
    Solid::new(shape, middle, half).turned(DMat3::from_rotation_y(rng.uniform(-0.1, 0.2)))
}

/// Makes something that is carried before the chest.
fn parcel(proportions: &Proportions, rng: &mut SeededRng) -> Solid {
    let half = rng.point_in([[0.08, 0.18], [0.1, 0.22], [0.06, 0.16]]);
    let below_m = half.z + rng.uniform(0.08, 0.35);
    let middle = proportions.collar + DVec3::new(proportions.depth_m + half.x, 0.0, -below_m);
    Solid::new(rng.choose(&[Shape::Cushion, Shape::Block]), middle, half)
}

fn bag(proportions: &Proportions, rng: &mut SeededRng) -> Solid {
    let beside_m = rng.sign() * (proportions.width_m + 0.1);
    let middle =
        proportions.hips + DVec3::new(rng.plus_or_minus(0.15), beside_m, rng.plus_or_minus(0.2));
    Solid::ellipsoid(middle, DVec3::new(rng.uniform(0.1, 0.22), rng.uniform(0.06, 0.12), 0.17))
}

fn umbrella(proportions: &Proportions, rng: &mut SeededRng) -> Solid {
    let (radius_m, rise_m) = (rng.uniform(0.4, 0.55), rng.uniform(0.15, 0.28));
    let top = proportions.crown()
        + DVec3::new(rng.plus_or_minus(0.07), rng.plus_or_minus(0.07), rng.uniform(0.15, 0.3));
    let tip = DMat3::from_rotation_y(rng.plus_or_minus(0.2))
        * DMat3::from_rotation_x(rng.plus_or_minus(0.15));
    Solid::ellipsoid(top - DVec3::Z * rise_m, DVec3::new(radius_m, radius_m, rise_m)).turned(tip)
}

fn pram(proportions: &Proportions, rng: &mut SeededRng) -> [Solid; 3] {
    let handle = DVec3::new(proportions.collar.x + 0.48, 0.0, rng.uniform(0.95, 1.1));
    let half_width_m = rng.uniform(0.2, 0.28);
    let cot = DVec3::new(handle.x + 0.55, 0.0, rng.uniform(0.5, 0.7));
    let canopy = cot + DVec3::new(rng.sign() * 0.2, 0.0, 0.15);
    let across = DVec3::Y * half_width_m;
    [
        Solid::rod(handle - across, handle + across, 0.02),
        Solid::new(Shape::Block, cot, DVec3::new(0.4, half_width_m, 0.13)),
        Solid::ellipsoid(canopy, DVec3::new(0.24, half_width_m, rng.uniform(0.18, 0.32))),
    ]
}

fn bicycle(proportions: &Proportions) -> [Solid; 4] {
    let bar = DVec3::new(proportions.collar.x + 0.45, 0.0, 1.03);
    let wheel = |x_m: f64| {
        let hub = DVec3::new(x_m, 0.0, 0.35);
        Solid::rod(hub - DVec3::Y * 0.025, hub + DVec3::Y * 0.025, 0.35)
    };
    [
        Solid::rod(bar - DVec3::Y * 0.3, bar + DVec3::Y * 0.3, 0.02),
        Solid::rod(bar - DVec3::Z * 0.15, proportions.hips, 0.025),
        wheel(bar.x + 0.2),
        wheel(bar.x - 0.9),
    ]
}

fn rider(proportions: &Proportions, rng: &mut SeededRng, solids: &mut Vec<Solid>) -> DVec3 {
    let seat = proportions.collar.with_x(-rng.uniform(0.1, 0.17));
    let collar = seat + DVec3::new(rng.uniform(0.0, 0.06), 0.0, rng.uniform(0.33, 0.42));
    let head_m = rng.uniform(0.075, 0.09);
    let head = collar + DVec3::new(0.02, 0.0, head_m * 0.9);
    solids.push(Solid::spanning(
        Shape::Ball,
        seat - DVec3::Z * 0.1,
        collar + DVec3::Z * 0.03,
        [0.1, 0.15],
    ));
    solids.push(Solid::sphere(head, head_m));
    for out in [1.0, -1.0] {
        let shoulder = collar + DVec3::new(0.0, out * 0.12, -0.07);
        solids.push(Solid::rod(shoulder, proportions.head + DVec3::Y * out * 0.1, 0.035));
        let hip = seat + DVec3::new(0.0, out * 0.1, 0.04);
        solids.push(Solid::rod(hip, hip + DVec3::new(0.28, out * 0.06, -0.05), 0.05));
    }
    head + DVec3::Z * head_m
}
