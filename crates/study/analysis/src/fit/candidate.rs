//! A family that has been fitted, and how it does on data that were left out.

use std::collections::BTreeMap;

use pedway_model::mean;

use super::family::{Chances, Family, Precision, Predictor};
use super::least_squares::{self, Linearised, cumulative};
use super::observed::{AtSize, Observed, Sample};
use super::result::Score;
use crate::moments::Moments;

/// One prediction is clearly better than another if it leads by this many standard errors.
const CLEAR_LEAD: f64 = 2.0;

pub(super) struct Candidate<F> {
    pub(super) family: F,
    pub(super) best: Linearised,
    pub(super) errors: Errors,
}

impl<F: Family> Candidate<F> {
    pub(super) fn fit(family: F, sample: &Sample) -> Self {
        let best = least_squares::fit(&family, sample);
        let without = |fold: &[usize]| {
            let rest = sample.blocks.iter().enumerate().filter(|(block, _)| !fold.contains(block));
            let values = best.refit(&family, sample, &Observed::sum(rest.map(|it| it.1)));
            family.predictor(&values, Precision::Scoring)
        };
        let errors =
            Errors::of(sample, &family.predictor(&best.values, Precision::Scoring), without);
        Self { family, best, errors }
    }
}

/// How far one kind of prediction is from the data.
pub(super) struct Errors {
    /// What it predicts when it is fitted to all the data.
    pub(super) fitted: BTreeMap<usize, Chances>,
    /// For each block that was left out, the loss summed over its frames.
    losses: Vec<f64>,
    /// For each size, the mean of what was predicted for its frames without them.
    held_out: BTreeMap<usize, Chances>,
}

impl Errors {
    /// `without` gives what is predicted when these blocks are left out of the fit.
    pub(super) fn of<'a>(
        sample: &Sample,
        fitted: &Predictor,
        without: impl Fn(&[usize]) -> Predictor<'a>,
    ) -> Self {
        let sizes = &sample.total.sizes;
        let mut errors = Self {
            fitted: sizes.keys().map(|&n| (n, fitted(n))).collect(),
            losses: vec![0.0; sample.blocks.len()],
            held_out: sizes.keys().map(|&n| (n, AtSize::empty(n, sample.routes).counts)).collect(),
        };
        for fold in &sample.folds {
            let (predict, mut known) = (without(fold), BTreeMap::new());
            for &block in fold {
                for (&n, seen) in &sample.blocks[block].sizes {
                    let chances = known.entry(n).or_insert_with(|| predict(n));
                    errors.losses[block] +=
                        seen.frames * over_routes(sample, |it| loss(&chances[it], seen, it));
                    let sums = errors.held_out.entry(n).or_default().iter_mut().flatten();
                    let share = seen.frames / sizes[&n].frames;
                    sums.zip(chances.iter().flatten()).for_each(|(sum, it)| *sum += share * it);
                }
            }
        }
        errors
    }

    /// The loss on data that were left out. Lower is better.
    pub(super) fn loss(&self) -> f64 {
        self.losses.iter().sum()
    }

    pub(super) fn clearly_beats(&self, other: &Self) -> bool {
        let mut leads = Moments::default();
        other.losses.iter().zip(&self.losses).for_each(|(other, own)| leads.add(other - own));
        let (mean, deviation) = (leads.mean().unwrap_or(0.0), leads.deviation().unwrap_or(0.0));
        mean > CLEAR_LEAD * deviation / leads.count.sqrt()
    }

    pub(super) fn score(&self, name: &'static str, sample: &Sample) -> Score {
        type Error = fn(&[f64], &AtSize, usize) -> f64;
        let average = |predicted: &BTreeMap<usize, Chances>, error: Error| {
            (sample.total)
                .mean(|n, seen| over_routes(sample, |it| error(&predicted[&n][it], seen, it)))
        };
        let of_empty: Error =
            |chances, seen, it| (chances[0] - seen.counts[it][0] / seen.frames).powi(2);
        let total_variation: Error = |chances, seen, it| {
            let pairs = chances.iter().zip(&seen.counts[it]);
            pairs.map(|(chance, frames)| (chance - frames / seen.frames).abs() / 2.0).sum()
        };
        let has_counts = !sample.has_only_means();
        Score {
            name,
            stream: 0,
            rms_fitted: average(&self.fitted, squared_error).sqrt(),
            rms_held_out: average(&self.held_out, squared_error).sqrt(),
            rps_held_out: has_counts.then(|| self.loss() / sample.total.frames()),
            rms_empty_held_out: has_counts.then(|| average(&self.held_out, of_empty).sqrt()),
            total_variation_held_out: has_counts.then(|| average(&self.held_out, total_variation)),
        }
    }
}

fn over_routes(sample: &Sample, value: impl Fn(usize) -> f64) -> f64 {
    sample.scored_routes().map(value).sum::<f64>() / sample.scored_routes().len() as f64
}

fn squared_error(chances: &[f64], seen: &AtSize, route: usize) -> f64 {
    (mean(chances) - seen.mean(route)).powi(2)
}

/// The ranked probability score: the mean over frames of the squared gap between the predicted
/// cumulative distribution and each frame's own step. Of a mean alone, it is the squared error.
fn loss(chances: &[f64], seen: &AtSize, route: usize) -> f64 {
    let Some(shares) = seen.shares(route) else { return squared_error(chances, seen, route) };
    cumulative(chances).zip(cumulative(&shares)).map(|(p, q)| p * p - 2.0 * p * q + q).sum()
}
