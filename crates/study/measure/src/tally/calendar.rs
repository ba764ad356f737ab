//! Totals by the hours and days of the site's clock.

use std::collections::BTreeMap;

use pedway_core::{LocalTime, Site, Timestamp};
use pedway_route::Trip;
use serde::{Deserialize, Serialize};

/// What was counted in some stretch of time.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Totals {
    pub(crate) watched_secs: f64,
    /// Everyone who left, who are then told apart by the three fields below.
    pub(crate) people: u64,
    pub(crate) destinations: Vec<u64>,
    pub(crate) turned_back: u64,
    pub(crate) no_destination: u64,
    /// The forward and the backward crossings of each line.
    pub(crate) crossings: Vec<[u64; 2]>,
}

impl Totals {
    pub(super) fn zero(site: &Site) -> Self {
        Self {
            watched_secs: 0.0,
            people: 0,
            destinations: vec![0; site.routes.len()],
            turned_back: 0,
            no_destination: 0,
            crossings: vec![[0; 2]; site.lines.len()],
        }
    }

    pub(super) fn add_trip(&mut self, trip: Trip) {
        self.people += 1;
        match trip.destination {
            _ if trip.turned_back => self.turned_back += 1,
            Some(route) => self.destinations[route] += 1,
            None => self.no_destination += 1,
        }
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.watched_secs += other.watched_secs;
        self.people += other.people;
        self.turned_back += other.turned_back;
        self.no_destination += other.no_destination;
        let counts = self.destinations.iter_mut().chain(self.crossings.as_flattened_mut());
        let more = other.destinations.iter().chain(other.crossings.as_flattened());
        counts.zip(more).for_each(|(count, more)| *count += more);
    }
}

/// The totals of every hour that was watched.
pub(crate) struct Calendar {
    local: LocalTime,
    zero: Totals,
    /// Hours go by the instant of their start, since two of them can share a name.
    pub(crate) hours: BTreeMap<Timestamp, Totals>,
}

impl Calendar {
    pub(super) fn new(site: &Site, local: &LocalTime) -> Self {
        Self { local: local.clone(), zero: Totals::zero(site), hours: BTreeMap::new() }
    }

    pub(super) fn hour_at(&mut self, time: Timestamp) -> &mut Totals {
        const HOUR_MICROS: i64 = 3_600_000_000;
        let offset_micros = i64::from(self.local.zoned(time).offset().seconds()) * 1_000_000;
        let past_micros = time.micros().saturating_add(offset_micros).rem_euclid(HOUR_MICROS);
        let start = Timestamp::from_micros(time.micros().saturating_sub(past_micros));
        self.hours.entry(start).or_insert_with(|| self.zero.clone())
    }

    /// The totals of every day that was watched, by the instant of its start.
    pub(crate) fn days(&self) -> BTreeMap<Timestamp, Totals> {
        let mut days = BTreeMap::new();
        for (&hour, totals) in &self.hours {
            let start = midnight_before(hour, &self.local);
            days.entry(start).or_insert_with(|| self.zero.clone()).merge(totals);
        }
        days
    }

    pub(crate) fn total(&self) -> Totals {
        let mut total = self.zero.clone();
        self.hours.values().for_each(|hour| total.merge(hour));
        total
    }
}

/// The start of the day that `time` is in.
pub(crate) fn midnight_before(time: Timestamp, local: &LocalTime) -> Timestamp {
    let midnight = local.zoned(time).start_of_day();
    midnight.map_or(time, |it| Timestamp::from_micros(it.timestamp().as_microsecond()))
}
