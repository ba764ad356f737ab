//! People and crossings in each hour and each day.

use std::collections::BTreeMap;

use pedway_chart::{Axis, Colour, GREY, INK, Mark, Panel};
use pedway_core::Timestamp;
use pedway_table::Csv;

use super::figure::{COLOURS, DIRECTIONS, Data, Drawing, TITLE_CHARS};
use super::time_axis::{Interval, TimeAxis};
use crate::tally::{Totals, midnight_before};
use crate::words::{NO_ZONE, TURNED_BACK, count, duration, shortened};

/// Up to this many hours or days each get a row with their total written out.
const MAX_ROWS: usize = 8;

/// One hour or one day.
struct Slot<'a> {
    interval: Interval,
    label: String,
    totals: &'a Totals,
}

/// One colour of some stacked bars, with its count in each slot.
struct Layer {
    label: String,
    colour: Colour,
    counts: Vec<u64>,
}

pub(super) fn by_hour(data: &Data) -> Drawing {
    let end_of = |start: Timestamp| start.plus_secs(3600.0);
    draw(
        data,
        "hour",
        &data.tally.calendar.hours,
        ["%Y-%m-%d %H:%M%:z", "%a %-d %b, %H:%M %Z"],
        end_of,
    )
}

pub(super) fn by_day(data: &Data) -> Drawing {
    // A day and a half on, it is the next day however the clocks change.
    let end_of =
        |start: Timestamp| midnight_before(start.plus_secs(36.0 * 3600.0), &data.clock.local);
    draw(data, "day", &data.tally.calendar.days(), ["%Y-%m-%d", "%a %-d %b %Y"], end_of)
}

fn draw(
    data: &Data,
    unit: &str,
    totals: &BTreeMap<Timestamp, Totals>,
    [in_csv, in_chart]: [&str; 2],
    end_of: impl Fn(Timestamp) -> Timestamp,
) -> Drawing {
    let (site, clock) = (data.site, data.clock);
    let mut csv = Csv::with_header(&format!("{unit},timezone,time,watched_secs,kind,name,count"));
    let mut slots = Vec::new();
    for (&start, totals) in totals {
        let interval = [start, end_of(start)];
        let [written, label] = [in_csv, in_chart].map(|format| match clock.origin {
            Some(origin) => {
                let number = start.secs_since(origin) / interval[1].secs_since(start) + 1.0;
                format!("{unit} {number:.0}")
            }
            None => clock.local.zoned(start).strftime(format).to_string(),
        });
        for (kind, name, people) in counts(data, totals) {
            csv.plain(&written).name(clock.local.name()).plain(start).number(totals.watched_secs);
            csv.plain(kind).name(name).count(people).end_row();
        }
        slots.push(Slot { interval, label, totals });
    }

    let layer = |label: &str, colour, count: &dyn Fn(&Totals) -> u64| Layer {
        label: shortened(label, TITLE_CHARS),
        colour,
        counts: slots.iter().map(|slot| count(slot.totals)).collect(),
    };
    let mut stacks = Vec::new();
    if (1..=COLOURS.len()).contains(&site.routes.len()) {
        let routes = site.routes.iter().zip(COLOURS).enumerate();
        let mut layers: Vec<_> = routes
            .map(|(index, (route, colour))| {
                layer(&route.name, colour, &|it| it.destinations[index])
            })
            .collect();
        let others = [
            layer(TURNED_BACK, INK, &|it| it.turned_back),
            layer(NO_ZONE, GREY, &|it| it.no_destination),
        ];
        layers
            .extend(others.into_iter().filter(|layer| layer.counts.iter().any(|&count| count > 0)));
        stacks.push(("People, by where they left".to_owned(), layers));
    } else {
        stacks.push(("People".to_owned(), vec![layer("", COLOURS[0], &|it| it.people)]));
    }
    for (index, line) in site.lines.iter().enumerate() {
        let layers = [0, 1].map(|way| {
            let (label, colour) = DIRECTIONS[way];
            layer(label, colour, &|it| it.crossings[index][way])
        });
        stacks.push((
            format!("Crossings of {}", shortened(&line.name, TITLE_CHARS - 10)),
            layers.into(),
        ));
    }

    let zone = match clock.origin {
        Some(_) => "The input has no real times, so these count from its start.".to_owned(),
        None => format!("Times are those of {}.", clock.local.name()),
    };
    let caption = format!("Each person counts in the {unit} in which they left. {zone}");
    let panels = stacks.into_iter().filter_map(|(title, layers)| bars(data, title, &slots, layers));
    Drawing::new(caption, panels.collect(), csv)
}

/// Each of the totals, with its kind and its name.
fn counts<'a>(data: &Data<'a>, totals: &Totals) -> Vec<(&'static str, &'a str, u64)> {
    let mut counts = vec![("people", "", totals.people)];
    let routes = data.site.routes.iter().zip(&totals.destinations);
    counts.extend(routes.map(|(route, &people)| ("destination", &*route.name, people)));
    counts.extend([
        ("turned_back", "", totals.turned_back),
        ("no_destination", "", totals.no_destination),
    ]);
    for (line, &[forward, backward]) in data.site.lines.iter().zip(&totals.crossings) {
        counts.extend([("forward", &*line.name, forward), ("backward", &*line.name, backward)]);
    }
    counts
}

fn bars(data: &Data, title: String, slots: &[Slot], layers: Vec<Layer>) -> Option<Panel> {
    let intervals: Vec<_> = slots.iter().map(|slot| slot.interval).collect();
    let time = TimeAxis::over(&intervals, data.clock)?;
    let sum = |place: usize| layers.iter().map(|layer| layer.counts[place]).sum::<u64>();
    let people = people_axis((0..slots.len()).map(sum));
    let has_rows = slots.len() <= MAX_ROWS;
    let mut panel = if has_rows {
        let label = |(place, slot): (usize, &Slot)| {
            format!(
                "{}: {} in {}",
                slot.label,
                count(sum(place)),
                duration(slot.totals.watched_secs)
            )
        };
        Panel::of_rows(title, people, slots.iter().enumerate().map(label).collect())
    } else {
        time.panel(title, people)
    };
    let mut tops = vec![0.0; slots.len()];
    for Layer { label, colour, counts } in layers {
        let boxes = counts.iter().zip(&mut tops).enumerate().map(|(place, (&count, top))| {
            let [low, high] = [std::mem::replace(top, *top + count as f64), *top];
            let [from, to] = intervals[place].map(|at| time.x(at));
            let inset = 0.06 * (to - from);
            match has_rows {
                true => Panel::bar_in_row(place, [low, high]),
                false => [[from + inset, low], [to - inset, high]],
            }
        });
        panel.add(Mark::Bars(boxes.collect()), colour, label);
    }
    Some(panel)
}

/// An axis that is long enough for its ticks to be whole people.
pub(super) fn people_axis(counts: impl Iterator<Item = u64>) -> Axis {
    Axis::from_zero("people", counts.chain([8]).map(|count| count as f64))
}
