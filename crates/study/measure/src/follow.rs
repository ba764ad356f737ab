//! The pass through every frame, which sums them and writes the tables.

use pedway_core::{Site, Timestamp};
use pedway_count::Zones;

use crate::MeasureError;
use crate::input::Recording;
use crate::people::{Events, People};
use crate::statistics::length;
use crate::tables::Tables;
use crate::tally::Part;

/// Follows people through recordings, and keeps what happens at the times that `selects` chooses.
pub(crate) struct Follower<'a, F> {
    site: &'a Site,
    selects: F,
    people: People<'a>,
    zones: Zones,
    tables: Tables<'a>,
    events: Events,
    /// The time of the latest frame.
    end: Option<Timestamp>,
}

impl<'a, F: Fn(Timestamp) -> bool> Follower<'a, F> {
    pub(crate) fn new(site: &'a Site, selects: F, tables: Tables<'a>) -> Self {
        let (people, zones, events) = (People::new(site), Zones::new(site), Events::default());
        Self { site, selects, people, zones, tables, events, end: None }
    }

    /// Lays `recordings` after each other, and gives `on_part` the sums of each, together with those
    /// into which its people walk on. It is also told whether that part is a separate recording.
    pub(crate) fn follow(
        mut self,
        recordings: &mut [Recording],
        mut on_rows: impl FnMut(usize),
        mut on_part: impl FnMut(Part, bool) -> Result<(), MeasureError>,
    ) -> Result<(), MeasureError> {
        let mut open: Option<(Part, bool)> = None;
        for index in 0..recordings.len() {
            recordings[index].source.place_after(self.end);
            let (before, recording) = (recordings[..index].last(), &recordings[index]);
            let source = &recording.source;
            let goes_on = before.is_some_and(|it| source.goes_on_from(&it.source, self.end));
            if let Some((part, is_separate)) = open.take_if(|_| !goes_on) {
                on_part(self.close(part)?, is_separate)?;
            }
            let (part, _) = open.get_or_insert_with(|| {
                (Part::new(self.site, source.has_clock()), source.shift_secs.is_some())
            });
            self.people.begin(source);
            recording.visit(|frame, sightings| {
                self.end = Some(frame.at.time);
                on_rows(sightings.len());
                self.people.push(frame, sightings);
                self.take_crowds(part)
            })?;
        }
        if let Some((part, is_separate)) = open {
            on_part(self.close(part)?, is_separate)?;
        }
        self.events.sort();
        Ok(self.tables.finish(&self.events)?)
    }

    fn close(&mut self, mut part: Part) -> Result<Part, MeasureError> {
        let mut events = self.people.end_all();
        self.take_crowds(&mut part)?;
        events.select(&self.selects);
        part.add_events(&events);
        self.events.append(events);
        Ok(part)
    }

    fn take_crowds(&mut self, part: &mut Part) -> Result<(), MeasureError> {
        while let Some(crowd) = self.people.pop() {
            if !(self.selects)(crowd.frame.at.time) {
                part.coverage.skip(crowd.frame.at.time);
            } else if part.coverage.add(&crowd) {
                let speed_mps = |person: usize| crowd.velocities_mps[person].map(length);
                let states = self.zones.measure(&crowd.positions_m, speed_mps);
                part.add_frame(&crowd, states);
                self.tables.add_frame(crowd.frame.at, states)?;
            }
        }
        Ok(())
    }
}
