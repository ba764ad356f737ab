//! Results are written aside and moved into place when whole, so that a run that fails or is
//! killed leaves neither half a dataset nor a hole where an older one was.

use std::fs;
use std::path::{Path, PathBuf};

use crate::PipelineError;
use crate::error::writing;

/// A hidden folder beside the results. Dropping it removes it with all that it holds.
pub(crate) struct Staging {
    folder: PathBuf,
}

impl Staging {
    /// For the results in `out_dir` of which `main_file` is one. It clears what a killed run left.
    pub(crate) fn create(out_dir: &Path, main_file: &Path) -> Result<Self, PipelineError> {
        let name = main_file.file_name().unwrap_or_default().display();
        let folder = out_dir.join(format!(".{name}.unfinished"));
        if folder.exists() {
            fs::remove_dir_all(&folder).map_err(writing(&folder))?;
        }
        fs::create_dir_all(&folder).map_err(writing(&folder))?;
        Ok(Self { folder })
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
