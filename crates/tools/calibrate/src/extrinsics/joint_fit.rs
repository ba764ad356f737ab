//! Every camera's x, y, yaw and shutter lag at once, by sparse Gauss-Newton with Cauchy weights.
//!
//! A camera whose shutter lags sees each walker further along. With everyone at one velocity that
//! would pass for a shift of the camera; the differences between walkers tell the two apart.

use std::collections::BTreeMap;

use glam::{DAffine2, DMat2, DVec2};
use sprs::{CsMat, TriMat};

use super::tie_point::TiePoint;

/// Each camera's unknowns, in order.
const X: usize = 0;
const Y: usize = 1;
const YAW: usize = 2;
const LAG: usize = 3;
const UNKNOWNS: usize = 4;

/// How far each is expected to be from the site's value. This decides only what no tie point does.
const PRIOR: [f64; UNKNOWNS] = [0.3, 0.3, 0.1, 0.015];

/// The correlation between the errors of one person's tie points at one seam.
const SAME_PERSON: f64 = 0.3;

/// For each step, the residual in standard deviations at which a tie point's weight is halved.
const TOLERANCES: [f64; 12] = [30.0, 20.0, 12.0, 8.0, 5.0, 4.0, 3.0, 2.5, 2.5, 2.5, 2.5, 2.5];

pub(super) struct Solution {
    /// Each camera's level frame in the world.
    pub(super) poses: Vec<DAffine2>,
    pub(super) lags_secs: Vec<f64>,
    /// The normal matrix of the last step.
    normal: CsMat<f64>,
}

/// The weighted Jacobian of one Gauss-Newton step as triplets, and the negated residuals.
#[derive(Default)]
struct LinearSystem {
    entries: Vec<(usize, usize, f64)>,
    targets: Vec<f64>,
}

impl LinearSystem {
    fn push(
        &mut self,
        derivatives: impl IntoIterator<Item = (usize, f64)>,
        residual: f64,
        weight: f64,
    ) {
        let (row, scale) = (self.targets.len(), weight.sqrt());
        self.entries.extend(
            derivatives.into_iter().map(|(column, derivative)| (row, column, derivative * scale)),
        );
        self.targets.push(-residual * scale);
    }
}

impl Solution {
    /// Starts from `poses`. The `reference` keeps its x, y and yaw.
    pub(super) fn new(
        poses: Vec<DAffine2>,
        rough: &[DAffine2],
        reference: usize,
        ties: &[TiePoint],
    ) -> Self {
        let size = UNKNOWNS * poses.len();
        let mut solution =
            Self { lags_secs: vec![0.0; poses.len()], poses, normal: CsMat::eye(size) };
        let mut repeats = BTreeMap::new();
        ties.iter().for_each(|tie| *repeats.entry((tie.cameras, tie.person)).or_insert(0.0) += 1.0);
        for tolerance in TOLERANCES {
            let mut system = LinearSystem::default();
            for tie in ties {
                let share = 1.0 / (1.0 + SAME_PERSON * (repeats[&(tie.cameras, tie.person)] - 1.0));
                solution.add_tie(&mut system, tie, reference, share, tolerance);
            }
            solution.add_priors(&mut system, rough, reference);
            solution.gauss_newton_step(system);
        }
        solution
    }

    /// Returns the vector from where the second camera puts a tie point to where the first does.
    pub(super) fn gap_m(&self, tie: &TiePoint) -> DVec2 {
        let [a_m, b_m] = [0, 1].map(|side| {
            self.poses[tie.cameras[side]].transform_point2(tie.points_m[side].truncate())
        });
        a_m - b_m
    }

    /// What is left of the gap once the walk between the two shutters is allowed for.
    pub(super) fn residual_m(&self, tie: &TiePoint) -> DVec2 {
        let [a, b] = tie.cameras;
        let velocity_mps = self.poses[a].transform_vector2(tie.velocity_mps);
        self.gap_m(tie) - velocity_mps * (self.lags_secs[a] - self.lags_secs[b])
    }

    /// The standard deviation of a camera's position, in both directions together.
    pub(super) fn deviation_m(&self, camera: usize) -> f64 {
        let variance_m2 = |unknown: usize| {
            let mut unit = vec![0.0; self.normal.rows()];
            unit[UNKNOWNS * camera + unknown] = 1.0;
            conjugate_gradient(&self.normal, unit)[UNKNOWNS * camera + unknown]
        };
        (variance_m2(X) + variance_m2(Y)).sqrt()
    }

