//! The flags of every command that reads trajectories.

use std::path::Path;

use pedway_core::limits::{MAX_FPS, MIN_FPS};
use pedway_dataset::{Columns, Input, ReadOptions, Unit};
use pedway_store::{RunState, RunStatus, files};

use super::number_in;

#[derive(clap::Args)]
pub(crate) struct DatasetFlags {
    /// Unit of length of a trajectory file that does not state it: m, cm or mm
    #[arg(long)]
    unit: Option<Unit>,
    /// Frame rate of a trajectory file that does not state it, or to resample one in which people have
    /// times of their own
    #[arg(long, value_parser = number_in(MIN_FPS..=MAX_FPS))]
    fps: Option<f64>,
    #[command(flatten)]
    columns: ColumnsFlag,
}

#[derive(clap::Args)]
pub(crate) struct ColumnsFlag {
    /// Which columns hold what, each by its heading or its number from 1: id=Pid,frame=2,x=3,y=4.
    /// The keys are id, frame, time, x, y, height and route
    #[arg(long, value_name = "KEY=COLUMN,...")]
    columns: Option<Columns>,
}

impl ColumnsFlag {
    pub(crate) fn columns(&self) -> Columns {
        self.columns.clone().unwrap_or_default()
    }

    pub(crate) fn applied_to<'a>(&'a self, input: Input<'a>) -> Input<'a> {
        self.columns.iter().fold(input, Input::with_columns)
    }
}

impl DatasetFlags {
    pub(crate) fn options(&self) -> ReadOptions {
        ReadOptions { unit: self.unit, fps: self.fps }
    }

    pub(crate) fn columns(&self) -> Columns {
        self.columns.columns()
    }

    pub(crate) fn input<'a>(&'a self, path: &'a Path) -> Input<'a> {
        self.columns.applied_to(Input::new(path, self.options()))
    }

    pub(crate) fn are_given(&self) -> bool {
        self.options() != ReadOptions::default() || self.columns.columns.is_some()
    }
}

/// Says what is assumed of `input`, and warns if it is unfinished or cannot hold people.
pub(crate) fn announce(input: Input) {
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
