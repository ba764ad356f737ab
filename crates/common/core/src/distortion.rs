//! The five-term distortion that comes nearest to one of another form.

use glam::{DMat3, DVec3};

use crate::Intrinsics;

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
