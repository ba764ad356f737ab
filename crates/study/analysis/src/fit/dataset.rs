//! The fit to trajectories: the diagram from their speeds, and λ from all of P(N_B | N).

use pedway_core::site::Variant;
use pedway_model::Diagram;

use super::result::{Estimate, Fit, NEGLIGIBLE, Score, rounded};
use super::search::{LambdaFit, LambdaSearch, Observations, Prediction, weighted_mean};
use crate::bootstrap::{interval, resamples};
use crate::estimate::{MIN_FRAMES_FOR_FIT, SpeedFit, Split};
use crate::summary::OPPOSED_NOTE;
use crate::tally::{Block, Tally};
use crate::{Analysis, AnalysisError};

/// The folds of the cross-validation are consecutive stretches of time, each of which is predicted
/// from the others. Their number divides the number of blocks.
const FOLDS: usize = 5;

/// A fit of λ needs this many decorrelated frames with someone on each path.
const MIN_FRAMES_ON_A_PATH: f64 = 10.0;

/// With fewer blocks the bootstrap's intervals are too narrow.
const MIN_BLOCKS: usize = 30;

impl Fit {
    /// Fits every parameter to a dataset. The policy and the seed stay as the site has them. It
    /// fails with [`AnalysisError::NoFit`] if the site has fewer than two routes, the data are too
    /// few, a path is hardly used, speed does not fall as a path fills, or no site could hold the
    /// result.
    pub fn of_dataset(analysis: &Analysis) -> Result<Self, AnalysisError> {
        let (Tally { blocks, total, .. }, summary) = (&analysis.tally, &analysis.summary);
        let splits: Vec<Split> = Split::all(total).collect();
        let speed = fit_diagram(analysis, &splits).map_err(AnalysisError::NoFit)?;
        let mut site = analysis.site.clone();
        [site.model.v0, site.model.kappa, site.model.sigma] =
            [speed.v0, speed.kappa, speed.sigma].map(rounded);

        let search = LambdaSearch::new(&site.model, &splits);
        let on_a_path = weighted_mean(&splits, |split| split.n as f64 / 2.0);
        let slope = |diagram: Diagram| diagram.kappa.max(1e-9) / diagram.speed(on_a_path, 0.0);
        let observations = |block: Block| Observations {
            splits: Split::all(&block).collect(),
            steepness: slope(SpeedFit::by_crowd_size(&block).unwrap_or(speed).diagram())
                / slope(Diagram::of(&site.model)),
        };
        let best = search.find(&observations(total.clone()), None);
        let replicates: Vec<LambdaFit> = resamples(blocks)
            .map(|drawn| search.find(&observations(Block::sum(drawn)), Some(best.full)))
            .collect();

        let before = Prediction::solved(&analysis.site.model, &search.sizes);
        let mut scores = Vec::from(cross_validate(&search, blocks, best, observations));
        scores.push(score("before", &before, std::iter::once((&before, total)), &splits));

        let mut estimates = Vec::from(speed_estimates(speed, blocks));
        estimates.extend(best.estimates(&replicates));
        let value = summary.n_star.map(|n| n as f64);
        estimates.push(Estimate { name: "n_star", value, interval: summary.intervals["n_star"] });
        Ok(Self {
            basis: format!(
                "{} trajectories and {} decorrelated frames, in {} blocks of time",
                summary.trajectories_kept - summary.trajectories_on_no_path,
                summary.frames_decorrelated,
                blocks.len()
            ),
            model: best.settings(&site, splits[splits.len() - 1].n)?,
            warnings: warnings(analysis, &estimates),
            estimates,
            scores,
        })
    }
}

fn speed_estimates(speed: SpeedFit, blocks: &[Block]) -> [Estimate; 3] {
    let replicates: Vec<_> =
        resamples(blocks).map(|drawn| SpeedFit::by_crowd_size(&Block::sum(drawn))).collect();
    let estimate = |name, value: fn(SpeedFit) -> f64| Estimate {
        name,
        value: Some(value(speed)),
        interval: interval(replicates.iter().map(|fit| fit.map(value))),
    };
    [estimate("v0", |s| s.v0), estimate("kappa", |s| s.kappa), estimate("sigma", |s| s.sigma)]
}

