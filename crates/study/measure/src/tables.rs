//! The tables with a row per frame, crossing, visit and trip.

use std::io;
use std::path::Path;

use pedway_core::Site;
use pedway_count::{FrameTime, ZoneState};
use pedway_store::{Schema, TableFiles, TableWriter, layout};
use pedway_table::Csv;

use crate::people::{Events, Passage};

/// Each table's file and header, in the order of [`Table`].
const TABLES: [(&str, &str); 4] = [
    (layout::ZONES, layout::ZONES_HEADER),
    (layout::CROSSINGS, layout::CROSSINGS_HEADER),
    (layout::VISITS, layout::VISITS_HEADER),
    (
        "trips.csv",
        "tracked_object,first_frame,last_frame,first_time,last_time,origin,destination,turned_back,\
         travel_time,length\n",
    ),
];

#[derive(Clone, Copy)]
enum Table {
    Zones,
    Crossings,
    Visits,
    Trips,
}

pub(crate) fn names() -> [&'static str; 4] {
    TABLES.map(|(name, _)| name)
}

pub(crate) struct Tables<'a> {
    site: &'a Site,
    files: TableFiles,
    row: Csv,
}

impl<'a> Tables<'a> {
    pub(crate) fn create(folder: &Path, site: &'a Site) -> io::Result<Self> {
        let schemas =
            TABLES.map(|(file_name, header)| Schema { file_name, header: header.to_owned() });
        Ok(Self { site, files: TableFiles::create(folder, &schemas)?, row: Csv::default() })
    }

    pub(crate) fn add_frame(&mut self, at: FrameTime, states: &[ZoneState]) -> io::Result<()> {
        let time = at.time.to_string();
        for (zone, state) in self.site.zones.iter().zip(states) {
            self.row.plain(&time).count(at.frame).name(&zone.name).count(state.n as u64);
            self.row.number(state.density_per_m2).number(state.voronoi_density_per_m2);
            self.row.number(state.speed_mps);
            self.end_row(Table::Zones)?;
        }
        Ok(())
    }

    pub(crate) fn finish(mut self, events: &Events) -> io::Result<()> {
        let site = self.site;
        for crossing in &events.crossings {
            self.row.plain(crossing.at.time).count(crossing.at.frame).count(crossing.id);
            self.row.name(&site.lines[crossing.line].name).plain(crossing.direction.name());
            self.end_row(Table::Crossings)?;
        }
        for (visit, dwell_secs) in &events.visits {
            self.row.name(&site.zones[visit.zone].name);
            self.span(visit.id, [visit.first, visit.last]).number(*dwell_secs);
            self.end_row(Table::Visits)?;
        }
        for passage @ Passage { trip, .. } in &events.passages {
            let [origin, destination] = [trip.origin, trip.destination]
                .map(|route| route.map_or("", |route| &site.routes[route].name));
            self.span(passage.id, [passage.first, passage.last]).name(origin).name(destination);
            self.row.count(trip.turned_back.into()).number(passage.secs()).number(passage.length_m);
            self.end_row(Table::Trips)?;
        }
        self.files.flush()
    }

    fn span(&mut self, id: u64, [first, last]: [FrameTime; 2]) -> &mut Csv {
        self.row.count(id).count(first.frame).count(last.frame).plain(first.time).plain(last.time)
    }

    fn end_row(&mut self, table: Table) -> io::Result<()> {
        self.row.end_row();
        self.files.append(table as usize, &self.row.0).map(|()| self.row.0.clear())
    }
}
