//! What is to be read: a file, or a run's folder with a file for each period.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use pedway_store::{RunFolder, layout};

use crate::{Columns, DatasetError, DatasetErrorKind, ReadOptions};

/// A trajectory file or a run's folder, and how to read it.
#[derive(Clone, Copy, Debug)]
pub struct Input<'a> {
    pub(crate) path: &'a Path,
    pub(crate) options: ReadOptions,
    pub(crate) columns: &'a Columns,
    pub(crate) unit_flag: &'static str,
    pub(crate) columns_flag: &'static str,
    /// Whether it is a table in a run's folder, and so in metres.
    pub(crate) is_of_run: bool,
}

impl<'a> Input<'a> {
    /// Takes `options` for whatever the files at `path` leave out.
    pub fn new(path: &'a Path, options: ReadOptions) -> Self {
        let (unit_flag, columns_flag) = ("--unit", "--columns");
        Self { path, options, columns: Columns::NONE, unit_flag, columns_flag, is_of_run: false }
    }

    /// Says which columns hold what, ahead of what their names suggest.
    #[must_use]
    pub fn with_columns(self, columns: &'a Columns) -> Self {
        Self { columns, ..self }
    }

    /// Names the flag that an error about the columns should advise, in place of `--columns`.
    #[must_use]
    pub fn with_columns_flag(self, columns_flag: &'static str) -> Self {
        Self { columns_flag, ..self }
    }

    /// Names the flag that an error about the unit should advise, in place of `--unit`.
    #[must_use]
    pub fn with_unit_flag(self, unit_flag: &'static str) -> Self {
        Self { unit_flag, ..self }
    }

    /// The file or folder.
    pub fn path(self) -> &'a Path {
        self.path
    }

    /// The error for columns that cannot be told. `cause` continues a sentence about the file.
    pub(crate) fn unknown_columns(self, cause: impl Display) -> DatasetError {
        let cause = format!(
            "{cause}; say which is which by heading or number, as in {} id=1,frame=2,x=3,y=4, or \
             with time= in place of frame=",
            self.columns_flag
        );
        DatasetError::of_kind(DatasetErrorKind::Columns, self.path, cause)
    }

    /// Calls `read` with each file, oldest first, until it returns `false`.
    pub(crate) fn read_files(
        self,
        mut read: impl FnMut(Input) -> Result<bool, DatasetError>,
    ) -> Result<(), DatasetError> {
        let Some(run) = self.run()? else { return read(self).map(drop) };
        let files: Vec<PathBuf> = run.files(layout::TRAJECTORIES);
        for path in &files {
            if !read(Input { path, is_of_run: true, ..self })? {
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
