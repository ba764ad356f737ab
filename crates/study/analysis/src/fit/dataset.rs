//! The fit to trajectories: each stream's diagram from their speeds, and the rest from their splits.

use pedway_core::Site;

use super::choice::{StreamFit, fit_stream};
use super::observed::Sample;
use super::result::{Estimate, Fit, NEGLIGIBLE};
use super::streams::StreamTally;
use crate::summary::OPPOSED_NOTE;
use crate::{Analysis, AnalysisError};

/// The folds of the cross-validation are consecutive stretches of time, each of which is predicted
/// from the others.
const FOLDS: usize = 5;

/// A stream needs this many decorrelated frames, which is two minutes of steady traffic.
const MIN_FRAMES: usize = 30;

/// With fewer blocks, the bootstrap has too little to go on.
const MIN_BLOCKS: usize = 30;

impl Fit {
    /// Fits every parameter of each stream to a dataset, and chooses its variant. The policy and the
    /// seed stay as the site has them. A route or a stream with too few data is left out, with a
    /// warning. It fails with [`AnalysisError::NoFit`] if that leaves nothing, or if no site could
    /// hold the result.
    pub fn of_dataset(analysis: &Analysis) -> Result<Self, AnalysisError> {
        let Analysis { site, summary, streams, .. } = analysis;
        let (mut fits, mut bases, mut gaps) = (Vec::new(), Vec::new(), Vec::new());
        for tally in streams {
            let about = |text: String| match streams.len() {
                1 => text,
                _ => format!("for {}, {text}", listed(site, &tally.all_routes())),
            };
            match fit_tally(analysis, tally) {
                Ok(mut fit) => {
                    fit.warnings = fit.warnings.into_iter().map(about).collect();
                    fits.push((fit, tally.n_max, names(site, &tally.routes)));
                    bases.push(format!(
                        "{} trajectories and {} decorrelated frames, in {} blocks of time",
                        tally.people,
                        tally.decorrelated_frames,
                        tally.blocks.len()
                    ));
                }
                Err(cause) => gaps.push(about(cause)),
            }
        }
        if fits.is_empty() {
            gaps.extend(streams.is_empty().then(|| {
                "the site has fewer than two routes; give one that has, with --site".to_owned()
            }));
            return Err(AnalysisError::NoFit(gaps.join("; and ")));
        }
        let mut fit = Self::of_streams(site, bases.join("; and to "), fits)?;
        fit.warnings.splice(0..0, analysis.fit_warnings.iter().cloned());
        fit.warnings.extend(gaps.iter().map(|gap| format!("one stream has no model: {gap}")));
        if site.routes.len() == 2 {
            let value = summary.n_star.map(|n| n as f64);
            fit.estimates.push(Estimate::new("n_star", value, summary.intervals["n_star"]));
            fit.warnings
                .extend(value.is_none().then(|| format!("no N*: {}", summary.why_no_n_star)));
            fit.warnings.extend(summary.paths_are_opposed.then(|| OPPOSED_NOTE.to_owned()));
        }
        Ok(fit)
    }
}

/// Fits one stream, or says why its data allow no fit.
fn fit_tally(analysis: &Analysis, tally: &StreamTally) -> Result<StreamFit, String> {
    let (site, frames) = (&analysis.site, tally.decorrelated_frames);
    if frames < MIN_FRAMES {
        return Err(format!(
            "it needs {MIN_FRAMES} frames that are {} s apart, and the refinement leaves {frames}; \
             record for longer, and see what `pedway analyze` drops, or try --refine mild",
            analysis.summary.refine_limits.decorrelation_secs
        ));
    }
    let rare = tally.rare_routes.iter().map(|&(route, people)| {
        format!("hardly anyone takes route {:?} ({people} did)", site.routes[route].name)
    });
    if tally.routes.len() < 2 {
        return Err(format!("{}; record larger crowds", Vec::from_iter(rare).join(", and ")));
    }
    let blocks = tally.blocks.len();
    let sample = Sample::new(tally.routes.len(), tally.blocks.clone(), |it| it * FOLDS / blocks);
    let speeds = sample.total.speeds.fit(&vec![1.0; sample.routes]);
    let speeds = speeds.filter(|speeds| speeds.kappa > NEGLIGIBLE).ok_or(
        "speed does not fall as a path fills, and the model rests on that; record larger crowds",
    )?;

    let streams = site.streams();
    let before = streams.iter().find(|it| it.routes == tally.routes).map(|it| it.model);
    let mut base = before.unwrap_or(&site.model).clone();
    (base.v0, base.kappa, base.sigma) = (speeds.v0, speeds.kappa, speeds.sigma);
    let mut fit = fit_stream(&sample, &names(site, &tally.routes), &base, before);

    fit.warnings.extend(rare.map(|it| it + ", so it has no parameters and no expectation"));
    let kappa = fit.estimates.iter().find(|estimate| estimate.name == "kappa");
    let is_flat = kappa.and_then(|kappa| kappa.interval).is_none_or(|[least, _]| least <= 0.0);
    let doubts = [
        (blocks < MIN_BLOCKS, "the recording is short, so the intervals and scores are rough"),
        (is_flat, "κ cannot be told from zero, so λ is barely fixed either"),
    ];
    fit.warnings.extend(doubts.into_iter().filter(|doubt| doubt.0).map(|doubt| doubt.1.to_owned()));
    Ok(fit)
}

fn names(site: &Site, routes: &[usize]) -> Vec<String> {
    routes.iter().map(|&route| site.routes[route].name.clone()).collect()
}

fn listed(site: &Site, routes: &[usize]) -> String {
    Vec::from_iter(names(site, routes).iter().map(|name| format!("{name:?}"))).join(" or ")
}
