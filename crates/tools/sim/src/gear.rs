//! What people wear, carry, push and ride.

use glam::{DMat3, DVec3};

use crate::Kind;
use crate::body::Build;
use crate::dice::Dice;
use crate::solid::{Shape, Solid};

/// Adds the gear of `kind`, and returns the top of the highest head.
pub(crate) fn add(kind: Kind, build: &Build, dice: &mut Dice, solids: &mut Vec<Solid>) -> DVec3 {
    match kind {
        Kind::Hood => solids.extend(hood(build, dice)),
        Kind::Hat => solids.extend(hat(build, dice)),
        Kind::Backpack => solids.push(backpack(build, dice.between(-0.18, 0.04), dice)),
        Kind::TallPack => solids.push(backpack(build, dice.between(0.04, 0.22), dice)),
        Kind::Umbrella => solids.push(umbrella(build, dice)),
        Kind::Pram => solids.extend(pram(build, dice)),
        Kind::Cyclist => solids.extend(bicycle(build)),
        Kind::ChildOnShoulders => return rider(build, dice, solids),
        _ if dice.chance(0.15) => solids.push(lowered_hood(build, dice)),
        _ if dice.chance(0.1) => solids.push(bag(build, dice)),
        _ => {}
    }
    build.crown()
}

fn hood(build: &Build, dice: &mut Dice) -> [Solid; 2] {
    let radii =
        build.head_radii + DVec3::new(dice.between(0.02, 0.05), dice.between(0.015, 0.05), 0.03);
    let middle = build.head - DVec3::new(dice.between(0.0, 0.03), 0.0, 0.01);
    let nape = build.collar.lerp(build.head, 0.2) - DVec3::X * 0.04;
    [Solid::ellipsoid(middle, radii), Solid::ellipsoid(nape, radii * dice.between(0.9, 1.2))]
}

fn lowered_hood(build: &Build, dice: &mut Dice) -> Solid {
    let radii =
        DVec3::new(dice.between(0.06, 0.1), dice.between(0.09, 0.15), dice.between(0.05, 0.1));
    Solid::ellipsoid(build.collar - DVec3::new(build.depth_m * 0.8, 0.0, 0.02), radii * build.scale)
}

fn hat(build: &Build, dice: &mut Dice) -> [Solid; 2] {
    let crown = build.crown();
    let band = crown - DVec3::Z * dice.between(0.05, 0.09);
    let fit = build.head_radii.with_z(0.1) + 0.008;
    match dice.below(3) {
        0 => {
            let peak = band + DVec3::X * fit.x * dice.sign();
            [Solid::ellipsoid(band, fit), Solid::ellipsoid(peak, DVec3::new(0.09, 0.08, 0.012))]
        }
        1 => {
            let brim_m = dice.between(0.14, 0.22);
            let shape = if dice.chance(0.5) { Shape::Cylinder } else { Shape::Ball };
            let tip = DMat3::from_rotation_y(dice.within(0.25));
            let brim = Solid::ellipsoid(band, DVec3::new(brim_m, brim_m, 0.015));
            [Solid::new(shape, band, fit).turned(tip), brim.turned(tip)]
        }
        _ => {
            let bobble = crown + DVec3::new(-dice.between(0.0, 0.05), 0.0, 0.05);
            [Solid::ellipsoid(band, fit), Solid::sphere(bobble, dice.between(0.03, 0.05))]
        }
    }
}

/// Its top is `rise_m` above the shoulders.
fn backpack(build: &Build, rise_m: f64, dice: &mut Dice) -> Solid {
    let half =
        DVec3::new(dice.between(0.07, 0.15), dice.between(0.12, 0.2), dice.between(0.18, 0.33));

    let middle = build.collar + DVec3::new(-build.depth_m - half.x * 0.8, 0.0, rise_m - half.z);
    let shape = [Shape::Ball, Shape::Ball, Shape::Cylinder, Shape::Block][dice.below(4)];
    Solid::new(shape, middle, half).turned(DMat3::from_rotation_y(dice.between(0.0, 0.2)))
}

fn bag(build: &Build, dice: &mut Dice) -> Solid {
    let beside_m = dice.sign() * (build.width_m + 0.1);
    let middle = build.hips + DVec3::new(dice.within(0.15), beside_m, dice.within(0.2));
    Solid::ellipsoid(middle, DVec3::new(dice.between(0.1, 0.22), dice.between(0.06, 0.12), 0.17))
}

fn umbrella(build: &Build, dice: &mut Dice) -> Solid {
    let (radius_m, rise_m) = (dice.between(0.4, 0.55), dice.between(0.15, 0.28));
    let top =
        build.crown() + DVec3::new(dice.within(0.07), dice.within(0.07), dice.between(0.15, 0.3));
    let tip = DMat3::from_rotation_y(dice.within(0.2)) * DMat3::from_rotation_x(dice.within(0.15));
    Solid::ellipsoid(top - DVec3::Z * rise_m, DVec3::new(radius_m, radius_m, rise_m)).turned(tip)
}

fn pram(build: &Build, dice: &mut Dice) -> [Solid; 3] {
    let handle = DVec3::new(build.collar.x + 0.48, 0.0, dice.between(0.95, 1.1));
    let half_width_m = dice.between(0.2, 0.28);
    let cot = DVec3::new(handle.x + 0.55, 0.0, dice.between(0.5, 0.7));
    let canopy = cot + DVec3::new(dice.sign() * 0.2, 0.0, 0.15);
    let across = DVec3::Y * half_width_m;
    [
        Solid::rod(handle - across, handle + across, 0.02),
        Solid::new(Shape::Block, cot, DVec3::new(0.4, half_width_m, 0.13)),
        Solid::ellipsoid(canopy, DVec3::new(0.24, half_width_m, dice.between(0.18, 0.32))),
    ]
}

fn bicycle(build: &Build) -> [Solid; 4] {
    let bar = DVec3::new(build.collar.x + 0.45, 0.0, 1.03);
    let wheel = |x_m: f64| {
        let hub = DVec3::new(x_m, 0.0, 0.35);
        Solid::rod(hub - DVec3::Y * 0.025, hub + DVec3::Y * 0.025, 0.35)
    };
    [
        Solid::rod(bar - DVec3::Y * 0.3, bar + DVec3::Y * 0.3, 0.02),
        Solid::rod(bar - DVec3::Z * 0.15, build.hips, 0.025),
        wheel(bar.x + 0.2),
        wheel(bar.x - 0.9),
    ]
}

fn rider(build: &Build, dice: &mut Dice, solids: &mut Vec<Solid>) -> DVec3 {
    let seat = build.collar.with_x(-dice.between(0.1, 0.17));
    let collar = seat + DVec3::new(dice.between(0.0, 0.06), 0.0, dice.between(0.33, 0.42));
    let head_m = dice.between(0.075, 0.09);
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
        solids.push(Solid::rod(shoulder, build.head + DVec3::Y * out * 0.1, 0.035));
        let hip = seat + DVec3::new(0.0, out * 0.1, 0.04);
        solids.push(Solid::rod(hip, hip + DVec3::new(0.28, out * 0.06, -0.05), 0.05));
    }
    head + DVec3::Z * head_m
}