fn cross_validate(
    search: &LambdaSearch,
    blocks: &[Block],
    best: LambdaFit,
    observations: impl Fn(Block) -> Observations,
) -> [Score; 3] {
    let whole = observations(Block::sum(blocks));
    let size = blocks.len() / FOLDS;
    let folds: [(Observations, Block); FOLDS] = std::array::from_fn(|fold| {
        let (start, end) = (fold * size, (fold + 1) * size);
        let rest = Block::sum(blocks[..start].iter().chain(&blocks[end..]));
        (observations(rest), Block::sum(&blocks[start..end]))
    });
    Variant::ALL.map(|variant| {
        let refits = folds.each_ref().map(|(rest, _)| search.refit(variant, rest, best));
        let held = refits.iter().zip(folds.iter().map(|fold| &fold.1));
        score(variant.name(), &search.refit(variant, &whole, best), held, &whole.splits)
    })
}

/// Fits the velocity diagram, or says why the data allow no fit of the model.
fn fit_diagram(analysis: &Analysis, splits: &[Split]) -> Result<SpeedFit, String> {
    if !analysis.site.has_model() {
        return Err("the site has fewer than two routes; give one that has, with --site".to_owned());
    }
    let frames = analysis.tally.total.decorrelated_frames();
    if frames < MIN_FRAMES_FOR_FIT {
        return Err(format!(
            "it needs {MIN_FRAMES_FOR_FIT} frames that are {} s apart, and the refinement leaves \
             {}; record for longer, and see what `pedway analyze` drops",
            analysis.summary.refine_limits.decorrelation_secs, frames as u64
        ));
    }
    let with_nobody = |path: usize| weighted_mean(splits, |s| s.shares[[s.n, 0][path]]);
    if let Some(path) = (0..2).find(|&p| frames * (1.0 - with_nobody(p)) < MIN_FRAMES_ON_A_PATH) {
        let name = &analysis.site.routes[path].name;
        return Err(format!("hardly anyone takes route {name:?}; record larger crowds"));
    }
    SpeedFit::by_crowd_size(&analysis.tally.total)
        .filter(|speed| speed.kappa > NEGLIGIBLE)
        .ok_or_else(|| {
            "speed does not fall as a path fills, and the model rests on that; record larger crowds"
                .into()
        })
}

/// `held` pairs each stretch of time with what was predicted without it.
fn score<'a>(
    name: &'static str,
    fitted: &Prediction,
    held: impl Iterator<Item = (&'a Prediction<'a>, &'a Block)>,
    splits: &[Split],
) -> Score {
    let mut surplus_at_n = vec![0.0; splits[splits.len() - 1].n + 1];
    let (mut ranked, mut frames) = (0.0, 0.0);
    for (prediction, block) in held {
        for split in Split::all(block) {
            surplus_at_n[split.n] += split.frames * (prediction.mean_at(split.n) - split.mean_n_b);
            ranked +=
                split.frames * ranked_probability_score(prediction.at(split.n), &split.shares);
            frames += split.frames;
        }
    }
    let rms_held_out = weighted_mean(splits, |s| (surplus_at_n[s.n] / s.frames).powi(2)).sqrt();
    Score {
        name,
        rms_fitted: fitted.rms_error(splits),
        rms_held_out,
        rps_held_out: Some(ranked / frames),
    }
}

/// The mean over frames of the squared gap between the predicted cumulative distribution and each
/// frame's own step. For a certain prediction it is the mean absolute error.
fn ranked_probability_score(predicted: &[f64], seen: &[f64]) -> f64 {
    let (mut p, mut q, mut score) = (0.0, 0.0, 0.0);
    for (predicted, seen) in predicted.iter().zip(seen) {
        (p, q) = (p + predicted, q + seen);
        score += p * p - 2.0 * p * q + q;
    }
    score
}

fn warnings(analysis: &Analysis, estimates: &[Estimate]) -> Vec<String> {
    let summary = &analysis.summary;
    let kappa = estimates.iter().find(|estimate| estimate.name == "kappa");
    let is_flat = kappa.and_then(|kappa| kappa.interval).is_none_or(|[least, _]| least <= 0.0);
    let doubts = [
        (
            analysis.tally.blocks.len() < MIN_BLOCKS,
            "the recording is short, and the intervals are likely too narrow",
        ),
        (is_flat, "κ cannot be told from zero, so λ is barely fixed either"),
        (summary.n_star.is_none(), "no crowd was large enough to reach N*, so λ's tail is a guess"),
        (summary.paths_are_opposed, OPPOSED_NOTE),
    ];
    let doubts = doubts.into_iter().filter(|doubt| doubt.0).map(|doubt| doubt.1.to_owned());
    summary.warnings.iter().cloned().chain(doubts).collect()
}
