//! How the crowd divides, and how much data says so.

use pedway_chart::{Axis, GREY, INK, Layout, Mark, Panel};

use super::csv::CsvTable;
use super::data::FigureData;
use super::figure::{Figure, FigureResult};
use super::style::PATH_COLOURS;
use crate::estimate::MIN_FRAMES_AT_N;

pub(super) fn means(data: &FigureData) -> FigureResult {
    let splits = data.splits()?;
    let mut csv = CsvTable::new("n,frames,n_a_mean,n_b_mean,standard_error,n_b,p_n_b");
    let (mut cells, mut means) = (Vec::new(), [Vec::new(), Vec::new()]);
    for split in &splits {
        let (n, on_b) = (split.n as f64, split.mean_n_b);
        means[0].push([n, n - on_b]);
        means[1].push([n, on_b]);
        for (n_b, &share) in split.shares.iter().enumerate().filter(|(_, share)| **share > 0.0) {
            csv.row(&[
                &split.n,
                &split.frames,
                &(n - on_b),
                &on_b,
                &split.standard_error(),
                &n_b,
                &share,
            ]);
            cells.push(([[n - 0.5, n_b as f64 - 0.5], [n + 0.5, n_b as f64 + 0.5]], share));
        }
    }
    let n_max = splits[splits.len() - 1].n;
    let x = Axis::counts(data.n_label(), n_max);
    let mut panel = Panel::new("", x, Axis::counts("people on the path", n_max));
    panel.add(Mark::Heat(cells, [0.01, 1.0]), PATH_COLOURS[1], "P(N_B | N)");
    data.mark_n_star(&mut panel);
    for (path, points) in means.into_iter().enumerate() {
        panel.add(
            Mark::Dots(points),
            PATH_COLOURS[path],
            format!("mean, {}", data.path_label(path)),
        );
    }
    let opening = match data.analysis.summary.n_star {
        Some(n_star) => format!("Path B first holds one person on average at N* = {n_star}."),
        None => format!("There is no N*: {}.", data.analysis.summary.why_no_n_star),
    };
    let caption = format!(
        "From frames at least {}, for each N that has {MIN_FRAMES_AT_N} of them. {opening}",
        data.apart()
    );
    Ok(Figure::new(Layout::Half, [panel], csv, caption))
}

pub(super) fn frames(data: &FigureData) -> FigureResult {
    data.need_anyone_on_a_path()?;
    let (total, summary) = (&data.analysis.tally.total, &data.analysis.summary);
    let mut csv = CsvTable::new("n,density_per_m2,frames,frames_decorrelated");
    let (mut all, mut decorrelated) = (Vec::new(), Vec::new());
    for (n, at_n) in total.at_count.iter().enumerate().skip(1) {
        let frames = at_n.on_path[0].count;
        let apart = total.splits.get(&n).map_or(0.0, |counts| counts.iter().sum());
        csv.row(&[&n, &summary.reference_area_m2.map(|m2| n as f64 / m2), &frames, &apart]);
        all.extend((frames > 0.0).then_some([n as f64, frames]));
        decorrelated.extend((apart > 0.0).then_some([n as f64, apart]));
    }
    let y = Axis::logarithmic("frames", all.iter().chain(&decorrelated).map(|point| point[1]));
    let mut panel = Panel::new("", Axis::counts(data.n_label(), summary.n_max), y);
    panel.add(Mark::Dots(all), GREY, "all frames, for speeds");
    panel.add(Mark::Triangles(decorrelated), INK, format!("frames {}, for counts", data.apart()));
    let caption = "Consecutive frames hold the same people, so the triangles show how much \
                   independent evidence there is at each N.";
    Ok(Figure::new(Layout::Half, [panel], csv, caption.to_owned()))
}
