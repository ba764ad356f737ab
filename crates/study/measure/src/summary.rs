//! The results in brief, as `summary.json` holds them.

use std::fmt;

use pedway_core::site::{Line, Zone};
use pedway_core::{Area, Site, Timestamp};
use serde::{Serialize, Serializer};

use crate::input::Source;
use crate::statistics::Spread;
use crate::tally::{Outage, Tally, TravelSecs, ZoneTally};
use crate::words::{self, Clock, NO_ZONE, TURNED_BACK};

/// The results in brief. It serializes as `summary.json`, and prints as `pedway measure` does.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Summary {
    pub(crate) site: String,
    area: Area,
    timezone: String,
    has_real_times: bool,
    first_time: Option<Timestamp>,
    last_time: Option<Timestamp>,
    pub(crate) watched_secs: f64,
    /// The rows at the selected times.
    pub rows: u64,
    /// How many of those were cut, as they lie outside the site's area.
    pub rows_outside_area: u64,
    /// The people who were seen in the area. Each made one trip.
    pub people: u64,
    pub(crate) speed_mps: Option<f64>,
    #[serde(serialize_with = "by_name")]
    pub(crate) destinations: Vec<(String, u64)>,
    pub(crate) turned_back: u64,
    pub(crate) no_destination: u64,
    pub(crate) trips: Vec<Trips>,
    #[serde(serialize_with = "by_name")]
    pub(crate) lines: Vec<(String, LineSummary)>,
    #[serde(serialize_with = "by_name")]
    pub(crate) zones: Vec<(String, ZoneSummary)>,
    pub(crate) interval_secs: i64,
    pub(crate) recordings: Vec<RecordingSummary>,
    pub(crate) outages: Vec<Outage>,
    /// What could make the figures mislead, such as a camera that was down.
    pub warnings: Vec<String>,
    /// What else a reader should know of the data.
    pub notes: Vec<String>,
}

