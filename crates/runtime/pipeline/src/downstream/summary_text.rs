//! A [`Summary`] as a few lines for the person who started the run.

use std::fmt;

use pedway_core::site::ModelSettings;
use pedway_store::layout;

use super::Summary;
use super::summary::RouteSums;

/// Among fewer people, a majority against the flow may be chance.
const MIN_PEOPLE_FOR_DOUBT: u64 = 10;

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { people, frames, max_n, .. } = self;
        write!(f, "people    {people} in {frames} frame sets, up to {max_n} at once")?;
        let sections = [
            ("routes", Vec::from_iter(self.routes_line())),
            ("trips", self.trip_lines()),
            ("lines", self.line_lines()),
            ("zones", self.zone_lines()),
            (if self.people_by_route.len() > 2 { "model" } else { "mean N_A" }, self.model_lines()),
            ("flow", Vec::from_iter(self.flow_doubt())),
            ("suspect", Vec::from_iter(self.suspect_line())),
        ];
        for (heading, lines) in sections {
            for (index, line) in lines.iter().enumerate() {
                write!(f, "\n{:10}{line}", if index == 0 { heading } else { "" })?;
            }
        }
        Ok(())
    }
}

impl Summary {
    fn routes_line(&self) -> Option<String> {
        let share = |count: u64| 100.0 * count as f64 / self.people as f64;
        let routes = self.people_by_route.iter();
        let routed = routes.clone().map(|(_, count)| count).sum::<u64>();
        let notes = [
            (self.people.saturating_sub(routed + self.totals.turned_back), "in no zone"),
            (self.totals.turned_back, "turned back"),
            (if self.site.is_one_way { self.counterflow } else { 0 }, "against the flow"),
            (self.cut_short, "cut short"),
        ];
        let notes = notes.into_iter().filter(|&(count, _)| count > 0);
        let split: Vec<_> =
            routes.map(|(name, count)| format!("{name} {count} ({:.0}%)", share(*count))).collect();
        let add_note = |line, (count, note)| format!("{line}; {count} {note}");
        (!split.is_empty() && self.people > 0).then(|| notes.fold(split.join(", "), add_note))
    }

    /// A line for each origin. At a one-way site the routes say all that there is to say.
    fn trip_lines(&self) -> Vec<String> {
        if self.site.is_one_way || self.people_by_route.is_empty() {
            return Vec::new();
        }
        let names = || self.people_by_route.iter().map(|(name, _)| &**name).chain([""]);
        let shown = |name: &str| if name.is_empty() { "elsewhere" } else { name }.to_owned();
        let line = |origin: &str| {
            let trips = self.totals.trips.get(origin)?;
            let to = |name: &str| Some(format!("{} to {}", trips.get(name)?, shown(name)));
            let counts: Vec<_> = names().filter_map(to).collect();
            Some(format!("from {}: {}", shown(origin), counts.join(", ")))
        };
        names().filter_map(line).collect()
    }

    fn line_lines(&self) -> Vec<String> {
        let lines = self.totals.lines.iter();
        lines
            .map(|(name, it)| format!("{name}: {} forward, {} backward", it.forward, it.backward))
            .collect()
    }

    fn zone_lines(&self) -> Vec<String> {
        let line = |(name, peak): &(String, pedway_count::ZoneState)| {
            let Some(zone) = self.totals.zones.get(name).filter(|zone| zone.visits > 0) else {
                return format!("{name}: no visit");
            };
            format!(
                "{name}: {} visit{} of {:.1} s on average, up to {} at once ({:.2}/m²)",
                zone.visits,
                if zone.visits == 1 { "" } else { "s" },
                zone.dwell_secs / zone.visits as f64,
                peak.n,
                peak.density_per_m2
            )
        };
        self.zone_peaks.iter().map(line).collect()
    }

    fn model_lines(&self) -> Vec<String> {
        let (observed, expected, mean_n) = (self.mean_n_a, self.mean_n_a_expected, self.mean_n);
        let lines = match (self.people_by_route.len(), self.people) {
            (..2, _) | (_, 0) => return Vec::new(),
            (2, _) => vec![format!(
                "{observed:.2} observed and {expected:.2} expected, of {mean_n:.2} in the area"
            )],
            _ => self
                .people_by_route
                .iter()
                .zip(&self.against_model)
                .filter_map(route_line)
                .collect(),
        };
        let warning = self.site.is_model_unfitted.then(|| ModelSettings::UNFITTED_NOTE.to_owned());
        lines.into_iter().chain(warning).collect()
    }

    fn flow_doubt(&self) -> Option<String> {
        let is_reversed = 2 * self.counterflow > self.people.max(MIN_PEOPLE_FOR_DOUBT);
        (is_reversed && self.site.is_one_way).then(|| {
            "most walk against it; is the site's [flow] direction reversed? A two-way site needs none"
                .to_owned()
        })
    }

    fn suspect_line(&self) -> Option<String> {
        let Self { suspects, people, .. } = self;
        (*suspects > 0).then(|| format!("{suspects} of {people}; {} says why", layout::TRACKS))
    }
}

fn route_line(((name, _), sums): (&(String, u64), &RouteSums)) -> Option<String> {
    let [observed, expected, in_band] =
        [sums.observed, sums.expected, 100.0 * sums.frames_in_band as f64]
            .map(|it| it / sums.frames as f64);
    (sums.frames > 0).then(|| {
        format!("{name}: {observed:.2} observed and {expected:.2} expected, within the band {in_band:.0}% of the time")
    })
}
