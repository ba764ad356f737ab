//! Three routes and more, against every possible assignment.

use pedway_core::site::Policy;
use pedway_model::{Diagram, RouteSolver};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

#[derive(Debug)]
struct Case {
    diagrams: Vec<Diagram>,
    lambdas: Vec<f64>,
    offsets: Vec<f64>,
}

impl Case {
    fn random(routes: usize, n: usize, spread: f64, rng: &mut ChaCha8Rng) -> Self {
        let mut draw = |count, low: f64, high: f64| -> Vec<f64> {
            (0..count).map(|_| low + (high - low) * rng.random::<f64>()).collect()
        };
        let diagrams = draw(routes, 0.01, 0.12).into_iter().map(|kappa| Diagram { v0: 1.1, kappa });
        let (lambdas, offsets) = (draw(routes, 0.9, 1.5), draw(n, -spread, spread));
        Self { diagrams: diagrams.collect(), lambdas, offsets }
    }

    /// The cost of one assignment, straight from the definition.
    fn cost(&self, policy: Policy, routes: &[usize]) -> f64 {
        let mut counts = [0.0; 8];
        routes.iter().for_each(|&route| counts[route] += 1.0);
        let times = routes.iter().zip(&self.offsets).map(|(&route, offset)| {
            let Diagram { v0, kappa } = self.diagrams[route];
            self.lambdas[route] / (v0 - kappa * counts[route] + offset).max(0.05)
        });
        if policy == Policy::Sum { times.sum() } else { times.fold(0.0, f64::max) }
    }

    /// The share by which the solver's cost is above the least of all.
    fn excess(&mut self, policy: Policy) -> f64 {
        let mut solver = RouteSolver::new(self.diagrams.clone(), policy);
        let solved = solver.assign(&mut self.offsets, &self.lambdas);
        let (mut routes, mut least) = (vec![0; self.offsets.len()], f64::MAX);
        loop {
            least = least.min(self.cost(policy, &routes));
            let Some(digit) = routes.iter().position(|&it| it + 1 < self.diagrams.len()) else {
                return self.cost(policy, solved) / least - 1.0;
            };
            routes[..digit].fill(0);
            routes[digit] += 1;
        }
    }
}

/// The excess in 20 crowds of each size, for each number of routes and its largest crowd.
fn excesses(sizes: &[(usize, usize)], policy: Policy, spread: f64) -> Vec<f64> {
    let (mut rng, mut excesses) = (ChaCha8Rng::seed_from_u64(2), Vec::new());
    for &(routes, n_max) in sizes {
        for n in (1..=n_max).flat_map(|n| [n; 20]) {
            excesses.push(Case::random(routes, n, spread, &mut rng).excess(policy));
        }
    }
    let missed = excesses.iter().filter(|&&excess| excess > 1e-9).count();
    let worst = excesses.iter().copied().fold(0.0, f64::max);
    println!("{sizes:?} {policy:?} {spread}: {missed} of {}, by {worst:.5}", excesses.len());
    excesses
}

const UP_TO_FIVE: [(usize, usize); 4] = [(2, 10), (3, 9), (4, 7), (5, 6)];

#[test]
fn min_max_equals_enumeration_for_up_to_five_routes() {
    for spread in [0.0, 0.3] {
        assert!(excesses(&UP_TO_FIVE, Policy::MinMax, spread).iter().all(|it| it.abs() < 1e-9));
    }
}

#[test]
fn the_sum_equals_enumeration_in_most_crowds_and_is_within_a_fifth_of_a_percent_in_all() {
    assert!(excesses(&UP_TO_FIVE, Policy::Sum, 0.0).iter().all(|it| it.abs() < 1e-9));
    let excesses = excesses(&UP_TO_FIVE, Policy::Sum, 0.3);
    assert!(excesses.iter().all(|it| (-1e-9..0.002).contains(it)));
    assert!(excesses.iter().filter(|&&it| it > 1e-9).count() * 20 < excesses.len());
}

#[test]
fn six_routes_are_exact_if_all_walk_alike_and_otherwise_near() {
    for policy in Policy::ALL {
        assert!(excesses(&[(6, 5)], policy, 0.0).iter().all(|it| it.abs() < 1e-9));
        let excesses = excesses(&[(6, 5)], policy, 0.3);
        assert!(excesses.iter().sum::<f64>() < 0.01 * excesses.len() as f64);
    }
}