/// The people who went one way.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Trips {
    pub(crate) origin: Option<String>,
    /// Those who turned back have none.
    pub(crate) destination: Option<String>,
    pub(crate) turned_back: bool,
    pub(crate) people: u64,
    pub(crate) travel_secs: Spread,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct LineSummary {
    pub(crate) forward: u64,
    pub(crate) backward: u64,
    pub(crate) length_m: f64,
    /// Flows are in people per metre and second, forward and then backward.
    pub(crate) mean_flow: [Option<f64>; 2],
    pub(crate) peak_flow: [Option<f64>; 2],
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct ZoneSummary {
    pub(crate) area_m2: f64,
    pub(crate) mean_density: Option<f64>,
    pub(crate) mean_voronoi_density: Option<f64>,
    pub(crate) speed_mps: Option<f64>,
    pub(crate) peak_n: usize,
    pub(crate) peak_density: f64,
    pub(crate) peak_time: Option<Timestamp>,
    pub(crate) visits: u64,
    pub(crate) dwell_secs: Option<Spread>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct RecordingSummary {
    pub(crate) inputs: Vec<String>,
    pub(crate) rows: u64,
    pub(crate) fps: f64,
    pub(crate) frame_step: usize,
    pub(crate) shift_secs: f64,
}

fn by_name<S: Serializer>(entries: &[(String, impl Serialize)], to: S) -> Result<S::Ok, S::Error> {
    to.collect_map(entries.iter().map(|(name, value)| (name, value)))
}

impl Summary {
    /// The summary as yet without its warnings and notes.
    pub(crate) fn new(site: &Site, clock: &Clock, sources: &[Source], tally: &Tally) -> Self {
        let (coverage, total) = (&tally.coverage, tally.calendar.total());
        let routes = site.routes.iter().map(|route| route.name.clone());
        let lines = site.lines.iter().enumerate().map(|(index, line)| {
            (line.name.clone(), LineSummary::new(line, index, total.crossings[index], site, tally))
        });
        let zones = (site.zones.iter().zip(&tally.zones))
            .map(|(zone, tally)| (zone.name.clone(), ZoneSummary::new(zone, site, tally)));
        Self {
            site: site.name.clone(),
            area: site.area,
            timezone: clock.local.name().to_owned(),
            has_real_times: clock.origin.is_none(),
            first_time: coverage.span.map(|[first, _]| first),
            last_time: coverage.span.map(|[_, last]| last),
            watched_secs: coverage.watched_secs,
            rows: coverage.rows,
            rows_outside_area: coverage.rows_outside,
            people: total.people,
            speed_mps: tally.floor.speed_mps(),
            destinations: routes.zip(total.destinations.iter().copied()).collect(),
            turned_back: total.turned_back,
            no_destination: total.no_destination,
            trips: trips(site, &tally.travel_secs),
            lines: lines.collect(),
            zones: zones.collect(),
            interval_secs: tally.series.bin_secs,
            recordings: sources.iter().map(RecordingSummary::new).collect(),
            outages: coverage.outages.clone(),
            warnings: Vec::new(),
            notes: Vec::new(),
        }
    }
}

/// The ways that anyone went, the busiest first.
fn trips(site: &Site, travel_secs: &TravelSecs) -> Vec<Trips> {
    let name = |route: Option<usize>| route.map(|route| site.routes[route].name.clone());
    let ways = travel_secs.iter().filter_map(|(&(origin, destination, turned_back), secs)| {
        let (origin, destination, people) = (name(origin), name(destination), secs.len() as u64);
        Some(Trips {
            origin,
            destination,
            turned_back,
            people,
            travel_secs: Spread::of(secs.clone())?,
        })
    });
    let mut trips: Vec<_> = ways.collect();
    trips.sort_by_key(|trips| std::cmp::Reverse(trips.people));
    trips
}

impl Trips {
    /// Where they came from and went, with each name cut to `most` characters.
    pub(crate) fn label(&self, most: usize) -> String {
        let [origin, destination] = [&self.origin, &self.destination]
            .map(|name| words::shortened(name.as_deref().unwrap_or(NO_ZONE), most));
        match self.turned_back {
            true => format!("{origin}, {TURNED_BACK}"),
            false => format!("{origin} → {destination}"),
        }
    }
}

impl LineSummary {
    fn new(line: &Line, index: usize, counts: [u64; 2], site: &Site, tally: &Tally) -> Self {
        let (length_m, secs) = (line.length_m(&site.area), tally.coverage.watched_secs);
        let peak = |way: usize| {
            let bins = tally.series.full_bins();
            bins.filter_map(|(_, bin)| bin.flow(bin.totals.crossings[index][way], length_m))
                .reduce(f64::max)
        };
        let mean_flow = counts.map(|count| (secs > 0.0).then(|| count as f64 / length_m / secs));
        Self {
            forward: counts[0],
            backward: counts[1],
            length_m,
            mean_flow,
            peak_flow: [0, 1].map(peak),
        }
    }
}

impl ZoneSummary {
    fn new(zone: &Zone, site: &Site, tally: &ZoneTally) -> Self {
        Self {
            area_m2: zone.area_m2(&site.area),
            mean_density: tally.means.density.get(),
            mean_voronoi_density: tally.means.voronoi_density.get(),
            speed_mps: tally.means.speed.get(),
            peak_n: tally.peak.map_or(0, |peak| peak.n),
            peak_density: tally.peak.map_or(0.0, |peak| peak.density_per_m2),
            peak_time: tally.peak.map(|peak| peak.time),
            visits: tally.dwell_secs.len() as u64,
            dwell_secs: Spread::of(tally.dwell_secs.clone()),
        }
    }
}

impl RecordingSummary {
    fn new(source: &Source) -> Self {
        Self {
            inputs: source.inputs.clone(),
            rows: source.rows,
            fps: source.fps,
            frame_step: source.frame_step(),
            shift_secs: source.shift_secs.unwrap_or(0.0),
        }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use words::{count, decimal, duration};
        write!(f, "People: {} in {}", count(self.people), duration(self.watched_secs))?;
        if let Some(speed_mps) = self.speed_mps {
            write!(f, ", at {} m/s on average", decimal(speed_mps))?;
        }
        if !self.destinations.is_empty() {
            let routes = self.destinations.iter().map(|(name, people)| (name.as_str(), *people));
            let others = [(TURNED_BACK, self.turned_back), (NO_ZONE, self.no_destination)];
            let all = routes.chain(others.into_iter().filter(|&(_, people)| people > 0));
            let listed: Vec<_> =
                all.map(|(name, people)| format!("{name} {}", count(people))).collect();
            write!(f, "\nDestinations: {}", listed.join("; "))?;
        }
        for (name, line) in &self.lines {
            let [forward, backward] = [line.forward, line.backward].map(count);
            write!(f, "\nLine {name}: {forward} forward, {backward} backward")?;
        }
        for (name, zone) in &self.zones {
            let [mean, peak] = [decimal(zone.mean_density), decimal(zone.peak_density)];
            write!(f, "\nZone {name}: {mean} people/m² on average, {peak} at most")?;
        }
        Ok(())
    }
}
