//! An output folder that one process holds, and the thread that gets it onto the disk.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crossbeam_channel::{RecvTimeoutError, Sender, bounded};
use pedway_pipeline::downstream::RESULTS;

use super::{STATE_FOLDER, journal};
use crate::error::{Result, ServiceError};
use crate::files::{self, at};
use crate::notice::Notice;

/// What a power cut can take.
const SYNC_INTERVAL: Duration = Duration::from_millis(500);

pub(super) struct Folder {
    pub(super) path: PathBuf,
    pub(super) state: PathBuf,
    /// The system lets go of it when the process ends, however it does.
    _lock: File,
}

impl Folder {
    pub(super) fn hold(path: &Path) -> Result<Self> {
        let state = path.join(STATE_FOLDER);
        if path.is_file() {
            return Err(ServiceError::folder(path, "is a file; give a folder as --out"));
        }
        fs::create_dir_all(&state).map_err(at(&state))?;
        let lock = File::open(&state).map_err(at(&state))?;
        match lock.try_lock() {
            Ok(()) => Ok(Self { path: path.to_owned(), state, _lock: lock }),
            Err(TryLockError::Error(cause)) => Err(at(&state)(cause).into()),
            Err(TryLockError::WouldBlock) => {
                Err(ServiceError::folder(path, "another pedway is writing here; stop it first"))
            }
        }
    }
}

/// Waits until the journals in `folder` are on the disk. If there are several, also the tables, and
/// then only the newest is needed.
pub(super) fn settle(folder: &Path) -> io::Result<()> {
    let state = folder.join(STATE_FOLDER);
    let journals = journal::list(&state);
    // No journal can make the events again.
    journals.iter().chain([&folder.join(Notice::FILE)]).try_for_each(|path| files::sync(path))?;
    let Some((_, superseded @ [_, ..])) = journals.split_last() else { return Ok(()) };
    let tables = RESULTS.map(|name| folder.join(name));
    tables.iter().chain([&folder.to_owned(), &state]).try_for_each(|path| files::sync(path))?;
    superseded.iter().try_for_each(|path| fs::remove_file(path).map_err(at(path)))
}

/// Settles a folder twice a second, so that the pipeline never waits for the disk.
pub(super) struct Syncer(Option<(Sender<()>, JoinHandle<()>)>);

impl Syncer {
    pub(super) fn start(folder: PathBuf) -> Self {
        let (alive, dropped) = bounded(0);
        let thread = thread::spawn(move || {
            let mut has_warned = false;
            while dropped.recv_timeout(SYNC_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                let error = settle(&folder).err();
                if let Some(error) = error.as_ref().filter(|_| !has_warned) {
                    tracing::warn!("{error}; a power cut could now lose more than a second");
                }
                has_warned = error.is_some();
            }
        });
        Self(Some((alive, thread)))
    }
}

impl Drop for Syncer {
    fn drop(&mut self) {
        if let Some((alive, thread)) = self.0.take() {
            drop(alive);
            thread.join().ok();
        }
    }
}
