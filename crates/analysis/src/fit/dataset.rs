//! The fit to trajectories: the diagram from their speeds, and λ from all of P(N_B | N).

use pedway_core::site::Variant;
use pedway_model::Diagram;

use super::search::{Evidence, Found, Prediction, Search, weighted_mean};
use super::{Estimate, Fit, Score, rounded};
use crate::bootstrap::resamples;
use crate::estimate::{MIN_FRAMES_FOR_FIT, SpeedFit, Split};
use crate::tally::Block;
use crate::{Analysis, AnalysisError};

/// Consecutive stretches of time, each of which is predicted from the others.
const FOLDS: usize = 5;

/// Decorrelated frames with someone on each path, without which nothing places λ.
const MIN_FRAMES_ON_A_PATH: f64 = 10.0;

/// With fewer blocks the bootstrap's intervals are too narrow.
const MIN_BLOCKS: usize = 30;

impl Fit {
    /// Fits every parameter to a dataset. The policy and the seed stay as the site has them.
    pub fn of_dataset(analysis: &Analysis) -> Result<Self, AnalysisError> {
        let (blocks, summary) = (&analysis.tally.blocks, &analysis.summary);
        let splits: Vec<Split> = Split::all(&analysis.tally.total).collect();
        let speed = fittable(analysis, &splits).map_err(AnalysisError::NoFit)?;
        let mut site = analysis.site.clone();
        [site.model.v0, site.model.kappa, site.model.sigma] =
            [speed.v0, speed.kappa, speed.sigma].map(rounded);

        let search = Search::new(&site.model, &splits);
        let on_a_path = weighted_mean(&splits, |split| split.n as f64 / 2.0);
        let slope = |diagram: Diagram| diagram.kappa.max(1e-9) / diagram.speed(on_a_path, 0.0);
        let evidence = |block: Block| Evidence {
            splits: Split::all(&block).collect(),
            steepness: slope(SpeedFit::of(&block, &[0, 1]).unwrap_or(speed).diagram())
                / slope(Diagram::of(&site.model)),
        };
        let whole = evidence(Block::sum(blocks));
        let found = search.find(&whole, None);
        let replicates: Vec<Found> = resamples(blocks)
            .map(|drawn| search.find(&evidence(Block::sum(drawn)), Some(found.full)))
            .collect();

        let folds: Vec<(Evidence, Block)> = (0..FOLDS)
            .map(|fold| {
                let part = |is_held: bool| {
                    let is_in =
                        move |index: &usize| (index * FOLDS / blocks.len() == fold) == is_held;
                    Block::sum((0..blocks.len()).filter(is_in).map(|index| &blocks[index]))
                };
                (evidence(part(false)), part(true))
            })
            .collect();
        let mut scores = Vec::from(Variant::ALL.map(|variant| {
            let refits: Vec<_> =
                folds.iter().map(|fold| search.refit(variant, &fold.0, found)).collect();
            let held = refits.iter().zip(folds.iter().map(|fold| &fold.1));
            score(variant.name(), &search.refit(variant, &whole, found), held, &splits)
        }));
        let before = Prediction::solved(&analysis.site.model, &search.sizes);
        scores.push(score(
            "before",
            &before,
            [(&before, &analysis.tally.total)].into_iter(),
            &splits,
        ));

        let observed = |name, value| Estimate { name, value, interval: summary.intervals[name] };
        let of_speed = [("v0", speed.v0), ("kappa", speed.kappa), ("sigma", speed.sigma)];
        let mut estimates = Vec::from(of_speed.map(|(name, value)| observed(name, Some(value))));
        estimates.extend(found.estimates(&replicates));
        estimates.push(observed("n_star", summary.n_star.map(|n| n as f64)));
        Ok(Self {
            basis: format!(
                "{} trajectories and {} decorrelated frames, in {} blocks of time",
                summary.trajectories_kept,
                summary.frames_decorrelated,
                blocks.len()
            ),
            model: found.settings(&site, splits[splits.len() - 1].n)?,
            estimates,
            scores,
            warnings: warnings(analysis),
        })
    }
}

/// The diagram, or why the data bear no fit.
fn fittable(analysis: &Analysis, splits: &[Split]) -> Result<SpeedFit, String> {
    if analysis.site.routes.len() < 2 {
        return Err("the site has fewer than two routes; give one that has, with --site".to_owned());
    }
    let frames = analysis.tally.total.decorrelated_frames();
    if frames < MIN_FRAMES_FOR_FIT {
        return Err(format!(
            "it needs {MIN_FRAMES_FOR_FIT} frames that are 4 s apart, and the refinement leaves \
             {frames}; record for longer, and see what `pedway analyze` drops"
        ));
    }
    let with_nobody = |path: usize| weighted_mean(splits, |s| s.shares[[s.n, 0][path]]);
    if let Some(path) = (0..2).find(|&p| frames * (1.0 - with_nobody(p)) < MIN_FRAMES_ON_A_PATH) {
        let name = &analysis.site.routes[path].name;
        return Err(format!("hardly anyone takes route {name:?}; record larger crowds"));
    }
    SpeedFit::of(&analysis.tally.total, &[0, 1]).filter(|speed| speed.kappa > 1e-6).ok_or_else(
        || {
            "speed does not fall as a path fills, and the model rests on that; record larger crowds"
                .into()
        },
    )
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

fn warnings(analysis: &Analysis) -> Vec<String> {
    let summary = &analysis.summary;
    let is_flat = summary.intervals["kappa"].is_none_or(|[least, _]| least <= 0.0);
    let doubts = [
        (
            analysis.tally.blocks.len() < MIN_BLOCKS,
            "the recording is short, and the intervals are likely too narrow",
        ),
        (is_flat, "κ cannot be told from zero, so λ is barely fixed either"),
        (summary.n_star.is_none(), "no crowd was large enough to reach N*, so λ's tail is a guess"),
    ];
    doubts.into_iter().filter(|doubt| doubt.0).map(|doubt| doubt.1.to_owned()).collect()
}
