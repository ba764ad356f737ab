use pedway_core::site::Policy;
use pedway_model::{Diagram, Solver};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The cost of one assignment, straight from the paper's definition.
fn cost(policy: Policy, diagram: Diagram, lambda: f64, on_a: &[f64], on_b: &[f64]) -> f64 {
    let speed = |n: usize, offset: f64| (diagram.v0 - diagram.kappa * n as f64 + offset).max(0.05);
    let times_a = on_a.iter().map(|&offset| 1.0 / speed(on_a.len(), offset));
    let times = times_a.chain(on_b.iter().map(|&offset| lambda / speed(on_b.len(), offset)));
    match policy {
        Policy::Sum => times.sum(),
        Policy::MinMax => times.fold(f64::MIN, f64::max),
    }
}

#[test]
fn the_solver_equals_enumeration_up_to_twelve_people_under_both_policies() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for (n, case) in (1..=12).flat_map(|n| (0..60).map(move |case| (n, case))) {
        // Steep diagrams put speeds on the floor, and λ is at times below 1 or below 0.
        let diagram = Diagram { v0: 1.012, kappa: [0.017, 0.06, 0.2][case % 3] };
        let spread = [0.0, 0.25, 0.25, 0.9][case % 4];
        let lambda = rng.random_range(-0.3..2.5);
        let offsets: Vec<f64> = (0..n).map(|_| spread * rng.random_range(-1.0..1.0)).collect();
        for policy in Policy::ALL {
            let every_split: Vec<(usize, f64)> = (0..1u32 << n)
                .map(|mask| {
                    let on =
                        |path| (0..n).filter(move |i| mask >> i & 1 == path).map(|i| offsets[i]);
                    let (on_a, on_b): (Vec<f64>, Vec<f64>) = (on(0).collect(), on(1).collect());
                    (on_b.len(), cost(policy, diagram, lambda, &on_a, &on_b))
                })
                .collect();
            let least = every_split.iter().map(|split| split.1).fold(f64::MAX, f64::min);
            let best = every_split.iter().filter(|split| split.1 < least + 1e-9);
            let fewest_on_b = best.map(|split| split.0).min().unwrap();

            let mut people = offsets.clone();
            let (on_a, on_b) = Solver::new(diagram, policy).split(&mut people, lambda);
            let case = format!("{policy:?}, {diagram:?}, λ = {lambda}, {offsets:?}");
            assert!((cost(policy, diagram, lambda, on_a, on_b) - least).abs() < 1e-9, "{case}");
            assert_eq!(on_b.len(), fewest_on_b, "{case}");
        }
    }
}
