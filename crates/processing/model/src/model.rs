//! Monte Carlo simulation: many random crowds of one size, each solved exactly.

use pedway_core::site::{ModelSettings, Policy, Variant};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::{Diagram, LambdaDistribution, Solver};

/// A larger crowd is solved as this many walkers who each stand for several, since the cost of a
/// draw grows with N² and a live run must not wait.
const MAX_SOLVED_N: usize = 100;

/// The draws for one N, times N², stay within this, which takes about ten milliseconds.
const WORK_BUDGET: usize = 2_400_000;
const MAX_DRAWS: usize = 20_000;

/// One variant of the model, with its parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Model {
    /// Mean speed against the count on a path.
    pub diagram: Diagram,
    /// Standard deviation of speed between people, in m/s.
    pub sigma: f64,
    /// The distribution of the perceived length ratio, which is drawn once for each crowd.
    pub lambda: LambdaDistribution,
    /// The cost that the crowd minimises.
    pub policy: Policy,
    seed: u32,
}

impl Model {
    /// Makes the variant that `settings` names.
    pub fn new(settings: &ModelSettings) -> Self {
        Self::variant(settings, settings.variant)
    }

    /// Makes any variant, with the parameters of `settings`.
    pub fn variant(settings: &ModelSettings, variant: Variant) -> Self {
        let ModelSettings { lambda_mu: mu, lambda_sigma: sigma, lambda_beta: beta, .. } = *settings;
        Self {
            diagram: Diagram::of(settings),
            sigma: if variant == Variant::Deterministic { 0.0 } else { settings.sigma },
            lambda: match variant {
                Variant::Full => LambdaDistribution { mu, sigma, beta },
                _ => LambdaDistribution::fixed(settings.lambda),
            },
            policy: settings.policy,
            seed: settings.seed,
        }
    }

    /// P(N_B | N = `n`), indexed by N_B from 0 to `n`.
    pub fn distribution(&self, n: usize) -> Vec<f64> {
        self.distribution_of_draws(n, self.draws(n))
    }

    /// How many crowds [`Model::distribution`] draws. Larger crowds differ less, and get fewer.
    pub fn draws(&self, n: usize) -> usize {
        (WORK_BUDGET / n.clamp(1, MAX_SOLVED_N).pow(2)).min(MAX_DRAWS)
    }

    fn distribution_of_draws(&self, n: usize, draws: usize) -> Vec<f64> {
        let draws = if self.sigma == 0.0 && self.lambda.is_fixed() { 1 } else { draws };
        let (mut crowds, mut counts) = (CrowdSampler::new(self, n), vec![0.0; n + 1]);
        // λ moves the split far more than the speeds do, so it is stratified and not left to chance.
        for lambda in self.lambda.stratified_samples(draws) {
            counts[crowds.next_n_b(lambda)] += 1.0;
        }
        counts.into_iter().map(|count| count / draws as f64).collect()
    }

    /// N*: the least N, up to `n_max`, at which one person or more takes path B on average.
    pub fn n_star(&self, n_max: usize) -> Option<usize> {
        const SCREENING_DRAWS: usize = 64;
        let mean_n_b = |n, draws| mean(&self.distribution_of_draws(n, draws));
        // A few draws settle most sizes, as the mean is far from 1.
        (1..=n_max).find(|&n| match mean_n_b(n, SCREENING_DRAWS) {
            ..0.6 => false,
            1.4.. => true,
            _ => mean_n_b(n, self.draws(n)) >= 1.0 - 1e-9,
        })
    }

    /// Draws `draws` crowds of `n`, and gives `visit` the speeds on path A and on path B in each.
    pub fn simulate(&self, n: usize, draws: usize, mut visit: impl FnMut([&[f64]; 2])) {
        let (mut rng, mut solver) = (self.rng(n), Solver::new(self.diagram, self.policy));
        let mut offsets = vec![0.0; n];
        for lambda in self.lambda.stratified_samples(draws) {
            draw_offsets(&mut rng, self.sigma, &mut offsets);
            let (on_a, on_b) = solver.split(&mut offsets, lambda);
            let [speeds_a, speeds_b] = [on_a, on_b].map(|path| {
                let speed = |&offset| self.diagram.speed(path.len() as f64, offset);
                path.iter().map(speed).collect::<Vec<_>>()
            });
            visit([&speeds_a, &speeds_b]);
        }
    }

    /// Each N has its own stream, so that no result depends on the order of asking.
    fn rng(&self, n: usize) -> ChaCha8Rng {
        let mut rng = ChaCha8Rng::seed_from_u64(self.seed.into());
        rng.set_stream(n as u64);
        rng
    }
}

/// The mean of a distribution over 0, 1, 2 and so on.
pub fn mean(distribution: &[f64]) -> f64 {
    distribution.iter().enumerate().map(|(value, share)| value as f64 * share).sum()
}

fn draw_offsets(rng: &mut ChaCha8Rng, sigma: f64, offsets: &mut [f64]) {
    offsets.fill_with(|| sigma * rng.sample::<f64, _>(StandardNormal));
}

/// Draws one random crowd of a given size after another, and solves each.
pub(crate) struct CrowdSampler {
    rng: ChaCha8Rng,
    solver: Solver,
    sigma: f64,
    offsets: Vec<f64>,
    people_per_walker: f64,
}

impl CrowdSampler {
    pub(crate) fn new(model: &Model, n: usize) -> Self {
        let people_per_walker = (n as f64 / MAX_SOLVED_N as f64).max(1.0);
        let diagram = Diagram { kappa: model.diagram.kappa * people_per_walker, ..model.diagram };
        Self {
            rng: model.rng(n),
            solver: Solver::new(diagram, model.policy),
            sigma: model.sigma,
            offsets: vec![0.0; n.min(MAX_SOLVED_N)],
            people_per_walker,
        }
    }

    pub(crate) fn next_n_b(&mut self, lambda: f64) -> usize {
        draw_offsets(&mut self.rng, self.sigma, &mut self.offsets);
        let walkers = self.solver.n_b(&mut self.offsets, lambda);
        (walkers as f64 * self.people_per_walker).round() as usize
    }
}
