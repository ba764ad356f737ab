//! The model at a fork of two paths.

use pedway_core::site::{ModelSettings, ModelVariant, Policy, Variant};

use crate::crowds::{draw_offsets, rng_of};
use crate::herding::Herding;
use crate::{Diagram, LambdaDistribution, Solver, StreamModel};

/// One variant of the model for the first two routes of a stream, with its parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Model {
    /// Mean speed against the count on path A.
    pub diagram: Diagram,
    /// Standard deviation of speed between people, in m/s.
    pub sigma: f64,
    /// The distribution of the perceived length ratio, which is drawn once for each crowd.
    pub lambda: LambdaDistribution,
    /// The cost that the crowd minimises.
    pub policy: Policy,
    /// Path B's κ over path A's.
    pub(crate) kappa_ratio: f64,
    pub(crate) herding: Herding,
    pub(crate) seed: u32,
}

impl Model {
    /// Makes the variant that `settings` names.
    pub fn new(settings: &ModelSettings) -> Self {
        Self::of_variant(settings, settings.model_variant())
    }

    /// Makes a published variant, with the parameters of `settings`.
    pub fn variant(settings: &ModelSettings, variant: Variant) -> Self {
        Self::of_variant(settings, variant.into())
    }

    /// Makes any variant, with the parameters of `settings`.
    pub fn of_variant(settings: &ModelSettings, variant: ModelVariant) -> Self {
        let stream = StreamModel::of_variant(settings, 2, variant);
        let [a, b] = [0, 1].map(|path| settings.kappa_scales.get(path).copied().unwrap_or(1.0));
        Self {
            diagram: stream.routes[0].diagram,
            sigma: stream.sigma,
            lambda: stream.lambda.scaled(stream.routes[1].scale / stream.routes[0].scale),
            policy: stream.policy,
            kappa_ratio: b / a,
            herding: stream.herding,
            seed: stream.seed,
        }
    }

    pub(crate) fn diagrams(&self) -> [Diagram; 2] {
        [self.diagram, self.diagram.steepened(self.kappa_ratio)]
    }

    /// P(N_B | N = `n`), indexed by N_B from 0 to `n`.
    pub fn distribution(&self, n: usize) -> Vec<f64> {
        self.distribution_of_draws(n, self.draws(n))
    }

    /// How many crowds [`Model::distribution`] draws. Larger crowds differ less, and get fewer.
    pub fn draws(&self, n: usize) -> usize {
        StreamModel::from(*self).draws(n)
    }

    fn distribution_of_draws(&self, n: usize, draws: usize) -> Vec<f64> {
        StreamModel::from(*self).distributions_of_draws(n, draws).swap_remove(1)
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
    /// Every crowd takes its best split, so none follows or keeps its pairs together.
    pub fn simulate(&self, n: usize, draws: usize, mut visit: impl FnMut([&[f64]; 2])) {
        let (mut rng, diagrams) = (rng_of(self.seed, n), self.diagrams());
        let (mut solver, mut offsets) = (Solver::of_paths(diagrams, self.policy), vec![0.0; n]);
        for lambda in self.herding.lambda_at(self.lambda, n).stratified_samples(draws) {
            draw_offsets(&mut rng, self.sigma, &mut offsets);
            let paths: [&[f64]; 2] = solver.split(&mut offsets, lambda).into();
            let [speeds_a, speeds_b] = [0, 1].map(|path| {
                let speed = |&offset| diagrams[path].speed(paths[path].len() as f64, offset);
                paths[path].iter().map(speed).collect::<Vec<_>>()
            });
            visit([&speeds_a, &speeds_b]);
        }
    }
}

/// The mean of a distribution over 0, 1, 2 and so on.
pub fn mean(distribution: &[f64]) -> f64 {
    distribution.iter().enumerate().map(|(value, share)| value as f64 * share).sum()
}
