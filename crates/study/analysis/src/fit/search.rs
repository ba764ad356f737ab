//! The search for λ that a dataset and a table of means share.

use pedway_core::Site;
use pedway_core::site::{ModelSettings, Variant};
use pedway_model::{LambdaDistribution, Model, Response, mean};

use super::{Estimate, rounded};
use crate::AnalysisError;
use crate::bootstrap::interval;
use crate::estimate::Split;

/// The share of frames that may be anything at all, so that one stray split cannot steer the fit.
const STRAYS: f64 = 1e-3;

/// A fixed λ is blurred by this share, which lets it move smoothly between the table's cells.
const BLUR: f64 = 0.01;

/// Observations to fit or to score on.
pub(super) struct Evidence {
    /// A table of means leaves their `shares` empty.
    pub(super) splits: Vec<Split>,
    /// Of their diagram against the tabulated one; see [`Response::distributions`].
    pub(super) steepness: f64,
}

/// P(N_B | N) at each size of a [`Search`].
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

    fn surprise(&self, splits: &[Split]) -> f64 {
        weighted_mean(splits, |split| {
            let pairs = split.shares.iter().zip(self.at(split.n)).filter(|(seen, _)| **seen > 0.0);
            pairs.map(|(seen, p)| -seen * (p + STRAYS / (split.n + 1) as f64).ln()).sum()
        })
    }

    fn n_star(&self) -> Option<f64> {
        self.sizes.iter().find(|&&n| self.mean_at(n) >= 1.0).map(|&n| n as f64)
    }
}

/// Each split weighs as its frames.
pub(super) fn weighted_mean(splits: &[Split], value: impl Fn(&Split) -> f64) -> f64 {
    let frames: f64 = splits.iter().map(|split| split.frames).sum();
    splits.iter().map(|split| split.frames * value(split)).sum::<f64>() / frames
}

/// λ in both of its forms, and the N* of the full variant.
#[derive(Clone, Copy)]
pub(super) struct Found {
    fixed: f64,
    pub(super) full: LambdaDistribution,
    n_star: Option<f64>,
}

pub(super) struct Search {
    /// Rising.
    pub(super) sizes: Vec<usize>,
    alike: Response,
    varied: Response,
}

impl Search {
    pub(super) fn new(settings: &ModelSettings, splits: &[Split]) -> Self {
        let sizes: Vec<usize> = splits.iter().map(|split| split.n).collect();
        let [alike, varied] = [Variant::Deterministic, Variant::Velocity]
            .map(|variant| Response::new(&Model::variant(settings, variant), &sizes));
        Self { sizes, alike, varied }
    }

    /// Both forms of λ. The search for the distribution sets out from `start`, or from the fixed λ.
    pub(super) fn find(&self, evidence: &Evidence, start: Option<LambdaDistribution>) -> Found {
        let fixed = self.fixed(Variant::Velocity, evidence);
        let around_fixed =
            LambdaDistribution { mu: 0.9 * fixed, sigma: 0.15 * fixed, beta: 0.2 * fixed };
        let full = self.full(evidence, start.unwrap_or(around_fixed));
        Found { fixed, full, n_star: self.predict(Variant::Full, full, evidence).n_star() }
    }

    /// What `variant` predicts once it is fitted to `evidence`.
    pub(super) fn refit(
        &self,
        variant: Variant,
        evidence: &Evidence,
        near: Found,
    ) -> Prediction<'_> {
        let lambda = match variant {
            Variant::Full => self.full(evidence, near.full),
            _ => blurred(self.fixed(variant, evidence)),
        };
        self.predict(variant, lambda, evidence)
    }

    /// By the likelihood of every split where these are known, or else by least squares on means.
    fn full(&self, evidence: &Evidence, start: LambdaDistribution) -> LambdaDistribution {
        let has_only_means = evidence.splits.iter().all(|split| split.shares.is_empty());
        let loss = if has_only_means { Prediction::rms_error } else { Prediction::surprise };
        start.minimising(|lambda| {
            loss(&self.predict(Variant::Full, lambda, evidence), &evidence.splits)
        })
    }

    /// By least squares on means, since a fixed λ calls most of the observed splits impossible.
    /// Each round scans a range and keeps the quarter round its best point.
    fn fixed(&self, variant: Variant, evidence: &Evidence) -> f64 {
        let error = |log_lambda: f64| {
            self.predict(variant, blurred(log_lambda.exp()), evidence).rms_error(&evidence.splits)
        };
        let (mut middle, mut reach) = (0.0, self.varied.lambda_range()[1].ln());
        for _ in 0..5 {
            let tried = (-4..=4).map(|step| middle + reach * f64::from(step) / 4.0);
            let best = tried.map(|at| (error(at), at)).min_by(|a, b| a.0.total_cmp(&b.0));
            (middle, reach) = (best.map_or(middle, |best| best.1), reach / 4.0);
        }
        middle.exp()
    }

    fn predict(
        &self,
        variant: Variant,
        lambda: LambdaDistribution,
        on: &Evidence,
    ) -> Prediction<'_> {
        let response = if variant == Variant::Deterministic { &self.alike } else { &self.varied };
        Prediction {
            sizes: &self.sizes,
            distributions: response.distributions(lambda, on.steepness),
        }
    }
}

fn blurred(lambda: f64) -> LambdaDistribution {
    LambdaDistribution { mu: lambda, sigma: BLUR * lambda, beta: 0.0 }
}

impl Found {
    pub(super) fn estimates(self, replicates: &[Self]) -> [Estimate; 5] {
        let estimate = |name, value: fn(&Self) -> Option<f64>| Estimate {
            name,
            value: value(&self),
            interval: interval(replicates.iter().map(value)),
        };
        [
            estimate("lambda", |found| Some(found.fixed)),
            estimate("lambda_mu", |found| Some(found.full.mu)),
            estimate("lambda_sigma", |found| Some(found.full.sigma)),
            estimate("lambda_beta", |found| Some(found.full.beta)),
            estimate("n_star_model", |found| found.n_star),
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
