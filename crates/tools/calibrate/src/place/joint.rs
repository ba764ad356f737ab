//! Every camera's x, y, yaw and shutter lag at once, by robust sparse least squares.
//!
//! A camera whose shutter lags sees each walker further along. With everyone at one velocity that
//! would pass for a shift of the camera; the differences between walkers tell the two apart.

use std::collections::BTreeMap;

use glam::{DAffine2, DMat2, DVec2, DVec3};
use sprs::{CsMat, TriMat};

use super::body::Overlay;
use super::passers::Top;

/// Each camera's unknowns, in order.
const X: usize = 0;
const Y: usize = 1;
const YAW: usize = 2;
const LAG: usize = 3;
const UNKNOWNS: usize = 4;

/// How far each is expected to be from the site's value. This decides only what no tie does.
const PRIOR: [f64; UNKNOWNS] = [0.3, 0.3, 0.1, 0.015];

/// Standard deviations: of two cameras' tops, and the least of an overlay.
const TOP_M: f64 = 0.03;
const OVERLAY_M: f64 = 0.003;
/// The correlation between the errors of one person's ties at one seam.
const SAME_PERSON: f64 = 0.3;

/// For each step, the residual in standard deviations at which a tie's weight is halved.
const TOLERANCES: [f64; 12] = [30.0, 20.0, 12.0, 8.0, 5.0, 4.0, 3.0, 2.5, 2.5, 2.5, 2.5, 2.5];

/// One spot of one person, as two cameras saw it.
#[derive(Clone, Copy)]
pub(super) struct Tie {
    pub(super) cameras: [usize; 2],
    /// In the level frame of each.
    pub(super) spots_m: [DVec3; 2],
    pub(super) person: usize,
    /// These two are in the frame of the first.
    velocity_mps: DVec2,
    covariance_m2: DMat2,
}

impl Tie {
    pub(super) fn of_tops(cameras: [usize; 2], [a, b]: &[Top; 2]) -> Self {
        Self::new(cameras, a, [a.position_m, b.position_m], DMat2::IDENTITY * TOP_M.powi(2))
    }

    pub(super) fn of_overlay(cameras: [usize; 2], top: &Top, overlay: &Overlay) -> Self {
        let covariance_m2 = overlay.covariance_m2 + DMat2::IDENTITY * OVERLAY_M.powi(2);
        Self::new(cameras, top, overlay.spots_m, covariance_m2)
    }

    fn new(cameras: [usize; 2], top: &Top, spots_m: [DVec3; 2], covariance_m2: DMat2) -> Self {
        Self { cameras, spots_m, person: top.person, velocity_mps: top.velocity_mps, covariance_m2 }
    }

    /// The two directions, in the first camera's frame, along which the errors are independent,
    /// each over its standard deviation.
    fn whitening(&self) -> [DVec2; 2] {
        let [xx, xy, _, yy] = self.covariance_m2.to_cols_array();
        let major = DVec2::from_angle((2.0 * xy).atan2(xx - yy) / 2.0);
        [major, major.perp()].map(|axis| axis / axis.dot(self.covariance_m2 * axis).sqrt())
    }
}

pub(super) struct Solution {
    /// Each camera's level frame in the world.
    pub(super) spots: Vec<DAffine2>,
    pub(super) lags_secs: Vec<f64>,
    /// The normal matrix of the last step.
    normal: CsMat<f64>,
}

/// The rows of one step: how each residual changes with the unknowns, and what it should lose.
#[derive(Default)]
struct Rows {
    entries: Vec<(usize, usize, f64)>,
    targets: Vec<f64>,
}

impl Rows {
    fn push(&mut self, slopes: impl IntoIterator<Item = (usize, f64)>, residual: f64, weight: f64) {
        let (row, scale) = (self.targets.len(), weight.sqrt());
        self.entries.extend(slopes.into_iter().map(|(column, slope)| (row, column, slope * scale)));
        self.targets.push(-residual * scale);
    }
}

impl Solution {
    /// Starts from `spots`. The `anchor` keeps its x, y and yaw.
    pub(super) fn new(
        spots: Vec<DAffine2>,
        rough: &[DAffine2],
        anchor: usize,
        ties: &[Tie],
    ) -> Self {
        let size = UNKNOWNS * spots.len();
        let mut solution =
            Self { lags_secs: vec![0.0; spots.len()], spots, normal: CsMat::eye(size) };
        let mut repeats = BTreeMap::new();
        ties.iter().for_each(|tie| *repeats.entry((tie.cameras, tie.person)).or_insert(0.0) += 1.0);
        for tolerance in TOLERANCES {
            let mut rows = Rows::default();
            for tie in ties {
                let share = 1.0 / (1.0 + SAME_PERSON * (repeats[&(tie.cameras, tie.person)] - 1.0));
                solution.add_tie(&mut rows, tie, anchor, share, tolerance);
            }
            solution.add_priors(&mut rows, rough, anchor);
            solution.step(rows);
        }
        solution
    }

