//! λ_p, the length ratio that the speeds on the two paths imply.

use pedway_chart::{Axis, GREY, INK, Layout, Mark, Panel, Point};
use pedway_model::LambdaDistribution;

use super::csv::CsvTable;
use super::data::FigureData;
use super::figure::{Figure, FigureResult};
use super::style::{BLUE, GREEN, ORANGE, PURPLE};
use crate::estimate::MIN_FRAMES_FOR_FIT;
use crate::summary::LambdaSummary;
use crate::tally::Histogram;

pub(super) fn distribution(data: &FigureData) -> FigureResult {
    data.need_a_choice()?;
    let (splits, tally) = (data.splits()?, &data.analysis.tally);
    let LambdaSummary { mu, sigma, beta } = data.analysis.summary.lambda_p.ok_or(format!(
        "Too little data: λ_p needs {MIN_FRAMES_FOR_FIT} frames {} with people on both paths.",
        data.apart()
    ))?;
    let overall: Vec<Point> = tally.lambda.densities().collect();
    let (fit, half) = (LambdaDistribution { mu, sigma, beta }, Histogram::WIDTH / 2.0);
    let density = |x: f64| (fit.cdf(x + half) - fit.cdf(x - half)).max(0.0) / Histogram::WIDTH;
    let fitted: Vec<Point> = overall.iter().map(|&[x, _]| [x, density(x)]).collect();
    let by_n: Vec<(String, Vec<Point>)> = (data.chosen(&splits, [5, 10, 20]).iter())
        .filter_map(|split| Some((split.n, tally.lambda_by_n.get(split.n)?)))
        .filter(|(_, histogram)| histogram.total() > 0.0)
        .map(|(n, histogram)| (format!("N = {n}"), coarse(histogram)))
        .collect();

    let mut csv = CsvTable::new("series,lambda_p,density");
    let named = by_n.iter().map(|(name, points)| (name.as_str(), points));
    for (name, points) in [("all", &overall), ("fit", &fitted)].into_iter().chain(named) {
        points.iter().for_each(|[x, density]| csv.row(&[&name, x, density]));
    }

    let x = Axis::between("λ_p = (v_B / v_A)²", [0.0, 4.0]);
    let curves = by_n.iter().flat_map(|series| &series.1).chain(&overall).chain(&fitted);
    let y = Axis::from_zero("probability density", curves.map(|point| point[1]));
    let mut whole = Panel::new("All frames", x.clone(), y.clone());
    let bars = overall.iter().map(|&[x, density]| [[x - half, 0.0], [x + half, density]]);
    whole.add(Mark::Boxes(bars.collect()), GREY, "observed");
    whole.add(Mark::Dashes(fitted.clone()), INK, "normal plus exponential");
    let mut sized = Panel::new("By crowd size", x, y);
    let colours = [ORANGE, GREEN, PURPLE, BLUE];
    for ((name, points), colour) in by_n.into_iter().zip(colours.into_iter().cycle()) {
        sized.add(Mark::line(points), colour, name);
    }
    sized.add(Mark::Dashes(fitted), INK, "");
    let caption = format!(
        "A crowd that minimises its summed travel time would show λ_p equal to the ratio of the \
         lengths it perceives. From frames with people on both paths, the fit has μ = {mu:.2}, \
         σ = {sigma:.2} and β = {beta:.2}. It also holds the chance differences of speed, so it tends to be \
         wider than the λ that the model needs."
    );
    Ok(Figure::new(Layout::SideBySide, [whole, sized], csv, caption))
}

/// Merges the bins in threes, as one N has too few frames for the finest.
fn coarse(histogram: &Histogram) -> Vec<Point> {
    let fine: Vec<Point> = histogram.densities().collect();
    let mean = |bins: &[Point]| [0, 1].map(|i| bins.iter().map(|bin| bin[i]).sum::<f64>() / 3.0);
    fine.chunks_exact(3).map(mean).collect()
}
