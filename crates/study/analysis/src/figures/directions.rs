//! The velocity diagram of each direction, with everyone counted.

use pedway_chart::{Axis, GREY, Layout, Mark, Panel};

use super::csv::CsvTable;
use super::data::FigureData;
use super::figure::{Figure, FigureResult};
use super::style::{GREEN, PURPLE, SPEED_LABEL};

pub(super) fn speeds(data: &FigureData) -> FigureResult {
    data.need_anyone()?;
    let tally = &data.analysis.tally;
    let mut csv = CsvTable::new("direction,n_in_view,rows,speed_mean,speed_sd,speed_fit");
    let means = tally.in_view.iter().flatten().filter_map(|speeds| speeds.mean());
    let x = Axis::counts("people in view, on any path or none", tally.most_in_view());
    let mut panel = Panel::new("", x, Axis::from_zero(SPEED_LABEL, means));
    for way in data.analysis.summary.directions_seen() {
        let (mut means, mut line) = (Vec::new(), Vec::new());
        for (n, speeds) in tally.speeds_going(way.direction) {
            let on_line = way.speed.map(|fit| fit.diagram().speed(n, 0.0));
            let name = way.direction.name();
            csv.row(&[&name, &n, &speeds.count, &speeds.mean(), &speeds.deviation(), &on_line]);
            means.extend(speeds.mean().map(|mean| [n, mean]));
            line.extend(on_line.map(|speed| [n, speed]));
        }
        let colour = [GREEN, PURPLE, GREY][way.direction as usize];
        panel.add(Mark::Dashes(line), colour, "");
        panel.add(Mark::Dots(means), colour, way.label);
    }
    let caption = "Mean speed in each direction against all who are kept in the frame, whichever way \
                   they walk and whatever route they take. Dashed lines are least-squares fits.";
    Ok(Figure::new(Layout::SideBySide, [panel], csv, caption.to_owned()))
}
