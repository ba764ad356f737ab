//! How trajectories are read, and what is said of them.

use std::path::Path;

use pedway_core::limits::{MAX_FPS, MIN_FPS};
use pedway_dataset::{Columns, Input, ReadOptions, Unit};
use pedway_store::{RunState, RunStatus, files};

use crate::JobError;
use crate::error::require_in;

/// What to take where a file of positions is silent.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reading {
    pub(crate) options: ReadOptions,
    pub(crate) columns: Columns,
}

impl Reading {
    /// It fails on a frame rate that no camera gives.
    pub fn new(unit: Option<Unit>, fps: Option<f64>, columns: Columns) -> Result<Self, JobError> {
        fps.map(|fps| require_in("--fps", fps, MIN_FPS..=MAX_FPS)).transpose()?;
        Ok(Self { options: ReadOptions { unit, fps }, columns })
    }

    /// The file or folder at `path`, read in this way.
    pub fn input<'a>(&'a self, path: &'a Path) -> Input<'a> {
        Input::new(path, self.options).with_columns(&self.columns)
    }

    /// Whether anything is stated.
    pub fn is_given(&self) -> bool {
        *self != Self::default()
    }
}

/// Says what is assumed of `input`, and warns if it is unfinished or cannot hold people.
pub fn announce(input: Input) {
    warn_if_unfinished(input.path());
    let remarks = input.remarks();
    remarks.assumptions.iter().for_each(|assumption| tracing::info!("{assumption}"));
    remarks.doubts.iter().for_each(|doubt| tracing::warn!("{doubt}"));
}

/// Warns if `input` is the folder or the newest table of a live run that has not stopped.
pub(crate) fn warn_if_unfinished(input: &Path) {
    let folder = if input.is_dir() { input } else { files::folder_of(input) };
    if RunStatus::of(folder).state == Some(RunState::Running) {
        tracing::warn!(
            "{}: its run is under way or was killed, so the last rows are missing; if it was \
             killed, use `pedway recover` first",
            input.display()
        );
    }
}
