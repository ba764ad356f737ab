//! The sum against the min-max policy. Both figures are simulations with the site's diagram.

use pedway_chart::{Axis, GREY, INK, Layout, Mark, Panel, Point};
use pedway_core::site::{Policy, Variant};
use pedway_model::{Diagram, LambdaDistribution, Model};

use super::csv::CsvTable;
use super::data::FigureData;
use super::figure::{Figure, FigureResult};
use super::speed::diagram_points;
use super::style::{GREEN, LOCAL_LABEL, PATH_COLOURS, PURPLE, SPEED_LABEL};
use crate::moments::Moments;

/// N* is looked for up to this size.
const N_STAR_REACH: usize = 60;

/// The paper's self-consistency check: its spread of speeds, and its λ for each policy.
const CHECK_SIGMA: f64 = 0.1;
const CHECK_LAMBDAS: [f64; 2] = [1.3, 1.7];
const CHECK_N_MAX: usize = 36;
const CHECK_DRAWS: usize = 300;

const TITLES: [&str; 2] = ["Least sum of times", "Least longest time (min-max)"];

fn model(data: &FigureData, policy: Policy, sigma: f64, lambda: f64) -> Model {
    let mut model = Model::variant(&data.analysis.site.model, Variant::Velocity);
    (model.policy, model.sigma, model.lambda) = (policy, sigma, LambdaDistribution::fixed(lambda));
    model
}

pub(super) fn threshold(data: &FigureData) -> FigureResult {
    data.need_two_paths()?;
    let mut csv = CsvTable::new("policy,sigma,lambda_g,n_star");
    let sigmas = [0.0, data.analysis.site.model.sigma];
    let curves: [[Vec<Point>; 2]; 2] = sigmas.map(|sigma| {
        Policy::ALL.map(|policy| {
            let at = |lambda_g: f64| {
                let lambda = if policy == Policy::Sum { lambda_g } else { lambda_g.sqrt() };
                let n_star = model(data, policy, sigma, lambda).n_star(N_STAR_REACH);
                csv.row(&[&policy.name(), &sigma, &lambda_g, &n_star]);
                Some([lambda_g, n_star? as f64])
            };
            (10..=20).map(|tenths| f64::from(tenths) / 10.0).filter_map(at).collect()
        })
    });
    let observed = data.analysis.summary.n_star.map(|n| n as f64);
    let highest =
        curves.iter().flatten().flatten().map(|p| p[1]).chain(observed).fold(1.0, f64::max);
    let mut panels = Vec::new();
    for ([sum, min_max], sigma) in curves.into_iter().zip(sigmas) {
        let (x, y) =
            (Axis::around("λ_g", [1.0, 2.0]), Axis::counts("N* (people)", highest as usize));
        let mut panel = Panel::new(format!("σ = {sigma} m/s"), x, y);
        if let Some(n_star) = observed {
            panel.add(Mark::Dashes(vec![[0.0, n_star], [3.0, n_star]]), GREY, "observed N*");
        }
        panel.add(Mark::line(sum.clone()), GREEN, "");
        panel.add(Mark::line(min_max.clone()), PURPLE, "");
        panel.add(Mark::Dots(sum), GREEN, TITLES[0].to_lowercase());
        panel.add(Mark::Triangles(min_max), PURPLE, TITLES[1].to_lowercase());
        panels.push(panel);
    }
    let caption = "Simulated with the site's parameters. Min-max is run at the square root of λ_g, \
                   which makes the two policies agree when everyone walks alike. Once speeds differ, \
                   min-max opens path B far earlier.";
    Ok(Figure::new(Layout::SideBySide, panels, csv, caption.to_owned()))
}

pub(super) fn velocity(data: &FigureData) -> FigureResult {
    data.need_two_paths()?;
    let diagram = Diagram::of(&data.analysis.site.model);
    let mut csv = CsvTable::new("policy,lambda_g,path,n_path,speed_mean");
    let line = diagram_points(diagram, CHECK_N_MAX * 2 / 3);
    let ends = [diagram.v0 + 2.0 * CHECK_SIGMA, line[line.len() - 1][1] - CHECK_SIGMA];
    let mut panels = Vec::new();
    for ((policy, lambda), title) in Policy::ALL.into_iter().zip(CHECK_LAMBDAS).zip(TITLES) {
        let diagrams = simulated_diagrams(&model(data, policy, CHECK_SIGMA, lambda));
        let (x, y) = (Axis::counts(LOCAL_LABEL, line.len() - 1), Axis::around(SPEED_LABEL, ends));
        let mut panel = Panel::new(format!("{title}, λ_g = {lambda}"), x, y);
        panel.add(Mark::Dashes(line.clone()), INK, "the diagram that they walk by");
        for (path, name) in data.paths() {
            let means = diagrams[path].clone();
            means
                .iter()
                .for_each(|[n, speed]| csv.row(&[&policy.name(), &lambda, &name, n, speed]));
            panel.add(Mark::Dots(means), PATH_COLOURS[path], data.path_label(path));
        }
        panels.push(panel);
    }
    let caption = format!(
        "Simulated crowds of up to {CHECK_N_MAX} with σ = {CHECK_SIGMA} m/s. Min-max sends the \
         fastest walkers to path B, which lifts B's diagram above A's. Compare the observed local \
         diagrams."
    );
    Ok(Figure::new(Layout::SideBySide, panels, csv, caption))
}

/// For each path, the mean speed at each count on it. Counts that the largest crowds reach are left
/// off, since still larger ones would add to them.
fn simulated_diagrams(model: &Model) -> [Vec<Point>; 2] {
    let mut speeds = [[Moments::default(); CHECK_N_MAX + 1]; 2];
    let mut complete_below = [CHECK_N_MAX; 2];
    for n in 1..=CHECK_N_MAX {
        model.simulate(n, CHECK_DRAWS, |paths| {
            for (path, on_path) in paths.into_iter().enumerate() {
                on_path.iter().for_each(|&speed| speeds[path][on_path.len()].add(speed));
                if n == CHECK_N_MAX {
                    complete_below[path] = complete_below[path].min(on_path.len());
                }
            }
        });
    }
    [0, 1].map(|path| {
        let mean = |n: usize| Some([n as f64, speeds[path][n].mean()?]);
        (1..complete_below[path]).filter_map(mean).collect()
    })
}
