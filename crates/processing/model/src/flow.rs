//! What follows from the fundamental diagram without any random draw.

use pedway_core::site::{ModelSettings, Policy, Variant};

use crate::Model;

/// The share of flow, from 0 to 1, that this split loses against the best one. Where the paths are
/// alike, that is the most even.
pub fn throughput_lost(settings: &ModelSettings, n_a: usize, n_b: usize) -> f64 {
    let ([a, b], n) = (Model::new(settings).diagrams(), n_a + n_b);
    if n == 0 {
        return 0.0;
    }
    let flow = |n_a: usize| a.flow(n_a as f64, 0.0) + b.flow(0.0, (n - n_a) as f64);
    // The flow is greatest where both paths are equally fast.
    let share_a = if a.kappa == b.kappa { 0.5 } else { b.kappa / (a.kappa + b.kappa) };
    (1.0 - flow(n_a) / flow((share_a * n as f64).round() as usize)).max(0.0)
}

/// N_A of the deterministic variant if people could be divided. The integer optimum differs by
/// rounding, for as long as no speed is at its floor.
pub fn closed_form_n_a(settings: &ModelSettings, n: usize) -> f64 {
    let (model, n) = (Model::variant(settings, Variant::Deterministic), n as f64);
    let (ratio, kappa_ratio) = (speed_ratio(&model), model.kappa_ratio);
    let n_a = (kappa_ratio * n + model.diagram.v0 * (ratio - 1.0) / model.diagram.kappa)
        / (ratio + kappa_ratio);
    // Equal paths and no slowing leave every split tied, and ties go to path A.
    if n_a.is_nan() { n } else { n_a.clamp(0.0, n) }
}

/// The least N, up to `n_max`, at which the closed form sends one person or more to path B.
pub fn closed_form_n_star(settings: &ModelSettings, n_max: usize) -> Option<usize> {
    (1..=n_max).find(|&n| n as f64 - closed_form_n_a(settings, n) >= 1.0)
}

/// Returns the speed on path B over that on path A, at the optimum.
fn speed_ratio(model: &Model) -> f64 {
    match model.policy {
        Policy::Sum => model.lambda.mu.sqrt(),
        Policy::MinMax => model.lambda.mu,
    }
}
