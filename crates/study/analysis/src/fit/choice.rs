//! The fit of one stream: every variant and baseline, and the choice between them.

use pedway_core::site::{ModelSettings, ModelVariant};

use super::baselines::{BETA_BINOMIAL, Baseline, CONSTANT_SHARE};
use super::candidate::{Candidate, Errors};
use super::estimates::{Replicates, mean_lambda};
use super::family::{Precision, Predictor};
use super::figure::Comparison;
use super::observed::Sample;
use super::result::{Estimate, Score, rounded};
use super::variants::{self, VariantFamily};

/// A simpler variant is chosen if its loss is within this share of the least.
const TOLERANCE: f64 = 0.01;

/// An interval of a route's κ whose ends are further apart than this factor is warned of.
const VAGUE_KAPPA_RATIO: f64 = 4.0;

/// One stream, fitted.
pub(super) struct StreamFit {
    pub(super) model: ModelSettings,
    pub(super) estimates: Vec<Estimate>,
    pub(super) scores: Vec<Score>,
    pub(super) warnings: Vec<String>,
    pub(super) comparison: Comparison,
}

/// The variants, in the order of [`ModelVariant::ALL`].
struct Variants<'a> {
    all: [Candidate<VariantFamily<'a>>; 4],
    own_kappas: bool,
}

impl<'a> Variants<'a> {
    fn fit(full: Candidate<VariantFamily<'a>>, sample: &'a Sample, own_kappas: bool) -> Self {
        let [deterministic, velocity, herding] =
            [ModelVariant::Deterministic, ModelVariant::Velocity, ModelVariant::Herding]
                .map(|it| Candidate::fit(full.family.variant(it, &full.best.values), sample));
        Self { all: [deterministic, velocity, full, herding], own_kappas }
    }

    /// Each of three routes or more has its own κ. Two share one, as in the paper, unless the data
    /// clearly ask for more. A table has no speeds, and so keeps the site's.
    fn of(base: &'a ModelSettings, sample: &'a Sample) -> Self {
        let full =
            |own_kappas| Candidate::fit(VariantFamily::full(base, sample, own_kappas), sample);
        let own_kappas = sample.routes > 2;
        let variants = Self::fit(full(own_kappas), sample, own_kappas);
        let freed = (!own_kappas && sample.has_speeds()).then(|| full(true));
        match freed
            .filter(|it| variants.all.iter().all(|other| it.errors.clearly_beats(&other.errors)))
        {
            Some(freed) => Self::fit(freed, sample, true),
            None => variants,
        }
    }
}

/// Fits the stream whose routes have these `names`. `base` gives the policy and the seed, and the
/// diagram to start from. `before` is what the site has held so far, if it has such a stream.
pub(super) fn fit_stream(
    sample: &Sample,
    names: &[String],
    base: &ModelSettings,
    before: Option<&ModelSettings>,
) -> StreamFit {
    let constant = Candidate::fit(Baseline::constant_share(sample), sample).errors;
    let beta_binomial = Candidate::fit(Baseline::beta_binomial(sample), sample).errors;
    let Variants { all: [deterministic, velocity, mut full, herding], own_kappas } =
        Variants::of(base, sample);

    // Herding means that people do not choose alone, so only a lead over those who do can show it.
    let mut of_full = Replicates::of(&full, sample);
    let tail = of_full.estimate("", |it| it.lambda_beta).interval;
    let has_tail =
        tail.is_some_and(|[least, _]| least > 0.0) && full.errors.clearly_beats(&constant);
    if !has_tail {
        full = Candidate::fit(full.family.without_tail(&full.best.values), sample);
        of_full = of_full.restricted_to(full.family.settings(&full.best.values));
    }
    let published = [&deterministic, &velocity, &full];
    let least = published.iter().map(|it| it.errors.loss()).fold(f64::INFINITY, f64::min);
    let simplest = published.into_iter().find(|it| it.errors.loss() <= least * (1.0 + TOLERANCE));
    let simplest = simplest.unwrap_or(&full);
    let is_herding =
        [&simplest.errors, &constant].into_iter().all(|it| herding.errors.clearly_beats(it));
    let chosen = if is_herding { &herding } else { simplest };

    let of_velocity = Replicates::of(&velocity, sample);
    let of_other;
    let of_chosen = match chosen.family.variant {
        ModelVariant::Full => &of_full,
        ModelVariant::Velocity => &of_velocity,
        _ => {
            of_other = Replicates::of(chosen, sample);
            &of_other
        }
    };
    let of_fixed =
        if chosen.family.variant == ModelVariant::Deterministic { of_chosen } else { &of_velocity };
    let mut estimates = estimates(sample, of_chosen, of_fixed, &of_full);
    if own_kappas {
        estimates.extend(route_estimates(of_chosen, names));
    }

    let baselines = [(CONSTANT_SHARE, &constant), (BETA_BINOMIAL, &beta_binomial)];
    let before = before.map(|model| unfitted_errors(model, sample));
    let rows = [&deterministic, &velocity, &full, &herding]
        .map(|it| (it.family.variant.name(), &it.errors));
    let rows = rows.into_iter().chain(before.iter().map(|it| ("before", it))).chain(baselines);
    StreamFit {
        model: model(of_chosen.model(), of_fixed.model(), of_full.model(), own_kappas),
        warnings: defeat(&chosen.errors, baselines, sample)
            .into_iter()
            .chain(vague_kappas(&estimates))
            .collect(),
        estimates,
        scores: rows.map(|(name, errors)| errors.score(name, sample)).collect(),
        comparison: Comparison::new(
            sample,
            names,
            chosen.family.variant,
            &chosen.errors,
            before.as_ref(),
        ),
    }
}

