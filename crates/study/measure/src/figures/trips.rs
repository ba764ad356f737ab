//! Where people went, how long they took, and how long they stayed.

use pedway_chart::{Axis, GREY, INK, Mark, Panel};
use pedway_table::Csv;

use super::figure::{COLOURS, Data, Drawing, TITLE_CHARS};
use super::totals::people_axis;
use crate::statistics::Spread;
use crate::summary::Trips;
use crate::words::{count, duration, shortened};

/// A panel has no more rows than this, though its CSV has everything.
const MAX_ROWS: usize = 16;

/// Two names of this many characters fit in the label of a row.
const NAME_CHARS: usize = 18;

const SPREAD_COLUMNS: &str = "mean_secs,p10_secs,median_secs,p90_secs,max_secs";
const SPREAD_KEY: &str = "The dark mark is the median, and eight in ten lie within the bar.";

pub(super) fn origin_destination(data: &Data) -> Drawing {
    let mut csv = Csv::with_header("origin,destination,turned_back,people");
    data.summary.trips.iter().for_each(|trips| way(&mut csv, trips).end_row());

    let shown = &data.summary.trips[..data.summary.trips.len().min(MAX_ROWS)];
    let labels = shown.iter().map(|it| format!("{}: {}", it.label(NAME_CHARS), count(it.people)));
    let mut panel =
        Panel::of_rows("", people_axis(shown.iter().map(|it| it.people)), labels.collect());
    for (row, trips) in shown.iter().enumerate() {
        let colour =
            if trips.origin.is_some() && trips.destination.is_some() { COLOURS[0] } else { GREY };
        panel.add(Mark::Bars(vec![Panel::bar_in_row(row, [0.0, trips.people as f64])]), colour, "");
    }
    let panels = if shown.is_empty() || data.site.routes.is_empty() { vec![] } else { vec![panel] };
    let caption = "From where people came in to where they left, the busiest first.";
    Drawing::new(format!("{caption}{}", omission(data.summary.trips.len())), panels, csv)
}

pub(super) fn travel_times(data: &Data) -> Drawing {
    let mut csv =
        Csv::with_header(&format!("origin,destination,turned_back,people,{SPREAD_COLUMNS}"));
    let mut rows = Vec::new();
    for trips in &data.summary.trips {
        end_with_spread(way(&mut csv, trips), Some(trips.travel_secs));
        let label = match (data.site.routes.is_empty(), trips.turned_back) {
            (true, false) => "passed through".to_owned(),
            (true, true) => crate::words::TURNED_BACK.to_owned(),
            (false, _) => trips.label(NAME_CHARS),
        };
        rows.push((label, trips.travel_secs));
    }
    spreads("The time from someone's first frame in the area to their last.", rows, csv)
}

pub(super) fn dwell_times(data: &Data) -> Drawing {
    let mut csv = Csv::with_header(&format!("zone,visits,{SPREAD_COLUMNS}"));
    let mut rows = Vec::new();
    for (name, zone) in &data.summary.zones {
        end_with_spread(csv.name(name).count(zone.visits), zone.dwell_secs);
        rows.extend(zone.dwell_secs.map(|spread| (shortened(name, TITLE_CHARS), spread)));
    }
    spreads("How long a visit lasts.", rows, csv)
}

fn way<'a>(csv: &'a mut Csv, trips: &Trips) -> &'a mut Csv {
    let [origin, destination] =
        [&trips.origin, &trips.destination].map(|it| it.as_deref().unwrap_or(""));
    csv.name(origin).name(destination).count(trips.turned_back.into()).count(trips.people)
}

fn end_with_spread(csv: &mut Csv, spread: Option<Spread>) {
    let cells = spread.map(|it| [it.mean, it.p10, it.median, it.p90, it.max]);
    for column in 0..5 {
        csv.number(cells.map(|cells| cells[column]));
    }
    csv.end_row();
}

fn spreads(about: &str, mut rows: Vec<(String, Spread)>, csv: Csv) -> Drawing {
    let caption = format!("{about} {SPREAD_KEY}{}", omission(rows.len()));
    rows.truncate(MAX_ROWS);
    let axis = Axis::from_zero("seconds", rows.iter().map(|(_, spread)| spread.p90));
    let labels = rows.iter().map(|(label, spread)| format!("{label}: {}", duration(spread.median)));
    let mut panel = Panel::of_rows("", axis, labels.collect());
    let bars = |ends: fn(&Spread) -> [f64; 2]| {
        rows.iter().enumerate().map(move |(row, (_, spread))| Panel::bar_in_row(row, ends(spread)))
    };
    panel.add(Mark::Boxes(bars(|it| [it.p10, it.p90]).collect()), COLOURS[0], "");
    panel.add(Mark::Lines(bars(|it| [it.median; 2]).map(Vec::from).collect()), INK, "");
    Drawing::new(caption, if rows.is_empty() { vec![] } else { vec![panel] }, csv)
}

fn omission(rows: usize) -> String {
    match rows > MAX_ROWS {
        true => format!(" Only {MAX_ROWS} of {rows} are drawn; the CSV has all."),
        false => String::new(),
    }
}
