//! The search for λ that a dataset and a table of means share.

use pedway_core::Site;
use pedway_core::site::{ModelSettings, Variant};
use pedway_model::{LambdaDistribution, Model, Response, mean};

use super::result::{Estimate, rounded};
use crate::AnalysisError;
use crate::bootstrap::interval;
use crate::estimate::Split;

/// The share of frames that may be anything at all, so that one stray split cannot steer the fit.
const OUTLIER_SHARE: f64 = 1e-3;

/// A fixed λ is blurred by this share, which lets it move smoothly between the table's cells.
const BLUR: f64 = 0.01;

/// Observations to fit or to score on.
pub(super) struct Observations {
    /// The observed splits. A table of means leaves their `shares` empty.
    pub(super) splits: Vec<Split>,
    /// The slope of their velocity diagram over that of the tabulated one; see
    /// [`Response::distributions`].
    pub(super) steepness: f64,
}

/// P(N_B | N) at each size of a [`LambdaSearch`].
pub(super) struct Prediction<'a> {
    sizes: &'a [usize],
    distributions: Vec<Vec<f64>>,
}

impl<'a> Prediction<'a> {
    pub(super) fn solved(settings: &ModelSettings, sizes: &'a [usize]) -> Self {
        let model = Model::new(settings);
        Self { sizes, distributions: sizes.iter().map(|&n| model.distribution(n)).collect() }
    }

    pub(super) fn at(&self, n: usize) -> &[f64] {
        &self.distributions[self.sizes.partition_point(|&size| size < n)]
    }

    pub(super) fn mean_at(&self, n: usize) -> f64 {
        mean(self.at(n))
    }

    pub(super) fn rms_error(&self, splits: &[Split]) -> f64 {
        weighted_mean(splits, |split| (self.mean_at(split.n) - split.mean_n_b).powi(2)).sqrt()
    }

    fn negative_log_likelihood(&self, splits: &[Split]) -> f64 {
        weighted_mean(splits, |split| {
            let pairs = split.shares.iter().zip(self.at(split.n)).filter(|(seen, _)| **seen > 0.0);
            pairs.map(|(seen, p)| -seen * (p + OUTLIER_SHARE / (split.n + 1) as f64).ln()).sum()
        })
    }

    fn n_star(&self) -> Option<f64> {
        self.sizes.iter().find(|&&n| self.mean_at(n) >= 1.0).map(|&n| n as f64)
    }
}

/// The mean of `value` over `splits`, each weighted by its frames.
pub(super) fn weighted_mean(splits: &[Split], value: impl Fn(&Split) -> f64) -> f64 {
    let frames: f64 = splits.iter().map(|split| split.frames).sum();
    splits.iter().map(|split| split.frames * value(split)).sum::<f64>() / frames
}

/// λ in both of its forms, and the N* of the full variant.
#[derive(Clone, Copy)]
pub(super) struct LambdaFit {
    fixed: f64,
    pub(super) full: LambdaDistribution,
    n_star: Option<f64>,
}

/// The model's response to λ, tabulated at each crowd size so that a search is quick.
pub(super) struct LambdaSearch {
    /// The crowd sizes, in rising order.
    pub(super) sizes: Vec<usize>,
    equal_speeds: Response,
    varied_speeds: Response,
}

impl LambdaSearch {
    pub(super) fn new(settings: &ModelSettings, splits: &[Split]) -> Self {
        let sizes: Vec<usize> = splits.iter().map(|split| split.n).collect();
        let [equal_speeds, varied_speeds] = [Variant::Deterministic, Variant::Velocity]
            .map(|variant| Response::new(&Model::variant(settings, variant), &sizes));
        Self { sizes, equal_speeds, varied_speeds }
    }

    /// Fits both forms of λ. The search for the distribution sets out from `start`, or from the
    /// fixed λ.
    pub(super) fn find(
        &self,
        observations: &Observations,
        start: Option<LambdaDistribution>,
    ) -> LambdaFit {
        let fixed = self.fixed(Variant::Velocity, observations);
        let around_fixed =
            LambdaDistribution { mu: 0.9 * fixed, sigma: 0.15 * fixed, beta: 0.2 * fixed };
        let full = self.full(observations, start.unwrap_or(around_fixed));
        LambdaFit { fixed, full, n_star: self.predict(Variant::Full, full, observations).n_star() }
    }

