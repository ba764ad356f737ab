//! What the model expects at each crowd size, solved once and then looked up.

use std::collections::BTreeMap;

use pedway_core::site::ModelSettings;

use crate::{Model, RouteExpectation, StreamModel};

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

impl Expectation {
    pub(crate) fn of_paths(a: RouteExpectation, b: RouteExpectation) -> Self {
        Self {
            n_a_expected: a.mean,
            n_a_low: a.low,
            n_a_high: a.high,
            p_b_empty: b.p_empty,
            is_extrapolated: a.is_extrapolated,
        }
    }
}

/// A cache of the model's [`Expectation`] for any N. The first question about an N takes about ten
/// milliseconds, whatever its size, and no answer depends on what was asked before.
#[derive(Clone, Debug)]
pub struct Expectations {
    model: StreamModel,
    solved: BTreeMap<usize, Expectation>,
}

impl Expectations {
    /// Makes an empty cache for the `[model]` table of a site.
    pub fn new(settings: &ModelSettings) -> Self {
        let mut model = StreamModel::from(Model::new(settings));
        model.fitted_up_to_n = settings.fitted_up_to_n;
        Self { model, solved: BTreeMap::new() }
    }

    /// The expectation for `n` people.
    pub fn at(&mut self, n: usize) -> Expectation {
        *self.solved.entry(n).or_insert_with(|| {
            let routes = self.model.expectations(n);
            Expectation::of_paths(routes[0], routes[1])
        })
    }
}
