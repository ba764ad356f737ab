//! From a tally to the summary, the figures and the page.

use pedway_core::site::Zone;
use pedway_core::{Area, LocalTime, Site, Timestamp};

use crate::figures::{self, Data};
use crate::input::Source;
use crate::notes::Circumstances;
use crate::tally::Tally;
use crate::words::Clock;
use crate::{Summary, report};

pub(crate) const REPORT: &str = "report.html";
const SUMMARY: &str = "summary.json";

/// The sums that `merge` reads.
pub(crate) const TALLY: &str = "tally.msgpack";
/// The list of the folders that a merged report was made from.
pub(crate) const MERGED: &str = "merged.json";

/// The zone that stands in at a site that has none.
const WHOLE_AREA: &str = "whole area";

/// Every file that a report can have, but for its tables.
pub(crate) fn report_files() -> Vec<String> {
    let own = [REPORT, SUMMARY, TALLY, MERGED].map(String::from);
    own.into_iter().chain(figures::file_names()).collect()
}

/// `site` with at least one zone.
pub(crate) fn with_a_zone(mut site: Site) -> Site {
    if site.zones.is_empty() {
        // It reaches past the area, so that it also holds those on the very edge.
        let Area { x: [x0, x1], y: [y0, y1] } = site.area.grown(1.0);
        site.zones.push(Zone::new(WHOLE_AREA, vec![[x0, y0], [x1, y0], [x1, y1], [x0, y1]]));
    }
    site
}

/// The site's time zone, unless no source has real times.
pub(crate) fn clock_of<'a>(
    site: &Site,
    sources: impl IntoIterator<Item = &'a Source>,
) -> Option<LocalTime> {
    let mut sources = sources.into_iter().peekable();
    (sources.peek().is_none() || sources.any(Source::has_clock)).then(|| site.local_time())
}

/// All that has been measured.
pub(crate) struct Measured<'a> {
    /// The site that was given, if one was.
    pub(crate) given: Option<&'a Site>,
    pub(crate) site: &'a Site,
    /// The description of the times that count, unless all do.
    pub(crate) times: Option<&'a str>,
    pub(crate) sources: &'a [Source],
    pub(crate) tally: &'a Tally,
}

impl Measured<'_> {
    /// The summary, with `warnings` first, and the name and the content of each file of the report.
    pub(crate) fn conclude(&self, warnings: Vec<String>) -> (Summary, Vec<(String, String)>) {
        let Self { given, site, sources, tally, .. } = *self;
        let local = clock_of(site, sources);
        let first_day =
            tally.calendar.days().into_keys().next().unwrap_or(Timestamp::UNTIMED_START);
        let origin = local.is_none().then_some(first_day);
        let clock = &Clock { origin, local: local.unwrap_or_default() };
        let mut summary = Summary::new(site, clock, sources, tally);
        summary.warnings = warnings;
        let (times, coverage) = (self.times, &tally.coverage);
        Circumstances { given, site, clock, times, sources, coverage }.explain(&mut summary);

        let has_zones = given.is_some_and(|site| !site.zones.is_empty());
        let data = &Data { site, has_zones, clock, tally, summary: &summary };
        let figures = figures::all(data);
        let json =
            serde_json::to_string_pretty(&summary).expect("a summary has only text for keys");
        let mut files = vec![
            (REPORT.to_owned(), report::page(data, &figures)),
            (SUMMARY.to_owned(), json + "\n"),
        ];
        files.extend(figures.into_iter().flat_map(|figure| figure.into_files()));
        (summary, files)
    }
}
