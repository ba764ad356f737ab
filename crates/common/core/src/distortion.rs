//! The distortion in OpenCV's terms that comes nearest to one of another form.

use glam::{DMat3, DVec3};

use crate::Intrinsics;
use crate::linear::solve_normal_equations;

/// A rational fit reaches this far from the axis at most. No floor is tracked beyond it.
const MAX_FIT_ANGLE_DEG: f64 = 75.0;
const FIT_SAMPLES: u32 = 1000;

/// Nearly equal factors above and below the line can leave a pole in the image. Damping the fit
/// (Tikhonov regularisation) moves it out, at some cost in accuracy, so several are tried.
const DAMPINGS: [f64; 4] = [1e-13, 1e-11, 1e-9, 1e-7];

/// Gives `1 + terms[0]·x + terms[1]·x² + ...`.
pub fn series(x: f64, terms: &[f64]) -> f64 {
    1.0 + terms.iter().rev().fold(0.0, |sum, term| (sum + term) * x)
}

/// Fits `k1, k2, k3` by least squares to the `distorted` radius of each ideal radius in the image of
/// `k`, and gives the greatest error in pixels too.
pub fn fit_radial(k: &Intrinsics, distorted: impl Fn(f64) -> f64) -> ([f64; 3], f64) {
    let corner = (k.width as f64 / k.fx).hypot(k.height as f64 / k.fy) / 2.0;
    // The fit reaches to the corner, or to 63 degrees in a lens that is wider still.
    let radii =
        || (1..=200).map(|step| f64::from(step) / 100.0).take_while(|&r| distorted(r) <= corner);
    let powers = |r: f64| DVec3::new(r.powi(3), r.powi(5), r.powi(7));
    let (mut normal, mut target) = (DMat3::ZERO, DVec3::ZERO);
    for (r, p) in radii().map(|r| (r, powers(r))) {
        normal += DMat3::from_cols(p * p.x, p * p.y, p * p.z);
        target += p * (distorted(r) - r);
    }
    let terms = normal.inverse() * target;
    let error =
        radii().map(|r| (r + powers(r).dot(terms) - distorted(r)).abs()).fold(0.0, f64::max);
    (terms.to_array(), error * k.fx)
}

/// As [`fit_radial`], but fits `k1` to `k6` of the rational model, which can follow a fisheye.
/// Gives `None` if no fit rises all the way to the image's corner.
pub fn fit_rational(k: &Intrinsics, distorted: impl Fn(f64) -> f64) -> Option<([f64; 6], f64)> {
    let reach = |centre: f64, side: usize, focal: f64| centre.max(side as f64 - centre) / focal;
    let corner = reach(k.cx, k.width, k.fx).hypot(reach(k.cy, k.height, k.fy));
    let step = MAX_FIT_ANGLE_DEG.to_radians() / f64::from(FIT_SAMPLES);
    let samples: Vec<(f64, f64)> = (1..=FIT_SAMPLES)
        .map(|index| (f64::from(index) * step).tan())
        .map(|r| (r, distorted(r)))
        .take_while(|&(_, seen)| seen <= corner)
        .collect();

    // Times its denominator, the model is linear in the terms. The weight undoes that roughly.
    let mut normal = [[0.0; 7]; 6];
    for &(r, seen) in &samples {
        let [a, b, c] = [1, 2, 3].map(|power| (r * r).powi(power));
        let row = [r * a, r * b, r * c, -seen * a, -seen * b, -seen * c, seen - r];
        for (sums, factor) in normal.iter_mut().zip(row) {
            let weighted = factor / (1.0 + a).powi(6);
            sums.iter_mut().zip(row).for_each(|(sum, other)| *sum += weighted * other);
        }
    }
    let fits = DAMPINGS.iter().filter_map(|&damping| {
        let terms = solve(normal, damping);
        let (mut error, mut before) = (0.0_f64, 0.0);
        for &(r, seen) in &samples {
            let below = series(r * r, &terms[3..]);
            let fitted = r * series(r * r, &terms[..3]) / below;
            (below > 0.0 && fitted > before).then_some(())?;
            (error, before) = (error.max((fitted - seen).abs()), fitted);
        }
        (!samples.is_empty()).then_some((terms, error * k.fx))
    });
    fits.min_by(|a, b| a.1.total_cmp(&b.1))
}

/// Solves normal equations, whose last column is their right side.
fn solve(mut rows: [[f64; 7]; 6], damping: f64) -> [f64; 6] {
    (0..6).for_each(|index| rows[index][index] *= 1.0 + damping);
    let terms = solve_normal_equations(&mut rows);
    std::array::from_fn(|index| terms[index])
}
