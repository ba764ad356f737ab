//! The flags of every command that reads trajectories.

use pedway_core::limits::{MAX_FPS, MIN_FPS};
use pedway_dataset::{Columns, Unit};
use pedway_jobs::{JobError, Reading};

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
}

impl DatasetFlags {
    pub(crate) fn reading(&self) -> Result<Reading, JobError> {
        Reading::new(self.unit, self.fps, self.columns.columns())
    }
}
