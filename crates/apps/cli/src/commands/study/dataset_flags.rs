//! The flags of every command that reads trajectories.

use pedway_core::limits::{MAX_FPS, MIN_FPS};
use pedway_dataset::{ReadOptions, Unit};

use crate::commands::depth::number_in;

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
