//! The fundamental diagram: speed and flow against density.

use pedway_chart::{Axis, GREY, Mark, Panel};
use pedway_table::Csv;

use super::figure::{COLOURS, Data, Drawing, TITLE_CHARS};
use super::over_time::{DENSITY_LABEL, FLOW_LABEL, SPEED_LABEL};
use crate::words::shortened;

/// A density that was seen for less time than this gives an uncertain point.
const BRIEF_SECS: f64 = 2.0;

pub(super) fn speed(data: &Data) -> Drawing {
    let caption =
        "The mean speed at each Voronoi density. Where it falls, people hold each other up.";
    draw(data, caption, ["speed", SPEED_LABEL], |_, speed_mps| speed_mps)
}

pub(super) fn flow(data: &Data) -> Drawing {
    let caption = "Density times speed, in all directions together. If it stops rising, the place \
                   has reached its capacity.";
    draw(data, caption, ["flow", FLOW_LABEL], |density, speed_mps| density * speed_mps)
}

fn draw(
    data: &Data,
    caption: &str,
    [column, label]: [&str; 2],
    y_of: fn(f64, f64) -> f64,
) -> Drawing {
    let mut csv = Csv::with_header(&format!("zone,voronoi_density,{column},secs"));
    let mut panels = Vec::new();
    for (zone, tally) in data.site.zones.iter().zip(&data.tally.zones) {
        let (mut points, mut brief) = (Vec::new(), Vec::new());
        for class in tally.by_density() {
            let Some((density, speed_mps)) = class.voronoi_density.get().zip(class.speed.get())
            else {
                continue;
            };
            let (y, secs) = (y_of(density, speed_mps), class.voronoi_density.weight);
            csv.name(&zone.name).number(density).number(y).number(secs).end_row();
            if secs < BRIEF_SECS { &mut brief } else { &mut points }.push([density, y]);
        }
        if points.is_empty() && brief.is_empty() {
            continue;
        }
        let [x, y] = [(0, DENSITY_LABEL), (1, label)].map(|(axis, label)| {
            Axis::from_zero(label, points.iter().chain(&brief).map(|it| it[axis]))
        });
        let mut panel = Panel::new(shortened(&zone.name, TITLE_CHARS), x, y);
        if !brief.is_empty() {
            panel.add(Mark::Triangles(brief), GREY, format!("seen for under {BRIEF_SECS} s"));
        }
        panel.add(Mark::Dots(points), COLOURS[0], "measured");
        panels.push(panel);
    }
    Drawing::new(caption, panels, csv)
}
