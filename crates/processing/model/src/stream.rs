//! The model for any number of routes, by Monte Carlo simulation of many crowds of one size.

use pedway_core::site::{ModelSettings, ModelVariant, Policy, Stream};
use rand::seq::SliceRandom;

use crate::crowds::{CrowdSampler, rng_of};
use crate::herding::Herding;
use crate::{Diagram, LambdaDistribution, Model, RouteSolver};

/// The draws for one N, times the work of each, stay within this, which takes about ten
/// milliseconds.
const WORK_BUDGET: usize = 2_400_000;
const MAX_DRAWS: usize = 20_000;

/// How one stream of people divides between its routes, which are numbered from 0.
///
/// ```
/// use pedway_core::Site;
/// use pedway_model::StreamModel;
///
/// let fork = StreamModel::new(&Site::glow().streams()[0]);
/// let narrowed = fork.clone().narrowed(0, 0.5);
/// assert!(narrowed.forecast(20).routes[0].mean < fork.forecast(20).routes[0].mean - 3.0);
/// assert!(narrowed.forecast(20).flow.mean < fork.forecast(20).flow.mean);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct StreamModel {
    pub(crate) routes: Vec<RouteTerms>,
    pub(crate) sigma: f64,
    pub(crate) lambda: LambdaDistribution,
    pub(crate) herding: Herding,
    pub(crate) policy: Policy,
    pub(crate) seed: u32,
    pub(crate) fitted_up_to_n: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RouteTerms {
    pub(crate) diagram: Diagram,
    /// The factor on how long it seems.
    pub(crate) scale: f64,
    /// Whether the others are measured against it, so that it draws no λ.
    is_reference: bool,
}

impl StreamModel {
    /// The model of one of a site's streams.
    pub fn new(stream: &Stream) -> Self {
        Self::of_variant(stream.model, stream.routes.len(), stream.model.model_variant())
    }

    /// Any variant for this many `routes`, with the parameters of `settings`.
    #[doc(hidden)]
    pub fn of_variant(settings: &ModelSettings, routes: usize, variant: ModelVariant) -> Self {
        let scale = |scales: &[f64], route: usize| scales.get(route).copied().unwrap_or(1.0);
        let terms = |route| RouteTerms {
            diagram: Diagram::of(settings).steepened(scale(&settings.kappa_scales, route)),
            scale: scale(&settings.lambda_scales, route),
            is_reference: route == 0,
        };
        let herding = settings.herding;
        let [mu, sigma, beta] = match variant {
            ModelVariant::Herding => [herding.lambda_mu, herding.lambda_sigma, herding.lambda_beta],
            ModelVariant::Full => [settings.lambda_mu, settings.lambda_sigma, settings.lambda_beta],
            _ => [settings.lambda, 0.0, 0.0],
        };
        Self {
            routes: (0..routes).map(terms).collect(),
            sigma: if variant == ModelVariant::Deterministic { 0.0 } else { settings.sigma },
            lambda: LambdaDistribution { mu, sigma, beta },
            herding: if variant == ModelVariant::Herding {
                herding.into()
            } else {
                Herding::default()
            },
            policy: settings.policy,
            seed: settings.seed,
            fitted_up_to_n: settings.fitted_up_to_n,
        }
    }

    /// The model with all routes closed but `open`, which are numbered anew in that order.
    ///
    /// # Panics
    /// If `open` is empty, or names a route that the stream lacks.
    #[must_use]
    pub fn with_only(self, open: &[usize]) -> Self {
        assert!(!open.is_empty(), "people need a route");
        Self { routes: open.iter().map(|&route| self.routes[route]).collect(), ..self }
    }

    /// The model with `route` at `share` of its width, which divides its κ by that.
    #[must_use]
    pub fn narrowed(mut self, route: usize, share: f64) -> Self {
        self.routes[route].diagram.kappa /= share;
        self
    }

    /// The model with `route` made `factor` times as long.
    #[must_use]
    pub fn lengthened(mut self, route: usize, factor: f64) -> Self {
        self.routes[route].scale *= factor;
        self
    }

    /// How many crowds of `n` are drawn. Larger crowds differ less, and get fewer.
    #[doc(hidden)]
    pub fn draws(&self, n: usize) -> usize {
        let routes = self.routes.len();
        let work = RouteSolver::work(routes, n.clamp(1, RouteSolver::max_walkers(routes)));
        (WORK_BUDGET / work).min(MAX_DRAWS)
    }

    /// For each route, the chance of each count from 0 to `n`.
    #[doc(hidden)]
    pub fn distributions_of_draws(&self, n: usize, draws: usize) -> Vec<Vec<f64>> {
        self.tally(n, draws, |_, _| {})
    }

    /// As [`Self::distributions_of_draws`], and shows `visit` each split with its weight.
    pub(crate) fn tally(
        &self,
        n: usize,
        draws: usize,
        mut visit: impl FnMut(&[usize], f64),
    ) -> Vec<Vec<f64>> {
        let lambda = self.herding.lambda_at(self.lambda, n);
        let draws = if self.sigma == 0.0 && lambda.is_fixed() { 1 } else { draws };
        let (samples, main) = (self.lambda_samples(lambda, n, draws), self.main_route());
        let (mut crowds, mut lambdas) = (CrowdSampler::new(self, n), Vec::new());
        let mut weights = vec![vec![0.0; n + 1]; self.routes.len()];
        for draw in 0..draws {
            lambdas.clear();
            lambdas.extend(samples.iter().map(|of_route| of_route[draw]));
            self.herding.outcomes(crowds.next_counts(&lambdas), main, |counts, weight| {
                weights.iter_mut().zip(counts).for_each(|(sums, &count)| sums[count] += weight);
                visit(counts, weight);
            });
        }
        weights.iter_mut().flatten().for_each(|weight| *weight /= draws as f64);
        weights
    }

    /// Each route's λ in each draw. λ moves the split far more than the speeds do, so it is not left
    /// to chance: the draws are a Latin hypercube.
    fn lambda_samples(&self, lambda: LambdaDistribution, n: usize, draws: usize) -> Vec<Vec<f64>> {
        let (mut samples, mut rng) = (lambda.stratified_samples(draws), rng_of(!self.seed, n));
        let of_route = |route: &RouteTerms| {
            if route.is_reference {
                return vec![route.scale; draws];
            }
            let scaled = samples.iter().map(|lambda| lambda * route.scale).collect();
            samples.shuffle(&mut rng);
            scaled
        };
        self.routes.iter().map(of_route).collect()
    }

    /// The route that seems shortest on average.
    fn main_route(&self) -> usize {
        let mean = self.lambda.mu + self.lambda.beta;
        let lengths =
            self.routes.iter().map(|it| it.scale * if it.is_reference { 1.0 } else { mean });
        lengths.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(route, _)| route)
    }
}

impl From<Model> for StreamModel {
    fn from(model: Model) -> Self {
        let Model { sigma, lambda, herding, policy, seed, .. } = model;
        let routes = (model.diagrams().into_iter().zip([true, false]))
            .map(|(diagram, is_reference)| RouteTerms { diagram, scale: 1.0, is_reference })
            .collect();
        Self { routes, sigma, lambda, herding, policy, seed, fitted_up_to_n: usize::MAX }
    }
}
