//! Completes the tables of a run that did not stop cleanly, from its journals.

use std::path::Path;

use pedway_core::Timestamp;
use pedway_pipeline::RunRecord;
use pedway_store::live::LiveFolder;
use pedway_store::{RunState, layout};

use super::files::RunFiles;
use super::journal::{JournalRecord, JournalRecords};
use crate::error::Result;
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
    let (files, frames_from_journal) = reopen(LiveFolder::open(path)?)?;
    Ok(Recovered { frames: files.header.next_frame, frames_from_journal })
}

/// Opens the files of `folder` whole, and says how many frame sets came from its journals.
pub(super) fn reopen(folder: LiveFolder) -> Result<(RunFiles, u64)> {
    let (header, mut records) = JournalRecords::open(&folder)?;
    while records.next()?.is_some() {}
    if !records.is_unfinished {
        return Ok((RunFiles::open(folder, header, false)?, 0));
    }
    let saved = folder.save_rows_from(records.next_frame)?;
    let mut files = RunFiles::open(folder, header, true)?;
    let (_, mut records) = JournalRecords::open(&files.folder)?;

    let (mut stages, mut frames) = (files.stages(), 0);
    while let Some(JournalRecord { at, cameras_ok, heads }) = records.next()? {
        if at.frame > files.header.next_frame {
            let (first, last) = (files.header.next_frame, at.frame - 1);
            let message =
                format!("frame sets {first} to {last} are damaged in the journal, and lost");
            files.log(&at.warning("journal_damaged", "", message))?;
        }
        stages.push(at.frame, at.time, cameras_ok, &heads, &mut files.tables)?;
        files.advance(at);
        frames += 1;
    }
    let summary = stages.finish(&mut files.tables)?;
    report(&mut files, frames, saved.as_deref())?;
    files.close(summary.checkpoint)?;
    Ok((files, frames))
}

/// Tells of the recovery in `events.csv` and `run.json`.
fn report(files: &mut RunFiles, frames: u64, saved_rows: Option<&Path>) -> Result<()> {
    let next_frame = files.header.next_frame;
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
