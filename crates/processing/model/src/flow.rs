//! What follows from the fundamental diagram without any random draw.

use pedway_core::site::{ModelSettings, Policy};

use crate::Diagram;

/// The share of flow, from 0 to 1, that this split loses against the most even one.
pub fn throughput_lost(settings: &ModelSettings, n_a: usize, n_b: usize) -> f64 {
    let flow = |n_a: usize, n_b: usize| Diagram::of(settings).flow(n_a as f64, n_b as f64);
    match n_a + n_b {
        0 => 0.0,
        n => (1.0 - flow(n_a, n_b) / flow(n / 2, n.div_ceil(2))).max(0.0),
    }
}

/// N_A of the deterministic variant if people could be divided. The integer optimum differs by
/// rounding, for as long as no speed is at its floor.
pub fn closed_form_n_a(settings: &ModelSettings, n: usize) -> f64 {
    let (ratio, n) = (speed_ratio(settings), n as f64);
    let n_a = (n + settings.v0 * (ratio - 1.0) / settings.kappa) / (ratio + 1.0);
    // Equal paths and no slowing leave every split tied, and ties go to path A.
    if n_a.is_nan() { n } else { n_a.clamp(0.0, n) }
}

/// The least N, up to `n_max`, at which the closed form sends one person or more to path B.
pub fn closed_form_n_star(settings: &ModelSettings, n_max: usize) -> Option<usize> {
    (1..=n_max).find(|&n| n as f64 - closed_form_n_a(settings, n) >= 1.0)
}

/// Returns the speed on path B over that on path A, at the optimum.
fn speed_ratio(settings: &ModelSettings) -> f64 {
    match settings.policy {
        Policy::Sum => settings.lambda.sqrt(),
        Policy::MinMax => settings.lambda,
    }
}
