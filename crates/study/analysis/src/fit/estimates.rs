//! 95% intervals of a variant's parameters, by a block bootstrap of its normal equations.

use pedway_core::site::{ModelSettings, ModelVariant};

use super::candidate::Candidate;
use super::family::{Family, Parameter, Role};
use super::least_squares::Equations;
use super::observed::Sample;
use super::result::Estimate;
use super::speeds::Speeds;
use super::variants::VariantFamily;
use crate::bootstrap::{interval, resamples};

/// The replicates are linear, and the fit is not. Planted values are covered at the stated rate or
/// better once their spread is widened by this much.
const FITTED_WIDENING: f64 = 1.5;

/// The same for what is measured from speeds, whose percentiles are only a little too narrow.
const MEASURED_WIDENING: f64 = 1.15;

/// A variant as it was fitted, and as other data of the same kind might have made it.
pub(super) struct Replicates {
    best: Outcome,
    others: Vec<Outcome>,
}

struct Outcome {
    model: ModelSettings,
    n_star: Option<f64>,
}

impl Replicates {
    pub(super) fn of(candidate: &Candidate<VariantFamily>, sample: &Sample) -> Self {
        let Candidate { family, best, .. } = candidate;
        let outcome = |values: &[f64]| Outcome {
            model: family.settings(values),
            n_star: best
                .last_means(sample, values)
                .iter()
                .find(|it| it.1 >= 1.0)
                .map(|it| it.0 as f64),
        };
        let blocks: Vec<(Equations, &Speeds)> =
            sample.blocks.iter().map(|it| (best.equations(sample, it), &it.speeds)).collect();
        let change_for = |drawn: Vec<&(Equations, &Speeds)>| {
            let (mut measured, mut speeds) = (best.values.clone(), Speeds::default());
            drawn.iter().for_each(|block| speeds.extend(block.1));
            family.measure(&mut measured, &speeds);
            let equations = drawn[1..].iter().fold(drawn[0].0.clone(), |sum, it| sum.plus(&it.0));
            best.linear_change(&equations, &measured)
        };
        // At the end of a range, even the data themselves ask for a change.
        let centre = change_for(blocks.iter().collect());
        let (few_blocks, draws) =
            (student_factor(blocks.len()), (1.0 + family.added_variance()).sqrt());
        let replicate = |(index, drawn): (usize, _)| {
            let change = change_for(drawn);
            let of_place = |(place, parameter): (usize, &Parameter)| {
                let widening = if parameter.role == Role::Free {
                    FITTED_WIDENING * draws
                } else {
                    MEASURED_WIDENING
                };
                match best.is_idle(place) {
                    true => parameter.range[index % 2],
                    false => parameter.clamped(
                        best.values[place]
                            + few_blocks * widening * (change[place] - centre[place]),
                    ),
                }
            };
            outcome(&Vec::from_iter(family.parameters().iter().enumerate().map(of_place)))
        };
        Self {
            best: outcome(&best.values),
            others: resamples(&blocks).enumerate().map(replicate).collect(),
        }
    }

    /// Takes its values from `model`, which was fitted with fewer parameters.
    pub(super) fn restricted_to(mut self, model: ModelSettings) -> Self {
        self.best.model = model;
        self
    }

    pub(super) fn model(&self) -> &ModelSettings {
        &self.best.model
    }

    pub(super) fn estimate(
        &self,
        name: &'static str,
        of: impl Fn(&ModelSettings) -> f64,
    ) -> Estimate {
        self.estimate_of(name, |it| Some(of(&it.model)))
    }

    pub(super) fn n_star(&self) -> Estimate {
        self.estimate_of("n_star_model", |it| it.n_star)
    }

    fn estimate_of(&self, name: &'static str, of: impl Fn(&Outcome) -> Option<f64>) -> Estimate {
        let value = of(&self.best);
        let holding =
            |[low, high]: [f64; 2]| value.map_or([low, high], |it| [low.min(it), high.max(it)]);
        Estimate::new(name, value, interval(self.others.iter().map(of)).map(holding))
    }
}

/// How long `route` seems against the first, on average. Under herding that is in a crowd of ten.
pub(super) fn mean_lambda(model: &ModelSettings, route: usize) -> f64 {
    let mean = match model.model_variant() {
        ModelVariant::Herding => model.herding.lambda_mu + model.herding.lambda_beta,
        ModelVariant::Full => model.lambda_mu + model.lambda_beta,
        _ => model.lambda,
    };
    mean * model.lambda_scales[route]
}

/// A bootstrap of few blocks understates their spread, and takes it for known. This is Bessel's
/// correction, times Student's 97.5% quantile over the normal's.
fn student_factor(blocks: usize) -> f64 {
    let freedom = blocks as f64 - 1.0;
    (blocks as f64 / freedom).sqrt() * (1.0 + 1.21 / freedom + 1.44 / (freedom * freedom))
}
