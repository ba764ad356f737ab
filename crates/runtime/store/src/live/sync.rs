//! Gets a live run's files onto the disk.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread::{self, JoinHandle};
use std::time::Duration;
use std::{fs, io};

use crossbeam_channel::{RecvTimeoutError, Sender, bounded};

use super::backlog::BacklogFiles;
use crate::files::{self, cannot};
use crate::layout;
use crate::status::journals;

/// A power cut loses at most this much.
const SYNC_INTERVAL: Duration = Duration::from_millis(500);

/// Syncs the journals of the run in `folder`. If there are several it also syncs the tables and
/// the backlog from `first_unsynced_chunk` on, and then deletes all but the newest journal.
pub(super) fn sync_run(folder: &Path, first_unsynced_chunk: &mut u64) -> io::Result<()> {
    let journals = journals(folder);
    // No journal can make the events again.
    journals.iter().chain([&folder.join(layout::EVENTS)]).try_for_each(|path| files::sync(path))?;
    let Some((_, superseded @ [_, ..])) = journals.split_last() else { return Ok(()) };
    BacklogFiles::of(folder).sync_from(first_unsynced_chunk)?;
    let tables = layout::TABLES.iter().map(|name| folder.join(name));
    let folders = [folder.to_owned(), folder.join(layout::STATE)];
    tables.chain(folders).try_for_each(|path| files::sync(&path))?;
    superseded.iter().try_for_each(|path| fs::remove_file(path).map_err(cannot("delete", path)))
}

/// Syncs a live run's folder twice a second until it is dropped.
pub struct SyncThread {
    running: Option<(Sender<()>, JoinHandle<()>)>,
    first_needed_chunk: Arc<AtomicU64>,
}

impl SyncThread {
    pub(super) fn start(folder: PathBuf) -> Self {
        let (alive, dropped) = bounded(0);
        let first_needed_chunk = Arc::new(AtomicU64::new(0));
        let (backlog, needed) = (BacklogFiles::of(&folder), Arc::clone(&first_needed_chunk));
        let thread = thread::spawn(move || {
            let (mut has_warned, mut first_unsynced_chunk) = (false, 0);
            while dropped.recv_timeout(SYNC_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                // This is read first, so the journals that need earlier chunks go before those do.
                let needed = needed.load(Ordering::Acquire);
                let synced = sync_run(&folder, &mut first_unsynced_chunk);
                let error = synced.and_then(|()| backlog.remove_before(needed)).err();
                if let Some(error) = error.as_ref().filter(|_| !has_warned) {
                    tracing::warn!("{error}; a power cut could now lose more than a second");
                }
                has_warned = error.is_some();
            }
        });
        Self { running: Some((alive, thread)), first_needed_chunk }
    }

    /// Says that the newest journal needs no chunk of the backlog before `number`. Those are deleted
    /// after the older journals.
    pub fn release_chunks_before(&self, number: u64) {
        self.first_needed_chunk.store(number, Ordering::Release);
    }
}

impl Drop for SyncThread {
    fn drop(&mut self) {
        if let Some((alive, thread)) = self.running.take() {
            drop(alive);
            thread.join().ok();
        }
    }
}
