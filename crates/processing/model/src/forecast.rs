//! What the model claims of a crowd of one size: each route's count, and the flow.

use crate::model::mean;
use crate::{RouteSolver, StreamModel};

/// The quantiles between which a band lies.
const BAND: [f64; 2] = [0.05, 0.95];

/// What the model expects of one route in a crowd of one size.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RouteExpectation {
    /// The number of people in its stream.
    pub n: usize,
    /// The mean number on the route.
    pub mean: f64,
    /// The 5% quantile of that number.
    pub low: usize,
    /// Its 95% quantile.
    pub high: usize,
    /// The chance that nobody takes the route.
    pub p_empty: f64,
    /// Whether the crowd is larger than any that the parameters were fitted on.
    pub is_extrapolated: bool,
    /// Whether the crowds were split nearly at their best, and not exactly.
    pub is_approximate: bool,
}

/// The sum of everyone's mean speed, in people × m/s.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flow {
    /// Its mean over crowds.
    pub mean: f64,
    /// Its 5% quantile.
    pub low: f64,
    /// Its 95% quantile.
    pub high: f64,
}

/// What the model expects of a stream in a crowd of one size.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Forecast {
    /// One for each of the stream's routes.
    pub routes: Vec<RouteExpectation>,
    /// The flow over all of them.
    pub flow: Flow,
}

impl StreamModel {
    /// Solves crowds of `n`, which takes about ten milliseconds whatever their size.
    pub fn forecast(&self, n: usize) -> Forecast {
        let mut flows: Vec<(f64, f64)> = Vec::new();
        let distributions = self.tally(n, self.draws(n), |counts, weight| {
            let on_routes = self.routes.iter().zip(counts);
            flows.push((on_routes.map(|(it, &n)| it.diagram.flow(n as f64, 0.0)).sum(), weight));
        });
        flows.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let total: f64 = flows.iter().map(|it| it.1).sum();
        let [low, high] = band(flows.iter().map(|it| it.1 / total)).map(|index| flows[index].0);
        let mean = flows.iter().map(|(flow, weight)| flow * weight).sum::<f64>() / total;
        Forecast { routes: self.summarised(n, &distributions), flow: Flow { mean, low, high } }
    }

    /// The part of [`Self::forecast`] that a run needs.
    pub(crate) fn expectations(&self, n: usize) -> Vec<RouteExpectation> {
        self.summarised(n, &self.distributions_of_draws(n, self.draws(n)))
    }

    fn summarised(&self, n: usize, distributions: &[Vec<f64>]) -> Vec<RouteExpectation> {
        let routes = self.routes.len();
        let is_exact =
            RouteSolver::is_exact(routes, self.policy) && n <= RouteSolver::max_walkers(routes);
        let of_route = |chances: &Vec<f64>| {
            let [low, high] = band(chances.iter().copied());
            RouteExpectation {
                n,
                mean: mean(chances),
                low,
                high,
                p_empty: chances[0],
                is_extrapolated: n > self.fitted_up_to_n,
                is_approximate: !is_exact,
            }
        };
        let mut routes: Vec<_> = distributions.iter().map(of_route).collect();
        // The means then add up to the crowd, to the last digit.
        routes[0].mean = (n as f64 - routes[1..].iter().map(|it| it.mean).sum::<f64>()).max(0.0);
        routes
    }
}

/// The indices at which the running sum of `chances` reaches each end of the band.
fn band(chances: impl ExactSizeIterator<Item = f64> + Clone) -> [usize; 2] {
    BAND.map(|share| {
        let mut so_far = 0.0;
        let reaches = |chance: f64| {
            so_far += chance;
            so_far >= share - 1e-9
        };
        chances.clone().position(reaches).unwrap_or(chances.len() - 1)
    })
}
