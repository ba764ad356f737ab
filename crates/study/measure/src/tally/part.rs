//! The sums of one recording, in a form that can be added to those of others.

use std::collections::BTreeMap;

use pedway_core::Site;
use pedway_count::ZoneState;
use serde::{Deserialize, Serialize};

use super::{Coverage, Floor, Series, ZoneTally};
use crate::people::{Crowd, Events};

/// The time of every trip, by its origin, its destination and whether it turned back. Quantiles
/// cannot be merged, so the times themselves are kept.
pub(crate) type TravelSecs = BTreeMap<(Option<usize>, Option<usize>, bool), Vec<f64>>;

/// The sums of one recording, or of several between which people walk on.
#[derive(Serialize, Deserialize)]
pub(crate) struct Part {
    pub(crate) coverage: Coverage,
    pub(super) series: Series,
    pub(super) floor: Floor,
    pub(super) zones: Vec<ZoneTally>,
    pub(super) travel_secs: TravelSecs,
}

impl Part {
    pub(crate) fn new(site: &Site, has_clock: bool) -> Self {
        Self {
            coverage: Coverage::default(),
            series: Series::for_merging(site, has_clock),
            floor: Floor::new(site.area),
            zones: vec![ZoneTally::default(); site.zones.len()],
            travel_secs: TravelSecs::new(),
        }
    }

    /// Adds a frame that was watched, with the state of each zone in it.
    pub(crate) fn add_frame(&mut self, crowd: &Crowd, states: &[ZoneState]) {
        let (time, secs) = (crowd.frame.at.time, crowd.frame.secs);
        self.series.add_frame(time, secs, states);
        self.floor.add(crowd);
        self.zones.iter_mut().zip(states).for_each(|(zone, state)| zone.add(time, secs, state));
    }

    pub(crate) fn add_events(&mut self, events: &Events) {
        for passage in &events.passages {
            let trip = passage.trip;
            self.series.bin_at(passage.last.time).totals.add_trip(trip);
            let way =
                (trip.origin, trip.destination.filter(|_| !trip.turned_back), trip.turned_back);
            self.travel_secs.entry(way).or_default().push(passage.secs());
        }
        for crossing in &events.crossings {
            let totals = &mut self.series.bin_at(crossing.at.time).totals;
            totals.crossings[crossing.line][crossing.direction as usize] += 1;
        }
        for (visit, secs) in &events.visits {
            self.zones[visit.zone].dwell_secs.push(*secs);
        }
    }

    /// Whether a part that was read from a file can be one of `site`.
    pub(crate) fn suits(&self, site: &Site) -> bool {
        let ends =
            self.travel_secs.keys().flat_map(|&(origin, destination, _)| [origin, destination]);
        ends.flatten().all(|route| route < site.routes.len())
            && self.zones.len() == site.zones.len()
            && self.series.can_be_merged()
    }
}
