//! Journals each frame set, and passes it through the stages to the tables.

use std::path::Path;
use std::sync::Arc;

use pedway_core::{Detection, Site, Timestamp};
use pedway_pipeline::downstream::{Sink, Stages, Summary, Totals};
use pedway_store::TableWriter;
use pedway_store::live::{LiveFolder, SyncThread};

use super::files::RunFiles;
use super::journal::{Header, JournalWriter};
use super::recovery::reopen;
use crate::error::Result;
use crate::event::{Event, FrameTime};

const JOURNAL_SECS: f64 = 60.0;

/// How far the tables may lag for the sake of fewer system calls.
const FLUSH_SECS: f64 = 0.5;

/// Detections in, a durable dataset out. Dropping it unfinished is as good as a crash.
pub(crate) struct LiveDataset {
    /// It comes first, so that it has stopped before the folder is let go.
    sync_thread: SyncThread,
    files: RunFiles,
    stages: Stages,
    journal: JournalWriter,
    journal_began: Option<Timestamp>,
    flushed: Option<Timestamp>,
}

impl LiveDataset {
    /// Begins a dataset in `path`, or goes on with the live run that is there.
    pub(crate) fn open(path: &Path, site: &Site) -> Result<Self> {
        let folder = LiveFolder::open_or_create(path, site)?;
        if folder.journals().is_empty() {
            // This precedes any table, so that a folder with tables is always known as ours.
            JournalWriter::create(&folder, &Header::first(site.to_toml()))?;
        }
        let mut files = reopen(folder)?.0.continued_at(site)?;
        let journal = files.begin_journal(files.header.checkpoint.clone())?;
        files.folder.sync()?;
        let (sync_thread, stages) = (files.folder.keep_synced(), files.stages());
        Ok(Self { sync_thread, files, stages, journal, journal_began: None, flushed: None })
    }

    /// The number that the next frame set must have.
    pub(crate) fn next_frame(&self) -> u64 {
        self.files.header.next_frame
    }

    /// The time of the newest frame set in the folder.
    pub(crate) fn newest_time(&self) -> Option<Timestamp> {
        self.files.newest_time()
    }

    /// The totals of the whole folder.
    pub(crate) fn totals(&self) -> Arc<Totals> {
        self.stages.totals()
    }

    /// Takes the heads of one frame set. `sink` gets every record after the tables have.
    pub(crate) fn push(
        &mut self,
        at: FrameTime,
        cameras_ok: usize,
        heads: &[Detection],
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let age_secs = |since: &mut Option<_>| at.time.secs_since(*since.get_or_insert(at.time));
        if age_secs(&mut self.journal_began) >= JOURNAL_SECS
            && let Some(checkpoint) = self.stages.checkpoint()
        {
            (self.journal, self.journal_began) = (self.files.begin_journal(checkpoint)?, None);
        }
        if age_secs(&mut self.flushed) >= FLUSH_SECS {
            self.files.tables.writer().flush()?;
            self.flushed = None;
        }
        self.journal.append(at, cameras_ok, heads)?;
        self.files.advance(at);
        let mut sinks = (&mut self.files.tables, sink);
        self.stages.push(at.frame, at.time, cameras_ok, heads, &mut sinks)?;
        Ok(())
    }

    /// Logs an event, and adds it to `events.csv`.
    pub(crate) fn log(&mut self, event: &Event) -> Result<()> {
        self.files.log(event)
    }

    /// Ends every track, and leaves the tables whole.
    pub(crate) fn finish(mut self) -> Result<Summary> {
        drop(self.sync_thread);
        let summary = self.stages.finish(&mut self.files.tables)?;
        self.files.close(summary.checkpoint.clone())?;
        Ok(summary)
    }
}
