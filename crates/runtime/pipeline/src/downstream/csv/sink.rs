//! The sink that turns records into the lines of every table.

use std::io;

use pedway_core::Site;
use pedway_count::Visit;
use pedway_store::{Schema, TableWriter, layout};
use pedway_table::Csv;

use super::crossings::CROSSINGS;
use super::table::Rows;
use super::zones::{VISITS, ZONES};
use super::{OCCUPANCY, TRACKS, TRAJECTORIES, Table};
use crate::downstream::{FrameRecord, Sink, TrackRecord};

/// A table that is listed here is written, rotated and recovered with no other change.
const TABLES: &[Table] = &[TRAJECTORIES, OCCUPANCY, TRACKS, CROSSINGS, ZONES, VISITS];

/// Writes a run's records as CSV, through plain files or ones that rotate.
pub struct CsvSink<W> {
    site: Site,
    tables: Vec<Table>,
    writer: W,
    lines: Csv,
}

impl<W: TableWriter> CsvSink<W> {
    /// Writes to what `open` makes of the tables that `site` has.
    pub fn open(site: &Site, open: impl FnOnce(Vec<Schema>) -> io::Result<W>) -> io::Result<Self> {
        let mut tables = TABLES.to_vec();
        tables.retain(|table| layout::tables_of(site).any(|name| name == table.file_name));
        let writer = open(tables.iter().map(|table| table.schema(site)).collect())?;
        Ok(Self { site: site.clone(), tables, writer, lines: Csv::default() })
    }

    /// The files that the lines go to.
    pub fn writer(&mut self) -> &mut W {
        &mut self.writer
    }

    /// Gives up the files.
    pub fn into_writer(self) -> W {
        self.writer
    }

    /// Gives each table the lines that `push` makes for its kind of rows.
    fn append(&mut self, push: impl Fn(Rows, &Site, &mut Csv)) -> io::Result<()> {
        for (index, table) in self.tables.iter().enumerate() {
            self.lines.0.clear();
            push(table.rows, &self.site, &mut self.lines);
            self.writer.append(index, &self.lines.0)?;
        }
        Ok(())
    }
}

impl<W: TableWriter> Sink for CsvSink<W> {
    fn track(&mut self, track: &TrackRecord) -> io::Result<()> {
        self.append(|rows, site, lines| {
            if let Rows::Tracks(push) = rows {
                push(site, track, lines);
            }
        })
    }

    fn visit(&mut self, visit: &Visit) -> io::Result<()> {
        self.append(|rows, site, lines| {
            if let Rows::Visits(push) = rows {
                push(site, visit, lines);
            }
        })
    }

    fn frame(&mut self, frame: &FrameRecord) -> io::Result<()> {
        self.writer.begin_frame(frame.occupancy.frame, frame.occupancy.time)?;
        self.append(|rows, site, lines| {
            if let Rows::Frames(push) = rows {
                push(site, frame, lines);
            }
        })
    }

    fn finish(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_folders_owner_knows_every_table() {
        let names: Vec<_> = TABLES.iter().map(|table| table.file_name).collect();
        assert_eq!(names, layout::TABLES);
    }
}
