//! The model's variants, with their parameters in the form that suits a search.

use pedway_core::site::{HerdingSettings, ModelSettings, ModelVariant, Policy};
use pedway_model::{Diagram, StreamModel};

use super::family::{Chances, Family, Parameter, Precision, Predictor, Role};
use super::observed::Sample;
use super::speeds::Speeds;

/// A search draws this many crowds for each that was seen, within the range.
const DRAWS_PER_FRAME: f64 = 8.0;
const DRAWS: [usize; 2] = [128, 512];
const SCORING_DRAWS_FACTOR: usize = 8;

/// With equal speeds, λ is blurred by this share of a step, or the split would have no derivative.
const BLUR: f64 = 0.3;

/// The logarithms of the factors that a site file can hold, and of those that κ may differ by.
const LOG_LAMBDA: [f64; 2] = [-3.0, 3.0];
const LOG_KAPPA: [f64; 2] = [-2.0, 2.0];

// The places of the parameters. A scale of λ and one of κ follow for each route.
const LOG_CENTRE: usize = 0;
const LOG_SPREAD: usize = 1;
/// In the full variant, the cube of the exponential's part in λ's deviation, which is half of its
/// skewness. Under herding, the logarithm of the exponential's scale at the mean N.
const TAIL: usize = 2;
const TAIL_DECAY: usize = 3;
const FOLLOW_SHARE: usize = 4;
const PAIR_SHARE: usize = 5;
/// What v0, κ and σ differ by in a part of the data.
const DIAGRAM_SHIFTS: usize = 6;
const SCALES: usize = 9;

/// One variant, for one stream.
#[derive(Clone)]
pub(super) struct VariantFamily<'a> {
    pub(super) variant: ModelVariant,
    /// The policy and the seed, and the diagram unless the sample has speeds.
    base: &'a ModelSettings,
    sample: &'a Sample,
    parameters: Vec<Parameter>,
}

impl<'a> VariantFamily<'a> {
    /// The full variant, starting from the λ that would give the mean split if all walked alike.
    pub(super) fn full(base: &'a ModelSettings, sample: &'a Sample, own_kappas: bool) -> Self {
        let (total, diagram) = (&sample.total, Diagram::of(base));
        let speed = |route| diagram.speed(total.share(route) * total.mean_n(), 0.0);
        let power = if base.policy == Policy::Sum { 2.0 } else { 1.0 };
        let log_lambda = |route| power * (speed(route) / speed(0)).ln();
        // This change of ln λ moves about half a person.
        let step = (power * diagram.kappa / speed(0)).clamp(0.005, 0.2);
        let shift = |step| Parameter {
            role: if sample.has_speeds() { Role::Measured } else { Role::Fixed },
            ..Parameter::free(0.0, step, [-10.0, 10.0])
        };
        let mut parameters = vec![
            Parameter::free(log_lambda(1), step, LOG_LAMBDA),
            Parameter::free((4.0 * step).ln(), 0.2, [-7.0, 1.0]),
            Parameter::free(0.3, 0.15, [0.0, 1.0]),
            Parameter::free(0.0, 0.03, [0.0, 0.5]).or_zero(false),
            Parameter::free(0.0, 0.03, [0.0, 0.9]).or_zero(false),
            Parameter::free(0.0, 0.1, [0.0, 1.0]).or_zero(false),
            shift(0.05 * speed(0)),
            shift(0.1 * diagram.kappa),
            shift(0.02),
        ];
        for route in 0..sample.routes {
            let log_scale = Parameter::free(log_lambda(route) - log_lambda(1), step, LOG_LAMBDA);
            parameters.push(log_scale.or_zero(route > 1));
            parameters.push(Parameter::free(0.0, 0.15, LOG_KAPPA).or_zero(route > 0 && own_kappas));
        }
        Self { variant: ModelVariant::Full, base, sample, parameters }
    }

    /// Another variant, starting from the best `values` of this one, which is the full.
    pub(super) fn variant(&self, variant: ModelVariant, values: &[f64]) -> Self {
        let mut family = Self { variant, ..self.starting_at(values) };
        let parameters = &mut family.parameters;
        if variant != ModelVariant::Herding {
            parameters[LOG_SPREAD..=TAIL].iter_mut().for_each(|it| it.role = Role::Fixed);
            return family;
        }
        let full = self.settings(values);
        // Neither part may start at zero, where its logarithm has no effect.
        let least = 0.3 * full.lambda_sigma.hypot(full.lambda_beta);
        let [sigma, beta] = [full.lambda_sigma, full.lambda_beta].map(|it| it.max(least));
        let mu = (full.lambda_mu + full.lambda_beta - beta).max(0.1);
        parameters[LOG_CENTRE].start = mu.ln();
        parameters[LOG_SPREAD].start = (sigma / mu).ln();
        parameters[TAIL] = Parameter::free(beta.ln(), 0.2, [-9.0, 3.0]);
        parameters[TAIL_DECAY].role = Role::Free;
        if !self.sample.has_only_means() {
            parameters[FOLLOW_SHARE..=PAIR_SHARE].iter_mut().for_each(|it| it.role = Role::Free);
        }
        family
    }

