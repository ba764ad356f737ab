//! The figures, each as panels to draw and as the numbers behind them.

mod figure;
mod fundamental;
mod maps;
mod over_time;
mod time_axis;
mod totals;
mod trips;

use figure::Drawing;
pub(crate) use figure::{Data, Figure};

/// The name of each figure's files, its title, and what draws it.
type Entry = (&'static str, &'static str, fn(&Data) -> Drawing);

const FIGURES: [Entry; 13] = [
    ("totals-by-hour", "Totals by hour", totals::by_hour),
    ("totals-by-day", "Totals by day", totals::by_day),
    ("origin-destination", "Trips", trips::origin_destination),
    ("travel-times", "Travel times", trips::travel_times),
    ("line-flow", "Flow at each line", over_time::flow),
    ("density", "Density", over_time::density),
    ("speed", "Speed", over_time::speed),
    ("dwell-times", "Dwell times", trips::dwell_times),
    ("plan", "Plan of the site", maps::plan),
    ("density-map", "Where it is crowded", maps::density),
    ("speed-map", "Where people slow down", maps::speed),
    ("speed-density", "Speed against density", fundamental::speed),
    ("flow-density", "Flow against density", fundamental::flow),
];

/// Every file that a figure can have.
pub(crate) fn file_names() -> impl Iterator<Item = String> {
    FIGURES.iter().flat_map(|(name, ..)| ["svg", "csv"].map(|ending| format!("{name}.{ending}")))
}

/// The figures that have something to show.
pub(crate) fn all(data: &Data) -> Vec<Figure> {
    let figures =
        FIGURES.iter().map(|&(name, title, draw)| Figure { name, title, drawing: draw(data) });
    figures.filter(|figure| !figure.drawing.panels.is_empty()).collect()
}
