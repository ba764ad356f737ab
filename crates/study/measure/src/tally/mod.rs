//! Sums over frames and events, whose size does not grow with the number of rows.

mod calendar;
mod coverage;
mod floor;
mod series;
mod zone;

use pedway_core::{LocalTime, Site};
use pedway_count::ZoneState;

pub(crate) use calendar::{Calendar, Totals, midnight_before};
pub(crate) use coverage::{Coverage, Outage};
pub(crate) use floor::{Floor, Patch, Stream};
pub(crate) use series::{Bin, Series};
pub(crate) use zone::ZoneTally;

use crate::people::{Crowd, Events};

pub(crate) struct Tally {
    pub(crate) coverage: Coverage,
    pub(crate) calendar: Calendar,
    pub(crate) series: Series,
    pub(crate) floor: Floor,
    pub(crate) zones: Vec<ZoneTally>,
}

impl Tally {
    pub(crate) fn new(site: &Site, local: &LocalTime) -> Self {
        Self {
            coverage: Coverage::default(),
            calendar: Calendar::new(site, local),
            series: Series::new(site),
            floor: Floor::new(site.area),
            zones: vec![ZoneTally::default(); site.zones.len()],
        }
    }

    /// Adds a frame that was watched, with the state of each zone in it.
    pub(crate) fn add_frame(&mut self, crowd: &Crowd, states: &[ZoneState]) {
        let (time, secs) = (crowd.frame.at.time, crowd.frame.secs);
        self.calendar.hour_at(time).watched_secs += secs;
        self.series.add_frame(time, secs, states);
        self.floor.add(crowd);
        self.zones.iter_mut().zip(states).for_each(|(zone, state)| zone.add(time, secs, state));
    }

    pub(crate) fn add_events(&mut self, events: &Events) {
        for passage in &events.passages {
            self.calendar.hour_at(passage.last.time).add_trip(passage.trip);
        }
        for crossing in &events.crossings {
            let (time, way) = (crossing.at.time, crossing.direction as usize);
            self.calendar.hour_at(time).crossings[crossing.line][way] += 1;
            self.series.bin_at(time).crossings[crossing.line][way] += 1;
        }
    }
}
