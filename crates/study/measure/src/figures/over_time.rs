//! Flow, density and speed as time goes by.

use pedway_chart::{Axis, Colour, Panel};
use pedway_core::Timestamp;
use pedway_table::Csv;

use super::figure::{COLOURS, DIRECTIONS, Data, Drawing, TITLE_CHARS};
use super::time_axis::TimeAxis;
use crate::tally::Bin;
use crate::words::{duration, shortened};

pub(super) const DENSITY_LABEL: &str = "people per m²";
pub(super) const FLOW_LABEL: &str = "people per m per s";
pub(super) const SPEED_LABEL: &str = "speed (m/s)";

pub(super) fn flow(data: &Data) -> Drawing {
    let mut csv =
        Csv::with_header("time,watched_secs,line,forward,backward,forward_flow,backward_flow");
    let lines = &data.summary.lines;
    let flows = |bin: &Bin, line: usize| {
        bin.totals.crossings[line].map(|it| bin.flow(it, lines[line].1.length_m))
    };
    for (start, bin) in data.tally.series.bins() {
        for (line, (name, _)) in lines.iter().enumerate() {
            let ([forward, backward], flows) = (bin.totals.crossings[line], flows(bin, line));
            csv.plain(start)
                .number(bin.totals.watched_secs)
                .name(name)
                .count(forward)
                .count(backward);
            csv.number(flows[0]).number(flows[1]).end_row();
        }
    }
    let names = lines.iter().map(|(name, _)| name);
    let panels = panels(data, names, FLOW_LABEL, DIRECTIONS, flows);
    Drawing::new(
        caption(data, "The people who cross one metre of the line in a second"),
        panels,
        csv,
    )
}

pub(super) fn density(data: &Data) -> Drawing {
    let values = |bin: &Bin, zone: usize| {
        [bin.zones[zone].density, bin.zones[zone].voronoi_density].map(|it| it.get())
    };
    let csv = of_zones(data, "density,voronoi_density", values);
    let names = data.site.zones.iter().map(|zone| &zone.name);
    let panels = panels(
        data,
        names,
        DENSITY_LABEL,
        [("classic", COLOURS[0]), ("Voronoi", COLOURS[1])],
        values,
    );
    let key = "Classic density counts the heads in the zone. Voronoi density gives everyone the floor \
               that is nearest to them, and counts the share of it in the zone, which is steadier.";
    Drawing::new(format!("{} {key}", caption(data, "The people on a square metre")), panels, csv)
}

pub(super) fn speed(data: &Data) -> Drawing {
    let values = |bin: &Bin, zone: usize| [bin.zones[zone].speed.get()];
    let names = data.site.zones.iter().map(|zone| &zone.name);
    let panels = panels(data, names, SPEED_LABEL, [("", COLOURS[0])], values);
    Drawing::new(
        caption(data, "The speed of those in the zone"),
        panels,
        of_zones(data, "speed", values),
    )
}

fn caption(data: &Data, what: &str) -> String {
    format!("{what}, averaged over each {}.", duration(data.tally.series.bin_secs as f64))
}

fn of_zones<const N: usize>(
    data: &Data,
    columns: &str,
    values: impl Fn(&Bin, usize) -> [Option<f64>; N],
) -> Csv {
    let mut csv = Csv::with_header(&format!("time,watched_secs,zone,{columns}"));
    for (start, bin) in data.tally.series.bins() {
        for (index, zone) in data.site.zones.iter().enumerate() {
            csv.plain(start).number(bin.totals.watched_secs).name(&zone.name);
            values(bin, index).into_iter().fold(&mut csv, Csv::number).end_row();
        }
    }
    csv
}

/// A panel for each of `names`, with a curve for each label and colour.
fn panels<'a, const N: usize>(
    data: &Data,
    names: impl Iterator<Item = &'a String>,
    y_label: &str,
    curves: [(&str, Colour); N],
    values: impl Fn(&Bin, usize) -> [Option<f64>; N],
) -> Vec<Panel> {
    let series = &data.tally.series;
    let with_end = |start: Timestamp| [start, start.plus_secs(series.bin_secs as f64)];
    let (intervals, bins): (Vec<_>, Vec<&Bin>) =
        series.full_bins().map(|(start, bin)| (with_end(start), bin)).unzip();
    let Some(time) = TimeAxis::over(&intervals, data.clock) else { return Vec::new() };
    let panel = |(index, name): (usize, &String)| {
        let values: Vec<_> = bins.iter().map(|bin| values(bin, index)).collect();
        let y = Axis::from_zero(y_label, values.iter().flatten().flatten().copied());
        let mut panel = time.panel(shortened(name, TITLE_CHARS), y);
        for (curve, (label, colour)) in curves.into_iter().enumerate() {
            let points = intervals.iter().copied().zip(values.iter().map(|all| all[curve]));
            let [line, dots] = time.curve(points);
            panel.add(line, colour, label);
            panel.add(dots, colour, "");
        }
        panel
    };
    names.enumerate().map(panel).collect()
}
