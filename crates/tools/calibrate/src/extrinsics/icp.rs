//! Aligns two cameras' views of one body to a few millimetres, by iterative closest point (ICP).
//!
//! Each camera sees its own side of a head, so their tops differ by centimetres. Here only the
//! surface that both see is compared, point to plane.

use glam::{DAffine2, DMat2, DMat3, DVec3};
use pedway_watch::floor::outer;

use super::planar::transform;
use super::point_cloud::{Point, PointCloud, Visibility};

/// A body is what lies this near its top.
const RADIUS_M: f64 = 0.33;
const DEPTH_M: f64 = 0.7;

/// For each step, how far apart two points may be and still be taken for one.
const REACH_M: [f64; 10] = [0.2, 0.16, 0.12, 0.09, 0.07, 0.05, 0.05, 0.04, 0.04, 0.04];
/// These are the least cosines between the two normals, and between each and the way to the other
/// camera.
const MIN_PARALLEL: f64 = 0.6;
const MIN_FACING: f64 = 0.2;

const MIN_PAIRS: usize = 60;
/// Points that the other camera sees through, for each that it confirms.
const MAX_CONFLICTS: f64 = 0.3;
const MAX_RISE_M: f64 = 0.1;

/// Neighbouring points share their noise, so this many count as one.
const POINTS_PER_MEASUREMENT: f64 = 10.0;

/// One point of a body, as each of two cameras places it in its level frame.
pub(super) struct BodyAlignment {
    pub(super) points_m: [DVec3; 2],
    /// The covariance of the difference between the two points, in a's frame.
    pub(super) covariance_m2: DMat2,
}

/// The normal equations of the shift.
struct NormalEquations {
    pairs: usize,
    weight: f64,
    squares_m2: f64,
    middle_m: DVec3,
    right_side_m: DVec3,
    matrix: DMat3,
}

/// Aligns the body under `top_m`, which is in a's frame. Returns `None` unless the views clearly
/// show one shape.
pub(super) fn align(
    clouds: [&PointCloud; 2],
    a_from_b: DAffine2,
    top_m: DVec3,
) -> Option<BodyAlignment> {
    let [a, b] = clouds;
    let b_from_a = a_from_b.inverse();
    let of_a = body_under(a, top_m);
    let of_b: Vec<_> =
        body_under(b, transform(b_from_a, top_m)).iter().map(|at| moved(a_from_b, at)).collect();
    let origins_m =
        [a.levelled.view.pose.position_m, transform(a_from_b, b.levelled.view.pose.position_m)];

    // b's view, carried into a's frame and moved by this, lies on a's.
    let (mut shift_m, mut equations) = (DVec3::ZERO, NormalEquations::NONE);
    for reach_m in REACH_M {
        let from_a = of_a.iter().filter_map(|in_a| {
            match b.towards(transform(b_from_a, in_a.position_m - shift_m)) {
                Visibility::Body(in_b) => Some([*in_a, moved(a_from_b, &in_b)]),
                _ => None,
            }
        });
        let from_b = of_b.iter().filter_map(|in_b| match a.towards(in_b.position_m + shift_m) {
            Visibility::Body(in_a) => Some([in_a, *in_b]),
            _ => None,
        });
        equations = NormalEquations::NONE;
        from_a.chain(from_b).for_each(|points| equations.add(points, origins_m, shift_m, reach_m));
        // The unit matrix holds back a direction that the shape does not fix.
        shift_m += (equations.matrix + DMat3::IDENTITY).inverse() * equations.right_side_m;
    }

    let conflicts = of_a
        .iter()
        .filter(|at| b.sees_through(transform(b_from_a, at.position_m - shift_m)))
        .count()
        + of_b.iter().filter(|at| a.sees_through(at.position_m + shift_m)).count();
    let is_one_shape = equations.pairs >= MIN_PAIRS
        && conflicts as f64 <= MAX_CONFLICTS * equations.pairs as f64
        && shift_m.z.abs() < MAX_RISE_M;
    let middle_m = equations.middle_m / equations.weight;
    let scatter_m2 = POINTS_PER_MEASUREMENT * equations.squares_m2 / equations.weight;
    let covariance_m2 = DMat2::from_mat3(equations.matrix.inverse()) * scatter_m2;
    (is_one_shape && covariance_m2.is_finite()).then(|| BodyAlignment {
        points_m: [middle_m, transform(b_from_a, middle_m - shift_m)],
        covariance_m2,
    })
}

fn body_under(cloud: &PointCloud, top_m: DVec3) -> Vec<Point> {
    let is_body = |point: &&Point| {
        let offset_m = point.position_m - top_m;
        offset_m.truncate().length_squared() < RADIUS_M.powi(2)
            && offset_m.z > -DEPTH_M
            && point.normal != DVec3::ZERO
    };
    cloud.points.iter().filter(is_body).copied().collect()
}

fn moved(motion: DAffine2, point: &Point) -> Point {
    let normal = motion.transform_vector2(point.normal.truncate()).extend(point.normal.z);
    Point { position_m: transform(motion, point.position_m), normal }
}

impl NormalEquations {
    const NONE: Self = Self {
        pairs: 0,
        weight: 0.0,
        squares_m2: 0.0,
        middle_m: DVec3::ZERO,
        right_side_m: DVec3::ZERO,
        matrix: DMat3::ZERO,
    };

    fn add(&mut self, [a, b]: [Point; 2], origins_m: [DVec3; 2], shift_m: DVec3, reach_m: f64) {
        let gap_m = a.position_m - b.position_m - shift_m;
        if gap_m.length_squared() > reach_m.powi(2) || a.normal.dot(b.normal) < MIN_PARALLEL {
            return;
        }
        // With the mean of the normals, two points of one sphere leave no residual.
        let normal = (a.normal + b.normal).normalize();
        if origins_m
            .iter()
            .any(|origin_m| normal.dot((origin_m - a.position_m).normalize()) < MIN_FACING)
        {
            return;
        }
        let residual_m = normal.dot(gap_m);
        let weight = 1.0 / (1.0 + (3.0 * residual_m / reach_m).powi(2));
        self.pairs += 1;
        self.weight += weight;
        self.squares_m2 += weight * residual_m.powi(2);
        self.middle_m += weight * a.position_m;
        self.right_side_m += weight * residual_m * normal;
        self.matrix += outer(normal) * weight;
    }
}
