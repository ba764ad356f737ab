//! Means and quantiles.

use serde::{Deserialize, Serialize};

/// A weighted mean that is gathered one value at a time.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Mean {
    pub(crate) weight: f64,
    sum: f64,
}

impl Mean {
    pub(crate) fn add(&mut self, value: f64, weight: f64) {
        self.merge(&Self { weight, sum: value * weight });
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        (self.weight, self.sum) = (self.weight + other.weight, self.sum + other.sum);
    }

    pub(crate) fn get(&self) -> Option<f64> {
        (self.weight > 0.0).then(|| self.sum / self.weight)
    }
}

/// How some durations are spread, in seconds.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Spread {
    pub(crate) mean: f64,
    pub(crate) p10: f64,
    pub(crate) median: f64,
    pub(crate) p90: f64,
    pub(crate) max: f64,
}

impl Spread {
    pub(crate) fn of(mut secs: Vec<f64>) -> Option<Self> {
        secs.sort_unstable_by(f64::total_cmp);
        let max = *secs.last()?;
        let [p10, median, p90] = [0.1, 0.5, 0.9].map(|share| quantile(&secs, share));
        Some(Self { mean: secs.iter().sum::<f64>() / secs.len() as f64, p10, median, p90, max })
    }
}

/// The value below which `share` of the `sorted` ones lie, by linear interpolation.
pub(crate) fn quantile(sorted: &[f64], share: f64) -> f64 {
    let place = share * sorted.len().saturating_sub(1) as f64;
    let [low, high] =
        [place.floor(), place.ceil()].map(|it| sorted.get(it as usize).map_or(0.0, |&it| it));
    low + (high - low) * place.fract()
}

pub(crate) fn length([x, y]: [f64; 2]) -> f64 {
    (x * x + y * y).sqrt()
}
