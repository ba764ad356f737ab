//! What is to be read: a file, or a run's folder with a file for each period.

use std::path::{Path, PathBuf};

use pedway_store::{RunFolder, layout};

use crate::{DatasetError, ReadOptions};

/// A trajectory file or a run's folder, and how to read it.
#[derive(Clone, Copy, Debug)]
pub struct Input<'a> {
    pub(crate) path: &'a Path,
    pub(crate) options: ReadOptions,
    pub(crate) unit_flag: &'static str,
}

impl<'a> Input<'a> {
    /// Takes `options` for whatever the files at `path` leave out.
    pub fn new(path: &'a Path, options: ReadOptions) -> Self {
        Self { path, options, unit_flag: "--unit" }
    }

    /// Names the flag that an error about the unit should advise, in place of `--unit`.
    #[must_use]
    pub fn with_unit_flag(self, unit_flag: &'static str) -> Self {
        Self { unit_flag, ..self }
    }

    /// Calls `read` with each file, oldest first, until it returns `false`.
    pub(crate) fn read_files(
        self,
        mut read: impl FnMut(Input) -> Result<bool, DatasetError>,
    ) -> Result<(), DatasetError> {
        let Some(run) = self.run()? else { return read(self).map(drop) };
        let files: Vec<PathBuf> = run.files(layout::TRAJECTORIES);
        for path in &files {
            if !read(Input { path, ..self })? {
                break;
            }
        }
        Ok(run.check_unchanged()?)
    }

    /// Refuses a run whose frame rate changed, for a use in which frame numbers stand for times.
    pub(crate) fn require_one_rate(self) -> Result<(), DatasetError> {
        let mut rates = Vec::new();
        for period in self.run()?.iter().flat_map(RunFolder::periods) {
            rates.extend(period.site()?.map(|site| site.fps));
        }
        rates.dedup();
        let [first, second, ..] = rates[..] else { return Ok(()) };
        let cause = format!(
            "changes from {first} to {second} frames a second; give the folders in its hours/ one \
             by one"
        );
        Err(DatasetError::in_file(self.path, cause))
    }

    fn run(self) -> Result<Option<RunFolder>, DatasetError> {
        Ok(self.path.is_dir().then(|| RunFolder::open(self.path)).transpose()?)
    }
}
