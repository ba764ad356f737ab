//! The poses of arms.

use glam::DVec3;

use crate::Kind;
use crate::limb::Limb;
use crate::proportions::Proportions;
use crate::rng::SeededRng;

/// Where an adult's elbow and hand may be, in metres forward, outward and up from the shoulder.
type Pose = [[[f64; 2]; 3]; 2];

const HANGING: Pose =
    [[[-0.08, 0.05], [0.0, 0.13], [-0.3, -0.25]], [[0.0, 0.3], [-0.08, 0.2], [-0.62, -0.3]]];
const RAISED: Pose =
    [[[0.0, 0.25], [0.0, 0.2], [0.0, 0.28]], [[-0.05, 0.45], [-0.1, 0.25], [0.25, 0.65]]];
const WAVING: Pose =
    [[[-0.05, 0.15], [0.18, 0.28], [-0.12, 0.15]], [[-0.05, 0.3], [0.2, 0.5], [0.1, 0.45]]];
const POINTING: Pose =
    [[[0.18, 0.3], [0.0, 0.18], [-0.1, 0.12]], [[0.4, 0.62], [-0.05, 0.4], [-0.15, 0.3]]];
const READING: Pose =
    [[[0.0, 0.12], [0.0, 0.05], [-0.28, -0.22]], [[0.28, 0.45], [-0.2, -0.1], [-0.2, 0.1]]];
const AT_THE_EAR: Pose =
    [[[0.15, 0.25], [0.0, 0.15], [-0.2, -0.05]], [[0.05, 0.15], [-0.1, -0.05], [0.12, 0.22]]];
const EMBRACING: Pose =
    [[[-0.14, -0.08], [0.18, 0.25], [-0.05, 0.08]], [[-0.08, 0.02], [0.42, 0.52], [-0.12, 0.06]]];
const STEERING: Pose =
    [[[0.1, 0.2], [0.0, 0.06], [-0.26, -0.2]], [[0.4, 0.5], [-0.03, 0.06], [-0.42, -0.32]]];

/// Poses the left and the right arm as `kind` holds them. `side` is +1 if the busy one is the left.
pub(crate) fn arms(
    kind: Kind,
    side: f64,
    proportions: &Proportions,
    rng: &mut SeededRng,
) -> [Limb; 2] {
    let &Proportions { collar, width_m, scale, .. } = proportions;
    let radius_m = rng.uniform(0.04, 0.08) * scale;
    let drop_m = radius_m + rng.uniform(0.01, 0.12) * scale;
    let (are_both_busy, swing_rad) = (rng.chance(0.3), rng.uniform(0.15, 0.7));
    [1.0, -1.0].map(|out| {
        let pose = match (kind, out == side || are_both_busy) {
            (Kind::RaisedArm, true) => rng.choose(&[RAISED, RAISED, WAVING, POINTING]),
            (Kind::Phone, true) if are_both_busy => READING,
            (Kind::Phone, true) => AT_THE_EAR,
            (Kind::Embrace, _) if out == side => EMBRACING,
            (Kind::Pram | Kind::Cyclist, _) => STEERING,
            _ => HANGING,
        };
        let [to_middle, to_end] =
            pose.map(|ranges| rng.point_in(ranges) * DVec3::new(1.0, out, 1.0) * scale);
        Limb {
            joint: collar + DVec3::new(0.0, out * (width_m - 0.02), -drop_m),
            to_middle,
            to_end,
            radius_m,
            end_radius_m: rng.uniform(0.03, 0.07) * scale,
            swing_rad: if pose == HANGING { out * swing_rad } else { 0.0 },
        }
    })
}
