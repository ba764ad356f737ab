//! The picture of a fit: each route's mean and its chance of being empty, seen and predicted.

use pedway_chart::{Axis, Chart, Colour, GREY, INK, Layout, Mark, Panel, Point};
use pedway_core::site::ModelVariant;
use pedway_model::mean;

use super::candidate::Errors;
use super::observed::Sample;
use crate::figures::GREEN;

/// What one stream's panels show.
#[derive(Clone, Debug)]
pub(super) struct Comparison {
    variant: ModelVariant,
    quantities: Vec<Quantity>,
}

/// One value against the crowd's size.
#[derive(Clone, Debug)]
struct Quantity {
    title: String,
    unit: &'static str,
    observed: Vec<Point>,
    fitted: Vec<Point>,
    before: Vec<Point>,
}

impl Comparison {
    pub(super) fn new(
        sample: &Sample,
        names: &[String],
        variant: ModelVariant,
        fitted: &Errors,
        before: Option<&Errors>,
    ) -> Self {
        let mut quantities = Vec::new();
        for route in sample.scored_routes() {
            let predicted = |errors: Option<&Errors>, value: fn(&[f64]) -> f64| {
                let sizes = errors.iter().flat_map(|it| &it.fitted);
                sizes.map(|(&n, chances)| [n as f64, value(&chances[route])]).collect()
            };
            let sizes = || sample.total.sizes.iter().map(|(&n, seen)| (n as f64, seen));
            quantities.push(Quantity {
                title: format!("People on route {}", names[route]),
                unit: "mean (people)",
                observed: sizes().map(|(n, seen)| [n, seen.mean(route)]).collect(),
                fitted: predicted(Some(fitted), mean),
                before: predicted(before, mean),
            });
            quantities.push(Quantity {
                title: format!("Route {} empty", names[route]),
                unit: "share of frames",
                observed: sizes()
                    .filter_map(|(n, seen)| Some([n, seen.shares(route)?[0]]))
                    .collect(),
                fitted: predicted(Some(fitted), |chances| chances[0]),
                before: predicted(before, |chances| chances[0]),
            });
        }
        Self { variant, quantities }
    }

    fn panels(&self) -> impl Iterator<Item = Panel> {
        self.quantities.iter().map(|Quantity { title, unit, observed, fitted, before }| {
            let n_max = fitted.last().map_or(1, |point| point[0] as usize);
            let y = Axis::from_zero(
                unit,
                [observed, fitted, before].into_iter().flatten().map(|it| it[1]),
            );
            let mut panel = Panel::new(title, Axis::counts("N (people who choose)", n_max), y);
            let mut add =
                |points: &[Point], mark: fn(Vec<Point>) -> Mark, colour: Colour, label: &str| {
                    if !points.is_empty() {
                        panel.add(mark(points.to_vec()), colour, label);
                    }
                };
            add(before, Mark::Dashes, GREY, "before the fit");
            add(fitted, Mark::line, GREEN, &format!("{}, fitted", self.variant.name()));
            add(observed, Mark::Dots, INK, "observed");
            panel
        })
    }
}

pub(super) fn svg(streams: &[Comparison]) -> String {
    let panels: Vec<Panel> = streams.iter().flat_map(Comparison::panels).collect();
    let layout = if panels.len() > 2 { Layout::Tiles } else { Layout::SideBySide };
    Chart { layout, panels }.svg("The fitted model against the data")
}
