//! Results are written aside and moved into place when whole, so that a run that fails or is
//! killed leaves neither half a dataset nor a hole where an older one was.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use crate::PipelineError;
use crate::error::writing;

const LOCK_FILE: &str = ".lock";

/// A hidden folder beside the results. Dropping it removes it with all that it holds.
pub(crate) struct Staging {
    folder: PathBuf,
    /// Tells the folder of a run that is under way from what a killed one left.
    _lock: File,
}

impl Staging {
    /// For the results in `out_dir` of which `main_file` is one. It clears what a killed run left.
    pub(crate) fn create(out_dir: &Path, main_file: &Path) -> Result<Self, PipelineError> {
        let name = main_file.file_name().unwrap_or_default();
        let folder = out_dir.join(format!(".{}.unfinished", name.display()));
        fs::create_dir_all(&folder).map_err(writing(&folder))?;
        let lock = File::create(folder.join(LOCK_FILE)).map_err(writing(&folder))?;
        // Any other failure is a file system with no locks, which is no reason to refuse the work.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            let cause = "another pedway is writing it; wait for that, or choose another --out";
            return Err(writing(&out_dir.join(name))(io::Error::other(cause)));
        }
        let left_behind = fs::read_dir(&folder).map_err(writing(&folder))?.flatten();
        for stale in left_behind.filter(|entry| entry.file_name() != LOCK_FILE) {
            fs::remove_file(stale.path()).map_err(writing(&stale.path()))?;
        }
        Ok(Self { folder, _lock: lock })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.folder
    }

    /// Moves a staged file to `destination`.
    pub(crate) fn publish(&self, name: &str, destination: &Path) -> Result<(), PipelineError> {
        fs::rename(self.folder.join(name), destination).map_err(writing(destination))
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        fs::remove_dir_all(&self.folder).ok();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_second_run_into_one_folder_is_refused_and_harms_nothing() {
        let (out, main_file) = (tempfile::tempdir().unwrap(), Path::new("run.json"));
        let first = Staging::create(out.path(), main_file).unwrap();
        fs::write(first.path().join("rows"), "whole").unwrap();

        let refusal = Staging::create(out.path(), main_file).err().unwrap();
        assert!(refusal.to_string().contains("another pedway is writing it"), "{refusal}");
        assert_eq!(fs::read_to_string(first.path().join("rows")).unwrap(), "whole");

        drop(first);
        assert!(Staging::create(out.path(), main_file).is_ok());
    }
}
