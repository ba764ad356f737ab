//! The dataset of a live run, written so that a crash loses none of it.
//!
//! A row is final only when everyone in its frame has left, so the tables lag. Each frame's
//! detections therefore go to a journal at once. The stages after detection are deterministic, so
//! recovery cuts the tables back to the journal's mark, and runs them again on its records. A new
//! journal begins about once a minute, at a moment when nobody is in view.

mod folder;
mod journal;
mod tables;
#[cfg(test)]
mod tests;

use std::path::Path;

use pedway_core::{Detection, Site, Timestamp};
use pedway_pipeline::downstream::{Checkpoint, Downstream, LiveFrame, Summary};
use pedway_pipeline::{RunRecord, SITE_FILE, replay_results};

use self::folder::{Folder, Syncer, settle};
use self::journal::{Mark, Record, Records, Writer};
use self::tables::Tables;
use crate::error::{Result, ServiceError};
use crate::files::CsvFile;
use crate::notice::{Moment, Notice};

/// The service's own files, within the output folder.
const STATE_FOLDER: &str = ".live";

const JOURNAL_SECS: f64 = 60.0;

/// How far the tables may lag for the sake of fewer system calls.
const FLUSH_SECS: f64 = 0.5;

/// What [`recover`] did.
#[derive(Debug)]
#[non_exhaustive]
pub struct Recovered {
    /// Frame sets that the folder now holds.
    pub frames: u64,
    /// Those of them that were written anew from the journal. 0 after a clean stop.
    pub frames_from_journal: u64,
}

/// Completes the outputs of a run that was killed, or that filled its disk.
pub fn recover(path: &Path) -> Result<Recovered> {
    if journal::list(&path.join(STATE_FOLDER)).is_empty() {
        return Err(ServiceError::folder(
            path,
            "holds no live run; give the --out of `pedway run`",
        ));
    }
    let (book, frames_from_journal) = Book::reopen(Folder::hold(path)?)?;
    Ok(Recovered { frames: book.mark.next_frame, frames_from_journal })
}

/// The folder's files, and how far they have got.
struct Book {
    folder: Folder,
    tables: Tables,
    events: CsvFile,
    /// The newest mark, but with its frame and time kept up to date.
    mark: Mark,
}

impl Book {
    fn open(folder: Folder, mark: Mark, is_rewriting: bool) -> Result<Self> {
        let tables = Tables::open(&folder.path, &mark.site, is_rewriting.then_some(mark.position))?;
        let events = CsvFile::open(folder.path.join(Notice::FILE), Notice::HEADER, None)?;
        Ok(Self { folder, tables, events, mark })
    }

    /// Also says how many frame sets had to be written from the journals.
    fn reopen(folder: Folder) -> Result<(Self, u64)> {
        let (mark, mut survey) = Records::open(&folder.state)?;
        while survey.next()?.is_some() {}
        if !survey.is_unfinished {
            return Ok((Self::open(folder, mark, false)?, 0));
        }
        let site = Site::parse(&mark.site, "the site in its journal")
            .map_err(|cause| ServiceError::folder(&folder.path, cause))?;
        let saved = tables::save_if_ahead(&folder.path, survey.next_frame)?;
        let (_, mut records) = Records::open(&folder.state)?;
        let mut book = Self::open(folder, mark, true)?;

        let (mut downstream, mut frames) = (book.downstream(&site), 0);
        while let Some(Record { at, cameras_ok, heads }) = records.next()? {
            if at.frame > book.mark.next_frame {
                let (first, last) = (book.mark.next_frame, at.frame - 1);
                let message =
                    format!("frame sets {first} to {last} are damaged in the journal, and lost");
                book.note(&at.trouble("journal_damaged", "", message))?;
            }
            downstream.push(at.frame, at.time, cameras_ok, &heads)?;
            book.advance(at);
            frames += 1;
        }
        let summary = downstream.finish()?;

        let time = book.mark.newest_micros.map_or(Timestamp::UNTIMED_START, Timestamp::from_micros);
        let newest = Moment { frame: book.mark.next_frame.saturating_sub(1), time };
        if let Some(saved) = saved {
            let message = format!(
                "the journal ends before the tables did; they are kept in {}",
                saved.display()
            );
            book.note(&newest.trouble("journal_damaged", "", message))?;
        }
        let message = format!("recovered {frames} frame sets of a run that did not stop cleanly");
        book.note(&newest.news("recovered", "", message))?;
        let record = RunRecord::new("run", &site, book.mark.next_frame).with("state", "recovered");
        // The site file may be the user's own, and edited since.
        match book.folder.path.join(SITE_FILE).exists() {
            true => record.write_without_site(&book.folder.path)?,
            false => record.write(&book.folder.path)?,
        }
        book.close(summary.checkpoint)?;
        Ok((book, frames))
    }

