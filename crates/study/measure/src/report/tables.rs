//! The tables on the page.

use std::path::Path;

use super::html::table;
use crate::figures::Data;
use crate::summary::Trips;
use crate::words::{NO_ZONE, TURNED_BACK, count, decimal, duration};

/// `summary.json` lists every outage, and the page only the longest.
const MAX_OUTAGES: usize = 10;

/// The origin-destination table.
pub(super) fn trips(Data { site, summary, .. }: &Data) -> String {
    let routes = || site.routes.iter().map(|route| Some(route.name.as_str()));
    let ends: Vec<_> =
        routes().map(|it| (it, false)).chain([(None, true), (None, false)]).collect();
    let row = |title: &str, is_from: &dyn Fn(&Trips) -> bool| {
        let people = ends.iter().map(|&end| {
            let is_to = |it: &&Trips| (it.destination.as_deref(), it.turned_back) == end;
            summary
                .trips
                .iter()
                .filter(is_to)
                .filter(|it| is_from(it))
                .map(|it| it.people)
                .sum::<u64>()
        });
        let cells = people.clone().chain([people.sum()]).map(count);
        [title.to_owned()].into_iter().chain(cells).collect()
    };
    let from =
        |origin: Option<&str>| row(origin.unwrap_or(NO_ZONE), &|it| it.origin.as_deref() == origin);
    let header =
        ["From ↓ to →"].into_iter().chain(routes().flatten()).chain([TURNED_BACK, NO_ZONE, "all"]);
    table(
        &header.collect::<Vec<_>>(),
        routes().chain([None]).map(from).chain([row("all", &|_| true)]),
        "Those who turned back left the way they came, and count for no exit. “No exit zone” means \
         first or last seen away from every exit, as when a recording begins or ends.",
    )
}

pub(super) fn lines(Data { summary, .. }: &Data) -> String {
    let rows = summary.lines.iter().flat_map(|(name, line)| {
        [(0, "forward", line.forward), (1, "backward", line.backward)].map(
            |(way, word, crossings)| {
                let [mean, peak] = [line.mean_flow[way], line.peak_flow[way]].map(decimal);
                vec![
                    format!("{name}, {word}"),
                    count(crossings),
                    decimal(line.length_m),
                    mean,
                    peak,
                ]
            },
        )
    });
    let remark = format!(
        "Flow is in people per metre of line per second, and its peak is that of the busiest {}. \
         Someone who sways on a line counts once. The plan under Maps shows which way is forward.",
        duration(summary.interval_secs as f64)
    );
    table(&["Line", "Crossings", "Length (m)", "Mean flow", "Peak flow"], rows, &remark)
}

pub(super) fn zones(Data { summary, .. }: &Data) -> String {
    let rows = summary.zones.iter().map(|(name, zone)| {
        let values =
            [zone.mean_density, zone.mean_voronoi_density, Some(zone.peak_density), zone.speed_mps];
        let sizes = [name.clone(), format!("{:.1}", zone.area_m2), count(zone.visits)];
        sizes.into_iter().chain(values.map(decimal)).collect()
    });
    table(
        &[
            "Zone",
            "Floor (m²)",
            "Visits",
            "Mean density",
            "Mean Voronoi",
            "Peak density",
            "Speed (m/s)",
        ],
        rows,
        "Densities are in people per square metre. The peak is that of the fullest single frame.",
    )
}

pub(super) fn recordings(Data { summary, .. }: &Data) -> String {
    let is_moved = summary.recordings.iter().any(|recording| recording.shift_secs > 0.0);
    let header = ["Input", "Rows", "Frames a second", "Speed step", "Moved later by"];
    let columns = header.len() - usize::from(!is_moved);
    let rows = summary.recordings.iter().map(|it| {
        let names: Vec<_> = it.inputs.iter().map(|input| last_parts(input)).collect();
        let (fps, step) = ((it.fps * 100.0).round() / 100.0, it.frame_step.to_string());
        [names.join(", "), count(it.rows), fps.to_string(), step, duration(it.shift_secs)]
            [..columns]
            .to_vec()
    });
    let remark = "Nobody is left out for how they walk. A speed is taken between the positions that \
                  lie the speed step, in frames, before and after.";
    table(&header[..columns], rows, remark)
}

/// A file's name and its folder's, which tell inputs apart without showing where they are kept.
fn last_parts(path: &str) -> String {
    let parts: Vec<_> = Path::new(path).iter().map(|part| part.to_string_lossy()).collect();
    parts[parts.len().saturating_sub(2)..].join("/")
}

pub(super) fn outages(Data { summary, clock, .. }: &Data) -> String {
    let mut outages = summary.outages.clone();
    outages.sort_by_key(|it| it.first_time.micros() - it.last_time.micros());
    outages.truncate(MAX_OUTAGES);
    outages.sort_by_key(|it| it.first_time);
    let rows = outages.iter().map(|it| {
        vec![clock.show(it.first_time), duration(it.no_camera_secs), duration(it.some_cameras_secs)]
    });
    let remark = format!("The longest {} of {} outages.", outages.len(), summary.outages.len());
    table(&["Cameras down from", "All of them for", "Some of them for"], rows, &remark)
}
