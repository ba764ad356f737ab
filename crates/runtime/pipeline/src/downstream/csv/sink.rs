//! The sink that turns records into the lines of every table.

use std::io;

use pedway_core::Site;
use pedway_store::{Schema, TableWriter};

use super::table::Rows;
use super::{OCCUPANCY, TRACKS, TRAJECTORIES, Table};
use crate::downstream::{FrameRecord, Sink, TrackRecord};

/// A table that is listed here is written, rotated and recovered with no other change.
const TABLES: &[Table] = &[TRAJECTORIES, OCCUPANCY, TRACKS];

/// Writes a run's records as CSV, through plain files or ones that rotate.
pub struct CsvSink<W> {
    site: Site,
    writer: W,
    lines: Vec<u8>,
}

impl<W: TableWriter> CsvSink<W> {
    /// Writes to what `open` makes of the tables that `site` has.
    pub fn open(site: &Site, open: impl FnOnce(Vec<Schema>) -> io::Result<W>) -> io::Result<Self> {
        let schema = |it: &Table| Schema { file_name: it.file_name, header: it.header.to_owned() };
        let writer = open(TABLES.iter().map(schema).collect())?;
        Ok(Self { site: site.clone(), writer, lines: Vec::new() })
    }

    /// The files that the lines go to.
    pub fn writer(&mut self) -> &mut W {
        &mut self.writer
    }

    /// Gives up the files.
    pub fn into_writer(self) -> W {
        self.writer
    }

    fn append(&mut self, table: usize, push: impl FnOnce(&Site, &mut Vec<u8>)) -> io::Result<()> {
        self.lines.clear();
        push(&self.site, &mut self.lines);
        self.writer.append(table, &self.lines)
    }
}

impl<W: TableWriter> Sink for CsvSink<W> {
    fn track(&mut self, track: &TrackRecord) -> io::Result<()> {
        for (index, table) in TABLES.iter().enumerate() {
            if let Rows::OfTracks(push) = table.rows {
                self.append(index, |site, lines| push(site, track, lines))?;
            }
        }
        Ok(())
    }

    fn frame(&mut self, frame: &FrameRecord) -> io::Result<()> {
        self.writer.begin_frame(frame.occupancy.frame, frame.occupancy.time)?;
        for (index, table) in TABLES.iter().enumerate() {
            if let Rows::OfFrames(push) = table.rows {
                self.append(index, |site, lines| push(site, frame, lines))?;
            }
        }
        Ok(())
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
        assert_eq!(names, pedway_store::layout::TABLES);
    }
}
