//! The open files of a live run, and how far they have got.

use pedway_core::{Site, Timestamp};
use pedway_pipeline::downstream::{Checkpoint, CsvSink};
use pedway_store::live::{CsvFile, LiveFolder, RotatingTables};

use super::header::{Progress, Start};
use super::journal::JournalWriter;
use crate::error::Result;
use crate::event::{Event, FrameTime};

pub(super) struct RunFiles {
    pub(super) tables: CsvSink<RotatingTables>,
    events: CsvFile,
    /// The site of the newest period.
    pub(super) site: Site,
    /// Its frame and time are kept up to date, and its position is the newest journal's.
    pub(super) progress: Progress,
    /// It comes last, so that the lock is held until the files are closed.
    pub(super) folder: LiveFolder,
}

impl RunFiles {
    /// Opens the tables at their ends, or with `rewinds` where they were at `progress`.
    pub(super) fn open(
        folder: LiveFolder,
        site: Site,
        progress: Progress,
        rewinds: bool,
    ) -> Result<Self> {
        let position = rewinds.then_some(&progress.position);
        let open = |schemas| RotatingTables::open(&folder, &progress.site, schemas, position);
        let (tables, events) = (CsvSink::open(&site, open)?, folder.open_events(Event::HEADER)?);
        Ok(Self { tables, events, site, progress, folder })
    }

    /// Begins a new period if `site` or the columns differ from those of the rows so far.
    pub(super) fn continued_at(mut self, site: &Site) -> Result<Self> {
        if self.site == *site && !self.tables.writer().has_old_columns() {
            return Ok(self);
        }
        (self.progress.site, self.site) = (site.to_toml(), site.clone());
        let mut tables = self.tables.into_writer();
        self.tables = CsvSink::open(site, |schemas| {
            tables.begin_period(&self.progress.site, schemas).map(|()| tables)
        })?;
        Ok(self)
    }

    /// Notes that the frame set `at` is now the newest.
    pub(super) fn advance(&mut self, at: FrameTime) {
        (self.progress.next_frame, self.progress.newest_micros) =
            (at.frame.saturating_add(1), Some(at.time.micros()));
    }

    pub(super) fn newest_time(&self) -> Option<Timestamp> {
        self.progress.newest_micros.map(Timestamp::from_micros)
    }

    /// Logs an event, and adds it to `events.csv`.
    pub(super) fn log(&mut self, event: &Event) -> Result<()> {
        event.log();
        self.events.write(event.to_row().as_bytes())?;
        Ok(self.events.flush()?)
    }

    /// Begins a journal from stages that stand at `start` after the newest frame set.
    pub(super) fn begin_journal(&mut self, start: &Start) -> Result<JournalWriter> {
        self.progress.position = self.tables.writer().position()?;
        Ok(JournalWriter::create(&self.folder, &self.progress, start)?)
    }

    /// Begins a journal that says, while it has no records, that the tables are whole. It waits for
    /// the disk, and deletes all that came before.
    pub(super) fn settle(&mut self, checkpoint: &Checkpoint) -> Result<JournalWriter> {
        let journal = self.begin_journal(&Start::Checkpoint(checkpoint.clone().into()))?;
        self.folder.sync()?;
        self.folder.backlog().remove_all()?;
        Ok(journal)
    }
}
