//! Random crowds of one size, each solved in turn.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::{RouteSolver, StreamModel};

/// Each N has its own stream of numbers, so that no result depends on the order of asking.
pub(crate) fn rng_of(seed: u32, n: usize) -> ChaCha8Rng {
    let mut rng = ChaCha8Rng::seed_from_u64(seed.into());
    rng.set_stream(n as u64);
    rng
}

pub(crate) fn draw_offsets(rng: &mut ChaCha8Rng, sigma: f64, offsets: &mut [f64]) {
    offsets.fill_with(|| sigma * rng.sample::<f64, _>(StandardNormal));
}

/// A large crowd is solved as fewer walkers who each stand for several, since the cost of a draw
/// grows with N² and a live run must not wait.
pub(crate) struct CrowdSampler {
    rng: ChaCha8Rng,
    solver: RouteSolver,
    sigma: f64,
    offsets: Vec<f64>,
    counts: Vec<usize>,
    people_per_walker: f64,
}

impl CrowdSampler {
    pub(crate) fn new(model: &StreamModel, n: usize) -> Self {
        let max_walkers = RouteSolver::max_walkers(model.routes.len());
        let people_per_walker = (n as f64 / max_walkers as f64).max(1.0);
        let diagrams = model.routes.iter().map(|it| it.diagram.steepened(people_per_walker));
        Self {
            rng: rng_of(model.seed, n),
            solver: RouteSolver::new(diagrams.collect(), model.policy),
            sigma: model.sigma,
            offsets: vec![0.0; n.min(max_walkers)],
            counts: vec![0; model.routes.len()],
            people_per_walker,
        }
    }

    /// How many of the next crowd take each route.
    pub(crate) fn next_counts(&mut self, lambdas: &[f64]) -> &mut [usize] {
        draw_offsets(&mut self.rng, self.sigma, &mut self.offsets);
        self.solver.count(&mut self.offsets, lambdas, &mut self.counts);
        if self.people_per_walker > 1.0 {
            // Running totals are rounded, so that the counts still add up to the crowd.
            let (mut walkers, mut people) = (0, 0);
            for count in self.counts.iter_mut().rev() {
                walkers += *count;
                *count = (walkers as f64 * self.people_per_walker).round() as usize - people;
                people += *count;
            }
        }
        &mut self.counts
    }
}
