//! A person as solids. In a body's frame x is forward, y is left, and the head is above the origin.

use glam::{DMat3, DVec3};

use crate::Kind;
use crate::dice::Dice;
use crate::gear;
use crate::solid::{Shape, Solid};

/// Where a body's parts are, for what is worn or carried.
pub(crate) struct Build {
    pub(crate) head: DVec3,
    pub(crate) head_radii: DVec3,
    /// The middle of the top of the shoulders.
    pub(crate) collar: DVec3,
    pub(crate) hips: DVec3,
    /// Half the chest, front to back.
    pub(crate) depth_m: f64,
    /// Half the shoulders, side to side.
    pub(crate) width_m: f64,
    /// 1 for an adult of 1.75 m.
    pub(crate) scale: f64,
}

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
    /// A limb is one long ellipsoid, not two rods.
    tapered_limbs: bool,
}

impl Body {
    /// `side` is +1 if a companion walks to the left, and -1 if to the right.
    pub(crate) fn draw(kind: Kind, side: f64, dice: &mut Dice) -> Self {
        let build = Build::draw(kind, side, dice);
        let mut rigid = head(kind, &build, dice);
        trunk(&build, dice, &mut rigid);
        let mut limbs = arms(kind, side, &build, dice);
        limbs.extend(legs(&build, dice));
        let top_head = gear::add(kind, &build, dice, &mut rigid);

        // The head that is reported goes over the origin.
        let shift = -top_head.with_z(0.0);
        rigid.iter_mut().for_each(|solid| solid.outer_from_unit.translation += shift);
        limbs.iter_mut().for_each(|limb| limb.joint += shift);
        Self { kind, height_m: top_head.z, rigid, limbs, tapered_limbs: dice.chance(0.3) }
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

impl Build {
    fn draw(kind: Kind, side: f64, dice: &mut Dice) -> Self {
        let stature_m = match kind {
            Kind::Child => dice.between(1.0, 1.45),
            Kind::Short => dice.between(1.4, 1.58),
            _ => dice.normal(1.74, 0.1).clamp(1.52, 2.08),
        };
        let scale = stature_m / 1.75;
        let head_radii = if dice.chance(0.25) {
            DVec3::splat(dice.between(0.085, 0.12))
        } else {
            DVec3::new(
                dice.between(0.085, 0.12),
                dice.between(0.07, 0.098),
                dice.between(0.1, 0.135),
            )
        } * scale.powf(dice.between(0.25, 0.8));

        // How far the head is ahead of the shoulders, how far above them, and how far it has sunk.
        let (ahead_m, above_m, sunk_m) = match kind {
            Kind::Stooping | Kind::Cyclist => {
                (dice.between(0.12, 0.27), dice.between(0.07, 0.2), dice.between(0.08, 0.25))
            }
            Kind::Phone => (dice.between(0.06, 0.17), dice.between(0.13, 0.25), 0.04),
            _ => (dice.between(-0.03, 0.11), dice.between(0.16, 0.33), 0.0),
        };
        let aside_m =
            if kind == Kind::Embrace { side * dice.between(0.02, 0.08) } else { dice.within(0.03) };
        let top_m = stature_m - sunk_m;
        let collar = DVec3::new(-ahead_m * scale, -aside_m, top_m - above_m * scale.sqrt());
        Self {
            head: DVec3::new(0.0, 0.0, top_m - head_radii.z),
            head_radii,
            collar,
            hips: DVec3::new(collar.x * dice.between(1.0, 2.0), collar.y, 0.5 * top_m),
            depth_m: dice.between(0.1, 0.18) * scale,
            width_m: dice.between(0.175, 0.28) * scale,
            scale,
        }
    }

    pub(crate) fn crown(&self) -> DVec3 {
        self.head + DVec3::Z * self.head_radii.z
    }
}

fn head(kind: Kind, build: &Build, dice: &mut Dice) -> Vec<Solid> {
    let darkness = match kind {
        Kind::DarkHair => dice.between(0.3, 1.15),
        _ => dice.sometimes(0.15, 0.0, 0.3),
    };
    let turn = DMat3::from_rotation_z(dice.normal(0.0, 0.4));
    let radii = build.head_radii;
    let mut solids = vec![Solid::ellipsoid(build.head, radii).turned(turn).dark(darkness)];
    if dice.chance(0.2) {
        let bun =
            turn * DVec3::new(-radii.x * dice.between(0.5, 1.0), 0.0, dice.between(0.0, 0.07));
        solids.push(Solid::sphere(build.head + bun, dice.between(0.03, 0.055)).dark(darkness));
    }
    if dice.chance(0.25) {
        let long_hair = build.head + DVec3::new(-0.05, 0.0, -0.12) * build.scale;
        solids.push(Solid::ellipsoid(long_hair, radii * DVec3::new(1.0, 1.2, 1.5)).dark(darkness));
    }
    if dice.chance(0.7) {
        let neck_m = dice.between(0.045, 0.09) * build.scale;
        solids.push(Solid::rod(
            build.collar - DVec3::Z * 0.08,
            build.head - DVec3::Z * 0.05,
            neck_m,
        ));
    }
    solids
}

fn trunk(build: &Build, dice: &mut Dice, solids: &mut Vec<Solid>) {
    let &Build { collar, hips, depth_m, width_m, scale, .. } = build;
    let darkness = dice.sometimes(0.1, 0.0, 0.5);
    let twist = DMat3::from_rotation_z(dice.normal(0.0, 0.15));
    let girth = [depth_m, width_m];
    let mut add = |solid: Solid| solids.push(solid.turned(twist).dark(darkness));
    match dice.below(10) {
        // One egg from the thighs up.
        0 | 1 => {
            let foot = hips.with_z(dice.between(0.1, 0.7) * scale);
            add(Solid::spanning(Shape::Ball, foot, collar, girth.map(|half| half * 1.1)));
        }
        // Square shoulders.
        2 => add(Solid::spanning(Shape::Cylinder, hips, collar, girth)),
        // A yoke that slopes to the arms, over a chest.
        _ => {
            let slope_m = dice.between(0.06, 0.2) * scale;
            let yoke = collar - DVec3::Z * slope_m;
            add(Solid::ellipsoid(yoke, DVec3::new(depth_m, width_m, slope_m)));
            let chest = [depth_m * dice.between(0.9, 1.1), width_m * dice.between(0.7, 0.95)];
            add(Solid::spanning(Shape::Cylinder, hips, yoke, chest));
            add(Solid::ellipsoid(hips, DVec3::new(chest[0] * 1.1, chest[1], 0.2 * scale)));
        }
    }
}

fn arms(kind: Kind, side: f64, build: &Build, dice: &mut Dice) -> Vec<Limb> {
    let radius_m = dice.between(0.04, 0.07) * build.scale;
    let drop_m = radius_m + dice.between(0.02, 0.12) * build.scale;
    let both = dice.chance(0.3);
    let arm = |out: f64| {
        let joint = build.collar + DVec3::new(0.0, out * (build.width_m - 0.02), -drop_m);
        let mut at = |forward: [f64; 2], outward: [f64; 2], up: [f64; 2]| {
            let [x, y, z] = [forward, outward, up].map(|[low, high]| dice.between(low, high));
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
            to_middle: elbow * build.scale,
            to_end: hand * build.scale,
            radius_m,
            swing_rad,
        }
    };
    [1.0, -1.0].map(arm).into()
}

fn legs(build: &Build, dice: &mut Dice) -> [Limb; 2] {
    let radius_m = dice.between(0.065, 0.09) * build.scale;
    [1.0, -1.0].map(|out| Limb {
        joint: build.hips + DVec3::Y * out * 0.09 * build.scale,
        to_middle: DVec3::new(0.05, 0.0, -0.5 * build.hips.z),
        to_end: DVec3::new(0.0, 0.0, 0.06 - build.hips.z),
        radius_m,
        swing_rad: -out * 0.4,
    })
}