    fn add_tie(
        &self,
        system: &mut LinearSystem,
        tie: &TiePoint,
        reference: usize,
        share: f64,
        tolerance: f64,
    ) {
        let of_first = self.poses[tie.cameras[0]];
        let axes = tie.whitening().map(|axis| of_first.transform_vector2(axis));
        let velocity_mps = of_first.transform_vector2(tie.velocity_mps);
        let residuals = DVec2::from(axes.map(|axis| axis.dot(self.residual_m(tie))));
        let weight = share * cauchy(residuals.length() / tolerance);
        for (axis, residual) in axes.into_iter().zip(residuals.to_array()) {
            let derivatives = [(0, 1.0), (1, -1.0)].into_iter().flat_map(|(side, sign)| {
                let camera = tie.cameras[side];
                let arm_m = self.poses[camera].transform_vector2(tie.points_m[side].truncate());
                let derivatives = [axis.x, axis.y, axis.dot(arm_m.perp()), -axis.dot(velocity_mps)];
                let free = if camera == reference { LAG } else { X }..UNKNOWNS;
                free.map(move |unknown| (UNKNOWNS * camera + unknown, sign * derivatives[unknown]))
            });
            system.push(derivatives, residual, weight);
        }
    }

    fn add_priors(&self, system: &mut LinearSystem, rough: &[DAffine2], reference: usize) {
        for (camera, (pose_2d, rough)) in self.poses.iter().zip(rough).enumerate() {
            let shift_m = pose_2d.translation - rough.translation;
            let turn_rad = rough.x_axis.angle_to(pose_2d.x_axis);
            for (unknown, off) in
                [shift_m.x, shift_m.y, turn_rad, self.lags_secs[camera]].into_iter().enumerate()
            {
                let is_held = camera == reference && unknown != LAG;
                let residual = if is_held { 0.0 } else { off / PRIOR[unknown] };
                let derivative = (UNKNOWNS * camera + unknown, 1.0 / PRIOR[unknown]);
                system.push([derivative], residual, cauchy(residual / 2.0));
            }
        }
    }

    fn gauss_newton_step(&mut self, LinearSystem { entries, targets }: LinearSystem) {
        let size = self.normal.rows();
        let (mut jacobian, mut right) = (TriMat::new((targets.len(), size)), vec![0.0; size]);
        for (row, column, derivative) in entries {
            jacobian.add_triplet(row, column, derivative);
            right[column] += derivative * targets[row];
        }
        let jacobian: CsMat<f64> = jacobian.to_csr();
        self.normal = &jacobian.transpose_view().to_csr() * &jacobian;
        let change = conjugate_gradient(&self.normal, right);
        for (camera, change) in change.as_chunks::<UNKNOWNS>().0.iter().enumerate() {
            let pose_2d = &mut self.poses[camera];
            pose_2d.translation += DVec2::new(change[X], change[Y]);
            pose_2d.matrix2 *= DMat2::from_angle(change[YAW]);
            self.lags_secs[camera] += change[LAG];
        }
    }
}

fn cauchy(ratio: f64) -> f64 {
    1.0 / (1.0 + ratio * ratio)
}

/// Solves by conjugate gradients with a Jacobi preconditioner. sprs's own solver takes none, and
/// metres, radians and seconds differ too much to do without.
fn conjugate_gradient(matrix: &CsMat<f64>, mut residual: Vec<f64>) -> Vec<f64> {
    let (size, diagonal) = (residual.len(), matrix.diag());
    let scaled =
        |vector: &[f64]| diagonal.iter().map(|(at, entry)| vector[at] / entry).collect::<Vec<_>>();
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let (mut solution, mut direction) = (vec![0.0; size], scaled(&residual));
    let mut progress = dot(&residual, &direction);
    let enough = progress * 1e-16;
    for _ in 0..20 * size {
        if progress <= enough {
            break;
        }
        let mut product = vec![0.0; size];
        sprs::prod::mul_acc_mat_vec_csr(matrix.view(), &direction, &mut product);
        let length = progress / dot(&direction, &product);
        for at in 0..size {
            solution[at] += length * direction[at];
            residual[at] -= length * product[at];
        }
        let preconditioned = scaled(&residual);
        let before = std::mem::replace(&mut progress, dot(&residual, &preconditioned));
        for at in 0..size {
            direction[at] = preconditioned[at] + progress / before * direction[at];
        }
    }
    solution
}
