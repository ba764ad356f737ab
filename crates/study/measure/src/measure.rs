//! A whole measurement, from claiming its folder to publishing its files.

use std::path::{Path, PathBuf};

use pedway_core::site::Zone;
use pedway_core::{Area, LocalTime, Site, Timestamp};
use pedway_count::Zones;
use pedway_store::{Staging, claim, layout, publish_files};

use crate::figures::{self, Data};
use crate::input::{Recording, recordings};
use crate::notes::Circumstances;
use crate::people::{Events, People};
use crate::statistics::length;
use crate::tables::{self, Tables};
use crate::tally::Tally;
use crate::words::Clock;
use crate::{MeasureError, Options, Summary, report};

const REPORT: &str = "report.html";
const SUMMARY: &str = "summary.json";

/// The zone that stands in at a site that has none.
const WHOLE_AREA: &str = "whole area";

const ROWS_BETWEEN_REPORTS: u64 = 1 << 16;

/// Measures `inputs`, which are trajectory files or folders of runs, and writes the report with its
/// figures and tables into `out`. Nothing there is touched until all of them are whole.
///
/// Without a `site`, the area is fitted to the data. The inputs are read twice, and `progress` is
/// told now and then how many rows the present reading has come to.
pub fn measure(
    inputs: &[PathBuf],
    site: Option<&Site>,
    out: &Path,
    options: &Options,
    mut progress: impl FnMut(u64),
) -> Result<Summary, MeasureError> {
    site.map(|site| site.validate("the site")).transpose()?;
    let small_files: Vec<_> =
        [REPORT, SUMMARY].map(String::from).into_iter().chain(figures::file_names()).collect();
    let all_files: Vec<_> = small_files.iter().map(String::as_str).chain(tables::names()).collect();
    claim::spare_live_runs(&out.join(layout::RUN))?;
    claim::spare_inputs(all_files.iter().map(|name| out.join(name)), inputs)?;
    claim::folder(out, &all_files, options.force)?;
    let staging = Staging::beside(&out.join(REPORT))?;

    let mut rows = 0_u64;
    let mut recordings = recordings(inputs, options, || {
        rows += 1;
        if rows.is_multiple_of(ROWS_BETWEEN_REPORTS) {
            progress(rows);
        }
    })?;
    let (given, site) = (site, &site_to_measure(site, &recordings));
    let has_clock = recordings.is_empty() || recordings.iter().any(Recording::has_clock);
    let local = if has_clock { site.local_time() } else { LocalTime::default() };
    let selects = |time| options.times.as_ref().is_none_or(|times| (times.selects)(time, &local));

    let mut tally = Tally::new(site, &local);
    let mut tables = Tables::create(staging.path(), site)?;
    let mut events = follow(&mut recordings, site, selects, &mut tally, &mut tables, progress)?;
    events.select(selects);
    tally.add_events(&events);
    tables.finish(&events)?;

    let first_day = tally.calendar.days().into_keys().next().unwrap_or(Timestamp::UNTIMED_START);
    let clock = &Clock { origin: (!has_clock).then_some(first_day), local };
    let mut summary = Summary::new(site, clock, &recordings, &tally, &events);
    let (recordings, coverage) = (&recordings[..], &tally.coverage);
    Circumstances { given, site, clock, options, recordings, coverage }.explain(&mut summary);

    let has_zones = given.is_some_and(|site| !site.zones.is_empty());
    let files = files_of(&Data { site, has_zones, clock, tally: &tally, summary: &summary });
    publish_files(out, &small_files, &files)?;
    staging.publish(tables::names())?;
    Ok(summary)
}

/// The site with at least one zone, or one round the data if none is given.
fn site_to_measure(given: Option<&Site>, recordings: &[Recording]) -> Site {
    let mut site = given.cloned().unwrap_or_else(|| Site::new(fitted_area(recordings)));
    if site.zones.is_empty() {
        // It reaches past the area, so that it also holds those on the very edge.
        let Area { x: [x0, x1], y: [y0, y1] } = site.area.grown(1.0);
        site.zones.push(Zone::new(WHOLE_AREA, vec![[x0, y0], [x1, y0], [x1, y1], [x0, y1]]));
    }
    site
}

/// The least area that holds every row with some room, and has its sides at whole decimetres.
fn fitted_area(recordings: &[Recording]) -> Area {
    let extents = recordings.iter().filter_map(|recording| recording.frames.extent);
    let all =
        extents.reduce(|all, Area { x, y }| all.including([x[0], y[0]]).including([x[1], y[1]]));
    let Area { x, y } = all.unwrap_or(Area::of_point([0.0; 2])).grown(0.1);
    let [x, y] =
        [x, y].map(|[low, high]| [(low * 10.0).floor() / 10.0, (high * 10.0).ceil() / 10.0]);
    Area { x, y }
}

/// Goes through every frame, adds those at selected times to `tally` and `tables`, and gives all
/// that people did at any time.
fn follow(
    recordings: &mut [Recording],
    site: &Site,
    selects: impl Fn(Timestamp) -> bool,
    tally: &mut Tally,
    tables: &mut Tables,
    mut progress: impl FnMut(u64),
) -> Result<Events, MeasureError> {
    let (mut people, mut zones) = (People::new(site), Zones::new(site));
    let mut take_crowds = |people: &mut People, tally: &mut Tally| {
        while let Some(crowd) = people.pop() {
            if !selects(crowd.frame.at.time) {
                tally.coverage.next_due = None;
            } else if tally.coverage.add(&crowd) {
                let speed_mps = |person: usize| crowd.velocities_mps[person].map(length);
                let states = zones.measure(&crowd.positions_m, speed_mps);
                tally.add_frame(&crowd, states);
                tables.add_frame(crowd.frame.at, states)?;
            }
        }
        Ok::<_, MeasureError>(())
    };
    let (mut end, mut rows) = (None, 0);
    for recording in recordings {
        if let Some(end) = end {
            recording.place_after(end);
        }
        people.begin(recording, end);
        take_crowds(&mut people, tally)?;
        if !recording.continues {
            tally.coverage.next_due = None;
        }
        recording.visit(|frame, sightings| {
            let before = rows / ROWS_BETWEEN_REPORTS;
            (end, rows) = (Some(frame.at.time), rows + sightings.len() as u64);
            if rows / ROWS_BETWEEN_REPORTS > before {
                progress(rows);
            }
            people.push(frame, sightings);
            take_crowds(&mut people, tally)
        })?;
    }
    people.end_all();
    take_crowds(&mut people, tally)?;
    Ok(people.into_events())
}

/// The name and the content of the page, the summary and each figure's files.
fn files_of(data: &Data) -> Vec<(String, String)> {
    let figures = figures::all(data);
    let json =
        serde_json::to_string_pretty(data.summary).expect("a summary has only text for keys");
    let mut files =
        vec![(REPORT.to_owned(), report::page(data, &figures)), (SUMMARY.to_owned(), json + "\n")];
    files.extend(figures.into_iter().flat_map(|figure| figure.into_files()));
    files
}
