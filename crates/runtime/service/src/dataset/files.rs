//! The open files of a live run, and how far they have got.

use pedway_core::{Site, Timestamp};
use pedway_pipeline::downstream::{Checkpoint, CsvSink, Stages};
use pedway_store::live::{CsvFile, LiveFolder, RotatingTables};

use super::journal::{Header, JournalWriter};
use crate::error::{Result, ServiceError};
use crate::event::{Event, FrameTime};

pub(super) struct RunFiles {
    pub(super) tables: CsvSink<RotatingTables>,
    events: CsvFile,
    /// The site of the newest period.
    pub(super) site: Site,
    /// The newest journal's header, but with its frame and time kept up to date.
    pub(super) header: Header,
    /// It comes last, so that the lock is held until the files are closed.
    pub(super) folder: LiveFolder,
}

impl RunFiles {
    /// Opens the tables at their ends, or with `rewinds` where they were when `header` was written.
    pub(super) fn open(folder: LiveFolder, header: Header, rewinds: bool) -> Result<Self> {
        let site = Site::parse(&header.site, "the site in its journal")
            .map_err(|cause| ServiceError::folder(folder.path(), cause))?;
        let position = rewinds.then_some(&header.position);
        let open = |schemas| RotatingTables::open(&folder, &header.site, schemas, position);
        let (tables, events) = (CsvSink::open(&site, open)?, folder.open_events(Event::HEADER)?);
        Ok(Self { tables, events, site, header, folder })
    }

    /// Begins a new period if `site` or the columns differ from those of the rows so far.
    pub(super) fn continued_at(mut self, site: &Site) -> Result<Self> {
        if self.site != *site {
            self.header.checkpoint = self.header.checkpoint.forgetting();
        } else if !self.tables.writer().has_old_columns() {
            return Ok(self);
        }
        (self.header.site, self.site) = (site.to_toml(), site.clone());
        let mut tables = self.tables.into_writer();
        self.tables = CsvSink::open(site, |schemas| {
            tables.begin_period(&self.header.site, schemas).map(|()| tables)
        })?;
        Ok(self)
    }

    /// The stages as they stood when the newest journal began.
    pub(super) fn stages(&self) -> Stages {
        Stages::new(&self.site, &self.folder.scratch_dir(), self.header.checkpoint.clone())
    }

    /// Notes that the frame set `at` is now the newest.
    pub(super) fn advance(&mut self, at: FrameTime) {
        (self.header.next_frame, self.header.newest_micros) =
            (at.frame.saturating_add(1), Some(at.time.micros()));
    }

    pub(super) fn newest_time(&self) -> Option<Timestamp> {
        self.header.newest_micros.map(Timestamp::from_micros)
    }

    /// Logs an event, and adds it to `events.csv`.
    pub(super) fn log(&mut self, event: &Event) -> Result<()> {
        event.log();
        self.events.write(event.to_row().as_bytes())?;
        Ok(self.events.flush()?)
    }

    /// Begins a journal. Every frame so far must have been given to the tables.
    pub(super) fn begin_journal(&mut self, checkpoint: Checkpoint) -> Result<JournalWriter> {
        self.header.position = self.tables.writer().position()?;
        self.header.checkpoint = checkpoint;
        Ok(JournalWriter::create(&self.folder, &self.header)?)
    }

    /// Leaves a journal with no records, which says that the tables are whole.
    pub(super) fn close(&mut self, checkpoint: Checkpoint) -> Result<()> {
        self.begin_journal(checkpoint)?;
        Ok(self.folder.sync()?)
    }
}
