//! Sums over frames and events, whose size does not grow with the number of rows.
//!
//! Each recording is summed into a [`Part`], and the parts into a [`Tally`]. That is so whether they
//! are measured together or on different machines, and so both give the same digits.

mod calendar;
mod coverage;
mod floor;
mod part;
mod series;
mod zone;

use pedway_core::{LocalTime, Site};

pub(crate) use calendar::{Calendar, Totals, midnight_before};
pub(crate) use coverage::{Coverage, Outage};
pub(crate) use floor::{Floor, Patch, Stream};
pub(crate) use part::{Part, TravelSecs};
pub(crate) use series::{Bin, Series};
pub(crate) use zone::ZoneTally;

/// The sums of all recordings.
pub(crate) struct Tally {
    pub(crate) coverage: Coverage,
    pub(crate) calendar: Calendar,
    pub(crate) series: Series,
    pub(crate) floor: Floor,
    pub(crate) zones: Vec<ZoneTally>,
    pub(crate) travel_secs: TravelSecs,
}

impl Tally {
    pub(crate) fn new(site: &Site, local: &LocalTime) -> Self {
        Self {
            coverage: Coverage::default(),
            calendar: Calendar::new(site, local),
            series: Series::new(site),
            floor: Floor::new(site.area),
            zones: vec![ZoneTally::default(); site.zones.len()],
            travel_secs: TravelSecs::new(),
        }
    }

    /// Adds the next part in time, moved later by a whole number of seconds.
    pub(crate) fn add(&mut self, part: Part, shift_secs: f64) {
        self.coverage.merge(&part.coverage, shift_secs);
        for (start, bin) in part.series.bins() {
            self.calendar.hour_at(start.plus_secs(shift_secs)).merge(&bin.totals);
        }
        self.series.merge(&part.series, shift_secs);
        self.floor.merge(&part.floor);
        self.zones.iter_mut().zip(part.zones).for_each(|(zone, more)| zone.merge(more, shift_secs));
        for (way, secs) in part.travel_secs {
            self.travel_secs.entry(way).or_default().extend(secs);
        }
    }
}
