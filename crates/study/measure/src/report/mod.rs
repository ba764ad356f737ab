//! The report as one HTML page that needs no other file.

mod html;
mod tables;

use pedway_chart::escaped;

use crate::figures::{Data, Figure};
use crate::words::{count, decimal, duration};
use html::{advice, paragraphs};

const ADD_ROUTES: [&str; 2] = [
    "The site has no exits, so trips have no origin or destination. Add one of these to the site \
     file for each way in or out:",
    "[[route]]\nname = \"Street\"\nzone = [[0, 0], [1, 0], [1, 4], [0, 4]]",
];
const ADD_LINES: [&str; 2] = [
    "The site has no lines. To count who passes a door or a gate in each direction, add one to the \
     site file:",
    "[[line]]\nname = \"Gate\"\npoints = [[2, 0], [2, 4]]",
];
const ADD_ZONES: [&str; 2] = [
    "The site has no zones, so the whole area serves as one, and its two densities are the same. To \
     measure a part of the floor, add one to the site file:",
    "[[zone]]\nname = \"Queue\"\npolygon = [[1, 1], [3, 1], [3, 3], [1, 3]]",
];

pub(crate) fn page(data: &Data, figures: &[Figure]) -> String {
    let Data { site, summary, .. } = *data;
    let drawn =
        |names: &[&str]| html::figures(figures.iter().filter(|it| names.contains(&it.name)));
    let trips = if site.routes.is_empty() { advice(ADD_ROUTES) } else { tables::trips(data) };
    let lines = if site.lines.is_empty() { advice(ADD_LINES) } else { tables::lines(data) };
    let zones =
        tables::zones(data) + &if data.has_zones { String::new() } else { advice(ADD_ZONES) };
    // The total of a day with one hour would only repeat that hour's.
    let totals = &["totals-by-hour", "totals-by-day"][..data.tally.calendar.hours.len().min(2)];
    let sections = [
        ("totals", "Totals", drawn(totals)),
        ("trips", "Trips", trips + &drawn(&["origin-destination", "travel-times"])),
        ("lines", "Lines", lines + &drawn(&["line-flow"])),
        ("zones", "Zones", zones + &drawn(&["density", "speed", "dwell-times"])),
        ("maps", "Maps", drawn(&["plan", "density-map", "speed-map"])),
        ("crowding", "Crowding", drawn(&["speed-density", "flow-density"])),
        ("data", "Data", tables::recordings(data) + &tables::outages(data)),
    ];
    let (mut links, mut body) = (String::new(), String::new());
    for (id, title, content) in sections.iter().filter(|(.., content)| !content.is_empty()) {
        links += &format!("<a href=\"#{id}\">{title}</a>");
        body += &format!("<h2 id=\"{id}\">{title}</h2>\n{content}");
    }
    format!(
        include_str!("page.html"),
        site = escaped(&summary.site),
        style = include_str!("style.css"),
        span = escaped(&span(data)),
        links = links,
        warnings = paragraphs("warning", &summary.warnings),
        results = results(data),
        notes = paragraphs("note", &summary.notes),
        sections = body,
        version = env!("CARGO_PKG_VERSION"),
    )
}

fn span(Data { clock, tally, .. }: &Data) -> String {
    match tally.coverage.span {
        None => "No frames".to_owned(),
        Some(_) if clock.origin.is_some() => "A recording with no date or time of day".to_owned(),
        Some([first, last]) => {
            let zone = clock.local.name();
            format!(
                "From {} to {}. All times are those of {zone}.",
                clock.show(first),
                clock.show(last)
            )
        }
    }
}

/// The few numbers that head the page.
fn results(Data { clock, summary, .. }: &Data) -> String {
    let mut results = vec![
        ("People", count(summary.people), "each counted once per trip".to_owned()),
        ("Time watched", duration(summary.watched_secs), "not counting gaps".to_owned()),
        ("Mean speed", decimal(summary.speed_mps) + " m/s", "including those who stand".to_owned()),
    ];
    let densest = summary.zones.iter().max_by(|a, b| a.1.peak_density.total_cmp(&b.1.peak_density));
    if let Some((name, zone)) = densest
        && let Some(time) = zone.peak_time
    {
        let detail = format!("{name}, at {}", clock.show(time));
        results.push(("Highest density", decimal(zone.peak_density) + " per m²", detail));
    }
    let card = |(title, value, detail): &(&str, String, String)| {
        format!("<div><dt>{title}</dt><dd>{value}<small>{}</small></dd></div>\n", escaped(detail))
    };
    results.iter().map(card).collect()
}
