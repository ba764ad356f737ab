//! Results are written aside and moved into place when whole, so that a command that fails or is
//! killed leaves neither half a result nor a hole where an older one was.

use std::ffi::OsStr;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use pedway_core::Site;

use crate::claim::spare_live_runs;
use crate::files::{self, cannot};
use crate::{RunStatus, StoreError, layout};

const LOCK_FILE: &str = ".lock";

/// A hidden folder beside the results. Dropping it removes it with all that it holds.
pub struct Staging {
    out_dir: PathBuf,
    folder: PathBuf,
    /// Tells the folder of a command that is under way from what a killed one left.
    _lock: File,
}

impl Staging {
    /// Stages `main_file` and the results beside it. It clears what a killed command left.
    pub fn beside(main_file: &Path) -> Result<Self, StoreError> {
        spare_live_runs(main_file)?;
        let (out_dir, name) = (files::folder_of(main_file), main_file.file_name());
        let folder = out_dir.join(format!(".{}.unfinished", name.unwrap_or_default().display()));
        files::make_folder(&folder)?;
        let lock = File::create(folder.join(LOCK_FILE)).map_err(cannot("write", &folder))?;
        // Any other failure is a file system with no locks, which is no reason to refuse the work.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(StoreError::Locked(main_file.to_owned()));
        }
        clear(&folder).map_err(cannot("clear", &folder))?;
        Ok(Self { out_dir: out_dir.to_owned(), folder, _lock: lock })
    }

    /// The folder to write into, under the results' final names.
    pub fn path(&self) -> &Path {
        &self.folder
    }

    /// Where to write the result that will become `file`.
    pub fn draft_of(&self, file: &Path) -> PathBuf {
        self.folder.join(file.file_name().unwrap_or_default())
    }

    /// Moves the staged tables and picture of a run at `site` into place. A table that only the run
    /// before it had is removed, so that it cannot pass for one of this.
    pub fn publish_dataset(&self, site: &Site) -> Result<(), StoreError> {
        let earlier = RunStatus::of(&self.out_dir).site();
        self.publish(layout::tables_of(site).chain([layout::PICTURE]))?;
        let tables = earlier.iter().flat_map(layout::tables_of);
        self.remove(tables.filter(|name| layout::tables_of(site).all(|own| own != *name)))
    }

    fn remove<'a>(&self, names: impl Iterator<Item = &'a str>) -> Result<(), StoreError> {
        for path in names.map(|name| self.out_dir.join(name)).filter(|path| path.exists()) {
            spare_live_runs(&path)?;
            fs::remove_file(&path).map_err(cannot("delete", &path))?;
        }
        Ok(())
    }

    /// Moves the staged files of these names into place, in this order.
    pub fn publish<N: AsRef<OsStr>>(
        &self,
        names: impl IntoIterator<Item = N>,
    ) -> Result<(), StoreError> {
        let names: Vec<_> = names.into_iter().map(|name| PathBuf::from(name.as_ref())).collect();
        // A live run may have begun there since the staging did.
        names.iter().try_for_each(|name| spare_live_runs(&self.out_dir.join(name)))?;
        for name in names {
            files::move_into_place(&self.folder.join(&name), &self.out_dir.join(&name))?;
        }
        Ok(files::sync(&self.out_dir)?)
    }
}

/// Writes `files`, each a name and its content, into `out_dir` once all are whole. Files of the
/// other `possible_names` are removed, so that one of an earlier report cannot pass for one of this.
pub fn publish_files(
    out_dir: &Path,
    possible_names: &[String],
    files: &[(String, String)],
) -> Result<(), StoreError> {
    let staging = Staging::beside(&out_dir.join("report"))?;
    for (name, content) in files {
        fs::write(staging.folder.join(name), content)
            .map_err(cannot("write", &out_dir.join(name)))?;
    }
    staging.publish(files.iter().map(|(name, _)| name))?;
    let stale = possible_names.iter().filter(|&name| files.iter().all(|(it, _)| it != name));
    staging.remove(stale.map(String::as_str))
}

fn clear(folder: &Path) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        match entry? {
            entry if entry.file_name() == LOCK_FILE => {}
            entry if entry.file_type()?.is_dir() => fs::remove_dir_all(entry.path())?,
            entry => fs::remove_file(entry.path())?,
        }
    }
    Ok(())
}

impl Drop for Staging {
    fn drop(&mut self) {
        fs::remove_dir_all(&self.folder).ok();
    }
}