    /// The full variant with a normal λ, starting from `values`.
    pub(super) fn without_tail(&self, values: &[f64]) -> Self {
        let mut family = self.starting_at(values);
        family.parameters[TAIL] = family.parameters[TAIL].or_zero(false);
        family
    }

    fn starting_at(&self, values: &[f64]) -> Self {
        let mut family = self.clone();
        family.parameters.iter_mut().zip(values).for_each(|(it, &value)| it.start = value);
        family
    }

    /// The settings that `values` stand for. Those of other variants stay as they were.
    pub(super) fn settings(&self, values: &[f64]) -> ModelSettings {
        let mut model = self.base.clone();
        model.set_model_variant(self.variant);
        model.lambda_scales = scales(values, 0);
        model.kappa_scales = scales(values, 1);
        if let Some(speeds) = self.sample.total.speeds.fit(&model.kappa_scales) {
            model.v0 = speeds.v0 + values[DIAGRAM_SHIFTS];
            model.kappa = speeds.kappa + values[DIAGRAM_SHIFTS + 1];
            model.sigma = (speeds.sigma + values[DIAGRAM_SHIFTS + 2]).max(0.0);
        }
        let centre = values[LOG_CENTRE].exp();
        let spread = centre * values[LOG_SPREAD].exp();
        match self.variant {
            ModelVariant::Full => {
                let part = values[TAIL].cbrt();
                model.lambda_beta = spread * part;
                model.lambda_sigma = spread * (1.0 - part * part).max(0.0).sqrt();
                model.lambda_mu = centre - model.lambda_beta;
            }
            ModelVariant::Herding => {
                let further = self.sample.total.mean_n() - HerdingSettings::REFERENCE_N as f64;
                let herding = &mut model.herding;
                (herding.lambda_mu, herding.lambda_sigma) = (centre, spread);
                herding.lambda_beta =
                    (values[TAIL] + values[TAIL_DECAY] * further).exp().min(100.0);
                herding.tail_decay = values[TAIL_DECAY];
                (herding.follow_share, herding.pair_share) =
                    (values[FOLLOW_SHARE], values[PAIR_SHARE]);
            }
            _ => model.lambda = centre,
        }
        model
    }
}

fn scales(values: &[f64], offset: usize) -> Vec<f64> {
    values[SCALES..].chunks(2).map(|of_route| of_route[offset].exp()).collect()
}

/// What `settings` predict for crowds of `n`.
pub(super) fn predict(
    settings: &ModelSettings,
    sample: &Sample,
    n: usize,
    precision: Precision,
) -> Chances {
    let model = StreamModel::of_variant(settings, sample.routes, settings.model_variant());
    let factor = if precision == Precision::Scoring { SCORING_DRAWS_FACTOR } else { 1 };
    model.distributions_of_draws(n, factor * draws(&model, sample, n))
}

fn draws(model: &StreamModel, sample: &Sample, n: usize) -> usize {
    let [least, most] = DRAWS;
    let wanted = match sample.has_speeds() {
        true => {
            ((DRAWS_PER_FRAME * sample.total.sizes[&n].decorrelated) as usize).clamp(least, most)
        }
        false => most,
    };
    // All sizes together may take as long as four take in a run.
    wanted.min((4 * model.draws(n) / sample.total.sizes.len()).max(least / 2))
}

impl Family for VariantFamily<'_> {
    fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    fn predictor(&self, values: &[f64], precision: Precision) -> Predictor<'_> {
        let mut model = self.settings(values);
        if self.variant == ModelVariant::Deterministic && precision == Precision::Search {
            model.set_model_variant(ModelVariant::Full);
            (model.sigma, model.lambda_mu, model.lambda_beta) = (0.0, model.lambda, 0.0);
            model.lambda_sigma = BLUR * self.parameters[LOG_CENTRE].step * model.lambda;
        }
        Box::new(move |n| predict(&model, self.sample, n, precision))
    }

    fn measure(&self, values: &mut [f64], part: &Speeds) {
        let kappa_scales = scales(values, 1);
        let [whole, part] = [&self.sample.total.speeds, part].map(|it| it.fit(&kappa_scales));
        if let Some((whole, part)) = whole.zip(part) {
            let shifts = [part.v0 - whole.v0, part.kappa - whole.kappa, part.sigma - whole.sigma];
            values[DIAGRAM_SHIFTS..SCALES].copy_from_slice(&shifts);
        }
    }

    fn added_variance(&self) -> f64 {
        let model = StreamModel::of_variant(self.base, self.sample.routes, self.variant);
        self.sample.total.mean(|n, at| at.decorrelated / draws(&model, self.sample, n) as f64)
    }
}
