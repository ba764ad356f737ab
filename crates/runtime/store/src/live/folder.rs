//! The lock on a live run's folder, and what its holder may do there.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use pedway_core::Site;

use super::backlog::BacklogFiles;
use super::csv_file::{self, CsvFile};
use super::sync::{SyncThread, sync_run};
use crate::files::{self, cannot};
use crate::status::{JOURNAL_EXTENSION, journals};
use crate::{StoreError, claim, layout};

/// A live run's folder that this process holds.
pub struct LiveFolder {
    path: PathBuf,
    /// The system lets go of it when the process ends, however it does.
    _lock: File,
}

impl LiveFolder {
    /// Locks the live run in `path`, or a folder in which one of `site` can begin.
    pub fn open_or_create(path: &Path, site: &Site) -> Result<Self, StoreError> {
        claim::spare_live_runs(path)?;
        if journals(path).is_empty() {
            let results = claim::dataset_files(site, path).into_iter().chain([layout::EVENTS]);
            if let Some(taken) = results.map(|name| path.join(name)).find(|file| file.exists()) {
                return Err(StoreError::OtherResults(taken));
            }
        }
        Self::lock(path)
    }

    /// Locks the live run in `path`.
    pub fn open(path: &Path) -> Result<Self, StoreError> {
        if journals(path).is_empty() {
            return Err(StoreError::NoLiveRun(path.to_owned()));
        }
        Self::lock(path)
    }

    fn lock(path: &Path) -> Result<Self, StoreError> {
        if path.is_file() {
            return Err(StoreError::NotAFolder(path.to_owned()));
        }
        let state = path.join(layout::STATE);
        files::make_folder(&state)?;
        let lock = File::open(&state).map_err(cannot("lock", &state))?;
        match lock.try_lock() {
            Ok(()) => Ok(Self { path: path.to_owned(), _lock: lock }),
            Err(TryLockError::Error(cause)) => Err(cannot("lock", &state)(cause).into()),
            Err(TryLockError::WouldBlock) => Err(StoreError::Locked(path.to_owned())),
        }
    }

    /// The folder as it was named.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// A place on the same disk for nameless files.
    pub fn scratch_dir(&self) -> PathBuf {
        self.path.join(layout::STATE)
    }

    /// The files in which a long backlog outlives the process.
    pub fn backlog(&self) -> BacklogFiles {
        BacklogFiles::of(&self.path)
    }

    /// The journals, oldest first. A new folder has none.
    pub fn journals(&self) -> Vec<PathBuf> {
        journals(&self.path)
    }

    /// Begins a journal after the others. It gets its name only once `header` is in it.
    pub fn create_journal(&self, header: &[u8]) -> io::Result<(PathBuf, File)> {
        let newest = self.journals().last().and_then(|path| files::number_of(path));
        let number = newest.map_or(0, |newest| newest + 1);
        let path = self.scratch_dir().join(format!("{number:012}.{JOURNAL_EXTENSION}"));
        tracing::debug!(journal = %path.display(), "began a journal");
        files::create_with(&path, header).map(|file| (path, file))
    }

    /// Opens the log of events to go on after its last whole line.
    pub fn open_events(&self, header: &str) -> io::Result<CsvFile> {
        CsvFile::open(self.path.join(layout::EVENTS), header, None)
    }

    /// Copies the tables aside if they hold `next_frame` or a later one, which the journal cannot
    /// make again. Gives the folder of the copies.
    pub fn save_rows_from(&self, next_frame: u64) -> io::Result<Option<PathBuf>> {
        let last_row = csv_file::last_line(&self.path.join(layout::OCCUPANCY))?;
        let last_frame = last_row.split(',').nth(1).and_then(|frame| frame.parse::<u64>().ok());
        if last_frame.is_none_or(|frame| frame < next_frame) {
            return Ok(None);
        }
        let saved = self.path.join(format!("{}{next_frame}", layout::UNRECOVERED));
        files::make_folder(&saved)?;
        for name in layout::TABLES.iter().filter(|name| self.path.join(name).exists()) {
            fs::copy(self.path.join(name), saved.join(name)).map_err(cannot("write", &saved))?;
        }
        Ok(Some(saved))
    }

    /// Waits until all that a recovery needs is on the disk.
    pub fn sync(&self) -> io::Result<()> {
        sync_run(&self.path, &mut 0)
    }

    /// Does the same twice a second, so that the pipeline never waits for the disk.
    pub fn keep_synced(&self) -> SyncThread {
        SyncThread::start(self.path.clone())
    }
}
