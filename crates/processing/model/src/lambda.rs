//! The distribution of the perceived length ratio λ.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use crate::nelder_mead::minimise;

/// An exponentially modified Gaussian: a normal variable plus an exponential one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LambdaDistribution {
    /// Mean of the normal.
    pub mu: f64,
    /// Standard deviation of the normal. May be zero.
    pub sigma: f64,
    /// Scale of the exponential. May be zero.
    pub beta: f64,
}

impl LambdaDistribution {
    /// Makes the distribution that always gives `lambda`.
    pub fn fixed(lambda: f64) -> Self {
        Self { mu: lambda, sigma: 0.0, beta: 0.0 }
    }

    /// Returns the probability that λ is at most `lambda`.
    pub fn cdf(self, lambda: f64) -> f64 {
        let above = lambda - self.mu;
        if self.sigma == 0.0 {
            return if above <= 0.0 { 0.0 } else { 1.0 - (-above / self.beta).exp() };
        }
        let (z, ratio) = (above / self.sigma, self.sigma / self.beta);
        let gap = ratio - z;
        // The share that the exponential carries past `lambda`. Its usual form is infinity times
        // zero for a large gap, where the normal's tail is replaced by its asymptote.
        let carried = if gap < 25.0 {
            (ratio * (ratio / 2.0 - z)).exp() * normal_cdf(-gap)
        } else {
            (-z * z / 2.0).exp() / (TAU.sqrt() * (gap + 1.0 / gap))
        };
        (normal_cdf(z) - carried).clamp(0.0, 1.0)
    }

    /// Finds the distribution near this one at which `loss` is least, by the Nelder-Mead method.
    #[must_use]
    pub fn minimising(self, loss: impl Fn(Self) -> f64) -> Self {
        // The mean is searched in place of μ, which would have to move with every change of β.
        let at = |[mean, sigma, beta]: [f64; 3]| Self {
            mu: mean - beta.abs(),
            sigma: sigma.abs(),
            beta: beta.abs(),
        };
        let step = ((self.sigma + self.beta) / 4.0).max(0.02);
        at(minimise([self.mu + self.beta, self.sigma, self.beta], step, |point| loss(at(point))))
    }

    /// The distribution of `scale` times λ.
    pub(crate) fn scaled(self, scale: f64) -> Self {
        Self { mu: self.mu * scale, sigma: self.sigma * scale, beta: self.beta * scale }
    }

    pub(crate) fn is_fixed(self) -> bool {
        self.sigma == 0.0 && self.beta == 0.0
    }

    /// The middles of `count` equally likely slices, in rising order.
    pub(crate) fn stratified_samples(self, count: usize) -> Vec<f64> {
        const STEPS: f64 = 2048.0;
        if self.is_fixed() {
            return vec![self.mu; count];
        }
        let step = 12.0 * (self.sigma + self.beta) / STEPS;
        let (mut edge, mut below, mut above) = (self.mu - 6.0 * self.sigma, 0.0, 0.0);
        let mut steps_left = STEPS;
        let quantile = |slice: usize| {
            let share = (slice as f64 + 0.5) / count as f64;
            while above < share && steps_left > 0.0 {
                (edge, steps_left) = (edge + step, steps_left - 1.0);
                (below, above) = (above, self.cdf(edge));
            }
            edge - step * ((above - share) / (above - below)).clamp(0.0, 1.0)
        };
        (0..count).map(quantile).collect()
    }
}

fn normal_cdf(z: f64) -> f64 {
    match z {
        // A fit asks mostly about the far ends, where `erfc` has little or nothing to add.
        8.5.. => 1.0,
        ..-38.0 => 0.0,
        _ => libm::erfc(-z * FRAC_1_SQRT_2) / 2.0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stratified_samples_have_the_mean_and_variance_of_the_distribution_at_its_edges_too() {
        for (sigma, beta) in [(0.2, 0.33), (0.0, 0.5), (0.3, 0.0), (0.3, 1e-6), (1e-6, 0.5)] {
            let stratified_samples =
                LambdaDistribution { mu: 1.0, sigma, beta }.stratified_samples(20_000);
            let mean = stratified_samples.iter().sum::<f64>() / 20_000.0;
            let variance =
                stratified_samples.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / 20_000.0;
            assert!((mean - 1.0 - beta).abs() < 1e-3, "{sigma} {beta}: {mean}");
            assert!((variance - sigma * sigma - beta * beta).abs() < 1e-3, "{sigma} {beta}");
        }
    }
}
