//! A person as solids. In a body's frame x is forward, y is left, and the head is above the origin.

use glam::{DMat3, DVec3};

use crate::Kind;
use crate::accessories;
use crate::proportions::Proportions;
use crate::rng::SeededRng;
use crate::solid::{Shape, Solid};

/// An arm or leg, posed relative to its joint.
#[derive(Clone)]
struct Limb {
    joint: DVec3,
    to_middle: DVec3,
    to_end: DVec3,
    radius_m: f64,
    /// How far it swings in a stride; the sign says with which foot.
    swing_rad: f64,
}

/// One person's shape, which stays the same as they walk.
#[derive(Clone)]
pub(crate) struct Body {
    pub(crate) kind: Kind,
    /// The top of the highest head, bare.
    pub(crate) height_m: f64,
    rigid: Vec<Solid>,
    limbs: Vec<Limb>,
    /// Whether a limb is one long ellipsoid rather than two rods.
    tapered_limbs: bool,
}

impl Body {
    /// `side` is +1 if a companion walks to the left, and -1 if to the right.
    pub(crate) fn sample(kind: Kind, side: f64, rng: &mut SeededRng) -> Self {
        let proportions = Proportions::sample(kind, side, rng);
        let mut rigid = head(kind, &proportions, rng);
        trunk(&proportions, rng, &mut rigid);
        let mut limbs = arms(kind, side, &proportions, rng);
        limbs.extend(legs(&proportions, rng));
        let top_head = accessories::add(kind, &proportions, rng, &mut rigid);

        // The head that is reported goes over the origin.
        let shift = -top_head.with_z(0.0);
        rigid.iter_mut().for_each(|solid| solid.outer_from_unit.translation += shift);
        limbs.iter_mut().for_each(|limb| limb.joint += shift);
        Self { kind, height_m: top_head.z, rigid, limbs, tapered_limbs: rng.chance(0.3) }
    }

    /// `stride` runs from -1 to 1 as the legs swing.
    pub(crate) fn solids(&self, stride: f64) -> impl Iterator<Item = Solid> {
        let limbs = self.limbs.iter().flat_map(move |limb| limb.solids(stride, self.tapered_limbs));
        self.rigid.iter().copied().chain(limbs)
    }
}

impl Limb {
    fn solids(&self, stride: f64, tapered: bool) -> Vec<Solid> {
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
            Solid::sphere(end, radius * 0.95),
        ]
    }
}

fn head(kind: Kind, proportions: &Proportions, rng: &mut SeededRng) -> Vec<Solid> {
    let dropout = match kind {
        Kind::DarkHair => rng.uniform(0.3, 1.15),
        _ => rng.uniform_or_zero(0.15, 0.0, 0.3),
    };
    let turn = DMat3::from_rotation_z(rng.normal(0.0, 0.4));
    let radii = proportions.head_radii;
    let mut solids =
        vec![Solid::ellipsoid(proportions.head, radii).turned(turn).with_dropout(dropout)];
    if rng.chance(0.2) {
        let bun = turn * DVec3::new(-radii.x * rng.uniform(0.5, 1.0), 0.0, rng.uniform(0.0, 0.07));
        solids.push(
            Solid::sphere(proportions.head + bun, rng.uniform(0.03, 0.055)).with_dropout(dropout),
        );
    }
    if rng.chance(0.25) {
        let long_hair = proportions.head + DVec3::new(-0.05, 0.0, -0.12) * proportions.scale;
        solids.push(
            Solid::ellipsoid(long_hair, radii * DVec3::new(1.0, 1.2, 1.5)).with_dropout(dropout),
        );
    }
    if rng.chance(0.7) {
        let neck_m = rng.uniform(0.045, 0.09) * proportions.scale;
        solids.push(Solid::rod(
            proportions.collar - DVec3::Z * 0.08,
            proportions.head - DVec3::Z * 0.05,
            neck_m,
        ));
    }
    solids
}

