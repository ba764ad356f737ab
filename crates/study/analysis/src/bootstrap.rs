//! 95% intervals by the block bootstrap. Whole blocks of time are drawn, as frames within one are
//! alike.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const REPLICATES: usize = 199;

/// Draws the replicates, each of as many items as there are, with replacement. They are the same on
/// every run.
pub(crate) fn resamples<T>(items: &[T]) -> impl Iterator<Item = Vec<&T>> {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut pick = move || &items[rng.random_range(0..items.len() as u32) as usize];
    (0..REPLICATES).map(move |_| items.iter().map(|_| pick()).collect())
}

/// The percentile interval, from the 2.5% to the 97.5% quantile. A replicate without a value counts
/// as larger than all, and too many of those leave no interval.
pub(crate) fn interval(replicates: impl Iterator<Item = Option<f64>>) -> Option<[f64; 2]> {
    let mut values: Vec<f64> = replicates.map(|value| value.unwrap_or(f64::INFINITY)).collect();
    values.sort_by(f64::total_cmp);
    let outside = ((values.len() + 1) / 40).saturating_sub(1);
    let ends = [*values.get(outside)?, values[values.len() - 1 - outside]];
    ends[1].is_finite().then_some(ends)
}
