//! Journals each frame set, and passes it through the stages to the tables.

use std::path::Path;
use std::sync::Arc;

use pedway_core::{Detection, Site, Timestamp};
use pedway_pipeline::RouteHistory;
use pedway_pipeline::downstream::{Checkpoint, Sink, Snapshot, Stages, Summary, Totals};
use pedway_store::TableWriter;
use pedway_store::live::{LiveFolder, SyncThread};

use super::files::RunFiles;
use super::header::{Progress, Start};
use super::journal::JournalWriter;
use super::recovery::{Reopened, reopen};
use crate::error::Result;
use crate::event::{Event, FrameTime};

/// A recovery has about this much to work through again.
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
    pub(crate) fn open(path: &Path, site: &Site, history: &RouteHistory) -> Result<Self> {
        let folder = LiveFolder::open_or_create(path, site)?;
        if folder.journals().is_empty() {
            // This precedes any table, so that a folder with tables is always known as ours.
            let start = Start::Checkpoint(Box::default());
            JournalWriter::create(&folder, &Progress::none(site), &start)?;
        }
        let Reopened { files, mut checkpoint, .. } = reopen(folder)?;
        if files.site != *site {
            checkpoint = checkpoint.moved(&files.site, site);
        }
        Self::go_on(files, site, checkpoint.or_history(history))
    }

    /// Ends every track and the period, and goes on at `site`. The folder stays locked throughout.
    pub(crate) fn moved_to(self, site: &Site) -> Result<Self> {
        let (files, summary) = self.settle()?;
        let checkpoint = summary.checkpoint.moved(&files.site, site);
        Self::go_on(files, site, checkpoint)
    }

    fn go_on(files: RunFiles, site: &Site, checkpoint: Checkpoint) -> Result<Self> {
        let mut files = files.continued_at(site)?;
        let journal = files.settle(&checkpoint)?;
        let stages = Stages::durable(&files.site, files.folder.backlog(), checkpoint);
        let sync_thread = files.folder.keep_synced();
        Ok(Self { sync_thread, files, stages, journal, journal_began: None, flushed: None })
    }

    /// The number that the next frame set must have.
    pub(crate) fn next_frame(&self) -> u64 {
        self.files.progress.next_frame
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
        if age_secs(&mut self.journal_began) >= JOURNAL_SECS {
            self.begin_journal()?;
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
    pub(crate) fn finish(self) -> Result<Summary> {
        Ok(self.settle()?.1)
    }

    fn settle(mut self) -> Result<(RunFiles, Summary)> {
        drop(self.sync_thread);
        let summary = self.stages.finish(&mut self.files.tables)?;
        self.files.settle(&summary.checkpoint)?;
        Ok((self.files, summary))
    }

    /// Goes on in a new journal. The older ones are deleted once it is on the disk.
    fn begin_journal(&mut self) -> Result<()> {
        let Snapshot { bytes, first_chunk, .. } = self.stages.snapshot();
        self.journal = self.files.begin_journal(&Start::Snapshot(bytes))?;
        self.journal_began = None;
        self.sync_thread.release_chunks_before(first_chunk);
        Ok(())
    }
}
