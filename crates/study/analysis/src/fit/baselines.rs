//! Two predictions that know nothing of speeds or crowding, which the model should beat.

use super::family::{Family, Parameter, Precision, Predictor};
use super::observed::Sample;

pub(super) const CONSTANT_SHARE: &str = "constant share";
pub(super) const BETA_BINOMIAL: &str = "beta-binomial";

/// Each route's count is beta-binomial, with a logit of its share that is linear in N.
///
/// The parameters are the correlation between people, and for each route but the first that logit at
/// the mean N and its rise over as many people again.
pub(super) struct Baseline {
    parameters: Vec<Parameter>,
    mean_n: f64,
}

impl Baseline {
    /// Everyone chooses alone, with the same chances in any crowd.
    pub(super) fn constant_share(sample: &Sample) -> Self {
        Self::new(sample, false)
    }

    pub(super) fn beta_binomial(sample: &Sample) -> Self {
        Self::new(sample, true)
    }

    fn new(sample: &Sample, is_flexible: bool) -> Self {
        let correlation = Parameter::free(0.05, 0.02, [0.0, 0.95]);
        let mut parameters = vec![correlation.or_zero(is_flexible && !sample.has_only_means())];
        for route in 1..sample.routes {
            let logit = (sample.total.share(route) / sample.total.share(0)).ln();
            parameters.push(Parameter::free(logit, 0.1, [-12.0, 12.0]));
            parameters.push(Parameter::free(0.0, 0.1, [-20.0, 20.0]).or_zero(is_flexible));
        }
        Self { parameters, mean_n: sample.total.mean_n() }
    }
}

impl Family for Baseline {
    fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    fn predictor(&self, values: &[f64], _: Precision) -> Predictor<'_> {
        let values = values.to_vec();
        Box::new(move |n| {
            let logits =
                values[1..].chunks(2).map(|it| it[0] + it[1] * (n as f64 / self.mean_n - 1.0));
            let odds: Vec<f64> =
                [0.0].into_iter().chain(logits).map(|it| it.clamp(-15.0, 15.0).exp()).collect();
            let total: f64 = odds.iter().sum();
            odds.iter().map(|odds| beta_binomial(n, odds / total, values[0])).collect()
        })
    }
}

/// With no correlation it is the binomial.
fn beta_binomial(n: usize, share: f64, correlation: f64) -> Vec<f64> {
    let (pull, mut log) = (correlation / (1.0 - correlation), 0.0);
    let mut logs = vec![log];
    for (k, rest) in (0..n).map(|k| (k as f64, (n - k) as f64)) {
        log += (rest * (share + pull * k) / (k + 1.0) / (1.0 - share + pull * (rest - 1.0))).ln();
        logs.push(log);
    }
    let most = logs.iter().copied().fold(f64::MIN, f64::max);
    let total: f64 = logs.iter().map(|log| (log - most).exp()).sum();
    logs.iter().map(|log| (log - most).exp() / total).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_beta_binomial_is_binomial_without_correlation_and_uniform_at_a_third() {
        for (correlation, expected) in [(0.0, [0.125, 0.375, 0.375, 0.125]), (1.0 / 3.0, [0.25; 4])]
        {
            let found = beta_binomial(3, 0.5, correlation);
            assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12), "{found:?}");
        }
    }
}
