//! Gets a live run's files onto the disk.

use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};
use std::time::Duration;
use std::{fs, io};

use crossbeam_channel::{RecvTimeoutError, Sender, bounded};

use crate::files::{self, cannot};
use crate::layout;
use crate::status::journals;

/// A power cut loses at most this much.
const SYNC_INTERVAL: Duration = Duration::from_millis(500);

/// Syncs the journals of the run in `folder`. If there are several it also syncs the tables, and
/// then deletes all but the newest journal.
pub(super) fn sync_run(folder: &Path) -> io::Result<()> {
    let journals = journals(folder);
    // No journal can make the events again.
    journals.iter().chain([&folder.join(layout::EVENTS)]).try_for_each(|path| files::sync(path))?;
    let Some((_, superseded @ [_, ..])) = journals.split_last() else { return Ok(()) };
    let tables = layout::TABLES.iter().map(|name| folder.join(name));
    let folders = [folder.to_owned(), folder.join(layout::STATE)];
    tables.chain(folders).try_for_each(|path| files::sync(&path))?;
    superseded.iter().try_for_each(|path| fs::remove_file(path).map_err(cannot("delete", path)))
}

/// Syncs a live run's folder twice a second until it is dropped.
pub struct SyncThread(Option<(Sender<()>, JoinHandle<()>)>);

impl SyncThread {
    pub(super) fn start(folder: PathBuf) -> Self {
        let (alive, dropped) = bounded(0);
        let thread = thread::spawn(move || {
            let mut has_warned = false;
            while dropped.recv_timeout(SYNC_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                let error = sync_run(&folder).err();
                if let Some(error) = error.as_ref().filter(|_| !has_warned) {
                    tracing::warn!("{error}; a power cut could now lose more than a second");
                }
                has_warned = error.is_some();
            }
        });
        Self(Some((alive, thread)))
    }
}

impl Drop for SyncThread {
    fn drop(&mut self) {
        if let Some((alive, thread)) = self.0.take() {
            drop(alive);
            thread.join().ok();
        }
    }
}
