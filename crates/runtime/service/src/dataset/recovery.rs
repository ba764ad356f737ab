//! Completes the tables of a run that did not stop cleanly, from its journals.

use std::path::Path;

use pedway_core::{Site, Timestamp};
use pedway_pipeline::RunRecord;
use pedway_pipeline::downstream::{Checkpoint, RestoreError, Stages};
use pedway_store::live::LiveFolder;
use pedway_store::{RunState, layout};

use super::files::RunFiles;
use super::header::{Header, Start, damaged};
use super::journal::{JournalRecord, JournalRecords};
use crate::error::{Result, ServiceError};
use crate::event::FrameTime;

/// What [`recover`] did.
#[derive(Debug)]
#[non_exhaustive]
pub struct Recovered {
    /// How many frame sets the folder now holds.
    pub frames: u64,
    /// How many of them were written anew from the journal. It is 0 after a clean stop.
    pub frames_from_journal: u64,
}

/// Completes the outputs of a run that was killed, or that filled its disk. It fails, and changes
/// nothing, if the run is still going or a table has been cut or removed.
pub fn recover(path: &Path) -> Result<Recovered> {
    let Reopened { files, frames_from_journal, .. } = reopen(LiveFolder::open(path)?)?;
    Ok(Recovered { frames: files.progress.next_frame, frames_from_journal })
}

/// The files of a run whose tables are whole.
pub(super) struct Reopened {
    pub(super) files: RunFiles,
    /// The state to go on from.
    pub(super) checkpoint: Checkpoint,
    frames_from_journal: u64,
}

/// Opens the files of `folder`, and completes them if need be.
pub(super) fn reopen(folder: LiveFolder) -> Result<Reopened> {
    let (header, mut records) = JournalRecords::open(&folder)?;
    let (journal, is_unpaced) = (records.path().to_owned(), header.is_unpaced());
    let Header { progress, start, .. } = header;
    let site = Site::parse(&progress.site, "the site in its journal")
        .map_err(|cause| ServiceError::folder(folder.path(), cause))?;
    while records.next()?.is_some() {}

    // Whatever may be damaged is read before a table is cut.
    let stages = match start {
        Start::Checkpoint(checkpoint) if !records.is_unfinished => {
            let files = RunFiles::open(folder, site, progress, false)?;
            return Ok(Reopened { files, checkpoint: *checkpoint, frames_from_journal: 0 });
        }
        Start::Checkpoint(it) if is_unpaced => {
            // The releases that wrote such journals reviewed no track, and their rows must stand.
            let mut site = site.clone();
            site.track.review_secs = 0.0;
            Stages::new(&site, &folder.scratch_dir(), *it)
        }
        Start::Checkpoint(it) => Stages::durable(&site, folder.backlog(), *it),
        Start::Snapshot(bytes) => {
            Stages::restore(&site, folder.backlog(), &bytes).map_err(|error| match error {
                RestoreError::Backlog(error) => error.into(),
                other => damaged(&journal, other),
            })?
        }
    };
    let saved = folder.save_rows_from(records.next_frame)?;
    complete(RunFiles::open(folder, site, progress, true)?, stages, saved.as_deref())
}

/// Gives the journals' records to `stages`, and then stops them cleanly.
fn complete(
    mut files: RunFiles,
    mut stages: Stages,
    saved_rows: Option<&Path>,
) -> Result<Reopened> {
    let (_, mut records) = JournalRecords::open(&files.folder)?;
    let mut frames = 0;
    while let Some(JournalRecord { at, cameras_ok, heads }) = records.next()? {
        if at.frame > files.progress.next_frame {
            let (first, last) = (files.progress.next_frame, at.frame - 1);
            let message =
                format!("frame sets {first} to {last} are damaged in the journal, and lost");
            files.log(&at.warning("journal_damaged", "", message))?;
        }
        stages.push(at.frame, at.time, cameras_ok, &heads, &mut files.tables)?;
        files.advance(at);
        frames += 1;
    }
    let checkpoint = stages.finish(&mut files.tables)?.checkpoint;
    report(&mut files, frames, saved_rows)?;
    files.settle(&checkpoint)?;
    Ok(Reopened { files, checkpoint, frames_from_journal: frames })
}

/// Tells of the recovery in `events.csv` and `run.json`.
fn report(files: &mut RunFiles, frames: u64, saved_rows: Option<&Path>) -> Result<()> {
    let next_frame = files.progress.next_frame;
    let time = files.newest_time().unwrap_or(Timestamp::UNTIMED_START);
    let newest = FrameTime { frame: next_frame.saturating_sub(1), time };
    if let Some(saved) = saved_rows.map(Path::display) {
        let message = format!("the journal ends before the tables did; they are kept in {saved}");
        files.log(&newest.warning("journal_damaged", "", message))?;
    }
    let message = format!("recovered {frames} frame sets of a run that did not stop cleanly");
    files.log(&newest.info("recovered", "", message))?;

    let record = RunRecord::new("run", &files.site, next_frame).with("state", RunState::Recovered);
    let folder = files.folder.path();
    // The site file may be the user's own, and edited since.
    match folder.join(layout::SITE).exists() {
        true => Ok(record.write_without_site(folder)?),
        false => Ok(record.write(folder)?),
    }
}
