//! The crowd in time and on the floor.

use pedway_chart::{Axis, GREY, INK, Layout, Mark, Panel, Point};

use super::csv::CsvTable;
use super::data::FigureData;
use super::figure::{Figure, FigureResult};
use super::style::{GREEN, ORANGE, PATH_COLOURS, PURPLE};
use crate::floor::FloorGrid;
use crate::streamlines::{reference_outline, streamlines};
use crate::timeline::{Bin, Timeline};

pub(super) fn over_time(data: &FigureData) -> FigureResult {
    let timelines = &data.analysis.timelines;
    let whole = timelines.first().ok_or("Too little data: there are fewer than two frames.")?;
    let mut csv = CsvTable::new("view,time,n_mean,n_max,left_out");
    let mut panels = Vec::new();
    let views = [("whole", "Whole dataset"), ("busiest", "A quarter of an hour at the peak")];
    for (timeline, (view, title)) in timelines.iter().zip(views) {
        for (bin, index) in timeline.bins.iter().zip(0..) {
            let time = timeline.start.plus_secs(f64::from(index) * timeline.bin_secs);
            csv.row(&[&view, &time, &bin.mean_n, &bin.max_n, &usize::from(bin.is_left_out)]);
        }
        panels.push(timeline_panel(timeline, title));
    }
    let caption = format!(
        "Everyone who was tracked, before the refinement. The whole dataset is drawn in steps of \
         {:.1$} s.",
        whole.bin_secs,
        if whole.bin_secs < 10.0 { 2 } else { 0 }
    );
    Ok(Figure::new(Layout::Stacked, panels, csv, caption))
}

fn timeline_panel(timeline: &Timeline, title: &str) -> Panel {
    let bins = || timeline.bins.iter().zip((0..).map(|index| f64::from(index) * timeline.bin_secs));
    let peaks = |is_left_out: bool| -> Vec<[Point; 2]> {
        let is_shown = |(bin, _): &(&Bin, f64)| bin.is_left_out == is_left_out && bin.max_n > 0;
        let peak = |(bin, x): (&Bin, f64)| [[x, 0.0], [x + timeline.bin_secs, bin.max_n as f64]];
        bins().filter(is_shown).map(peak).collect()
    };
    let highest = timeline.bins.iter().map(|bin| bin.max_n).max().unwrap_or(0);
    let x = Axis::time(timeline.start, timeline.secs(), &pedway_core::LocalTime::default());
    let mut panel = Panel::new(title, x, Axis::counts("N (people)", highest));
    panel.add(Mark::Boxes(peaks(false)), GREY, "greatest in each step");
    if timeline.bins.iter().any(|bin| bin.is_left_out) {
        panel.add(Mark::Boxes(peaks(true)), ORANGE, "left out: by time, or a camera down");
    }
    let means = bins().map(|(bin, x)| [x + timeline.bin_secs / 2.0, bin.mean_n]);
    panel.add(Mark::line(means), INK, "mean");
    panel
}

pub(super) fn positions(data: &FigureData) -> FigureResult {
    data.need_anyone()?;
    let summary = &data.analysis.summary;
    let floor = data.analysis.floor.as_ref().ok_or("Nobody is kept.")?;
    let mut csv = CsvTable::new("kind,x,y,share,vx,vy,in_reference_area");
    for (place, cell) in floor.visited() {
        let [x, y] = floor.point_m(place.map(|index| index as f64 + 0.5));
        let ([vx, vy], share) = (cell.velocity_m_per_s.map(|v| v.mean()), cell.rows / floor.rows);
        csv.row(&[&"cell", &x, &y, &share, &vx, &vy, &usize::from(cell.is_in_reference)]);
    }

    let mut panels = vec![heat_panel(floor, "Mean velocity")];
    panels[0].add(Mark::Arrows(streamlines(floor)), INK, "streamline");
    let mut caption =
        format!("Positions of those who are kept, in cells of {:.1} m.", floor.cell_m);
    if let Some((area_m2, density)) = summary.reference_area_m2.zip(summary.max_density_per_m2) {
        let mut panel = heat_panel(floor, "Reference area");
        panel.add(Mark::Lines(reference_outline(floor)), PURPLE, "99% of positions");
        panels.push(panel);
        caption += &format!(
            " The busiest cells, which hold 99% of them, cover {area_m2:.1} m²; on that area the \
             largest crowd, {}, is {density:.2} people/m².",
            summary.n_max
        );
    } else {
        caption += " They are too few to outline a reference area.";
    }
    if let Some(lambda_g) = summary.lambda_g {
        let mut panel = heat_panel(floor, "Typical trajectories");
        for (path, kind) in ["typical_a", "typical_b"].into_iter().enumerate() {
            let (nodes, none) = (&floor.typical_m[path], None::<f64>);
            nodes.iter().for_each(|[x, y]| csv.row(&[&kind, x, y, &none, &none, &none, &none]));
            panel.add(Mark::line(nodes.clone()), PATH_COLOURS[path], "");
            panel.add(Mark::Dots(nodes.clone()), PATH_COLOURS[path], data.path_label(path));
        }
        panels.push(panel);
        let [on_a, on_b] = [0, 1].map(|path| floor.typical_length_m(path));
        caption += &format!(
            " The mean trajectory is {on_a:.2} m long on A and {on_b:.2} m on B, so λ_g = {lambda_g:.2}."
        );
    } else {
        caption += " λ_g needs more walkers on each of two paths.";
    }
    Ok(Figure::new(Layout::Maps, panels, csv, caption))
}

fn heat_panel(floor: &FloorGrid, title: &str) -> Panel {
    let cells: Vec<([Point; 2], f64)> = floor
        .visited()
        .map(|(place, cell)| {
            let corner = |step: f64| floor.point_m(place.map(|index| index as f64 + step));
            ([corner(0.0), corner(1.0)], cell.rows / floor.rows)
        })
        .collect();
    let busiest = cells.iter().map(|cell| cell.1).fold(0.0, f64::max);
    let faintest = (0.5 / floor.rows).max(busiest / 1000.0);

    // A floor that is one line of cells still gets room for its labels.
    let least_cells = floor.size[0].max(floor.size[1]) as f64 / 3.0;
    let room = floor.size.map(|cells| ((least_cells - cells as f64) / 2.0).max(1.0));
    let low = floor.point_m(room.map(|cells| -cells));
    let high = floor.point_m([0, 1].map(|axis| floor.size[axis] as f64 + room[axis]));
    let [x, y] =
        [(0, "x (m)"), (1, "y (m)")].map(|(i, label)| Axis::between(label, [low[i], high[i]]));
    let mut panel = Panel::new(title, x, y);
    panel.add(Mark::Heat(cells, [faintest, busiest]), GREEN, "positions in a cell");
    panel
}
