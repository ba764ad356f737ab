//! The first three tables as lines of text, for a caller who stores them elsewhere.

use std::io;

use pedway_core::{Site, Timestamp};
use pedway_table::Csv;

use super::{OCCUPANCY, TRACKS, TRAJECTORIES, occupancy, tracks, trajectories};
use crate::downstream::{FrameRecord, Sink, TrackRecord};

/// The files whose lines an [`Output`] is given.
pub const RESULTS: [&str; 3] = [TRAJECTORIES.file_name, OCCUPANCY.file_name, TRACKS.file_name];

/// Takes whole CSV lines, each with its line break and the columns of their `header`. A [`Sink`] gets all that a run
/// knows, as typed records.
pub trait Output: Send {
    /// Takes every frame in order, those with nobody in them too.
    fn frame(
        &mut self,
        frame: u64,
        time: Timestamp,
        trajectory_rows: &[u8],
        occupancy_row: &[u8],
    ) -> io::Result<()>;

    /// Takes a track as soon as it has ended, which may be long before its frames are given.
    fn track(&mut self, row: &[u8]) -> io::Result<()>;

    /// Is called once, after the last line.
    fn finish(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// An [`Output`] as a [`Sink`].
pub(in crate::downstream) struct OutputSink {
    site: Site,
    output: Box<dyn Output>,
}

impl OutputSink {
    pub(in crate::downstream) fn new(site: &Site, output: Box<dyn Output>) -> Self {
        Self { site: site.clone(), output }
    }
}

impl Sink for OutputSink {
    fn track(&mut self, track: &TrackRecord) -> io::Result<()> {
        let mut row = Csv::default();
        tracks::push_row(&self.site, track, &mut row);
        self.output.track(&row.0)
    }

    fn frame(&mut self, frame: &FrameRecord) -> io::Result<()> {
        let (mut rows, mut row) = (Csv::default(), Csv::default());
        trajectories::push_rows(&self.site, frame, &mut rows);
        occupancy::fixed_cells(&frame.occupancy, &mut row).end_row();
        self.output.frame(frame.occupancy.frame, frame.occupancy.time, &rows.0, &row.0)
    }

    fn finish(&mut self) -> io::Result<()> {
        self.output.finish()
    }
}
