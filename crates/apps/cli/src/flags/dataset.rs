//! The flags of every command that reads trajectories.

use std::path::Path;

use pedway_core::limits::{MAX_FPS, MIN_FPS};
use pedway_dataset::{ReadOptions, Unit};
use pedway_store::{RunState, RunStatus, files};

use super::number_in;

#[derive(clap::Args)]
pub(crate) struct DatasetFlags {
    /// Unit of length of a trajectory file that does not state it: m, cm or mm
    #[arg(long)]
    unit: Option<Unit>,
    /// Frame rate of a trajectory file that has no times and does not state it
    #[arg(long, value_parser = number_in(MIN_FPS..=MAX_FPS))]
    fps: Option<f64>,
}

impl DatasetFlags {
    pub(crate) fn options(&self) -> ReadOptions {
        ReadOptions { unit: self.unit, fps: self.fps }
    }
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