fn trunk(proportions: &Proportions, rng: &mut SeededRng, solids: &mut Vec<Solid>) {
    let &Proportions { collar, hips, depth_m, width_m, scale, .. } = proportions;
    let dropout = rng.uniform_or_zero(0.1, 0.0, 0.5);
    let twist = DMat3::from_rotation_z(rng.normal(0.0, 0.15));
    let girth = [depth_m, width_m];
    let mut add = |solid: Solid| solids.push(solid.turned(twist).with_dropout(dropout));
    match rng.index_below(10) {
        // One egg from the thighs up.
        0 | 1 => {
            let foot = hips.with_z(rng.uniform(0.1, 0.7) * scale);
            add(Solid::spanning(Shape::Ball, foot, collar, girth.map(|half| half * 1.1)));
        }
        // Square shoulders.
        2 => add(Solid::spanning(Shape::Cylinder, hips, collar, girth)),
        // A yoke that slopes to the arms, over a chest.
        _ => {
            let slope_m = rng.uniform(0.06, 0.2) * scale;
            let yoke = collar - DVec3::Z * slope_m;
            add(Solid::ellipsoid(yoke, DVec3::new(depth_m, width_m, slope_m)));
            let chest = [depth_m * rng.uniform(0.9, 1.1), width_m * rng.uniform(0.7, 0.95)];
            add(Solid::spanning(Shape::Cylinder, hips, yoke, chest));
            add(Solid::ellipsoid(hips, DVec3::new(chest[0] * 1.1, chest[1], 0.2 * scale)));
        }
    }
}

fn arms(kind: Kind, side: f64, proportions: &Proportions, rng: &mut SeededRng) -> Vec<Limb> {
    let radius_m = rng.uniform(0.04, 0.07) * proportions.scale;
    let drop_m = radius_m + rng.uniform(0.02, 0.12) * proportions.scale;
    let both = rng.chance(0.3);
    let arm = |out: f64| {
        let joint =
            proportions.collar + DVec3::new(0.0, out * (proportions.width_m - 0.02), -drop_m);
        let mut at = |forward: [f64; 2], outward: [f64; 2], up: [f64; 2]| {
            let [x, y, z] = [forward, outward, up].map(|[low, high]| rng.uniform(low, high));
            DVec3::new(x, out * y, z)
        };
        let mut swing_rad = 0.0;
        let (elbow, hand) = match (kind, out == side || both) {
            (Kind::RaisedArm, true) => (
                at([0.0, 0.25], [0.0, 0.2], [0.0, 0.28]),
                at([-0.05, 0.45], [-0.1, 0.25], [0.25, 0.65]),
            ),
            (Kind::Phone, true) if both => (
                at([0.0, 0.12], [0.0, 0.05], [-0.28, -0.22]),
                at([0.28, 0.45], [-0.2, -0.1], [-0.2, 0.1]),
            ),
            (Kind::Phone, true) => (
                at([0.15, 0.25], [0.0, 0.15], [-0.2, -0.05]),
                at([0.05, 0.15], [-0.1, -0.05], [0.12, 0.22]),
            ),
            (Kind::Embrace, _) if out == side => (
                at([-0.14, -0.08], [0.18, 0.25], [-0.05, 0.08]),
                at([-0.08, 0.02], [0.42, 0.52], [-0.12, 0.06]),
            ),
            (Kind::Pram | Kind::Cyclist, _) => (
                at([0.1, 0.2], [0.0, 0.06], [-0.26, -0.2]),
                at([0.4, 0.5], [-0.03, 0.06], [-0.42, -0.32]),
            ),
            _ => {
                let pose = (
                    at([-0.08, 0.05], [0.0, 0.1], [-0.3, -0.26]),
                    at([0.0, 0.3], [-0.08, 0.12], [-0.58, -0.3]),
                );
                swing_rad = out * 0.35;
                pose
            }
        };
        Limb {
            joint,
            to_middle: elbow * proportions.scale,
            to_end: hand * proportions.scale,
            radius_m,
            swing_rad,
        }
    };
    [1.0, -1.0].map(arm).into()
}

fn legs(proportions: &Proportions, rng: &mut SeededRng) -> [Limb; 2] {
    let radius_m = rng.uniform(0.065, 0.09) * proportions.scale;
    [1.0, -1.0].map(|out| Limb {
        joint: proportions.hips + DVec3::Y * out * 0.09 * proportions.scale,
        to_middle: DVec3::new(0.05, 0.0, -0.5 * proportions.hips.z),
        to_end: DVec3::new(0.0, 0.0, 0.06 - proportions.hips.z),
        radius_m,
        swing_rad: -out * 0.4,
    })
}
