//! The flags of every command that reads trajectories.

use pedway_core::limits::MAX_FPS;
use pedway_dataset::{ReadOptions, Unit};

#[derive(clap::Args)]
pub(crate) struct DatasetFlags {
    /// Unit of length of a trajectory file that does not state it: m, cm or mm
    #[arg(long)]
    unit: Option<Unit>,
    /// Frame rate of a trajectory file that has no times and does not state it
    #[arg(long, value_parser = frame_rate)]
    fps: Option<f64>,
}

impl DatasetFlags {
    pub(crate) fn options(&self) -> ReadOptions {
        ReadOptions { unit: self.unit, fps: self.fps }
    }
}

fn frame_rate(text: &str) -> Result<f64, String> {
    let fps = text.parse().ok().filter(|fps| (0.1..=MAX_FPS).contains(fps));
    fps.ok_or(format!("give frames a second, from 0.1 to {MAX_FPS}"))
}