    /// From where the second camera puts a tie's spot to where the first does.
    pub(super) fn gap_m(&self, tie: &Tie) -> DVec2 {
        let [a_m, b_m] = [0, 1].map(|side| {
            self.spots[tie.cameras[side]].transform_point2(tie.spots_m[side].truncate())
        });
        a_m - b_m
    }

    /// What is left of the gap once the walk between the two shutters is allowed for.
    pub(super) fn residual_m(&self, tie: &Tie) -> DVec2 {
        let [a, b] = tie.cameras;
        let velocity_mps = self.spots[a].transform_vector2(tie.velocity_mps);
        self.gap_m(tie) - velocity_mps * (self.lags_secs[a] - self.lags_secs[b])
    }

    /// The standard deviation of a camera's position, in both directions together.
    pub(super) fn deviation_m(&self, camera: usize) -> f64 {
        let variance_m2 = |unknown: usize| {
            let mut unit = vec![0.0; self.normal.rows()];
            unit[UNKNOWNS * camera + unknown] = 1.0;
            solve(&self.normal, unit)[UNKNOWNS * camera + unknown]
        };
        (variance_m2(X) + variance_m2(Y)).sqrt()
    }

    fn add_tie(&self, rows: &mut Rows, tie: &Tie, anchor: usize, share: f64, tolerance: f64) {
        let of_first = self.spots[tie.cameras[0]];
        let axes = tie.whitening().map(|axis| of_first.transform_vector2(axis));
        let velocity_mps = of_first.transform_vector2(tie.velocity_mps);
        let residuals = DVec2::from(axes.map(|axis| axis.dot(self.residual_m(tie))));
        let weight = share * cauchy(residuals.length() / tolerance);
        for (axis, residual) in axes.into_iter().zip(residuals.to_array()) {
            let slopes = [(0, 1.0), (1, -1.0)].into_iter().flat_map(|(side, sign)| {
                let camera = tie.cameras[side];
                let arm_m = self.spots[camera].transform_vector2(tie.spots_m[side].truncate());
                let slopes = [axis.x, axis.y, axis.dot(arm_m.perp()), -axis.dot(velocity_mps)];
                let free = if camera == anchor { LAG } else { X }..UNKNOWNS;
                free.map(move |unknown| (UNKNOWNS * camera + unknown, sign * slopes[unknown]))
            });
            rows.push(slopes, residual, weight);
        }
    }

    fn add_priors(&self, rows: &mut Rows, rough: &[DAffine2], anchor: usize) {
        for (camera, (spot, rough)) in self.spots.iter().zip(rough).enumerate() {
            let shift_m = spot.translation - rough.translation;
            let turn_rad = rough.x_axis.angle_to(spot.x_axis);
            for (unknown, off) in
                [shift_m.x, shift_m.y, turn_rad, self.lags_secs[camera]].into_iter().enumerate()
            {
                let is_held = camera == anchor && unknown != LAG;
                let residual = if is_held { 0.0 } else { off / PRIOR[unknown] };
                let slope = (UNKNOWNS * camera + unknown, 1.0 / PRIOR[unknown]);
                rows.push([slope], residual, cauchy(residual / 2.0));
            }
        }
    }

    fn step(&mut self, Rows { entries, targets }: Rows) {
        let size = self.normal.rows();
        let (mut jacobian, mut right) = (TriMat::new((targets.len(), size)), vec![0.0; size]);
        for (row, column, slope) in entries {
            jacobian.add_triplet(row, column, slope);
            right[column] += slope * targets[row];
        }
        let jacobian: CsMat<f64> = jacobian.to_csr();
        self.normal = &jacobian.transpose_view().to_csr() * &jacobian;
        let change = solve(&self.normal, right);
        for (camera, change) in change.as_chunks::<UNKNOWNS>().0.iter().enumerate() {
            let spot = &mut self.spots[camera];
            spot.translation += DVec2::new(change[X], change[Y]);
            spot.matrix2 *= DMat2::from_angle(change[YAW]);
            self.lags_secs[camera] += change[LAG];
        }
    }
}

fn cauchy(ratio: f64) -> f64 {
    1.0 / (1.0 + ratio * ratio)
}

/// Conjugate gradients, scaled by the diagonal. sprs's own solver takes no preconditioner, and
/// metres, radians and seconds differ too much to do without.
fn solve(matrix: &CsMat<f64>, mut residual: Vec<f64>) -> Vec<f64> {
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
        let mut image = vec![0.0; size];
        sprs::prod::mul_acc_mat_vec_csr(matrix.view(), &direction, &mut image);
        let length = progress / dot(&direction, &image);
        for at in 0..size {
            solution[at] += length * direction[at];
            residual[at] -= length * image[at];
        }
        let downhill = scaled(&residual);
        let before = std::mem::replace(&mut progress, dot(&residual, &downhill));
        for at in 0..size {
            direction[at] = downhill[at] + progress / before * direction[at];
        }
    }
    solution
}
