//! What the reader of a measurement should know about its data.

use pedway_core::Site;

use crate::Summary;
use crate::input::{LONGEST_LULL_SECS, Source};
use crate::tally::Coverage;
use crate::words::{Clock, count, duration};

/// Cutting more than this share of the rows calls for a warning.
const MANY_OUTSIDE: f64 = 0.5;

/// Cameras that are down for less than this in all have only dropped a few frames.
const BRIEF_OUTAGE_SECS: f64 = 1.0;

pub(crate) struct Circumstances<'a> {
    /// The site that was given, if one was.
    pub(crate) given: Option<&'a Site>,
    pub(crate) site: &'a Site,
    pub(crate) clock: &'a Clock,
    pub(crate) times: Option<&'a str>,
    pub(crate) sources: &'a [Source],
    pub(crate) coverage: &'a Coverage,
}

impl Circumstances<'_> {
    pub(crate) fn explain(&self, summary: &mut Summary) {
        self.on_files(summary);
        self.on_site(summary);
        self.on_site_changes(summary);
        self.on_rows(summary);
        self.on_gaps(summary);
        self.on_times(summary);
    }

    fn on_files(&self, summary: &mut Summary) {
        for source in self.sources {
            summary.notes.extend(source.assumptions.iter().map(|it| format!("{it}.")));
            summary.warnings.extend(source.doubts.iter().map(|it| format!("{it}.")));
        }
    }

    fn on_site(&self, summary: &mut Summary) {
        let Some(site) = self.given else {
            let ([x0, x1], [y0, y1]) = (self.site.area.x, self.site.area.y);
            return summary.warnings.push(format!(
                "No site was given, so the area was fitted to the data: x from {x0} to {x1} m and y \
                 from {y0} to {y1} m. Densities take all of it for floor. Give a site with --site \
                 for exits, lines and zones."
            ));
        };
        summary.warnings.extend(site.doubts());
    }

    fn on_site_changes(&self, summary: &mut Summary) {
        let sites: Vec<_> = self.sources.iter().flat_map(|source| &source.sites).collect();
        for [(_, before), (file, after)] in sites.array_windows() {
            let parts = [
                ("area", before.area != after.area),
                ("cameras", before.cameras != after.cameras),
                ("frame rate", before.fps != after.fps),
                ("time zone", before.timezone != after.timezone),
                ("routes", before.routes != after.routes),
                ("lines", before.lines != after.lines),
                ("zones", before.zones != after.zones),
                ("detection", before.detect != after.detect),
                ("tracking", before.track != after.track),
            ];
            let mut changed: Vec<_> =
                parts.iter().filter(|part| part.1).map(|part| part.0).collect();
            if changed.is_empty() && before != after {
                changed.push("other settings");
            }
            if !changed.is_empty() {
                summary.warnings.push(format!(
                    "The site changed within the data ({}), from {file} on. All of it is measured with \
                     one site, so figures from before and after may not compare. Choose one side \
                     with --include.",
                    changed.join(", ")
                ));
            }
        }
    }

    fn on_rows(&self, summary: &mut Summary) {
        let Coverage { rows, rows_outside, .. } = *self.coverage;
        if rows == 0 {
            let when = if self.times.is_some() { " at the chosen times" } else { "" };
            summary.warnings.push(format!("The data hold nobody{when}."));
        } else if rows_outside > 0 {
            let share = rows_outside as f64 / rows as f64;
            let cut = format!(
                "{} of {} rows ({:.1}%) lie outside the site's area, and were cut.",
                count(rows_outside),
                count(rows),
                100.0 * share
            );
            match share > MANY_OUTSIDE {
                true => summary.warnings.push(cut + " Check that the site and the unit are right."),
                false => summary.notes.push(cut),
            }
        }
    }

    fn on_gaps(&self, summary: &mut Summary) {
        let Coverage { outages, breaks, break_secs, .. } = self.coverage;
        let none_secs: f64 = outages.iter().map(|outage| outage.no_camera_secs).sum();
        let some_secs: f64 = outages.iter().map(|outage| outage.some_cameras_secs).sum();
        for (secs, what, result) in [
            (none_secs, "Every camera was", "That time is a gap, and not a time with nobody there"),
            (some_secs, "Some cameras were", "Counts and densities from then may be too low"),
        ] {
            let said = format!("{what} down for {} in all. {result}.", duration(secs.max(0.1)));
            if secs >= BRIEF_OUTAGE_SECS {
                summary.warnings.push(said);
            } else if secs > 0.0 {
                summary.notes.push(said);
            }
        }
        if *breaks > 0 {
            let (times, secs) = (count(*breaks), duration(*break_secs));
            let said = format!(
                "Nothing was recorded for {secs} in all (breaks: {times}). That time is a gap, and is \
                 in no average."
            );
            match self.sources.iter().all(|source| source.is_logged) {
                true => summary.warnings.push(said),
                false => summary.notes.push(format!(
                    "{said} In a bare file, over {} with nobody in view is taken for a break.",
                    duration(LONGEST_LULL_SECS)
                )),
            }
        }
    }

    fn on_times(&self, summary: &mut Summary) {
        let untimed = self.sources.iter().filter(|source| !source.has_clock()).count();
        if self.clock.origin.is_some() {
            summary.notes.push(
                "The input has no real times. Its hours and days only count from its start, and the \
                 dates in the tables are placeholders."
                    .to_owned(),
            );
        } else if untimed > 0 {
            summary.warnings.push(
                "Some inputs have no real times, so their dates, before 2001, are placeholders. \
                 Measure them apart from the others."
                    .to_owned(),
            );
        }
        if self.sources.iter().any(|source| source.shift_secs.is_some()) {
            summary.notes.push(format!(
                "The {untimed} inputs without real times are separate recordings, and were laid end \
                 to end in the order given."
            ));
        }
        if let Some(times) = self.times {
            summary.notes.push(format!("Only some times count: {times}."));
        }
        let local = &self.clock.local;
        let offset = |time| local.zoned(time).offset();
        if self.coverage.span.is_some_and(|[first, last]| offset(first) != offset(last)) {
            summary.notes.push(format!(
                "The clocks of {} changed within the data. That day is longer or shorter, and an \
                 hour that came twice is listed twice.",
                local.name()
            ));
        }
    }
}
