//! The model's variants beside the data.

use pedway_core::site::{ModelSettings, ModelVariant};
use pedway_model::{Model, mean};

use super::csv::CsvTable;
use super::data::FigureData;
use super::figure::{Figure, FigureResult};
use super::style::{BLUE, GREEN, ORANGE, PURPLE};
use crate::estimate::Split;
use pedway_chart::{Axis, Colour, GREY, INK, Layout, Mark, Panel, Point};

const STYLES: [(ModelVariant, Colour, &str); 4] = [
    (ModelVariant::Deterministic, PURPLE, "deterministic"),
    (ModelVariant::Velocity, ORANGE, "velocity: speeds vary"),
    (ModelVariant::Full, GREEN, "full: speeds and λ vary"),
    (ModelVariant::Herding, BLUE, "herding"),
];

/// P(N_B | `n`) under each variant.
fn predicted(settings: &ModelSettings, n: usize) -> [Vec<f64>; 4] {
    STYLES.map(|(variant, ..)| Model::of_variant(settings, variant).distribution(n))
}

/// The variants to draw. Herding has its own parameters, which suit only a site that uses it or
/// keeps Glow's.
fn shown(settings: &ModelSettings) -> impl Iterator<Item = (Colour, &'static str)> {
    let has_herding = settings.model_variant() == ModelVariant::Herding || settings.is_published();
    STYLES.into_iter().take(3 + usize::from(has_herding)).map(|(_, colour, label)| (colour, label))
}

pub(super) fn means(data: &FigureData) -> FigureResult {
    let (splits, settings) = (data.splits()?, &data.analysis.site.model);
    let mut csv = CsvTable::new(
        "n,frames,n_a_observed,n_a_deterministic,n_a_velocity,n_a_full,p_b_empty_observed,\
         p_b_empty_deterministic,p_b_empty_velocity,p_b_empty_full,n_a_herding,p_b_empty_herding",
    );
    // For each N: what was observed and then each variant, as mean N_A and P(N_B = 0).
    let mut rows: Vec<[[f64; 2]; 5]> = Vec::new();
    for Split { n, frames, shares, .. } in &splits {
        let [first, second, third, fourth] = predicted(settings, *n);
        let row = [shares, &first, &second, &third, &fourth]
            .map(|of_n_b| [*n as f64 - mean(of_n_b), of_n_b[0]]);
        let [a, b, c, d, e] = &row;
        csv.row(&[n, frames, &a[0], &b[0], &c[0], &d[0], &a[1], &b[1], &c[1], &d[1], &e[0], &e[1]]);
        rows.push(row);
    }
    let series = |column: usize, quantity: usize| {
        splits.iter().zip(&rows).map(move |(split, row)| [split.n as f64, row[column][quantity]])
    };

    let n_max = splits[splits.len() - 1].n;
    let on_a = Axis::from_zero("mean N_A (people)", rows.iter().flatten().map(|values| values[0]));
    let mut panels =
        [("People on path A", on_a), ("Path B empty", Axis::from_zero("P(N_B = 0 | N)", [1.0]))]
            .map(|(title, y)| Panel::new(title, Axis::counts(data.n_label(), n_max), y));
    for (quantity, panel) in panels.iter_mut().enumerate() {
        for ((colour, label), column) in shown(settings).zip(1..) {
            panel.add(Mark::line(series(column, quantity)), colour, label);
        }
        let error = |split: &Split| match (quantity, split.shares[0]) {
            (0, _) => split.standard_error(),
            (_, p) => (p * (1.0 - p) / split.frames).sqrt(),
        };
        let spans =
            series(0, quantity).zip(&splits).map(|([n, y], s)| [n, y - error(s), y + error(s)]);
        panel.add(Mark::Whiskers(spans.collect()), INK, "");
        panel.add(Mark::Dots(series(0, quantity).collect()), INK, "observed");
        if n_max > settings.fitted_up_to_n {
            panel.add(
                Mark::VerticalLine(settings.fitted_up_to_n as f64 + 0.5),
                GREY,
                "extrapolated beyond",
            );
        }
    }
    let [deterministic, velocity, full] = [1, 2, 3].map(|column| {
        let squares = rows
            .iter()
            .zip(&splits)
            .map(|(row, s)| s.frames * (row[column][0] - row[0][0]).powi(2));
        (squares.sum::<f64>() / splits.iter().map(|split| split.frames).sum::<f64>()).sqrt()
    });
    let caption = format!(
        "The model with the site's parameters; bars are one standard error. The RMS error of mean \
         N_A over frames is {deterministic:.2} people (deterministic), {velocity:.2} (velocity) and \
         {full:.2} (full). Only a λ that varies can leave path B empty in a large crowd."
    );
    Ok(Figure::new(Layout::SideBySide, panels, csv, caption))
}

pub(super) fn distributions(data: &FigureData) -> FigureResult {
    let chosen = data.chosen(&data.splits()?, [5, 10, 15]);
    if chosen.is_empty() {
        return Err("Too little data at the crowd sizes that were asked for.".to_owned());
    }
    let mut csv = CsvTable::new("n,n_b,p_observed,p_deterministic,p_velocity,p_full,p_herding");
    let mut panels = Vec::new();
    for Split { n, frames, shares, .. } in &chosen {
        let variants = predicted(&data.analysis.site.model, *n);
        for (n_b, share) in shares.iter().enumerate() {
            let [a, b, c, d] = variants.each_ref().map(|shares| shares[n_b]);
            csv.row(&[n, &n_b, share, &a, &b, &c, &d]);
        }

        let (x, y) = (Axis::counts("N_B (people)", *n), Axis::from_zero("P(N_B | N)", [1.0]));
        let mut panel = Panel::new(format!("N = {n}, {frames} frames"), x, y);
        let bars = points(shares).map(|[n_b, share]| [[n_b - 0.42, 0.0], [n_b + 0.42, share]]);
        panel.add(Mark::Boxes(bars.collect()), INK, "observed");
        for (shares, (colour, label)) in variants.iter().zip(shown(&data.analysis.site.model)) {
            panel.add(Mark::line(points(shares)), colour, label);
            panel.add(
                Mark::Dots(points(shares).filter(|point| point[1] > 0.005).collect()),
                colour,
                "",
            );
        }
        panels.push(panel);
    }
    let caption = "The variants agree on the mean far better than on the spread. A second peak at \
                   N_B = 0 is the mark of herding.";
    Ok(Figure::new(Layout::SideBySide, panels, csv, caption.to_owned()))
}

fn points(shares: &[f64]) -> impl Iterator<Item = Point> {
    shares.iter().enumerate().map(|(n_b, &share)| [n_b as f64, share])
}
