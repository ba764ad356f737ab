//! The velocity diagrams.

use pedway_chart::{Axis, INK, Layout, Mark, Panel, Point};
use pedway_model::Diagram;

use super::csv::CsvTable;
use super::data::FigureData;
use super::figure::{Figure, FigureResult, whisker};
use super::style::{LOCAL_LABEL, PATH_COLOURS, SPEED_LABEL};
use crate::moments::Moments;
use crate::tally::{AtCount, Histogram};

impl FigureData<'_> {
    /// Each count at which `speeds` holds any, with their mean.
    fn speeds(&self, speeds: impl Fn(&AtCount) -> Moments) -> Vec<(usize, Moments, f64)> {
        let at_count = self.analysis.tally.total.at_count.iter().map(speeds).enumerate();
        at_count.filter_map(|(n, speeds)| Some((n, speeds, speeds.mean()?))).collect()
    }

    fn largest_local_count(&self) -> usize {
        let last = |path: usize| self.speeds(|at| at.local[path]).last().map_or(0, |last| last.0);
        last(0).max(last(1))
    }
}

pub(super) fn local(data: &FigureData) -> FigureResult {
    data.need_anyone_on_a_path()?;
    let (summary, fitted) = (&data.analysis.summary, data.diagram());
    let n_max = data.largest_local_count();
    let fastest = summary.v0.zip(summary.sigma).map_or(2.0, |(v0, sigma)| v0 + 4.0 * sigma + 0.1);
    let mut csv = CsvTable::new("path,n_path,rows,speed_mean,speed_sd,speed_fit");
    let mut panels = Vec::new();
    for (path, name) in data.paths() {
        let (mut cells, mut means) = (Vec::new(), Vec::new());
        for (n, speeds, mean) in data.speeds(|at| at.local[path]) {
            let on_line = fitted.as_ref().ok().map(|diagram| diagram.speed(n as f64, 0.0));
            csv.row(&[&name, &n, &speeds.count, &mean, &speeds.deviation(), &on_line]);
            means.push([n as f64, mean]);
            cells.extend(data.analysis.tally.speeds[n][path].densities().map(
                |[speed, density]| {
                    let corner = |side: f64| [n as f64 + side, speed + side * Histogram::WIDTH];
                    ([corner(-0.5), corner(0.5)], density * Histogram::WIDTH)
                },
            ));
        }
        let (x, y) = (Axis::counts(LOCAL_LABEL, n_max), Axis::between(SPEED_LABEL, [0.0, fastest]));
        let (label, colour) = (data.path_label(path), PATH_COLOURS[path]);
        let mut panel = Panel::new(&label, x, y);
        panel.add(Mark::Heat(cells, [0.005, 0.5]), colour, &label);
        if let Ok(diagram) = fitted {
            panel.add(Mark::Dashes(diagram_points(diagram, n_max)), INK, "v_0 − κ N_J");
        }
        panel.add(Mark::Dots(means), INK, "mean");
        panels.push(panel);
    }
    let fit = match (fitted, summary.r_squared) {
        (Err(note), _) => note,
        (Ok(Diagram { v0, kappa }), r_squared) => {
            let quality = r_squared.map(|value| format!(" (R² = {value:.2})")).unwrap_or_default();
            format!("The line has v_0 = {v0:.3} m/s and κ = {kappa:.4} m/s a person{quality}.")
        }
    };
    let caption = format!(
        "Speed against the number of people on one's own path, from all frames. Shading is the \
         share of speeds in each step of 0.05 m/s. {fit}"
    );
    Ok(Figure::new(Layout::SideBySide, panels, csv, caption))
}

/// The diagram from no one to `n_max` people.
pub(super) fn diagram_points(diagram: Diagram, n_max: usize) -> Vec<Point> {
    (0..=n_max).map(|n| [n as f64, diagram.speed(n as f64, 0.0)]).collect()
}

pub(super) fn global(data: &FigureData) -> FigureResult {
    data.need_anyone_on_a_path()?;
    let (total, fitted) = (&data.analysis.tally.total, data.diagram().ok());
    let mut csv = CsvTable::new("path,n,rows,speed_mean,speed_from_local_fit");
    let by_path = [0, 1].map(|path| data.speeds(|at| at.global[path]));
    let y = Axis::around(SPEED_LABEL, by_path.iter().flatten().map(|speeds| speeds.2));
    let mut panel = Panel::new("", Axis::counts(data.n_label(), data.analysis.summary.n_max), y);
    data.mark_n_star(&mut panel);
    for (path, name) in data.paths() {
        let (mut means, mut derived) = (Vec::new(), Vec::new());
        for &(n, speeds, mean) in &by_path[path] {
            let on_own_path = total.at_count[n].on_path[path].self_weighted_mean();
            let from_local =
                fitted.zip(on_own_path).map(|(diagram, count)| diagram.speed(count, 0.0));
            csv.row(&[&name, &n, &speeds.count, &mean, &from_local]);
            means.push([n as f64, mean]);
            derived.extend(from_local.map(|speed| [n as f64, speed]));
        }
        panel.add(Mark::Dashes(derived), PATH_COLOURS[path], "");
        panel.add(Mark::Dots(means), PATH_COLOURS[path], data.path_label(path));
    }
    let mut caption = "Mean speed on each path against the whole crowd.".to_owned();
    if fitted.is_some() {
        panel.add(Mark::Dashes(Vec::new()), INK, "local fit");
        caption += " The dashed curves follow from the local fit and the observed split.";
    }
    Ok(Figure::new(Layout::Half, [panel], csv, caption))
}

pub(super) fn spread(data: &FigureData) -> FigureResult {
    data.diagram()?;
    let sigma = data.analysis.summary.sigma.unwrap_or_default();
    let (parts, n_max) = (data.analysis.tally.parts(), data.largest_local_count());
    let mut csv = CsvTable::new("path,n_path,speed_sd,speed_sd_least,speed_sd_greatest");
    let y = Axis::from_zero("standard deviation of speed (m/s)", [2.0 * sigma]);
    let mut panel = Panel::new("", Axis::counts(LOCAL_LABEL, n_max), y);
    for (path, name) in data.paths() {
        let (mut dots, mut whiskers) = (Vec::new(), Vec::new());
        for (n, speeds, _) in data.speeds(|at| at.local[path]) {
            let Some(deviation) = speeds.deviation() else { continue };
            let x = n as f64 + [-0.17, 0.17][path];
            let span = whisker(x, parts.iter().map(|p| p.at_count.get(n)?.local[path].deviation()));
            csv.row(&[&name, &n, &deviation, &span.map(|s| s[1]), &span.map(|s| s[2])]);
            dots.push([x, deviation]);
            whiskers.extend(span);
        }
        panel.add(Mark::Whiskers(whiskers), PATH_COLOURS[path], "");
        panel.add(Mark::Dots(dots), PATH_COLOURS[path], data.path_label(path));
    }
    panel.add(
        Mark::line([[0.0, sigma], [n_max as f64 + 0.5, sigma]]),
        INK,
        format!("σ = {sigma:.3} m/s"),
    );
    let caption = "The model takes σ to be the same at every count. Bars run from the least to the \
                   greatest value in ten consecutive parts of the data.";
    Ok(Figure::new(Layout::Half, [panel], csv, caption.to_owned()))
}
