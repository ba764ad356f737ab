//! A person as solids. In a body's frame x is forward, y is left, and the head is above the origin.

use glam::{DMat3, DVec3};

use crate::arms::arms;
use crate::head::head;
use crate::limb::Limb;
use crate::proportions::Proportions;
use crate::rng::SeededRng;
use crate::solid::{Shape, Solid};
use crate::{Kind, accessories, clothing};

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
        Self::sample_with(kind, &[], side, rng)
    }

    /// Draws someone of `kind` who also has the gear and the gestures of the `extras`.
    pub(crate) fn sample_with(kind: Kind, extras: &[Kind], side: f64, rng: &mut SeededRng) -> Self {
        let proportions = Proportions::sample(kind, side, rng);
        let mut rigid = head(kind, &proportions, rng);
        trunk(&proportions, rng, &mut rigid);
        clothing::dress(&proportions, rng, &mut rigid);
        let gesture = extras.iter().find(|extra| matches!(extra, Kind::RaisedArm | Kind::Phone));
        let mut limbs = Vec::from(arms(*gesture.unwrap_or(&kind), side, &proportions, rng));
        limbs.extend(legs(&proportions, rng));
        let top_head = accessories::add(kind, &proportions, rng, &mut rigid);
        for &extra in extras {
            accessories::add(extra, &proportions, rng, &mut rigid);
        }

        // The head that is reported goes over the origin.
        let shift = -top_head.with_z(0.0);
        rigid.iter_mut().for_each(|solid| solid.outer_from_unit.translation += shift);
        limbs.iter_mut().for_each(|limb| limb.joint += shift);
        Self { kind, height_m: top_head.z, rigid, limbs, tapered_limbs: rng.chance(0.2) }
    }

    /// `stride` runs from -1 to 1 as the legs swing.
    pub(crate) fn solids(&self, stride: f64) -> impl Iterator<Item = Solid> {
        let limbs = self.limbs.iter().flat_map(move |limb| limb.solids(stride, self.tapered_limbs));
        self.rigid.iter().copied().chain(limbs)
    }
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
        3 | 4 => add(Solid::spanning(Shape::Cushion, hips, collar, [depth_m, width_m * 0.85])),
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

fn legs(proportions: &Proportions, rng: &mut SeededRng) -> [Limb; 2] {
    let radius_m = rng.uniform(0.065, 0.09) * proportions.scale;
    [1.0, -1.0].map(|out| Limb {
        joint: proportions.hips + DVec3::Y * out * 0.09 * proportions.scale,
        to_middle: DVec3::new(0.05, 0.0, -0.5 * proportions.hips.z),
        to_end: DVec3::new(0.0, 0.0, 0.06 - proportions.hips.z),
        radius_m,
        end_radius_m: radius_m,
        swing_rad: -out * 0.4,
    })
}