fn unfitted_errors(model: &ModelSettings, sample: &Sample) -> Errors {
    let solved: std::collections::BTreeMap<_, _> = (sample.total.sizes.keys())
        .map(|&n| (n, variants::predict(model, sample, n, Precision::Scoring)))
        .collect();
    let predictor = || -> Predictor { Box::new(|n| solved[&n].clone()) };
    Errors::of(sample, &predictor(), |_| predictor())
}

/// The chosen variant, with the λ of the other published ones beside it.
fn model(
    chosen: &ModelSettings,
    fixed: &ModelSettings,
    full: &ModelSettings,
    own_kappas: bool,
) -> ModelSettings {
    let mut model = chosen.clone();
    model.lambda = fixed.lambda;
    (model.lambda_mu, model.lambda_sigma) = (full.lambda_mu, full.lambda_sigma);
    model.lambda_beta = full.lambda_beta;
    if !own_kappas {
        model.kappa_scales.clear();
    }
    if model.lambda_scales.len() == 2 {
        model.lambda_scales.clear();
    }
    let herding = &mut model.herding;
    let numbers = [
        [&mut model.v0, &mut model.kappa, &mut model.sigma],
        [&mut model.lambda_mu, &mut model.lambda_sigma, &mut model.lambda_beta],
        [&mut herding.lambda_mu, &mut herding.lambda_sigma, &mut herding.lambda_beta],
        [&mut herding.tail_decay, &mut herding.follow_share, &mut herding.pair_share],
    ];
    let scales = model.lambda_scales.iter_mut().chain(&mut model.kappa_scales);
    numbers
        .into_iter()
        .flatten()
        .chain([&mut model.lambda])
        .chain(scales)
        .for_each(|it| *it = rounded(*it));
    model
}

fn estimates(
    sample: &Sample,
    chosen: &Replicates,
    fixed: &Replicates,
    full: &Replicates,
) -> Vec<Estimate> {
    let mut estimates = Vec::new();
    if sample.has_speeds() {
        estimates.extend([
            chosen.estimate("v0", |it| it.v0),
            chosen.estimate("kappa", |it| it.kappa),
            chosen.estimate("sigma", |it| it.sigma),
        ]);
    }
    estimates.extend([
        fixed.estimate("lambda", |it| it.lambda),
        full.estimate("lambda_mu", |it| it.lambda_mu),
        full.estimate("lambda_sigma", |it| it.lambda_sigma),
        full.estimate("lambda_beta", |it| it.lambda_beta),
    ]);
    if chosen.model().model_variant() == ModelVariant::Herding {
        estimates.extend([
            chosen.estimate("herding.lambda_mu", |it| it.herding.lambda_mu),
            chosen.estimate("herding.lambda_sigma", |it| it.herding.lambda_sigma),
            chosen.estimate("herding.lambda_beta", |it| it.herding.lambda_beta),
            chosen.estimate("herding.tail_decay", |it| it.herding.tail_decay),
        ]);
        if !sample.has_only_means() {
            estimates.push(chosen.estimate("herding.follow_share", |it| it.herding.follow_share));
            estimates.push(chosen.estimate("herding.pair_share", |it| it.herding.pair_share));
        }
    }
    estimates.extend((sample.routes == 2).then(|| chosen.n_star()));
    estimates
}

/// The mean λ and the κ of each route but the first.
fn route_estimates(chosen: &Replicates, names: &[String]) -> Vec<Estimate> {
    let of_route = |route: usize| {
        let lambda = chosen.estimate("route_lambda", |it| mean_lambda(it, route));
        let kappa = chosen.estimate("route_kappa", |it| it.kappa * it.kappa_scales[route]);
        [lambda, kappa].map(|it| Estimate { route: Some(names[route].clone()), ..it })
    };
    (1..names.len()).flat_map(of_route).collect()
}

/// What to say if the model is not clearly better than each baseline.
fn defeat(model: &Errors, baselines: [(&str, &Errors); 2], sample: &Sample) -> Option<String> {
    let (name, errors) = baselines.into_iter().find(|(_, errors)| !model.clearly_beats(errors))?;
    let verdict = if errors.clearly_beats(model) { "worse than" } else { "no better than" };
    let shares =
        (0..sample.routes).map(|route| format!("{:.0}", 100.0 * sample.total.share(route)));
    let rival = match name {
        CONSTANT_SHARE => format!("a constant split of {}", Vec::from_iter(shares).join("/")),
        _ => "a beta-binomial, which knows nothing of speeds".to_owned(),
    };
    Some(format!(
        "on data that were left out, the model does {verdict} {rival}; these data do not show that \
         people choose as it says, so do not trust what it claims of other crowds or layouts"
    ))
}

fn vague_kappas(estimates: &[Estimate]) -> Option<String> {
    let is_vague =
        |it: &&Estimate| it.interval.is_none_or(|[low, high]| high > VAGUE_KAPPA_RATIO * low);
    let vague = estimates.iter().filter(|it| it.name == "route_kappa").filter(is_vague);
    let names: Vec<_> = vague.filter_map(|it| Some(format!("{:?}", it.route.as_ref()?))).collect();
    (!names.is_empty()).then(|| {
        format!("the κ of {} is barely fixed; record both small crowds and large", names.join(", "))
    })
}
