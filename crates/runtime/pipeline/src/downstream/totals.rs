//! How many people have taken each route and trip, crossed each line and visited each zone.

use std::collections::BTreeMap;

use pedway_core::Site;
use pedway_count::{Crossing, Direction, Visit};
use pedway_route::FinalRoute;
use serde::{Deserialize, Serialize};

/// Running totals. They are kept by name, and so outlast a change of site.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Totals {
    /// How many tracks have ended.
    pub people: u64,
    /// How many of them turned back. They are in none of the counts by route.
    pub turned_back: u64,
    /// The tracks by final route.
    pub routes: BTreeMap<String, u64>,
    /// The tracks by the route whose zone holds their last point.
    pub destinations: BTreeMap<String, u64>,
    /// The tracks by origin and then by destination. The empty name stands for no zone.
    pub trips: BTreeMap<String, BTreeMap<String, u64>>,
    /// The crossings of each line.
    pub lines: BTreeMap<String, LineTotals>,
    /// The finished visits to each zone.
    pub zones: BTreeMap<String, ZoneTotals>,
}

/// The crossings of one line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LineTotals {
    /// How many went from its right to its left.
    pub forward: u64,
    /// How many went from its left to its right.
    pub backward: u64,
}

/// The finished visits to one zone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ZoneTotals {
    /// How many visits there were.
    pub visits: u64,
    /// The sum of their dwell times.
    pub dwell_secs: f64,
}

impl Totals {
    /// These totals, with a zero for each name of `site` that they lack.
    pub(super) fn at(mut self, site: &Site) -> Self {
        for route in &site.routes {
            entry(&mut self.routes, &route.name);
            entry(&mut self.destinations, &route.name);
        }
        site.lines.iter().for_each(|line| _ = entry(&mut self.lines, &line.name));
        site.zones.iter().for_each(|zone| _ = entry(&mut self.zones, &zone.name));
        self
    }

    pub(super) fn add_track(&mut self, site: &Site, route: FinalRoute) {
        let (trip, name) = (route.trip, |route: usize| &*site.routes[route].name);
        self.people += 1;
        if trip.turned_back {
            return self.turned_back += 1;
        }
        route.route.into_iter().for_each(|it| *entry(&mut self.routes, name(it)) += 1);
        trip.destination.into_iter().for_each(|it| *entry(&mut self.destinations, name(it)) += 1);
        let [origin, destination] = [trip.origin, trip.destination].map(|it| it.map_or("", name));
        *entry(entry(&mut self.trips, origin), destination) += 1;
    }

    pub(super) fn add_crossing(&mut self, site: &Site, crossing: &Crossing) {
        let line = entry(&mut self.lines, &site.lines[crossing.line].name);
        match crossing.direction {
            Direction::Forward => line.forward += 1,
            Direction::Backward => line.backward += 1,
        }
    }

    pub(super) fn add_visit(&mut self, site: &Site, visit: &Visit) {
        let zone = entry(&mut self.zones, &site.zones[visit.zone].name);
        zone.visits += 1;
        zone.dwell_secs += visit.dwell_secs(site.fps);
    }
}

fn entry<'a, T: Default>(by_name: &'a mut BTreeMap<String, T>, name: &str) -> &'a mut T {
    by_name.entry(name.to_owned()).or_default()
}