    /// What `variant` predicts once it is fitted to `observations`.
    pub(super) fn refit(
        &self,
        variant: Variant,
        observations: &Observations,
        near: LambdaFit,
    ) -> Prediction<'_> {
        let lambda = match variant {
            Variant::Full => self.full(observations, near.full),
            _ => blurred(self.fixed(variant, observations)),
        };
        self.predict(variant, lambda, observations)
    }

    /// Fits the distribution of λ by maximum likelihood where whole splits are known, or else by
    /// least squares on means.
    fn full(&self, observations: &Observations, start: LambdaDistribution) -> LambdaDistribution {
        let has_only_means = observations.splits.iter().all(|split| split.shares.is_empty());
        let loss = if has_only_means {
            Prediction::rms_error
        } else {
            Prediction::negative_log_likelihood
        };
        start.minimising(|lambda| {
            loss(&self.predict(Variant::Full, lambda, observations), &observations.splits)
        })
    }

    /// Fits a fixed λ by least squares on means, since it calls most of the observed splits
    /// impossible. Each round of the grid search keeps the quarter of its range round the best
    /// point.
    fn fixed(&self, variant: Variant, observations: &Observations) -> f64 {
        let error = |log_lambda: f64| {
            self.predict(variant, blurred(log_lambda.exp()), observations)
                .rms_error(&observations.splits)
        };
        let (mut middle, mut reach) = (0.0, self.varied_speeds.lambda_range()[1].ln());
        for _ in 0..5 {
            let tried = (-4..=4).map(|step| middle + reach * f64::from(step) / 4.0);
            let least = tried.map(|at| (error(at), at)).min_by(|a, b| a.0.total_cmp(&b.0));
            (middle, reach) = (least.map_or(middle, |least| least.1), reach / 4.0);
        }
        middle.exp()
    }

    fn predict(
        &self,
        variant: Variant,
        lambda: LambdaDistribution,
        on: &Observations,
    ) -> Prediction<'_> {
        let response = if variant == Variant::Deterministic {
            &self.equal_speeds
        } else {
            &self.varied_speeds
        };
        Prediction {
            sizes: &self.sizes,
            distributions: response.distributions(lambda, on.steepness),
        }
    }
}

fn blurred(lambda: f64) -> LambdaDistribution {
    LambdaDistribution { mu: lambda, sigma: BLUR * lambda, beta: 0.0 }
}

impl LambdaFit {
    pub(super) fn estimates(self, replicates: &[Self]) -> [Estimate; 5] {
        let estimate = |name, value: fn(&Self) -> Option<f64>| Estimate {
            name,
            value: value(&self),
            interval: interval(replicates.iter().map(value)),
        };
        [
            estimate("lambda", |best| Some(best.fixed)),
            estimate("lambda_mu", |best| Some(best.full.mu)),
            estimate("lambda_sigma", |best| Some(best.full.sigma)),
            estimate("lambda_beta", |best| Some(best.full.beta)),
            estimate("n_star_model", |best| best.n_star),
        ]
    }

    /// The model of `site` with this λ, if a site file may hold it.
    pub(super) fn settings(
        self,
        site: &Site,
        n_max: usize,
    ) -> Result<ModelSettings, AnalysisError> {
        let mut site = site.clone();
        let model = &mut site.model;
        (model.variant, model.fitted_up_to_n) = (Variant::Full, n_max);
        [model.lambda, model.lambda_mu, model.lambda_sigma, model.lambda_beta] =
            [self.fixed, self.full.mu, self.full.sigma, self.full.beta].map(rounded);
        let refuse = |error| AnalysisError::NoFit(format!("the data do not suit it ({error})"));
        site.validate("the best fit").map_err(refuse)?;
        Ok(site.model)
    }
}