    fn downstream(&self, site: &Site) -> Downstream {
        let (checkpoint, output) = (self.mark.checkpoint.clone(), Box::new(self.tables.clone()));
        Downstream::resume(site, &self.folder.state, checkpoint, output)
    }

    fn advance(&mut self, at: Moment) {
        (self.mark.next_frame, self.mark.newest_micros) =
            (at.frame.saturating_add(1), Some(at.time.micros()));
    }

    fn note(&mut self, notice: &Notice) -> Result<()> {
        notice.log();
        self.events.write(notice.to_row().as_bytes())?;
        Ok(self.events.flush()?)
    }

    /// Begins a journal. Every frame so far must have been given to the tables.
    fn begin_journal(&mut self, checkpoint: Checkpoint) -> Result<Writer> {
        (self.mark.position, self.mark.checkpoint) = (self.tables.flush()?, checkpoint);
        Ok(Writer::create(&self.folder.state, &self.mark)?)
    }

    /// Leaves a journal with no records, which says that the tables are whole.
    fn close(&mut self, checkpoint: Checkpoint) -> Result<()> {
        self.begin_journal(checkpoint)?;
        Ok(settle(&self.folder.path)?)
    }
}

/// Detections in, a durable dataset out. Dropping it unfinished is as good as a crash.
pub(crate) struct Ledger {
    /// First, so that it has stopped before the folder is let go.
    syncer: Syncer,
    book: Book,
    downstream: Downstream,
    journal: Writer,
    journal_began: Option<Timestamp>,
    flushed: Option<Timestamp>,
}

impl Ledger {
    /// Begins a dataset in `path`, or goes on with the live run that is there.
    pub(crate) fn open(path: &Path, site: &Site) -> Result<Self> {
        let (site_toml, is_new) =
            (site.to_toml(), journal::list(&path.join(STATE_FOLDER)).is_empty());
        let results = replay_results(site, path)
            .into_iter()
            .chain([Notice::FILE])
            .map(|name| path.join(name));
        if let Some(taken) = results.into_iter().find(|result| is_new && result.exists()) {
            let cause = "exists, and is not from `pedway run`; choose another --out";
            return Err(ServiceError::folder(taken, cause));
        }
        let folder = Folder::hold(path)?;
        if is_new {
            // Before any table, so that a folder with tables is always known as ours.
            Writer::create(&folder.state, &Mark::first(site_toml.clone()))?;
        }
        let (mut book, _) = Book::reopen(folder)?;
        let mut checkpoint = book.mark.checkpoint.clone();
        if book.mark.site != site_toml {
            book.tables.change_site(&site_toml)?;
            (book.mark.site, checkpoint) = (site_toml, checkpoint.forgetting());
        }
        let journal = book.begin_journal(checkpoint)?;
        settle(path)?;
        let (syncer, downstream) = (Syncer::start(path.to_owned()), book.downstream(site));
        Ok(Self { syncer, book, downstream, journal, journal_began: None, flushed: None })
    }

    /// The number that the next frame set must have.
    pub(crate) fn next_frame(&self) -> u64 {
        self.book.mark.next_frame
    }

    /// The time of the newest frame set in the folder.
    pub(crate) fn newest_time(&self) -> Option<Timestamp> {
        self.book.mark.newest_micros.map(Timestamp::from_micros)
    }

    pub(crate) fn push(
        &mut self,
        at: Moment,
        cameras_ok: usize,
        heads: &[Detection],
    ) -> Result<&LiveFrame> {
        let age_secs = |since: &mut Option<_>| at.time.secs_since(*since.get_or_insert(at.time));
        if age_secs(&mut self.journal_began) >= JOURNAL_SECS
            && let Some(checkpoint) = self.downstream.checkpoint()
        {
            (self.journal, self.journal_began) = (self.book.begin_journal(checkpoint)?, None);
        }
        if age_secs(&mut self.flushed) >= FLUSH_SECS {
            self.book.tables.flush()?;
            self.flushed = None;
        }
        self.journal.append(at, cameras_ok, heads)?;
        self.book.advance(at);
        Ok(self.downstream.push(at.frame, at.time, cameras_ok, heads)?)
    }

    /// Logs a notice, and adds it to `events.csv`.
    pub(crate) fn note(&mut self, notice: &Notice) -> Result<()> {
        self.book.note(notice)
    }

    /// Ends every track, and leaves the tables whole.
    pub(crate) fn finish(mut self) -> Result<Summary> {
        drop(self.syncer);
        let summary = self.downstream.finish()?;
        self.book.close(summary.checkpoint.clone())?;
        Ok(summary)
    }
}
