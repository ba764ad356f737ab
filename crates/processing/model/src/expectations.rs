//! What the model expects at each crowd size, solved once and then looked up.

use std::collections::BTreeMap;

use pedway_core::site::ModelSettings;

use crate::Model;
use crate::model::mean;

/// What the model expects of a crowd of one size.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Expectation {
    /// Mean number on path A.
    pub n_a_expected: f64,
    /// The 5% quantile of the number on path A.
    pub n_a_low: usize,
    /// The 95% quantile of the number on path A.
    pub n_a_high: usize,
    /// The chance that nobody takes path B.
    pub p_b_empty: f64,
    /// Whether the crowd is larger than any that the parameters were fitted on.
    pub is_extrapolated: bool,
}

/// A cache of the model's [`Expectation`] for any N. The first question about an N takes about ten
/// milliseconds, whatever its size, and no answer depends on what was asked before.
#[derive(Clone, Debug)]
pub struct Expectations {
    model: Model,
    fitted_up_to_n: usize,
    solved: BTreeMap<usize, Expectation>,
}

impl Expectations {
    /// Makes an empty cache for the `[model]` table of a site.
    pub fn new(settings: &ModelSettings) -> Self {
        let fitted_up_to_n = settings.fitted_up_to_n;
        Self { model: Model::new(settings), fitted_up_to_n, solved: BTreeMap::new() }
    }

    /// The expectation for `n` people.
    pub fn at(&mut self, n: usize) -> Expectation {
        *self.solved.entry(n).or_insert_with(|| {
            let of_n_b = self.model.distribution(n);
            let n_a_quantile = |share: f64| {
                let mut so_far = 0.0;
                let reaches = |p: &f64| {
                    so_far += p;
                    so_far >= share - 1e-9
                };
                of_n_b.iter().rev().position(reaches).unwrap_or(n)
            };
            Expectation {
                n_a_expected: (n as f64 - mean(&of_n_b)).max(0.0),
                n_a_low: n_a_quantile(0.05),
                n_a_high: n_a_quantile(0.95),
                p_b_empty: of_n_b[0],
                is_extrapolated: n > self.fitted_up_to_n,
            }
        })
    }
}
